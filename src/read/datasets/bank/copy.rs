//! Finds a published file in a folder or a zip, and verifies it.

use std::path::Path;

use super::files::Published;
use crate::base::Result;
use crate::read::bytes::{read_file, unpack};

/// Ten times the largest of the files.
pub(super) const LARGEST: u64 = 60 << 20;
/// The folders that unzipping by hand makes.
const FOLDERS: [&str; 7] = [
    "",
    "bank",
    "bank-additional",
    "bank-additional/bank-additional",
    "bank+marketing",
    "bank+marketing/bank",
    "bank+marketing/bank-additional",
];
/// Browsers save the `+` of the address in three ways.
const ZIPS: [&str; 5] = [
    "bank+marketing.zip",
    "bank marketing.zip",
    "bank%2Bmarketing.zip",
    "bank-additional.zip",
    "bank.zip",
];

/// `place` is a folder, or the zip or the CSV itself.
pub(super) fn in_place(place: &Path, file: &Published) -> Result<Option<Vec<u8>>> {
    let inside = std::iter::once(&file.name)
        .chain(&ZIPS)
        .flat_map(|name| FOLDERS.map(|folder| place.join(folder).join(name)));
    let paths = std::iter::once(place.to_owned()).chain(inside);
    for path in paths.filter(|path| path.is_file()) {
        let source = path.display().to_string();
        let found = if path.ends_with(file.name) {
            Some(file.verified(read_file(&path, &source)?, &source)?)
        } else if path.extension().is_some_and(|extension| extension == "zip") {
            in_zip(&read_file(&path, &source)?, &source, file)?
        } else {
            None
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

/// Looks in a zip, and in the zips that it holds.
pub(super) fn in_zip(zip: &[u8], source: &str, file: &Published) -> Result<Option<Vec<u8>>> {
    let found = extract(zip, source, file.name, 1)?;
    found.map(|bytes| file.verified(bytes, source)).transpose()
}

fn extract(zip: &[u8], source: &str, name: &str, depth: usize) -> Result<Option<Vec<u8>>> {
    let mut archive = unpack::open(zip, source)?;
    let paths = unpack::entries(&archive);
    if let Some(path) = paths.iter().find(|path| unpack::base_name(path) == name) {
        return unpack::entry(&mut archive, path, LARGEST, source).map(Some);
    }
    let is_inner_zip = |path: &&String| depth > 0 && ZIPS.contains(&unpack::base_name(path));
    for path in paths.iter().filter(is_inner_zip) {
        let inner = unpack::entry(&mut archive, path, LARGEST, source)?;
        if let Some(bytes) = extract(&inner, source, name, depth - 1)? {
            return Ok(Some(bytes));
        }
    }
    Ok(None)
}
