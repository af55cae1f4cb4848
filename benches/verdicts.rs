//! `cargo bench --bench verdicts [-- noise|numbers|power|doubts [RUNS]]` prints how often a verdict finds
//! skill in simulated noise, how often it finds the skill in the tables of `$COTEJO_DATA/suite`, and
//! which tables' scores it doubts. `numbers` is the first for a numeric target, with the coverage of
//! the intervals.

use std::path::PathBuf;

use cotejo::polars::prelude::{Column, DataType};
use cotejo::prelude::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

const NOISE_RUNS: u64 = 200;
const POWER_RUNS: u64 = 20;
const FEATURES: usize = 4;
const TABLES: [&str; 3] = ["pima", "german_credit", "sonar"];

/// A simulated table whose labels have nothing to do with its features.
#[derive(Clone, Copy)]
struct Noise {
    /// The units of each class.
    classes: &'static [usize],
    /// A unit has up to this many rows, which are alike and share its label.
    most_rows: usize,
}

impl Noise {
    fn data(self, seed: u64) -> Result<Data> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(!seed);
        let (mut units, mut labels) = (Vec::new(), Vec::new());
        let mut features = vec![Vec::new(); FEATURES];
        let classes = (0..).zip(self.classes);
        let each = classes.flat_map(|(class, &units)| std::iter::repeat_n(class, units));
        for (unit, class) in (0_i64..).zip(each) {
            let rows = random.gen_range(1..=self.most_rows);
            units.extend(std::iter::repeat_n(unit, rows));
            labels.extend(std::iter::repeat_n::<i64>(class, rows));
            for values in &mut features {
                let centre: f64 = random.gen_range(-1.0..1.0);
                values.extend((0..rows).map(|_| centre + random.gen_range(-0.1..0.1)));
            }
        }
        let mut frame = df!("unit" => units, "y" => labels)?;
        for (at, values) in features.into_iter().enumerate() {
            frame.with_column(Column::new(format!("x{at}").into(), values))?;
        }
        let prep = match self.most_rows {
            1 => Prep::new("y").without(["unit"]),
            _ => Prep::new("y").split(Split::by_group("unit", 0.7)),
        };
        prep.seed(seed).run(&Table::new(frame)?)
    }

    fn describe(self) -> String {
        let sizes: Vec<String> = self.classes.iter().map(usize::to_string).collect();
        match self.most_rows {
            1 => format!("{} rows", sizes.join(" + ")),
            most => format!("{} groups of 1 to {most} rows", sizes.join(" + ")),
        }
    }
}

/// The four kinds of model. A short fit is as blind to noise as a long one, and far cheaper.
fn four_models() -> Compare {
    let linear = Compare::new().model(svm()).model(logistic());
    linear.model(tree().depth(6)).model(mlp().iterations(15))
}

fn outcomes(runs: u64, compare: impl Fn(u64) -> Result<Comparison> + Sync) -> Result<Vec<Outcome>> {
    let outcome = |seed| Ok(compare(seed)?.outcome());
    (0..runs).into_par_iter().map(outcome).collect()
}

fn found(outcomes: &[Outcome]) -> usize {
    let skill = |outcome: &&Outcome| **outcome != Outcome::NothingBeatsBaseline;
    outcomes.iter().filter(skill).count()
}

fn noise(runs: u64) -> Result<()> {
    let rows = |classes| Noise {
        classes,
        most_rows: 1,
    };
    let groups = |classes| Noise {
        classes,
        most_rows: 12,
    };
    let tables = [
        rows(&[20, 20]),
        rows(&[150, 150]),
        rows(&[290, 10]),
        rows(&[60, 40, 20]),
        groups(&[20, 20]),
        groups(&[40, 10]),
    ];
    let ways = [
        ("default", four_models()),
        ("AUC", four_models().metric(Metric::Auc)),
        ("F1, balanced", four_models().balanced().metric(Metric::F1)),
        ("2 folds", four_models().folds(2)),
        ("5 folds, AUC", four_models().folds(5).metric(Metric::Auc)),
        ("10 splits", four_models().splits(10)),
        (
            "3 splits, F1",
            four_models().splits(3).balanced().metric(Metric::F1),
        ),
    ];
    let names: Vec<&str> = ways.iter().map(|(name, _)| *name).collect();
    println!("\nFalse alarms in {runs} runs on simulated noise\n");
    println!(
        "| classes | {} |\n|---|{}",
        names.join(" | "),
        "---|".repeat(ways.len())
    );
    for table in tables {
        print!("| {} |", table.describe());
        for (_, compare) in &ways {
            let alarms = found(&outcomes(runs, |seed| compare.run(&table.data(seed)?))?);
            print!(" {:.1}% |", 100.0 * alarms as f64 / runs as f64);
        }
        println!();
    }
    Ok(())
}

/// Turns a uniform draw into noise.
type Shape = fn(f64) -> f64;

/// A simulated number that has nothing to do with the features. A unit's rows are alike.
fn numeric_noise(units: usize, rows_each: usize, shape: Shape, seed: u64) -> Result<Data> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(!seed);
    let mut column = |name: &str, shape: Shape| {
        let mut values = Vec::new();
        for _ in 0..units {
            let centre = shape(random.gen_range(1e-9..1.0));
            values.extend((0..rows_each).map(|_| centre * random.gen_range(0.95..1.05)));
        }
        Column::new(name.into(), values)
    };
    let unit = Vec::from_iter((0..units * rows_each).map(|row| (row / rows_each) as i64));
    // One feature has heavy tails too, so that some predictions are extreme.
    let mut columns = vec![
        Column::new("unit".into(), unit),
        column("y", shape),
        column("x", f64::recip),
    ];
    columns.extend((1..FEATURES).map(|at| column(&format!("x{at}"), |draw| draw)));
    let prep = match rows_each {
        1 => Prep::new("y").without(["unit"]),
        _ => Prep::new("y").split(Split::by_group("unit", 0.7)),
    };
    let table = Table::new(DataFrame::new(units * rows_each, columns)?)?;
    prep.task(Task::Regression).seed(seed).run(&table)
}

fn numbers(runs: u64) -> Result<()> {
    let shapes: [(&str, Shape); 4] = [
        ("logistic", |draw| (draw / (1.0 - draw)).ln()),
        ("Cauchy", |draw| (std::f64::consts::PI * draw).tan()),
        ("Pareto, index 1.5", |draw| draw.powf(-1.0 / 1.5)),
        ("80% zeros", |draw| (-(5.0 * draw).ln()).max(0.0)),
    ];
    let four = Compare::new()
        .model(svm())
        .model(linear())
        .model(tree().depth(6))
        .model(mlp().iterations(15));
    let ways = [
        four.clone(),
        four.clone().metric(Metric::Mae),
        four.clone().folds(5),
        four.splits(10),
    ];
    println!("\nFalse alarms in {runs} runs on a simulated numeric target of noise\n");
    println!(
        "| noise | rows | default | MAE | 5 folds | 10 splits | auto | auto's coverage |\n|{}",
        "---|".repeat(8)
    );
    for (name, shape) in shapes {
        for (units, rows_each) in [(60, 1), (500, 1), (60, 6)] {
            let data = |seed| numeric_noise(units, rows_each, shape, seed);
            print!("| {name} | {units} × {rows_each} |");
            for compare in &ways {
                let alarms = found(&outcomes(runs, |seed| compare.run(&data(seed)?))?);
                print!(" {:.1}% |", 100.0 * alarms as f64 / runs as f64);
            }
            let search = |seed| {
                let choice = auto(&data(seed)?)?;
                Ok((choice.outcome(), choice.evaluation().coverage()?))
            };
            let all: Result<(Vec<_>, Vec<_>)> = (0..runs).into_par_iter().map(search).collect();
            let (outcomes, coverages) = all?;
            let alarms = 100.0 * found(&outcomes) as f64 / runs as f64;
            println!(" {alarms:.1}% | {:.1}% |", 100.0 * lesson::mean(&coverages));
        }
    }
    Ok(())
}

fn data_folder(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("COTEJO_DATA").unwrap_or("data".into())).join(name)
}

fn power(runs: u64) -> Result<()> {
    let folder = data_folder("suite");
    println!("\nSkill found by the four default models, in {runs} seeds\n");
    println!(
        "| table | one split | by order alone | 10 splits | by order alone |\n|---|---|---|---|---|"
    );
    for name in TABLES {
        let path = folder.join(format!("{name}.csv.gz"));
        if !path.exists() {
            println!("| {name} | not run: there is no {} | | | |", path.display());
            continue;
        }
        let table = load(path)?;
        print!("| {name} |");
        for compare in [Compare::new(), Compare::new().splits(10)] {
            let all = outcomes(runs, |seed| {
                compare.run(&Prep::new("y").seed(seed).run(&table)?)
            })?;
            let by_order = all
                .iter()
                .filter(|&&one| one == Outcome::OrdersBetterThanChance);
            print!(" {} | {} |", found(&all), by_order.count());
        }
        println!();
    }
    Ok(())
}

/// Independent rows, one for each day. The label follows `x` with this much `noise`.
fn dated_table(rows: usize, noise: f64, seed: u64) -> Result<Data> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let [x, a, b, luck]: [Vec<f64>; 4] =
        std::array::from_fn(|_| (0..rows).map(|_| random.gen_range(-1.0..1.0)).collect());
    let y = Vec::from_iter((0..rows).map(|row| i64::from(x[row] + noise * luck[row] > 0.3)));
    let days = Column::new("date".into(), Vec::from_iter(0..rows as i32));
    let mut frame = df!("x" => x, "a" => a, "b" => b, "y" => y)?;
    frame.with_column(days.cast(&DataType::Date)?)?;
    Prep::new("y").seed(seed).run(&Table::new(frame)?)
}

fn doubts_of(data: &Data) -> Result<Vec<serde_json::Value>> {
    let report = Compare::new().model(tree().depth(1)).run(data)?.json();
    let report: serde_json::Value = serde_json::from_str(&report).map_err(Error::custom)?;
    Ok(report["doubts"].as_array().cloned().unwrap_or_default())
}

fn doubts(runs: u64) -> Result<()> {
    println!("\nDoubts in {runs} runs on simulated tables that deserve none\n");
    println!("| rows | strong signal | weak signal |\n|---|---|---|");
    for rows in [150, 500, 3_000] {
        print!("| {rows} |");
        for noise in [1.0, 10.0] {
            let is_doubted = |seed| Ok(!doubts_of(&dated_table(rows, noise, seed)?)?.is_empty());
            let all: Result<Vec<bool>> = (0..runs).into_par_iter().map(is_doubted).collect();
            print!(" {} |", all?.into_iter().filter(|&is| is).count());
        }
        println!();
    }
    println!("\n| table | doubts |\n|---|---|");
    let folders = ["suite", "arena"].map(|name| std::fs::read_dir(data_folder(name)));
    let files = folders.into_iter().flatten().flatten().flatten();
    let mut paths = Vec::from_iter(files.map(|file| file.path()));
    paths.retain(|path| path.extension().is_some_and(|end| end == "gz"));
    paths.sort();
    for path in paths {
        let name = path.file_prefix().unwrap_or_default().display();
        let doubts = doubts_of(&prep(&load(&path)?, "y")?)?;
        println!("| {name} | {} |", serde_json::json!(doubts));
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    let runs = words.get(1).map(|runs| runs.parse()).transpose()?;
    match words.first().map(String::as_str) {
        Some("noise") => noise(runs.unwrap_or(NOISE_RUNS))?,
        Some("numbers") => numbers(runs.unwrap_or(NOISE_RUNS))?,
        Some("power") => power(runs.unwrap_or(POWER_RUNS))?,
        Some("doubts") => doubts(runs.unwrap_or(NOISE_RUNS))?,
        Some(other) => {
            return Err(format!(
                "There is no section {other}. Choose noise, numbers, power or doubts."
            )
            .into());
        }
        None => {
            noise(NOISE_RUNS)?;
            numbers(NOISE_RUNS)?;
            power(POWER_RUNS)?;
            doubts(NOISE_RUNS)?;
        }
    }
    Ok(())
}
