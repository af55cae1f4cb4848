//! The `cotejo` command: find or compare models for a file, predict with one, score it, or rebuild a study.

mod args;
mod auto;
mod compare;
mod evaluate;
mod files;
mod output;
mod predict;
mod rows;
mod saved;
mod spark;
mod subgroups;
mod usage;

use std::process::ExitCode;

use cotejo::{Engine, Replicate, Spark};

use args::{Command, Maybe, StudyArgs};
use output::CommandResult;

fn main() -> ExitCode {
    let command = match usage::parse(std::env::args_os().collect()) {
        Ok(command) => command,
        Err(code) => return code,
    };
    let outcome = match command {
        Command::Auto(args) => auto::run(&args),
        Command::Study(args) => study(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Predict(args) => predict::run(&args),
        Command::Evaluate(args) => evaluate::run(&args),
    };
    Spark::stop();
    output::exit_code(outcome)
}

fn study(args: &StudyArgs) -> CommandResult {
    let engines = Some(args.engine.clone()).filter(|engines| !engines.is_empty());
    let options = Replicate::new(args.study)
        .maybe(engines, Replicate::engines)
        .maybe(args.runs, Replicate::runs);
    let spark = spark::start(&args.spark, args.engine.contains(&Engine::Spark))?;
    let replication = options.run()?;
    output::notices(&replication.notices());
    if args.json {
        output::result(&spark::with_startup(replication.json(), spark))
    } else {
        output::result(&replication.to_string())
    }
}
