use cotejo::{Auto, Show, View, text};

use crate::args::{AutoArgs, Maybe};
use crate::output::{self, CommandError, CommandResult};
use crate::{files, subgroups};

pub fn run(args: &AutoArgs) -> CommandResult {
    files::check(&args.files, &args.rows)?;
    let (table, data, said) = args.rows.load(&args.reading)?;
    if let Some(row) = args.explain.filter(|row| !(1..=table.rows()).contains(row)) {
        let rows = table.rows();
        return Err(CommandError(text!(
            "--explain takes a row from 1 to {rows}, and got {row}. Choose one of the file's rows.",
            "--explain admite una fila de 1 a {rows}, y recibió {row}. Elige una de las filas del archivo."
        )));
    }
    subgroups::check(&table, &args.by)?;
    let choice = Auto::new()
        .maybe(args.metric.clone(), Auto::metric)
        .maybe(args.budget, Auto::budget)
        .maybe(args.effort, Auto::effort)
        .maybe(args.costs.given(), |auto, (missed, alarm)| {
            auto.costs(missed, alarm)
        })
        .maybe(args.files.refit.then_some(()), |auto, ()| auto.refit())
        .run(&data)?;
    let (by, divided) = subgroups::of(choice.evaluation(), &args.by);
    let explanation = args.explain.map(|row| choice.explain(&table, row - 1));
    let explanation = explanation.transpose()?;
    let printed = if args.json {
        let mut notices = choice.notices().to_vec();
        notices.retain(|notice| !said.contains(notice));
        output::notices(&notices);
        output::result(&subgroups::in_json(choice.json(), &by)?)
    } else {
        let page = explanation.iter().fold(choice.view(), |page, explanation| {
            page.heading(text!("One row", "Una fila")).with(explanation)
        });
        output::result(&subgroups::on_page(page, &by).to_string())
    };
    let saved = files::write(&args.files, choice.comparison(), |path| {
        choice.save_report_with(&subgroups::on_page(View::new(), &by), path)
    });
    output::all_faults([printed, divided, saved])
}
