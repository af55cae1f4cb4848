//! Where results come from: as a value that each one carries, and for the whole process.

use std::collections::BTreeSet;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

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
#[derive(Clone, Default, PartialEq)]
pub struct Provenance {
    /// In the order last read.
    pub(super) sources: Vec<Source>,
    pub(super) seeds: BTreeSet<u64>,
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
            seeds: BTreeSet::new(),
        }
    }

    pub(crate) fn and(mut self, other: &Self) -> Self {
        self.sources.retain(|one| !other.sources.contains(one));
        self.sources.extend_from_slice(&other.sources);
        self.seeds.extend(&other.seeds);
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
}

pub(super) fn record() -> MutexGuard<'static, Record> {
    static RECORD: LazyLock<Mutex<Record>> = LazyLock::new(Mutex::default);
    RECORD.lock().unwrap_or_else(PoisonError::into_inner)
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
