//! Where an output path leads, and whether it may be written.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use sha2::{Digest, Sha256};

use super::{Result, messages};

/// As many as Linux follows in one path.
const MAX_LINKS: usize = 40;

/// The files that an output must not replace.
#[derive(Default)]
pub(crate) struct Inputs {
    /// [Resolved](resolve). A folder stands for the files in it.
    pub paths: Vec<PathBuf>,
    /// The SHA-256 of each input whose path is not known.
    pub checksums: Vec<String>,
}

pub(super) struct Destination<'a> {
    pub given: &'a Path,
    pub resolved: PathBuf,
    pub existing: Option<Metadata>,
}

impl<'a> Destination<'a> {
    pub fn of(given: &'a Path) -> Result<Self> {
        let failed = |cause| messages::cannot_write(given, cause);
        // The system may refuse a path that we could resolve, such as another user's link in /tmp.
        metadata(given).map_err(failed)?;
        let resolved = resolve(given).map_err(failed)?;
        let existing = metadata(&resolved).map_err(failed)?;
        let ends_in_separator = given.to_string_lossy().ends_with(std::path::is_separator);
        if ends_in_separator || existing.as_ref().is_some_and(Metadata::is_dir) {
            return Err(messages::is_a_folder(given));
        }
        Ok(Self {
            given,
            resolved,
            existing,
        })
    }

    /// A pipe, a device, or a file that is already open, as `/dev/stdout` can be.
    pub fn is_stream(&self) -> bool {
        let is_special = |existing: &Metadata| !existing.is_file();
        is_descriptor(&self.resolved) || self.existing.as_ref().is_some_and(is_special)
    }

    /// Whether one would replace the other, or need it as a folder.
    pub fn collides_with(&self, other: &Self) -> bool {
        let [one, another] = [self, other].map(|it| comparable(&it.resolved));
        one.starts_with(&another) || another.starts_with(&one) || self.is_link_to(&other.resolved)
    }

    pub fn check_spares(&self, inputs: &Inputs) -> Result<()> {
        let Some(existing) = self.existing.as_ref().filter(|it| !is_character_device(it)) else {
            return Ok(());
        };
        let path = comparable(&self.resolved);
        let is_input =
            |input: &PathBuf| path.starts_with(comparable(input)) || self.is_link_to(input);
        let has_an_inputs_bytes = || {
            (existing.is_file() && !inputs.checksums.is_empty())
                && sha256(&self.resolved).is_ok_and(|own| inputs.checksums.contains(&own))
        };
        match inputs.paths.iter().any(is_input) || has_an_inputs_bytes() {
            true => Err(messages::would_replace_input(self.given)),
            false => Ok(()),
        }
    }

    /// Leaves nothing behind, and opens no pipe: its reader would take that for the end.
    pub fn check_writable(&self) -> Result<()> {
        let failed = |cause| messages::cannot_write(self.given, cause);
        // The system lets its administrator write to any file, so the mode is read here.
        if (self.existing.as_ref()).is_some_and(|it| it.permissions().readonly()) {
            return Err(messages::read_only(self.given));
        }
        if self.is_stream() {
            return match &self.existing {
                Some(it) if is_socket(it) => Err(failed(ErrorKind::Unsupported.into())),
                Some(_) => Ok(()),
                None => Err(failed(ErrorKind::NotFound.into())),
            };
        }
        if self.existing.is_some() {
            (File::options().write(true).open(&self.resolved)).map_err(failed)?;
        }
        let folder = self.resolved.ancestors().skip(1).find(|it| it.exists());
        let folder = folder.ok_or_else(|| failed(ErrorKind::NotFound.into()))?;
        tempfile::tempfile_in(folder).map(drop).map_err(failed)
    }

    fn is_link_to(&self, other: &Path) -> bool {
        let own = self.existing.as_ref().and_then(identity);
        own.is_some() && own == fs::metadata(other).ok().as_ref().and_then(identity)
    }
}

/// The absolute path, with no symbolic links and no `..`. The file need not exist.
pub(crate) fn resolve(path: &Path) -> io::Result<PathBuf> {
    follow_links(&std::path::absolute(path)?, &mut 0)
}

fn follow_links(path: &Path, followed: &mut usize) -> io::Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => continue,
            Component::ParentDir => _ = resolved.pop(),
            _ => resolved.push(part),
        }
        if let (false, Ok(target)) = (is_descriptor(&resolved), fs::read_link(&resolved)) {
            *followed += 1;
            if *followed > MAX_LINKS {
                return Err(io::Error::other("too many levels of symbolic links"));
            }
            resolved.pop();
            resolved = follow_links(&resolved.join(target), followed)?;
        }
    }
    Ok(resolved)
}

fn is_descriptor(path: &Path) -> bool {
    path.parent().is_some_and(|folder| {
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    })
}

fn metadata(path: &Path) -> io::Result<Option<Metadata>> {
    match fs::metadata(path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        found => found.map(Some),
    }
}

/// The usual file systems of Windows and macOS ignore case.
fn comparable(path: &Path) -> PathBuf {
    match cfg!(any(windows, target_os = "macos")) {
        true => path.to_string_lossy().to_lowercase().into(),
        false => path.to_owned(),
    }
}

fn sha256(path: &Path) -> io::Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut File::open(path)?, &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}

/// What the hard links of one file share.
fn identity(_file: &Metadata) -> Option<(u64, u64)> {
    cfg_select! {
        unix => {
            use std::os::unix::fs::MetadataExt;
            Some((_file.dev(), _file.ino()))
        }
        _ => { None }
    }
}

/// Such as a terminal. It stores nothing, so it can be an input and an output.
fn is_character_device(_file: &Metadata) -> bool {
    cfg_select! {
        unix => { std::os::unix::fs::FileTypeExt::is_char_device(&_file.file_type()) }
        _ => { false }
    }
}

fn is_socket(_file: &Metadata) -> bool {
    cfg_select! {
        unix => { std::os::unix::fs::FileTypeExt::is_socket(&_file.file_type()) }
        _ => { false }
    }
}
