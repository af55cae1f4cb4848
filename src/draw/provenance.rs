//! Where results come from: as a value that each one carries, and for the whole process.

use std::collections::BTreeSet;
use std::env::consts::{ARCH, OS};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use super::{Show, TableView, View, messages};
use crate::base::Text;

/// linfa does not export its version, so a test ties this one to the manifest.
const LINFA: &str = "0.8";
const MOST_SEEDS_LISTED: usize = 12;
/// More would push the seeds and versions past the rows that a table shows.
const MOST_SOURCES_LISTED: usize = 90;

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
    sources: Vec<Source>,
    seeds: BTreeSet<u64>,
}

#[derive(Clone, PartialEq)]
struct Source {
    name: String,
    sha256: String,
    simulated: bool,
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

    /// Adds this to what [`provenance`] tells of the whole process.
    pub(crate) fn record(&self) {
        let all = &mut record().all;
        *all = std::mem::take(all).and(self);
    }

    /// Each source's name and SHA-256. A DataFrame has none, nor a file that only Spark read.
    pub fn sources(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.sources.iter().map(|Source { name, sha256, .. }| {
            (
                name.as_str(),
                (!sha256.is_empty()).then_some(sha256.as_str()),
            )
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

    fn table(&self) -> TableView {
        let title = text!(
            "How these results were made",
            "Cómo se obtuvieron estos resultados"
        );
        let mut table = TableView::new(title, [text!("Item", "Elemento"), text!("Value", "Valor")]);
        let unlisted = self.sources.len().saturating_sub(MOST_SOURCES_LISTED);
        for source in &self.sources[unlisted..] {
            let mut name = Text::from(&source.name);
            if source.simulated {
                name = name + " (" + messages::simulated_label() + ")";
            }
            table = table.row(row![text!("Data", "Datos"), name]);
            if !source.sha256.is_empty() {
                table = table.row(row!["SHA-256", &source.sha256]);
            }
        }
        if unlisted > 0 {
            table = table.row(row![text!("Data", "Datos"), messages::and_more(unlisted)]);
        }
        if !self.seeds.is_empty() {
            table = table.row(row![text!("Seeds", "Semillas"), seeds(&self.seeds)]);
        }
        table.simulated(self.is_simulated())
    }
}

impl Show for Provenance {
    fn view(&self) -> View {
        self.table().view()
    }
}

shows_itself!(Provenance);

#[derive(Default)]
struct Record {
    all: Provenance,
    spark_version: Option<String>,
}

fn record() -> MutexGuard<'static, Record> {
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
pub(super) enum Label {
    Stated(bool),
    /// `None` when no table had been read, which leaves the guess until it is shown.
    Assumed(Option<bool>),
}

impl Label {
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

/// How this process's results were made: the files read with their SHA-256, the seeds, the
/// versions and the cores. Each result also has a [`Provenance`] of its own.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = wine()?;
/// assert!(provenance().to_string().contains(table.name()));
/// # Ok::<(), Error>(())
/// ```
pub fn provenance() -> View {
    // Making a table consults the record, so the lock must be free by then.
    let all = record().all.clone();
    let spark_version = record().spark_version.clone();
    let (cotejo, polars) = (env!("CARGO_PKG_VERSION"), polars::VERSION);
    let mut versions = format!("cotejo {cotejo}, polars {polars}, linfa {LINFA}");
    versions.extend(spark_version.iter().map(|spark| format!(", Spark {spark}")));
    let cores = std::thread::available_parallelism().ok();
    let threads = rayon::current_num_threads().to_string();
    all.table()
        .row(row![text!("Versions", "Versiones"), versions])
        .row(row![text!("System", "Sistema"), format!("{OS} {ARCH}")])
        .row(row![
            text!("Cores", "Núcleos"),
            cores.map(|cores| cores.to_string())
        ])
        .row(row![text!("Threads", "Hilos"), threads])
        .view()
}

fn seeds(seeds: &BTreeSet<u64>) -> Text {
    let listed = seeds.iter().take(MOST_SEEDS_LISTED).map(u64::to_string);
    let listed = Text::from(listed.collect::<Vec<_>>().join(", "));
    match seeds.len().saturating_sub(MOST_SEEDS_LISTED) {
        0 => listed,
        others => listed + " " + messages::and_more(others),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::isolated::run_alone;
    use crate::draw::Chart;

    #[test]
    fn the_linfa_version_is_the_one_required() {
        let manifest = include_str!("../../Cargo.toml");
        assert!(manifest.contains(&format!("\nlinfa = \"{LINFA}.")));
    }

    #[test]
    fn bare_numbers_follow_the_last_source_read_before_them() {
        if run_alone(&["en"]) {
            return;
        }
        let record_source =
            |name: &str, sha256, simulated| Provenance::of(name, sha256, simulated).record();
        let lesson = || Chart::xy("Lesson", "x", "y");
        let before_any = lesson();
        record_source("bank.csv", "dc8d576e", false);
        let earlier = lesson();
        let is_labelled = |chart: &Chart| chart.svg().unwrap().contains("SIMULATED DATA");

        record_source("made up", "", true);
        let chart = lesson();
        assert!(is_labelled(&chart) && is_labelled(&before_any) && !is_labelled(&earlier));
        assert!(!earlier.to_string().contains("imulated"));
        assert!(!is_labelled(&chart.clone().simulated(false)));
        assert!(
            Show::view(&ndarray::array![1.0])
                .html()
                .contains("Simulated data")
        );

        record_source("bank.csv", "dc8d576e", false);
        record_source("bank.csv", "dc8d576e", false);
        record_seed(1234);
        assert!(is_labelled(&chart) && !is_labelled(&lesson()));
        let record = provenance().to_string();
        assert_eq!(record.matches("dc8d576e").count(), 1);
        assert!(record.contains("made up (simulated data)") && record.contains("1234"));

        (0..300).for_each(|file| record_source(&format!("{file}.csv"), "dc8d576e", false));
        let record = provenance().to_string();
        assert!(
            ["299.csv", "212 more", "1234", "polars"]
                .iter()
                .all(|part| record.contains(part))
        );
    }
}
