//! Results go to stdout and everything else to stderr. A closed pipe is not a failure.

use std::io::{ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use cotejo::{Error, Notice, Table, Text, View, text};

/// Why the command stopped.
pub struct CommandError(pub Text);

pub type CommandResult<T = ()> = Result<T, CommandError>;

impl From<Error> for CommandError {
    fn from(error: Error) -> Self {
        Self(error.message().clone())
    }
}

/// One error that has the message of every step that failed.
pub fn all_faults(outcomes: impl IntoIterator<Item = CommandResult>) -> CommandResult {
    let faults = outcomes
        .into_iter()
        .filter_map(|outcome| Some(outcome.err()?.0));
    let all = faults.reduce(|all, fault| all + "\n" + fault);
    all.map_or(Ok(()), |all| Err(CommandError(all)))
}

pub fn exit_code(outcome: CommandResult) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(CommandError(message)) => {
            remark(Text::from("error: ") + message);
            ExitCode::FAILURE
        }
    }
}

pub fn result(text: &str) -> CommandResult {
    let mut stdout = std::io::stdout().lock();
    // Another program needs the labels exactly, but a terminal would obey their control characters.
    let text = match stdout.is_terminal() {
        true => &View::new().text(text).simulated(false).to_string(),
        false => text,
    };
    let end = if text.ends_with('\n') { "" } else { "\n" };
    match write!(stdout, "{text}{end}").and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(CommandError(text!(
            "Cannot write the result: {cause}. Send it somewhere else.",
            "No se puede escribir el resultado: {cause}. Envíalo a otro lugar."
        ))),
        _ => Ok(()),
    }
}

pub fn remark(text: impl Into<Text>) {
    to_stderr(View::new().text(text));
}

pub fn notices(notices: &[Notice]) {
    for notice in notices.chunks(1) {
        to_stderr(View::new().notices(notice));
    }
}

pub fn how_it_was_read(table: &Table) {
    table.how_read().into_iter().for_each(remark);
    notices(table.notices());
}

// A view keeps a user's text from acting on the terminal.
fn to_stderr(view: View) {
    _ = writeln!(std::io::stderr(), "{}", view.simulated(false));
}
