//! `cargo bench [-- SECTION...]` prints the tables of docs/performance.md, as Markdown.

mod cases;
mod defaults;
mod ensembles;
mod fits;
mod growth;
mod kernel;
mod limits;
mod network;
mod peer;
mod reasons;
mod regression;
mod spark;
mod timing;

use std::process::ExitCode;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
type Section = (&'static str, fn() -> Outcome);

/// Every contender gets this many.
const THREADS: usize = 2;

const SECTIONS: [Section; 14] = [
    ("study", fits::study),
    ("tenfold", fits::tenfold),
    ("wide", fits::wide),
    ("classes", fits::ten_classes),
    ("file", fits::from_file),
    ("defaults", defaults::run),
    ("ensembles", ensembles::run),
    ("regression", regression::run),
    ("network", network::run),
    ("reasons", reasons::run),
    ("growth", growth::run),
    ("limits", limits::run),
    ("kernel", kernel::run),
    ("spark", spark::run),
];

fn run(wanted: &[String]) -> Outcome {
    rayon::ThreadPoolBuilder::new()
        .num_threads(THREADS)
        .build_global()?;
    if let [mode, path] = wanted
        && mode == growth::ONE_SIZE
    {
        return growth::one_size(path);
    }
    if let [mode, rows] = wanted
        && mode == ensembles::ONE_SIZE
    {
        return ensembles::one_size(rows.parse()?);
    }
    let names = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!(
            "There is no section {unknown}. Choose from: {}.",
            names.join(", ")
        )
        .into());
    }
    if cases::bank_table()?.is_simulated() {
        println!("**Simulated data:** the bank file was not found. Set COTEJO_DATA to its folder.");
    }
    for (name, section) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            section()?;
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    match run(&wanted) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
