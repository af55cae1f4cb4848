use cotejo::{Output, text};

use crate::args::PredictArgs;
use crate::output::{self, CommandResult};

pub fn run(args: &PredictArgs) -> CommandResult {
    let out = args.out.as_deref().map(|path| (Output::Table, path));
    let (model, table) = args.saved.load(&args.reading, out)?;
    let mut predictions = model.predict(&table)?.keep(&args.keep)?;
    if let Some(count) = args.riskiest {
        predictions = predictions.riskiest(count.unwrap_or(usize::MAX))?;
    }
    if let Some(count) = args.reasons {
        predictions = predictions.reasons(count)?;
    }
    output::notices(predictions.notices());
    output::notices(model.missing_summary().as_slice());
    let Some(out) = &args.out else {
        return output::result(&predictions.csv()?);
    };
    predictions.save(out)?;
    let (rows, out) = (predictions.labels().len(), out.display());
    output::remark(text!(
        "Predictions written to {out}: {rows}.",
        "Predicciones escritas en {out}: {rows}."
    ));
    Ok(())
}
