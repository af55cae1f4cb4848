//! Reads the command line, with help and usage errors in the chosen language.

use std::error::Error as _;
use std::ffi::OsString;
use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, CommandFactory, FromArgMatches};
use cotejo::{Lang, Text, text};

use crate::args::{Cli, Command, heading};
use crate::output;

const BAD_USAGE: u8 = 2;

/// The command to run, or the code to exit with after help or a usage error.
pub fn parse(arguments: Vec<OsString>) -> Result<Command, ExitCode> {
    // The help is worded as the parser is built, so the language must be known before it.
    chosen_language(&arguments).into_iter().for_each(Lang::set);
    let matches = parser().try_get_matches_from(arguments);
    match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(Cli { command, lang }) => {
            lang.into_iter().for_each(Lang::set);
            Ok(command)
        }
        Err(help) if !help.use_stderr() => {
            Err(output::exit_code(output::result(&help.to_string())))
        }
        Err(error) => {
            output::remark(usage_error(&error));
            Err(ExitCode::from(BAD_USAGE))
        }
    }
}

fn chosen_language(arguments: &[OsString]) -> Option<Lang> {
    let mut arguments = arguments
        .iter()
        .filter_map(|argument| argument.to_str())
        .take_while(|&argument| argument != "--");
    match arguments.find_map(|argument| argument.strip_prefix("--lang"))? {
        "" => arguments.next()?.parse().ok(),
        joined => joined.strip_prefix('=')?.parse().ok(),
    }
}

fn parser() -> clap::Command {
    let help = Arg::new("help")
        .short('h')
        .long("help")
        .action(ArgAction::Help);
    let version = Arg::new("version")
        .short('V')
        .long("version")
        .action(ArgAction::Version);
    let parser = Cli::command()
        .disable_help_flag(true)
        .disable_version_flag(true)
        .disable_help_subcommand(true)
        .subcommand_help_heading(heading(text!("Commands", "Comandos")))
        .arg(
            help.global(true)
                .display_order(91)
                .help(text!("Show this help", "Muestra esta ayuda").to_string()),
        )
        .arg(
            version
                .display_order(92)
                .help(text!("Show the version", "Muestra la versión").to_string()),
        );
    translated(parser).mut_subcommands(translated)
}

fn translated(command: clap::Command) -> clap::Command {
    let usage = text!("Usage", "Uso");
    let titled = |arg: Arg| match arg.get_help_heading() {
        Some(_) => arg,
        None if arg.is_positional() => arg.help_heading(heading(text!("Arguments", "Argumentos"))),
        None => arg.help_heading(heading(text!("Options", "Opciones"))),
    };
    let template = format!("{{about}}\n\n{usage}: {{usage}}\n\n{{all-args}}");
    command.help_template(template).mut_args(titled)
}

/// clap's own words in English, and ours in Spanish.
fn usage_error(error: &clap::Error) -> Text {
    let english = error.to_string().trim_end().to_owned();
    let part = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let (arg, value) = (
        part(ContextKind::InvalidArg),
        part(ContextKind::InvalidValue),
    );
    let ours = error
        .source()
        .and_then(|cause| cause.downcast_ref::<cotejo::Error>());
    if let Some(cause) = ours {
        return Text::from("error: ") + cause.message();
    }
    let cause = match error.kind() {
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => return english.into(),
        ErrorKind::MissingSubcommand => {
            "falta el comando: auto, compare, predict o study".to_owned()
        }
        ErrorKind::InvalidSubcommand => {
            let name = part(ContextKind::InvalidSubcommand);
            format!("no existe el comando «{name}»; usa auto, compare, predict o study")
        }
        ErrorKind::MissingRequiredArgument => format!("falta {arg}"),
        ErrorKind::UnknownArgument => format!("no se esperaba «{arg}»"),
        ErrorKind::InvalidValue if value.is_empty() => format!("falta el valor de {arg}"),
        ErrorKind::InvalidValue | ErrorKind::ValueValidation | ErrorKind::TooManyValues => {
            format!("«{value}» no es un valor válido para {arg}")
        }
        ErrorKind::ArgumentConflict => match part(ContextKind::PriorArg) {
            other if other == arg => format!("{arg} solo se puede indicar una vez"),
            other => format!("{arg} no se puede usar junto con {other}"),
        },
        _ => return english.into(),
    };
    Text::new(
        english,
        format!("error: {cause}. Consulta las opciones con --help."),
    )
}
