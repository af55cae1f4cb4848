//! One folder for each version of the kernel: the helper's library, the engine and the kernelspec.
//!
//! A folder is named after its sources and its build never changes, so editing `src/` cannot
//! disturb a running kernel, and going back to an earlier version builds nothing.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::files::{self, At, Files};
use super::messages::{self, Message};
use super::progress::Progress;
use super::step::Step;
use super::{Home, Result, Toolchain, engine, helper, kernelspec, lease, python, side_by_side};

/// Written last.
const RECEIPT: &str = "built";
const PROGRESS_EVERY: Duration = Duration::from_secs(2);
/// A notebook redraws its line. The terminal gets one in this many.
const TICKS_PER_LINE: u32 = 15;

/// All that a kernel is made from. No path of this machine is part of it.
pub struct Sources {
    pub helper: Files,
    engine: Files,
    python: Files,
    pub digest: String,
}

impl Sources {
    pub fn read(root: &Path) -> Result<Self> {
        let (helper, engine) = (helper::source(root)?, engine::source(root)?);
        let python = files::read(&root.join("lab/python"), &["cotejo_kernel", "cotejo_setup"])?;
        let launcher = files::read(root, &["lab/launcher", "lab/requirements/lab.txt"])?;
        let parts = [&helper, &engine, &python, &launcher].map(files::digest);
        let digest = files::digest(&parts);
        Ok(Self {
            helper,
            engine,
            python,
            digest,
        })
    }
}

pub struct Kernel {
    pub folder: PathBuf,
    /// While it is open, no launcher removes the folder.
    pub lease: File,
    pub sources: Sources,
}

impl Kernel {
    /// A kernel that Jupyter can start at once. Its cells wait until it is built.
    pub fn open(home: &Home, root: &Path, rust: &Toolchain, std_source: &Path) -> Result<Self> {
        let sources = Sources::read(root)?;
        let name = files::digest(&(&sources.digest, &rust.version, helper::features(home)));
        let folder = home.join("kernels").join(name);
        let lease = lease::take(&folder).at(&folder)?;
        files::write_missing(&folder.join("python"), &sources.python)?;
        kernelspec::write_own(home, rust, std_source, &folder)?;
        Ok(Self {
            folder,
            lease,
            sources,
        })
    }

    pub fn is_built(&self) -> bool {
        self.folder.join(RECEIPT).exists()
    }

    /// While this is held, a cell knows that its wait will end.
    pub fn promise_build(&self) -> Result<File> {
        let path = self.folder.join("building");
        let promise = files::lockable(&path).at(&path)?;
        promise.lock_shared().at(&path)?;
        Ok(promise)
    }

    pub fn build(&self, home: &Home, rust: &Toolchain) -> Result<()> {
        if self.is_built() {
            return Ok(());
        }
        let _promise = self.promise_build()?;
        let _lock = home.lock("cotejo")?;
        if self.is_built() {
            return Ok(());
        }
        self.with_progress(|progress| {
            side_by_side(
                || helper::build(home, rust, self, progress),
                || engine::build(home, rust, &self.sources.engine, &self.folder, progress),
            )?;
            self.test(home, rust)
        })
        .inspect_err(|error| self.tell_cells(error))?;
        files::write(&self.folder.join(RECEIPT), "")?;
        lease::remove_unused(home, RECEIPT);
        Ok(())
    }

    /// One of the steps in `cotejo_setup`. They run on the system's Python, so none waits for pip.
    pub fn setup_step(&self, rust: &Toolchain, name: &str) -> Result<Command> {
        let mut step = rust.command(python::interpreter()?);
        step.args(python::module(&self.folder.join("python"), "cotejo_setup"));
        step.arg(name);
        Ok(step)
    }

    /// Runs a few cells, since the kernel relies on wording that a new compiler may change.
    fn test(&self, home: &Home, rust: &Toolchain) -> Result<()> {
        let step = Step::start(home, "self-test", &messages::testing_kernel());
        let refusal = step.run(self.setup_step(rust, "self-test")?.arg(&self.folder))?;
        Message::from_lines(&refusal).map_or(Ok(()), Err)?;
        step.finish();
        Ok(())
    }

    fn with_progress(&self, work: impl FnOnce(&Progress) -> Result<()>) -> Result<()> {
        let progress = &Progress::new();
        let (working, finished) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                let ticks = (1..).take_while(|_| {
                    finished.recv_timeout(PROGRESS_EVERY) == Err(RecvTimeoutError::Timeout)
                });
                for tick in ticks {
                    let message = messages::progress(progress.elapsed(), progress.estimate());
                    self.tell_cells(&message);
                    if tick % TICKS_PER_LINE == 0 {
                        eprintln!("{message}");
                    }
                }
            });
            let outcome = work(progress);
            drop(working);
            outcome
        })
    }

    /// Only informs, so a failure to write is no reason to stop.
    fn tell_cells(&self, message: &Message) {
        _ = files::write(&self.folder.join("progress"), message.lines());
    }
}
