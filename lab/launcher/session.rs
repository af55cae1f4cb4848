//! The environment in which JupyterLab, the exporter and other commands find the kernel.

use std::env;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use super::files::{self, At};
use super::kernel::Kernel;
use super::{
    Home, Project, Result, Toolchain, background, home, language, messages, python, registration,
    side_by_side, std_source, toolchain,
};

pub struct Session {
    pub home: Home,
    pub root: PathBuf,
    pub rust: Toolchain,
    pub std_source: PathBuf,
    pub kernel: Kernel,
}

impl Session {
    /// Names anything that the machine lacks, and installs nothing that takes long.
    pub fn open(project: &impl Project) -> Result<Self> {
        let home = Home::open()?;
        let root = project.root(&home)?;
        let rust = Toolchain::find(&home)?;
        python::check(&home)?;
        let std_source = std_source::find(&home, &rust)?;
        let kernel = Kernel::open(&home, &root, &rust, &std_source)?;
        if kernel.is_built() {
            registration::follow(&home, &root, &kernel.folder)?;
        }
        Ok(Self {
            home,
            root,
            rust,
            std_source,
            kernel,
        })
    }

    /// Installs the parts side by side: pip mostly waits, and each build has single-core stretches.
    pub fn set_up(self, optional_groups: &[&str]) -> Result<Self> {
        let groups = [&["lab"], optional_groups].concat();
        side_by_side(
            || python::install(&self.home, &self.root, &groups),
            || self.build(),
        )?;
        Ok(self)
    }

    pub fn build(&self) -> Result<()> {
        self.kernel.build(&self.home, &self.rust)?;
        registration::follow(&self.home, &self.root, &self.kernel.folder)
    }

    /// Opens as soon as Python is ready, so that the lessons can be read while the rest builds.
    pub fn jupyterlab(&self, notebooks: &Path, options: &[OsString]) -> Result<ExitCode> {
        if !self.kernel.is_built() {
            background::start(&self.kernel)?;
        }
        python::install(&self.home, &self.root, &["lab"])?;
        eprintln!("{}", messages::opening(notebooks));
        let mut lab = self.command(notebooks, python::program(&self.home).as_os_str())?;
        lab.args(["-P", "-m", "cotejo_class.lab"])
            .args(options)
            .env("COTEJO_LANG", language::current())
            .current_dir(notebooks);
        // An empty token would turn authentication off.
        if home::variable("JUPYTER_TOKEN").is_none() {
            lab.env_remove("JUPYTER_TOKEN");
        }
        self.hand_over(lab)
    }

    /// Runs one of the commands in `lab/python`.
    pub fn module(
        &self,
        notebooks: &Path,
        name: &str,
        lang: Option<&str>,
        arguments: &[OsString],
    ) -> Result<ExitCode> {
        python::install(&self.home, &self.root, &["lab"])?;
        let mut command = self.command(notebooks, python::program(&self.home).as_os_str())?;
        command.args(["-P", "-m", name]).args(arguments);
        command.envs(lang.map(|lang| ("COTEJO_LANG", lang)));
        self.hand_over(command)
    }

    pub fn run(&self, notebooks: &Path, program: &OsStr, rest: &[OsString]) -> Result<ExitCode> {
        let mut command = self.command(notebooks, program)?;
        command.args(rest);
        command.envs(language::asked().map(|lang| ("COTEJO_LANG", lang)));
        self.hand_over(command)
    }

    pub fn command(&self, notebooks: &Path, program: &OsStr) -> Result<Command> {
        let jupyter = self.home.join("jupyter");
        std::fs::create_dir_all(&jupyter).at(&jupyter)?;
        let mut command = toolchain::command(program);
        command
            .env("PATH", in_front(python::commands(&self.home), "PATH")?)
            .env(
                "PYTHONPATH",
                in_front(self.root.join("lab/python"), "PYTHONPATH")?,
            )
            .env("JUPYTER_PATH", self.kernel.folder.join("jupyter"))
            .env("JUPYTER_CONFIG_DIR", jupyter.join("config"))
            .env("JUPYTER_DATA_DIR", jupyter.join("data"))
            .env("JUPYTER_RUNTIME_DIR", jupyter.join("runtime"))
            .env("IPYTHONDIR", jupyter.join("ipython"))
            .env("COTEJO_HOME", self.home.path())
            .env("COTEJO_NOTEBOOKS", notebooks);
        if home::variable("COTEJO_PYTHON").is_none() {
            command.env("COTEJO_PYTHON", python::program(&self.home));
        }
        // Kernels run in their notebook's folder, not in this one.
        if let Some(data) = home::variable("COTEJO_DATA") {
            command.env("COTEJO_DATA", files::absolute(&data)?);
        }
        Ok(command)
    }

    /// Becomes the command, so that Ctrl-C and the exit status are its own.
    #[cfg(unix)]
    pub fn hand_over(&self, mut command: Command) -> Result<ExitCode> {
        use std::os::fd::AsRawFd;
        use std::os::unix::process::CommandExt;

        unsafe extern "C" {
            safe fn dup(descriptor: i32) -> i32;
        }
        // Unlike the original, the duplicate stays open, and keeps the kernel's folder in use.
        dup(self.kernel.lease.as_raw_fd());
        let cause = command.exec();
        Err(messages::cannot_start(
            command.get_program().as_ref(),
            &cause,
        ))
    }

    #[cfg(not(unix))]
    pub fn hand_over(&self, _: Command) -> Result<ExitCode> {
        Err(messages::needs_wsl())
    }
}

/// A search path with `folder` before whatever it holds now.
fn in_front(folder: PathBuf, variable: &str) -> Result<OsString> {
    let current = home::variable(variable);
    let rest = current.iter().flat_map(env::split_paths);
    env::join_paths([folder.clone()].into_iter().chain(rest))
        .map_err(io::Error::other)
        .at(&folder)
}
