use std::io::Write;
use std::path::Path;

use super::{Result, messages};

/// Replaces `path` in one step, so that a failure leaves the old file whole.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|cause| messages::cannot_write(path, cause))
}

fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    // Opened as an ordinary file: a temporary one would be private to its owner.
    let mut temporary = tempfile::Builder::new()
        .make_in(folder, |temporary| std::fs::File::create_new(temporary))?;
    temporary.write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(path)?;
    Ok(())
}
