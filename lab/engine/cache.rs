//! Compiled cells, shared by the kernels of one user, and those that came with the build.
//!
//! An entry is one file, put in place in one step and checked when read, so kernels need no lock.
//! The cache only saves time: whatever goes wrong with it, the cell is compiled.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

const MOST_BYTES: u64 = 200 << 20;

pub fn digest<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update(part.len().to_le_bytes());
        hash.update(part);
    }
    hash.finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

pub struct Cache {
    folder: PathBuf,
    /// Only read, unless it is also `folder`.
    provided: PathBuf,
    most_bytes: u64,
}

impl Cache {
    pub fn new(folder: PathBuf, provided: PathBuf) -> Self {
        Self {
            folder,
            provided,
            most_bytes: MOST_BYTES,
        }
    }

    pub fn get(&self, key: &str) -> Option<Vec<u8>> {
        [&self.provided, &self.folder].iter().find_map(|folder| {
            let path = folder.join(key);
            let entry = fs::read(&path).ok()?;
            let (check, content) = entry.split_at_checked(key.len())?;
            _ = File::open(path).and_then(|file| file.set_modified(SystemTime::now()));
            (check == digest([key.as_bytes(), content]).as_bytes()).then(|| content.to_vec())
        })
    }

    pub fn put(&self, key: &str, content: &[u8]) {
        _ = self
            .write(key, content)
            .and_then(|()| trim(&self.folder, self.most_bytes));
    }

    fn write(&self, key: &str, content: &[u8]) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let mut draft = tempfile::NamedTempFile::new_in(&self.folder)?;
        draft.write_all(digest([key.as_bytes(), content]).as_bytes())?;
        draft.write_all(content)?;
        Ok(draft.persist(self.folder.join(key)).map(drop)?)
    }
}

/// Removes the entries that have gone unused for longest.
fn trim(folder: &Path, most_bytes: u64) -> io::Result<()> {
    let mut entries: Vec<_> = (fs::read_dir(folder)?.flatten())
        .filter_map(|entry| {
            let facts = entry.metadata().ok()?;
            Some((facts.modified().ok()?, facts.len(), entry.path()))
        })
        .collect();
    entries.sort();
    let mut total = 0;
    for (_, bytes, path) in entries.into_iter().rev() {
        total += bytes;
        if total > most_bytes {
            _ = fs::remove_file(path);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_entry_unused_for_longest_goes_first_and_a_damaged_one_is_a_miss() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache {
            folder: folder.path().into(),
            provided: folder.path().join("absent"),
            most_bytes: 2_500,
        };
        let [a, b, c] = [b"a", b"b", b"c"].map(|name| digest([name.as_slice()]));
        for (key, age) in [(&a, 1), (&b, 2)] {
            cache.put(key, &[7; 1_000]);
            let date = SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(age);
            File::open(folder.path().join(key))
                .unwrap()
                .set_modified(date)
                .unwrap();
        }
        assert_eq!(cache.get(&a), Some(vec![7; 1_000]));
        cache.put(&c, &[7; 1_000]);
        assert_eq!(
            [&a, &b, &c].map(|key| cache.get(key).is_some()),
            [true, false, true]
        );

        let entry = File::options().write(true).open(folder.path().join(&a));
        entry.unwrap().set_len(900).unwrap();
        assert_eq!(cache.get(&a), None);
    }
}
