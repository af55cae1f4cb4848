//! One folder for each version of the kernel: the helper's library, the engine and the kernelspec.
//!
//! A folder is named after its sources and its build never changes, so editing `src/` cannot
//! disturb a running kernel, and going back to an earlier version builds nothing.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, SystemTime};

use super::files::{self, At, Files};
use super::progress::Progress;
use super::{Home, Result, Toolchain, engine, helper, kernelspec, messages, side_by_side};

/// Written last.
const RECEIPT: &str = "built";
const KEPT_UNUSED_FOR: Duration = Duration::from_secs(60 * 60);
const PROGRESS_EVERY: Duration = Duration::from_secs(2);
/// A notebook redraws its line. The terminal gets one in this many.
const TICKS_PER_LINE: u32 = 15;

/// All that a kernel is made from. No path of this machine is part of it.
pub struct Sources {
    helper: Files,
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
    /// The folder itself. It is dated at each use, and locked for as long as that lasts.
    pub lease: File,
    pub sources: Sources,
}

impl Kernel {
    /// A kernel that Jupyter can start at once. Its cells wait until it is built.
    pub fn open(home: &Home, root: &Path, rust: &Toolchain, std_source: &Path) -> Result<Self> {
        let sources = Sources::read(root)?;
        let name = files::digest(&(&sources.digest, &rust.version, helper::features(home)));
        let folder = home.join("kernels").join(name);
        let lease = loop {
            let lease = hold(&folder).at(&folder)?;
            // It may have been removed while we waited for the lock.
            if folder.exists() {
                break lease;
            }
        };
        files::write_missing(&folder.join("python"), &sources.python)?;
        kernelspec::write(home, rust, std_source, &folder)?;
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
        let promise = files::create(&path)?;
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
        let Self {
            folder, sources, ..
        } = self;
        self.with_progress(|progress| {
            side_by_side(
                || helper::build(home, rust, &sources.helper, folder, progress),
                || engine::build(home, rust, &sources.engine, folder, progress),
            )
        })
        .inspect_err(|error| self.tell_cells(error))?;
        files::write(&folder.join(RECEIPT), "")?;
        remove_unused(&home.join("kernels"));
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
    fn tell_cells(&self, message: &messages::Message) {
        _ = files::write(&self.folder.join("progress"), message.lines());
    }
}

fn hold(folder: &Path) -> std::io::Result<File> {
    fs::create_dir_all(folder)?;
    let lease = File::open(folder)?;
    lease.lock_shared()?;
    lease.set_modified(SystemTime::now())?;
    Ok(lease)
}

/// Only saves space, so a folder that cannot be removed is left for next time.
fn remove_unused(kernels: &Path) {
    for folder in fs::read_dir(kernels).into_iter().flatten().flatten() {
        let folder = folder.path();
        // The launcher of an earlier release holds the file `ready` instead.
        let Ok(lease) = File::open(folder.join("ready")).or_else(|_| File::open(&folder)) else {
            continue;
        };
        let idle = || lease.metadata().ok()?.modified().ok()?.elapsed().ok();
        if idle() > Some(KEPT_UNUSED_FOR) && lease.try_lock().is_ok() {
            _ = fs::remove_file(folder.join(RECEIPT));
            _ = fs::remove_dir_all(folder);
        }
    }
}
