//! Sets of small files, and ways to write them that an interruption cannot spoil.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use super::{Result, messages};

/// Contents by relative path.
pub type Files = BTreeMap<PathBuf, Vec<u8>>;

/// Names the file in an input or output error.
pub trait At<T> {
    fn at(self, path: &Path) -> Result<T>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T> {
        self.map_err(|cause| messages::file_error(path, &cause))
    }
}

pub fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).at(path)
}

/// Hidden files, editors' backups and Python's caches.
pub fn is_clutter(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name.ends_with('~') || name == "__pycache__"
}

/// The files under `folder`, relative to it.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).at(folder)? {
        let name = PathBuf::from(entry.at(folder)?.file_name());
        let path = folder.join(&name);
        if is_clutter(&name) {
            continue;
        } else if path.is_dir() {
            found.extend(list(&path)?.iter().map(|inner| name.join(inner)));
        } else {
            found.push(name);
        }
    }
    Ok(found)
}

/// Reads the named files and folders of `root`.
pub fn read(root: &Path, names: &[&str]) -> Result<Files> {
    let mut files = Files::new();
    for name in names.iter().map(Path::new) {
        let paths = if root.join(name).is_dir() {
            let inner = list(&root.join(name))?;
            inner.iter().map(|path| name.join(path)).collect()
        } else {
            vec![name.to_owned()]
        };
        for path in paths {
            let full = root.join(&path);
            files.insert(path, fs::read(&full).at(&full)?);
        }
    }
    Ok(files)
}

/// A short name that changes with any path or content.
pub fn digest(files: &Files) -> String {
    let mut hash = Sha256::new();
    for (path, bytes) in files {
        for part in [path.as_os_str().as_encoded_bytes(), bytes] {
            hash.update(part.len().to_le_bytes());
            hash.update(part);
        }
    }
    format!("{:.16x}", hash.finalize())
}

/// Creates or empties a file, making its folder if need be.
pub fn create(path: &Path) -> Result<File> {
    make_parent(path)?;
    File::create(path).at(path)
}

/// Replaces a file in one step.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let saved = draft(path, bytes.as_ref())?.persist(path);
    saved.map(drop).map_err(io::Error::from).at(path)
}

/// Writes the files that `folder` lacks, and touches no other.
pub fn write_missing(folder: &Path, files: &Files) -> Result<()> {
    fs::create_dir_all(folder).at(folder)?;
    for (name, bytes) in files {
        let path = folder.join(name);
        if path.symlink_metadata().is_err()
            && let Err(refused) = draft(&path, bytes)?.persist_noclobber(&path)
            && refused.error.kind() != io::ErrorKind::AlreadyExists
        {
            return Err(refused.error).at(&path);
        }
    }
    Ok(())
}

/// Makes `folder` hold exactly `files`. Unchanged files keep their dates, which cargo goes by.
pub fn mirror(folder: &Path, files: &Files) -> Result<()> {
    fs::create_dir_all(folder).at(folder)?;
    for name in list(folder)? {
        if !files.contains_key(&name) {
            fs::remove_file(folder.join(&name)).at(&folder.join(name))?;
        }
    }
    for (name, bytes) in files {
        let path = folder.join(name);
        if fs::read(&path).ok().as_ref() != Some(bytes) {
            write(&path, bytes)?;
        }
    }
    Ok(())
}

/// Gives a file a second name, or copies it where the file system cannot.
pub fn link(from: &Path, to: &Path) -> Result<()> {
    make_parent(to)?;
    // Copying onto a link to the same file would empty both.
    if to.exists() {
        return Ok(());
    }
    fs::hard_link(from, to)
        .or_else(|_| fs::copy(from, to).map(drop))
        .at(from)
}

pub fn remove_folder(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => outcome.at(folder),
    }
}

fn make_parent(path: &Path) -> Result<&Path> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder).at(folder)?;
    Ok(folder)
}

fn draft(path: &Path, bytes: &[u8]) -> Result<NamedTempFile> {
    // Opened as an ordinary file: a temporary one would be private to its owner.
    let mut draft = tempfile::Builder::new()
        .make_in(make_parent(path)?, |draft| File::create_new(draft))
        .at(path)?;
    draft.write_all(bytes).at(path)?;
    Ok(draft)
}
