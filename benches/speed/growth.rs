//! Time and memory as the rows grow a hundredfold. Each size runs in a process of its own.

use std::process::Command;

use cotejo::prelude::*;

use crate::timing::{fit_often, heading};
use crate::{Outcome, cases};

pub const ONE_SIZE: &str = "one-size";

pub fn run() -> Outcome {
    let columns = [
        "rows",
        "svm",
        "tree",
        "logistic",
        "mlp",
        "peak memory",
        "3 × matrix + table",
    ];
    heading("Growth: fit time for each training row", &columns);
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("rows.csv");
    for times in [1, 10, 100] {
        cases::write_csv(&cases::repeated_table(1)?, times, &path)?;
        if !Command::new(std::env::current_exe()?)
            .arg(ONE_SIZE)
            .arg(&path)
            .status()?
            .success()
        {
            return Err("A growth run failed.".into());
        }
    }
    Ok(())
}

/// Loads, prepares, fits and evaluates, and prints one row.
pub fn one_size(path: &str) -> Outcome {
    let table = load(path)?;
    let data = prep(&table, "y")?;
    let mut cells = vec![data.rows().to_string()];
    for settings in cases::study_models() {
        let (model, seconds) = fit_often(
            &data,
            &settings,
            if data.rows() < 1_000_000 { 9 } else { 3 },
        )?;
        evaluate(&model, &data)?;
        cells.push(format!(
            "{:.1} ns",
            1e9 * seconds / data.train_rows() as f64
        ));
    }
    let allowed = 3 * 8 * data.rows() * data.features().len() + table.frame().estimated_size();
    cells.push(peak_bytes().map_or("unknown".to_owned(), |bytes| {
        format!("{:.0} MB", bytes / 1e6)
    }));
    println!("| {} | {:.0} MB |", cells.join(" | "), allowed as f64 / 1e6);
    Ok(())
}

/// The whole process's, where Linux tells it.
pub fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024.0 * line.split_whitespace().next()?.parse::<f64>().ok()?)
}
