//! The rows and settings that are timed.

use std::path::Path;

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use polars_io::SerWriter;
use polars_io::csv::write::CsvWriter;
use rand::{Rng, SeedableRng};

use crate::Outcome;

pub const HIDDEN: [usize; 2] = [11, 3];
pub const DEPTH: usize = 5;
pub const BINS: usize = 32;
pub const SVM_REG: f64 = 0.1;

pub fn bank_table() -> Result<Table> {
    bank(Bank::AdditionalFull)
}

/// Study A's settings, with the MLP on scaled inputs.
pub fn study_models() -> [Settings; 4] {
    [
        svm().reg(SVM_REG).iterations(100).into(),
        tree().depth(DEPTH).bins(BINS).into(),
        logistic().reg(0.0).iterations(100).into(),
        mlp()
            .hidden(HIDDEN)
            .reg(0.0)
            .iterations(100)
            .tolerance(1e-7)
            .into(),
    ]
}

/// Study A's columns, with the table repeated.
pub fn repeated_table(times: usize) -> Result<Table> {
    let once = bank_table()?.select(Study::A.features().iter().copied().chain(["y"]))?;
    let mut frame = once.frame().clone();
    for _ in 1..times {
        frame.vstack_mut(once.frame())?;
    }
    Table::new(frame)
}

pub fn repeated_data(times: usize) -> Result<Data> {
    prep(&repeated_table(times)?, "y")
}

/// Simulated: ten overlapping clouds in 30 correlated features.
pub fn ten_classes() -> Result<Data> {
    const ROWS: usize = 30_000;
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut columns = vec![Column::new(
        "y".into(),
        (0..ROWS as i64).map(|row| row % 10).collect::<Vec<_>>(),
    )];
    let mut previous = vec![0.0; ROWS];
    for feature in 0..30 {
        let centres: Vec<f64> = (0..10).map(|_| random.gen_range(-1.0..1.0)).collect();
        for (row, value) in previous.iter_mut().enumerate() {
            let noise: f64 = (0..4).map(|_| random.gen_range(-1.0..1.0)).sum();
            *value = 0.5 * *value + centres[row % 10] + noise;
        }
        columns.push(Column::new(format!("x{feature}").into(), &previous));
    }
    prep(&Table::new(DataFrame::new(ROWS, columns)?)?, "y")
}

/// Simulated: the chance of `y` follows curves in five of ten numbers, and a category.
pub fn curved_table(rows: usize) -> Result<Table> {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2);
    let mut numbers = || Vec::from_iter((0..rows).map(|_| random.gen_range(-2.0..2.0)));
    let x: [Vec<f64>; 10] = std::array::from_fn(|_| numbers());
    let kinds: Vec<usize> = (0..rows).map(|_| random.gen_range(0..5)).collect();
    let labels = (0..rows).map(|row| {
        let odds =
            x[0][row] * x[1][row] + (2.0 * x[2][row]).sin() + x[3][row].abs() + 0.4 * x[4][row];
        let odds = odds - [1.0, 2.5, 0.5, 3.0, 2.0][kinds[row]];
        random.gen_bool(1.0 / (1.0 + (-odds).exp()))
    });
    let names = kinds.iter().map(|&kind| ["a", "b", "c", "d", "e"][kind]);
    let mut columns = vec![
        Column::new("y".into(), Vec::from_iter(labels)),
        Column::new("kind".into(), Vec::from_iter(names)),
    ];
    let named = |(at, values)| Column::new(format!("x{at}").into(), values);
    columns.extend(x.into_iter().enumerate().map(named));
    Table::new(DataFrame::new(rows, columns)?)
}

pub fn write_csv(table: &Table, times: usize, path: &Path) -> Outcome {
    let mut text = Vec::new();
    CsvWriter::new(&mut text).finish(&mut table.frame().clone())?;
    let header = text
        .iter()
        .position(|&byte| byte == b'\n')
        .map_or(0, |end| end + 1);
    Ok(std::fs::write(
        path,
        [&text[..header], &text[header..].repeat(times)].concat(),
    )?)
}
