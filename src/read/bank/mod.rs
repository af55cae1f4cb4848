//! The UCI Bank Marketing data: a copy on disk, else a download, else a simulation.

mod copy;
mod download;
#[cfg(test)]
mod network_tests;
mod simulate;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::OnceLock;

use super::origin::{Origin, sha256};
use super::{Reader, Table, messages};
use crate::base::messages::simulated;
use crate::base::{Notice, Result};
use copy::Published;
use download::Download;

/// One of the four files of the UCI Bank Marketing data. The target is `y`.
///
/// ```
/// # use cotejo::prelude::*;
/// assert_eq!(Bank::AdditionalFull.file_name(), "bank-additional-full.csv");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bank {
    /// `bank-additional-full.csv`: 41,188 calls in date order, with five economic indicators.
    AdditionalFull,
    /// `bank-additional.csv`: a random tenth of those.
    Additional,
    /// `bank-full.csv`: 45,211 calls in date order, with each client's balance.
    Full,
    /// `bank.csv`: a random tenth of those.
    Small,
}

/// In the order of [`Bank`]. Copies of the zip differ in their bytes, so the CSVs are verified.
const FILES: [Published; 4] = [
    Published {
        name: "bank-additional-full.csv",
        sha256: "74adfc578bf77a7ff4bb1ba4a9f8709d9e3c6907342959c2c8416847e0afb4d8",
    },
    Published {
        name: "bank-additional.csv",
        sha256: "7e59cf650004d65d1c9d6b08553bad2ee9a9ad70d594f536e3c584ee6ed5df50",
    },
    Published {
        name: "bank-full.csv",
        sha256: "d1513ec63b385506f7cfce9f2c5caa9fe99e7ba4e8c3fa264b3aaf0f849ed32d",
    },
    Published {
        name: "bank.csv",
        sha256: "dc8d576e9bda0f41ee891251bd84bab9a39ce576cba715aac08adc2374a01fde",
    },
];

impl Bank {
    /// The published file's name.
    pub fn file_name(self) -> &'static str {
        FILES[self as usize].name
    }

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
        download: (!offline).then(Download::from_uci),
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
        let credit = Some(messages::bank_credit());
        let origin = Origin {
            credit,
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
            verified.push((
                file.name,
                bytes.ok_or_else(|| messages::not_in_zip(url, file.name))?,
            ));
        }
        let folder = self
            .places()
            .find(|place| place.is_dir())
            .unwrap_or(&self.usual[0]);
        let saved = (verified.iter())
            .filter(|(name, _)| !folder.join(name).exists())
            .try_for_each(|(name, bytes)| crate::base::atomic::write(&folder.join(name), bytes));
        notices.extend(
            saved
                .err()
                .map(|cause| messages::download_not_saved(&cause)),
        );
        let found = verified.into_iter().find(|(name, _)| *name == wanted.name);
        Ok(found.map(|(_, bytes)| bytes))
    }
}
