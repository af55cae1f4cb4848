//! Sets of small files, and ways to write them that an interruption cannot spoil.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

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

/// A short name that changes with the content. It is the same wherever the same Rust runs.
pub fn digest(content: &impl Hash) -> String {
    let mut hash = DefaultHasher::new();
    content.hash(&mut hash);
    format!("{:016x}", hash.finish())
}

/// Creates or empties a file, making its folder if need be.
pub fn create(path: &Path) -> Result<File> {
    make_parent(path)?;
    File::create(path).at(path)
}

/// Opens a file to lock it. NFS gives a shared lock only to a reader, and an exclusive one only to
/// a writer.
pub fn lockable(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    (options.read(true).write(true).create(true).truncate(false)).open(path)
}

/// Makes a symbolic link, or moves one in one step.
pub fn link(target: &Path, path: &Path) -> Result<()> {
    let draft = Draft(Draft::name_beside(path)?);
    #[cfg(unix)]
    std::os::unix::fs::symlink(target, &draft.0).at(path)?;
    fs::rename(&draft.0, path).at(path)
}

/// Replaces a file in one step.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let draft = Draft::beside(path, bytes.as_ref())?;
    fs::rename(&draft.0, path).at(path)
}

/// Writes the files that `folder` lacks, and touches no other.
pub fn write_missing(folder: &Path, files: &Files) -> Result<()> {
    fs::create_dir_all(folder).at(folder)?;
    for (name, bytes) in files {
        let path = folder.join(name);
        let is_missing = || path.symlink_metadata().is_err();
        if is_missing() {
            // A link refuses a name that was taken meanwhile, but not every file system has links.
            let draft = Draft::beside(&path, bytes)?;
            if fs::hard_link(&draft.0, &path).is_err() && is_missing() {
                fs::rename(&draft.0, &path).at(&path)?;
            }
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

pub fn remove_folder(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => outcome.at(folder),
    }
}

pub fn make_parent(path: &Path) -> Result<&Path> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder).at(folder)?;
    Ok(folder)
}

/// A hidden file that is removed unless it has been renamed.
struct Draft(PathBuf);

impl Draft {
    fn name_beside(path: &Path) -> Result<PathBuf> {
        let name = format!(".draft-{:x}", RandomState::new().hash_one(path));
        Ok(make_parent(path)?.join(name))
    }

    fn beside(path: &Path, bytes: &[u8]) -> Result<Self> {
        let draft = Self::name_beside(path)?;
        let mut file = File::create_new(&draft).at(path)?;
        let draft = Self(draft);
        file.write_all(bytes).at(path)?;
        Ok(draft)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}
