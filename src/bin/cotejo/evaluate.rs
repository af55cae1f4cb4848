use cotejo::{Output, Show, View};

use crate::args::EvaluateArgs;
use crate::output::{self, CommandError, CommandResult};
use crate::{files, subgroups};

pub fn run(args: &EvaluateArgs) -> CommandResult {
    let report = args.report.as_deref();
    let model = args.saved.model(report.map(|it| (Output::Report, it)))?;
    let table = args.reading.reader().load_for(&model, &args.saved.file)?;
    output::how_it_was_read(&table);
    let evaluation = model.evaluate(&table)?;
    let (by, divided) = subgroups::of(&evaluation, &args.by);
    let printed = if args.json {
        output::notices(evaluation.notices());
        output::result(&subgroups::in_json(evaluation.json()?, &by)?)
    } else {
        output::result(&subgroups::on_page(evaluation.view(), &by).to_string())
    };
    let more = subgroups::on_page(View::new(), &by);
    let save = |path: &_| evaluation.save_report_with(&more, path);
    let saved = report.map_or(Ok(()), |path| files::report(save, path));
    output::all_faults([printed, divided, saved.map_err(CommandError::from)])
}
