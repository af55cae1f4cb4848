//! Where results come from: as a value that each one carries, and for the whole process.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use crate::base::{Inputs, Result, atomic, resolve};

/// Where a result's rows came from: their files, the seeds, and whether they are simulated.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = Prep::new("quality").seed(7).run(&wine()?)?;
/// let made = train(&data, tree())?.provenance();
/// assert_eq!(made.sources().next().unwrap().0, "winequality-red");
/// assert!(made.seeds().eq([7]) && !made.is_simulated());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Provenance {
    /// In the order last read.
    pub(super) sources: Vec<Source>,
    pub(super) seeds: BTreeSet<u64>,
    /// The resolved path and the SHA-256 of each source whose path is known.
    paths: BTreeMap<PathBuf, String>,
}

// A source is the same in any folder.
impl PartialEq for Provenance {
    fn eq(&self, other: &Self) -> bool {
        self.sources == other.sources && self.seeds == other.seeds
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Source {
    pub name: String,
    pub sha256: String,
    pub simulated: bool,
}

impl Provenance {
    /// `sha256` is empty where no file was read here.
    pub(crate) fn of(name: &str, sha256: &str, simulated: bool) -> Self {
        let source = Source {
            name: name.into(),
            sha256: sha256.into(),
            simulated,
        };
        Self {
            sources: vec![source],
            ..Self::default()
        }
    }

    /// Says where the last source is, so that no result is saved over it.
    pub(crate) fn read_from(mut self, path: &Path) -> Self {
        if let (Some(source), Ok(path)) = (self.sources.last(), resolve(path)) {
            (record().all.paths).insert(path.clone(), source.sha256.clone());
            self.paths.insert(path, source.sha256.clone());
        }
        self
    }

    /// Saves a result of these sources, but never over one of them.
    pub(crate) fn save(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.save_from(path, &mut &*bytes)
    }

    pub(crate) fn save_from(&self, path: &Path, source: &mut dyn Read) -> Result<()> {
        atomic::write_from(path, source, &self.inputs())
    }

    fn inputs(&self) -> Inputs {
        let has_no_path = |sha256: &&str| self.paths.values().all(|known| known != sha256);
        let checksums = self.sources().filter_map(|(_, sha256)| sha256);
        Inputs {
            paths: self.paths.keys().cloned().collect(),
            checksums: checksums.filter(has_no_path).map(String::from).collect(),
        }
    }

    pub(crate) fn and(mut self, other: &Self) -> Self {
        self.sources.retain(|one| !other.sources.contains(one));
        self.sources.extend_from_slice(&other.sources);
        self.seeds.extend(&other.seeds);
        self.paths.extend(other.paths.clone());
        self
    }

    pub(crate) fn seeded(mut self, seed: impl Into<Option<u64>>) -> Self {
        self.seeds.extend(seed.into());
        self
    }

    /// Adds this to the record of the whole process.
    pub(crate) fn record(&self) {
        let all = &mut record().all;
        *all = std::mem::take(all).and(self);
    }

    /// Each source's name and SHA-256. A DataFrame has none, nor a file that only Spark read.
    pub fn sources(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.sources.iter().map(|Source { name, sha256, .. }| {
            let sha256 = (!sha256.is_empty()).then_some(sha256.as_str());
            (name.as_str(), sha256)
        })
    }

    /// The seeds of the splits and fits, in ascending order.
    pub fn seeds(&self) -> impl Iterator<Item = u64> {
        self.seeds.iter().copied()
    }

    /// Whether any source is simulated.
    pub fn is_simulated(&self) -> bool {
        self.sources.iter().any(|source| source.simulated)
    }
}

#[derive(Clone, Default)]
pub(super) struct Record {
    pub all: Provenance,
    pub spark_version: Option<String>,
    /// The resolved paths that `save_without_origin` has written.
    saved: BTreeSet<PathBuf>,
}

pub(super) fn record() -> MutexGuard<'static, Record> {
    static RECORD: LazyLock<Mutex<Record>> = LazyLock::new(Mutex::default);
    RECORD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Saves tables or charts that do not know their sources, so they spare every file that the process
/// has read. They may replace files of their own, or a cell could not save, load and run again.
pub(super) fn save_without_origin(files: &[(&Path, &[u8])]) -> Result<()> {
    let paths = Vec::from_iter(files.iter().flat_map(|(path, _)| resolve(path)));
    let inputs = match record() {
        record if paths.iter().all(|path| record.saved.contains(path)) => Inputs::default(),
        record => record.all.inputs(),
    };
    atomic::write_all(files, &inputs)?;
    record().saved.extend(paths);
    Ok(())
}

pub(crate) fn record_seed(seed: u64) {
    record().all.seeds.insert(seed);
}

pub(crate) fn record_spark(version: &str) {
    record().spark_version = Some(version.into());
}

/// Whether something shown is simulated, and whether that is known.
#[derive(Clone, Copy)]
pub(super) enum SimulatedLabel {
    Stated(bool),
    /// `None` when no table had been read, which leaves the guess until it is shown.
    Assumed(Option<bool>),
}

impl SimulatedLabel {
    /// Bare numbers have no origin: the best guess is the last table read before they were given.
    pub(super) fn assumed() -> Self {
        Self::Assumed(last_was_simulated())
    }

    /// A statement replaces a guess, but not an earlier statement.
    pub(super) fn or(self, stated: Option<bool>) -> Self {
        match (self, stated) {
            (Self::Assumed(_), Some(simulated)) => Self::Stated(simulated),
            _ => self,
        }
    }

    pub(super) fn is_simulated(self) -> bool {
        match self {
            Self::Stated(simulated) => simulated,
            Self::Assumed(guess) => guess.or_else(last_was_simulated).unwrap_or(false),
        }
    }
}

fn last_was_simulated() -> Option<bool> {
    record().all.sources.last().map(|last| last.simulated)
}
