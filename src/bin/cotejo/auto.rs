use cotejo::{Auto, Show, text};

use crate::args::{AutoArgs, Maybe};
use crate::files;
use crate::output::{self, CommandError, CommandResult};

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
    let choice = Auto::new()
        .maybe(args.metric.clone(), Auto::metric)
        .maybe(args.budget, Auto::budget)
        .run(&data)?;
    let explanation = args.explain.map(|row| choice.explain(&table, row - 1));
    let explanation = explanation.transpose()?;
    let printed = if args.json {
        let mut notices = choice.notices().to_vec();
        notices.retain(|notice| !said.contains(notice));
        output::notices(&notices);
        output::result(&choice.json())
    } else {
        let page = explanation.iter().fold(choice.view(), |page, explanation| {
            page.heading(text!("One row", "Una fila")).with(explanation)
        });
        output::result(&page.to_string())
    };
    let saved = files::write(&args.files, choice.comparison(), |path| {
        choice.save_report(path)
    });
    output::all_faults([printed, saved])
}
