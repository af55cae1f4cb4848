//! `COTEJO_HOME`: the one folder that holds every tool and build.

use std::env;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use super::files::{self, At};
use super::{Result, messages};

pub struct Home(PathBuf);

impl Home {
    pub fn open() -> Result<Self> {
        // A Windows DLL holds at most 65,535 symbols, and the helper with polars has more.
        if cfg!(windows) {
            return Err(messages::needs_wsl());
        }
        let folder = variable("COTEJO_HOME")
            .or_else(|| Some(cache_folder()?.join("cotejo")))
            .ok_or_else(messages::no_home)?;
        let folder = files::absolute(&folder)?;
        // The folder's name goes into JSON, TOML and search paths.
        if folder.to_str().is_none() || env::join_paths([&folder]).is_err() {
            return Err(messages::unusable_home(&folder));
        }
        std::fs::create_dir_all(&folder).at(&folder)?;
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn join(&self, part: impl AsRef<Path>) -> PathBuf {
        self.0.join(part)
    }

    /// Keeps other launchers out of one part. The system frees it however this process ends.
    pub fn lock(&self, part: &str) -> Result<File> {
        let path = self.join("locks").join(part);
        let file = files::create(&path)?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                eprintln!("{}", messages::waiting(part));
                file.lock().at(&path)?;
            }
            Err(TryLockError::Error(cause)) => return Err(cause).at(&path),
        }
        Ok(file)
    }
}

/// A path from the environment, unless it is unset or empty.
pub fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

fn cache_folder() -> Option<PathBuf> {
    if cfg!(target_os = "macos") {
        Some(env::home_dir()?.join("Library/Caches"))
    } else {
        variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")))
    }
}
