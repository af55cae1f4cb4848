use cotejo::{Auto, Show, text};

use crate::args::{AutoArgs, Maybe};
use crate::compare::save;
use crate::output::{self, CommandError, CommandResult};

pub fn run(args: &AutoArgs) -> CommandResult {
    check_outputs(args)?;
    let (table, data, printed) = args.rows.load(&args.reading)?;
    if let Some(row) = args.explain.filter(|row| !(1..=table.rows()).contains(row)) {
        let rows = table.rows();
        return Err(CommandError(text!(
            "--explain takes a row from 1 to {rows}, and got {row}. Choose one of the file's rows.",
            "--explain admite una fila de 1 a {rows}, y recibió {row}. Elige una de las filas del archivo."
        )));
    }
    let choice = Auto::new()
        .maybe(args.metric.clone(), Auto::metric)
        .maybe(args.budget, Auto::budget)
        .run(&data)?;
    let explanation = args.explain.map(|row| choice.explain(&table, row - 1));
    let explanation = explanation.transpose()?;
    if args.json {
        output::notices(choice.notices().get(printed..).unwrap_or_default());
        output::result(&choice.json())?;
    } else {
        let page = explanation.iter().fold(choice.view(), |page, explanation| {
            page.heading(text!("One row", "Una fila")).with(explanation)
        });
        output::result(&page.to_string())?;
    }
    // A search can be long, so a fault in one file must not cost the other.
    let saved = save(choice.comparison(), args.save.as_deref());
    if let Some(path) = &args.report {
        choice.save_report(path)?;
        let path = path.display();
        output::remark(text!(
            "Report written to {path}.",
            "Informe escrito en {path}."
        ));
    }
    saved
}

fn check_outputs(args: &AutoArgs) -> CommandResult {
    output::refuse_overwrite("--save", args.save.as_deref(), args.rows.files())?;
    output::refuse_overwrite("--report", args.report.as_deref(), args.rows.files())?;
    match args.save.is_some() && args.save == args.report {
        true => Err(CommandError(text!(
            "--save and --report name the same file. Give each its own.",
            "--save y --report indican el mismo archivo. Dale a cada uno el suyo."
        ))),
        false => Ok(()),
    }
}
