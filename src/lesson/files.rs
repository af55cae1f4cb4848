//! Saving from a notebook: paths that replace nothing, and links to what was saved.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use super::messages;
use crate::base::{Result, SortShort};
use crate::draw::View;

/// `path` with a number that no file or folder has yet: `run-1`, then `run-2`.
///
/// ```
/// # use cotejo::prelude::*;
/// # let folder = tempfile::tempdir()?;
/// let name = folder.path().join("scores.csv");
/// std::fs::write(lesson::next_path(&name), "first")?;
/// assert!(lesson::next_path(&name).ends_with("scores-2.csv"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn next_path(path: impl AsRef<Path>) -> PathBuf {
    let path = path.as_ref();
    numbered(path, highest_number(path).map_or(1, |last| last + 1))
}

/// The last path that [`next_path`] gave and that now exists, even in an earlier process.
///
/// ```
/// # use cotejo::prelude::*;
/// # let folder = tempfile::tempdir()?;
/// let name = folder.path().join("run");
/// assert!(lesson::last_path(&name).is_err());
/// std::fs::create_dir(lesson::next_path(&name))?;
/// assert!(lesson::last_path(&name)?.ends_with("run-1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn last_path(path: impl AsRef<Path>) -> Result<PathBuf> {
    let path = path.as_ref();
    let last = highest_number(path).map(|last| numbered(path, last));
    last.ok_or_else(|| messages::nothing_saved(&numbered(path, 1)))
}

/// A link to a file, or to each file in a folder. In JupyterLab, a click downloads it.
///
/// Only a relative path is linked, since a browser knows no other.
///
/// ```
/// # use cotejo::prelude::*;
/// assert!(lesson::links("Cargo.toml")?.html().contains("href=\"Cargo.toml\""));
/// # Ok::<(), Error>(())
/// ```
pub fn links(path: impl AsRef<Path>) -> Result<View> {
    links_to(path.as_ref())
}

fn links_to(path: &Path) -> Result<View> {
    let mut files = match path.is_file() {
        true => vec![path.to_owned()],
        false => fs::read_dir(path)
            .map_err(|cause| messages::nothing_to_link(path, cause))?
            .filter_map(|entry| Some(entry.ok()?.path()))
            .filter(|file| file.is_file())
            .collect(),
    };
    // A view's numbered tables and charts come after the files that have a name of their own.
    let is_numbered = |name: &OsStr| {
        name.as_encoded_bytes()
            .first()
            .is_some_and(u8::is_ascii_digit)
    };
    files.sort_short_by_key(|file| (file.file_name().is_some_and(is_numbered), file.clone()));
    Ok(View::new().links(files))
}

fn numbered(path: &Path, number: u64) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

fn highest_number(path: &Path) -> Option<u64> {
    let entries = fs::read_dir(Path::new(".").join(path.parent()?)).ok()?;
    let number_of = |name: &OsStr| {
        let stem = Path::new(name).file_stem()?.to_string_lossy();
        let number: u64 = stem.rsplit_once('-')?.1.parse().ok()?;
        // Some file systems take names that differ only in case for the same file.
        (number < u64::MAX && numbered(path, number).exists()).then_some(number)
    };
    (entries.flatten())
        .filter_map(|entry| number_of(&entry.file_name()))
        .max()
}
