//! The four published files.

use crate::base::Result;
use crate::read::bytes::sha256;
use crate::read::messages;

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

pub(super) struct Published<'a> {
    pub(super) name: &'a str,
    pub(super) sha256: &'a str,
}

/// In the order of [`Bank`]. Copies of the zip differ in their bytes, so the CSVs are verified.
pub(super) const FILES: [Published; 4] = [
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
}

impl Published<'_> {
    pub(super) fn verified(&self, bytes: Vec<u8>, source: &str) -> Result<Vec<u8>> {
        let (name, found) = (self.name, sha256(&bytes));
        if found != self.sha256 {
            return Err(messages::wrong_checksum(name, source, &found, self.sha256));
        }
        Ok(bytes)
    }
}
