use cotejo::{SparkStatus, text};
use serde_json::{Value, json};

use crate::args::SparkArgs;
use crate::output::{self, CommandError, CommandResult};

/// Starts Spark if the command needs it, so that a missing one is known before any fit.
pub fn start(args: &SparkArgs, needed: bool) -> CommandResult<Option<SparkStatus>> {
    if needed {
        output::remark(text!("Starting Spark.", "Arrancando Spark."));
        Ok(Some(args.options().start()?))
    } else if args.any_given() {
        Err(CommandError(text!(
            "The --spark options apply only to the Spark engine. Add --engine spark.",
            "Las opciones --spark solo se aplican al motor Spark. Añade --engine spark."
        )))
    } else {
        Ok(None)
    }
}

pub fn with_startup(report: String, spark: Option<SparkStatus>) -> String {
    let Some(spark) = spark else {
        return report;
    };
    let mut report: Value = serde_json::from_str(&report).unwrap_or_default();
    report["spark_startup_seconds"] = json!(spark.startup_seconds);
    format!("{report:#}")
}
