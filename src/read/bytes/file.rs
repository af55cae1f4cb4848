//! A file's name, bytes and checksum.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::base::Result;
use crate::read::{limits, messages};

pub(crate) fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into_owned()
}

pub(crate) fn read_file(path: &Path, name: &str) -> Result<Vec<u8>> {
    let unreadable = |cause| messages::cannot_read(path, cause);
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    limits::check_bytes(name, size)?;
    // A pipe has no size, so the limit holds for what is read too.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    (file.take(limits::BYTES + 1).read_to_end(&mut bytes)).map_err(unreadable)?;
    limits::check_bytes(name, bytes.len() as u64)?;
    Ok(bytes)
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The number of lines, which is also the line on which any text after `before` starts.
pub(crate) fn line_count(before: &[u8]) -> u64 {
    let ends = before.iter().filter(|byte| matches!(byte, b'\n' | b'\r'));
    let pairs = before.windows(2).filter(|pair| pair == b"\r\n");
    1 + (ends.count() - pairs.count()) as u64
}
