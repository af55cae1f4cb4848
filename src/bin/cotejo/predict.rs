use cotejo::{FileJob, Output, Predictions, text};

use crate::args::PredictArgs;
use crate::output::{self, CommandResult};

const BATCH_BYTES: usize = 3 << 20;

pub fn run(args: &PredictArgs) -> CommandResult {
    let out = args.out.as_deref();
    let model = args.saved.model(out.map(|path| (Output::Table, path)))?;
    let answers = model.predict_file(&FileJob {
        reader: &args.reading.reader(),
        file: &args.saved.file,
        out,
        batch_bytes: BATCH_BYTES,
        when_read: &output::how_it_was_read,
        extend: &|predictions| extend(predictions, args),
    })?;
    output::notices(&answers.notices);
    output::notices(model.missing_summary().as_slice());
    let Some(out) = out else {
        return answers.for_each_piece(output::result);
    };
    let rows = answers.rows;
    answers.save(out)?;
    let out = out.display();
    output::remark(text!(
        "Predictions written to {out}: {rows}.",
        "Predicciones escritas en {out}: {rows}."
    ));
    Ok(())
}

fn extend(predictions: Predictions, args: &PredictArgs) -> cotejo::Result<Predictions> {
    let mut predictions = predictions.keep(&args.keep)?;
    if let Some(count) = args.riskiest {
        predictions = predictions.riskiest(count.unwrap_or(usize::MAX))?;
    }
    match args.reasons {
        Some(count) => predictions.reasons(count),
        None => Ok(predictions),
    }
}
