//! Sets up whatever is missing, then runs JupyterLab, the exporter or any command beside the kernel.

mod background;
mod cargo;
mod command;
mod engine;
pub mod files;
mod helper;
mod home;
mod kernel;
mod kernelspec;
mod language;
mod lease;
mod messages;
mod pack;
mod progress;
mod python;
mod registration;
mod session;
mod std_source;
mod step;
mod testing;
mod toolchain;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::thread;

pub use home::Home;
use messages::Message;
use session::Session;
use toolchain::Toolchain;

/// The folder in which a handout carries the project's files, beside its notebooks.
pub const HANDOUT_TOOLS: &str = ".cotejo";

pub type Result<T> = std::result::Result<T, Message>;

/// Where the launcher finds the project's files: in a checkout, or inside its own binary.
pub trait Project {
    /// What the user types to start the launcher.
    const COMMAND: &str;

    /// The folder that holds `Cargo.toml`, `src/` and `lab/`.
    fn root(&self, home: &Home) -> Result<PathBuf>;

    /// The folder of notebooks, which may not exist yet.
    fn notebooks(&self) -> Result<PathBuf>;

    /// The same folder, with any missing notebook written out.
    fn unpack_notebooks(&self) -> Result<PathBuf> {
        self.notebooks()
    }
}

pub fn main<P: Project>(project: &P) -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    dispatch(project, &arguments).unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::FAILURE
    })
}

fn dispatch<P: Project>(project: &P, arguments: &[OsString]) -> Result<ExitCode> {
    let arguments = &language::take_option(arguments)?;
    let command = arguments.first().cloned().unwrap_or_default();
    let rest = arguments.get(1..).unwrap_or_default();
    let is_help = |word: &OsString| word == "--help" || word == "-h";
    let set_up = |groups: &[&str]| Session::open(project)?.set_up(groups);
    match (&*command.to_string_lossy(), rest) {
        ("help" | "--help" | "-h", _) => println!("{}", messages::usage(P::COMMAND)),
        ("setup" | "spark" | "polars" | "test" | "pack" | "--from" | "register", _)
            if rest.iter().any(is_help) =>
        {
            println!("{}", messages::usage(P::COMMAND));
        }
        ("setup", _) => {
            let groups = rest.iter().map(|name| python::optional_group(name));
            set_up(&groups.collect::<Result<Vec<_>>>()?)?;
            eprintln!("{}", messages::ready(P::COMMAND));
        }
        (background::COMMAND, []) => background::build(&Session::open(project)?)?,
        ("spark", []) => {
            python::check_java()?;
            let home = Home::open()?;
            let root = project.root(&home)?;
            python::install(&home, &root, &["spark"])?;
            python::check_java_version(&home, &root)?;
            eprintln!("{}", messages::spark_ready());
        }
        ("polars", []) => {
            let wanted = Home::open()?.join(helper::POLARS_ADD_ON);
            let was_wanted = wanted.exists();
            files::write(&wanted, "")?;
            // With no network, say, the notebooks must go on working as they were.
            set_up(&[]).inspect_err(|_| _ = was_wanted || std::fs::remove_file(&wanted).is_ok())?;
            eprintln!("{}", messages::polars_ready());
        }
        ("pack", [file]) => pack::write(&set_up(&[])?, file.as_ref())?,
        ("--from", [file]) => unpack(project, file.as_ref())?,
        (option, []) if let Some(file) = option.strip_prefix("--from=") => {
            unpack(project, file.as_ref())?
        }
        ("register", _) if let Some(options) = registration::Options::parse(rest) => {
            let file = options.kernelspec()?;
            if options.is_removal {
                registration::remove(&Home::open()?, &file)?;
            } else {
                registration::prepare(&file)?;
                registration::add(&set_up(&[])?, &project.unpack_notebooks()?, &file)?;
            }
        }
        ("cotejo", _) => {
            let session = Session::open(project)?;
            session.build()?;
            let program = command::build(&session)?;
            return session.run(&project.notebooks()?, program.as_ref(), rest);
        }
        ("report", _) => {
            let notebooks = project.unpack_notebooks()?;
            // Unasked, a report has both languages, whatever the system's.
            return set_up(&[])?.module(&notebooks, "cotejo_report", language::asked(), rest);
        }
        (name @ ("handout" | "grade" | "hub"), _) => {
            let notebooks = project.unpack_notebooks()?;
            let mut session = Session::open(project)?;
            if name != "handout" && !rest.iter().any(is_help) {
                session = session.set_up(&[])?;
            }
            let module = match name {
                "hub" => "cotejo_hub.install".into(),
                _ => format!("cotejo_class.{name}"),
            };
            return session.module(&notebooks, &module, Some(language::current()), rest);
        }
        ("test", _) if rest.is_empty() || rest == ["--quick"] => {
            if !project.root(&Home::open()?)?.join("tests").is_dir() {
                return Err(messages::tests_need_a_checkout());
            }
            return testing::run(&set_up(&["test"])?, &project.notebooks()?, !rest.is_empty());
        }
        ("run", [program, rest @ ..]) => {
            return set_up(&[])?.run(&project.notebooks()?, program, rest);
        }
        (option, _) if arguments.is_empty() || option.starts_with("--") && option != "--from" => {
            let notebooks = project.unpack_notebooks()?;
            return Session::open(project)?.jupyterlab(&notebooks, arguments);
        }
        _ => return Err(messages::bad_usage(P::COMMAND, arguments)),
    }
    Ok(ExitCode::SUCCESS)
}

fn unpack<P: Project>(project: &P, file: &Path) -> Result<()> {
    let home = Home::open()?;
    pack::read(&home, &project.root(&home)?, file)?;
    eprintln!("{}", messages::ready(P::COMMAND));
    Ok(())
}

/// Runs both to their end, and returns the first one's error before the second's.
fn side_by_side(
    first: impl FnOnce() -> Result<()> + Send,
    second: impl FnOnce() -> Result<()>,
) -> Result<()> {
    thread::scope(|scope| {
        let first = scope.spawn(first);
        let second = second();
        first
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        second
    })
}
