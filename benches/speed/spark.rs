//! The native engine against warm Spark on the same machine.

use cotejo::prelude::*;

use crate::timing::{heading, in_turn};
use crate::{Outcome, cases};

pub fn run() -> Outcome {
    heading(
        "Warm Spark, local master",
        &[
            "model",
            "training rows",
            "Cotejo",
            "Spark",
            "ratio (range)",
            "accuracy: Cotejo, Spark",
        ],
    );
    for data in [Study::A.data()?, cases::repeated_data(10)?] {
        for native in cases::study_models() {
            let spark = native.clone().with_engine(Engine::Spark);
            let warm = match train(&data, &spark) {
                Ok(model) => model,
                Err(error) => {
                    println!("\nNot run: {error}");
                    return Ok(());
                }
            };
            let seconds = |settings: &Settings| Ok(train(&data, settings)?.fit_seconds());
            let times = in_turn(|| seconds(&native), || seconds(&spark))?;
            let (ours, theirs) = (
                evaluate(&train(&data, &native)?, &data)?.accuracy(),
                evaluate(&warm, &data)?.accuracy(),
            );
            println!(
                "| {} | {} | {times} | {ours:.4}, {theirs:.4} |",
                native.kind().key(),
                data.train_rows()
            );
        }
    }
    Ok(())
}
