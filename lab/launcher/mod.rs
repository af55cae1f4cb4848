//! Sets up whatever is missing, then runs JupyterLab, the exporter or any command beside the kernel.

mod evcxr;
pub mod files;
mod helper;
mod home;
mod kernel;
mod messages;
mod outline;
mod python;
mod session;
mod std_source;
mod step;
mod toolchain;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::thread;

pub use home::Home;
use messages::Message;
use session::Session;
use toolchain::Toolchain;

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
    let command = arguments.first().cloned().unwrap_or_default();
    let rest = arguments.get(1..).unwrap_or_default();
    let is_help = |word: &OsString| word == "--help" || word == "-h";
    match &*command.to_string_lossy() {
        "help" | "--help" | "-h" => println!("{}", messages::usage(P::COMMAND)),
        "setup" | "spark" | "test" if rest.iter().any(is_help) => {
            println!("{}", messages::usage(P::COMMAND));
        }
        "setup" => {
            let groups = rest.iter().map(|name| python::optional_group(name));
            set_up(project, &groups.collect::<Result<Vec<_>>>()?)?;
            eprintln!("{}", messages::ready(P::COMMAND));
        }
        "spark" if rest.is_empty() => {
            python::check_java()?;
            let home = Home::open()?;
            python::install(&home, &project.root(&home)?, &["spark"])?;
            eprintln!("{}", messages::spark_ready());
        }
        "report" => {
            let notebooks = project.unpack_notebooks()?;
            return set_up(project, &[])?.report(&notebooks, rest);
        }
        "test" if rest.is_empty() => {
            if !project.root(&Home::open()?)?.join("tests").is_dir() {
                return Err(messages::tests_need_a_checkout());
            }
            return set_up(project, &["test"])?.test(&project.notebooks()?);
        }
        "run" if !rest.is_empty() => {
            let notebooks = project.notebooks()?;
            return set_up(project, &[])?.run(&notebooks, &rest[0], &rest[1..]);
        }
        option if arguments.is_empty() || option.starts_with("--") => {
            let notebooks = project.unpack_notebooks()?;
            return set_up(project, &[])?.jupyterlab(&notebooks, arguments);
        }
        _ => return Err(messages::bad_usage(P::COMMAND, arguments)),
    }
    Ok(ExitCode::SUCCESS)
}

/// Installs the three parts side by side: pip mostly waits, and each build has single-core stretches.
fn set_up(project: &impl Project, optional_groups: &[&str]) -> Result<Session> {
    let home = Home::open()?;
    let root = project.root(&home)?;
    let toolchain = Toolchain::find(&home)?;
    python::check(&home)?;
    let std_source = std_source::find(&home, &toolchain)?;
    let groups = [&["lab"], optional_groups].concat();
    let kernel = thread::scope(|scope| {
        let python = scope.spawn(|| python::install(&home, &root, &groups));
        let evcxr = scope.spawn(|| evcxr::install(&home, &toolchain));
        let kernel = kernel::prepare(&home, &root, &toolchain, &std_source);
        for task in [python, evcxr] {
            task.join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        }
        kernel
    })?;
    Ok(Session::new(home, root, kernel))
}
