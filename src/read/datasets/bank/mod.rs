//! The UCI Bank Marketing data: a copy on disk, else a download, else a simulation.

mod copy;
mod download;
mod files;
#[cfg(test)]
mod network_tests;
mod simulate;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::OnceLock;

use self::download::{Download, UCI};
use self::files::{FILES, Published};
use crate::base::messages::simulated;
use crate::base::{Notice, Result};
use crate::read::bytes::sha256;
use crate::read::frame::{Origin, Table};
use crate::read::messages;
use crate::read::options::Reader;
pub use files::Bank;

const CREDIT: &str = "S. Moro, P. Cortez, P. Rita (2014), Bank Marketing, UCI 222, CC BY 4.0.";

impl Bank {
    /// A made-up table with this file's columns and number of rows, the same on every call.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = Bank::Additional.simulated()?;
    /// assert!(table.is_simulated());
    /// assert_eq!(table.rows(), 4119);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn simulated(self) -> Result<Table> {
        self.simulated_because(Vec::new())
    }

    fn simulated_because(self, mut notices: Vec<Notice>) -> Result<Table> {
        notices.insert(0, simulated());
        let bytes = simulate::csv(self).into_bytes();
        let origin = Origin {
            notices,
            ..Origin::named(self.file_name())
        };
        Reader::new().read(sha256(&bytes), bytes, origin)
    }
}

/// Reads one file of the UCI Bank Marketing data, after verifying its checksum.
///
/// It looks in the folder `COTEJO_DATA`, then in `data/` and `../data/`. With no copy it downloads
/// one, unless `COTEJO_OFFLINE=1`. Failing that it returns [`Bank::simulated`], which says so in
/// every output.
///
/// Credit: S. Moro, P. Cortez and P. Rita (2014), CC BY 4.0.
///
/// ```no_run
/// # use cotejo::prelude::*;
/// let table = bank(Bank::AdditionalFull)?;
/// assert_eq!(table.rows(), 41_188);
/// # Ok::<(), Error>(())
/// ```
pub fn bank(file: Bank) -> Result<Table> {
    static FAILED_DOWNLOAD: OnceLock<Notice> = OnceLock::new();
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let offline = variable("COTEJO_OFFLINE").is_some_and(|value| value != "0");
    let sources = Sources {
        files: &FILES,
        chosen: variable("COTEJO_DATA").map(PathBuf::from),
        usual: ["data", "../data"].map(PathBuf::from),
        download: (!offline).then(|| Download::of(UCI)),
        failed_download: &FAILED_DOWNLOAD,
    };
    sources.table(file)
}

/// Where the real files may be.
struct Sources<'a> {
    files: &'a [Published<'a>; 4],
    chosen: Option<PathBuf>,
    usual: [PathBuf; 2],
    download: Option<Download>,
    /// Remembered so that a notebook without a network waits once, not at every call.
    failed_download: &'a OnceLock<Notice>,
}

impl Sources<'_> {
    fn table(&self, file: Bank) -> Result<Table> {
        let (published, mut notices) = (&self.files[file as usize], Vec::new());
        let Some(bytes) = self.real(published, &mut notices)? else {
            return file.simulated_because(notices);
        };
        let origin = Origin {
            credit: Some(CREDIT.into()),
            notices,
            ..Origin::named(published.name)
        };
        Reader::new().read(published.sha256.to_owned(), bytes, origin)
    }

    fn places(&self) -> impl Iterator<Item = &PathBuf> {
        self.chosen.iter().chain(&self.usual)
    }

    fn real(&self, file: &Published, notices: &mut Vec<Notice>) -> Result<Option<Vec<u8>>> {
        if let Some(place) = self.chosen.as_ref().filter(|place| !place.exists()) {
            notices.push(messages::no_such_folder(place));
        }
        for place in self.places() {
            if let Some(bytes) = copy::in_place(place, file)? {
                return Ok(Some(bytes));
            }
        }
        let Some(download) = &self.download else {
            return Ok(None);
        };
        if self.failed_download.get().is_none() {
            match download.zip() {
                Ok(zip) => return self.keep(&zip, &download.url, file, notices),
                Err(cause) => _ = self.failed_download.set(messages::download_failed(&cause)),
            }
        }
        notices.extend(self.failed_download.get().cloned());
        Ok(None)
    }

    /// Verifies all four files of a download before it saves any, and returns the wanted one.
    fn keep(
        &self,
        zip: &[u8],
        url: &str,
        wanted: &Published,
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Vec<u8>>> {
        let mut verified = Vec::new();
        for file in self.files {
            let bytes = copy::in_zip(zip, url, file)?;
            let bytes = bytes.ok_or_else(|| messages::not_in_zip(url, file.name))?;
            verified.push((file.name, bytes));
        }
        let existing = self.places().find(|place| place.is_dir());
        let folder = existing.unwrap_or(&self.usual[0]);
        let saved = (verified.iter())
            .filter(|(name, _)| !folder.join(name).exists())
            .try_for_each(|(name, bytes)| crate::base::atomic::write(&folder.join(name), bytes));
        notices.extend(saved.as_ref().err().map(messages::download_not_saved));
        let found = verified.into_iter().find(|(name, _)| *name == wanted.name);
        Ok(found.map(|(_, bytes)| bytes))
    }
}
