use cotejo::{Model, Output, check_outputs, text};

use crate::args::PredictArgs;
use crate::output::{self, CommandResult};

pub fn run(args: &PredictArgs) -> CommandResult {
    if let Some(out) = &args.out {
        check_outputs(&[(Output::Table, out)], &[&args.model, &args.file])?;
    }
    let model = Model::load(&args.model)?;
    let table = args.reading.reader().load_for(&model, &args.file)?;
    output::how_it_was_read(&table);
    let predictions = model.predict(&table)?.keep(&args.keep)?;
    output::notices(predictions.notices());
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
