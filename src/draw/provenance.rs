//! What this process has read and which seeds it has used.

use std::collections::BTreeSet;
use std::env::consts::{ARCH, OS};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{TableView, View, messages};
use crate::base::Text;

/// linfa does not export its version, so a test ties this one to the manifest.
const LINFA: &str = "0.8";
const MOST_SEEDS_LISTED: usize = 12;
/// More would push the seeds and versions past the rows that a table shows.
const MOST_SOURCES_LISTED: usize = 90;

struct Record {
    /// In the order last read.
    sources: Vec<Source>,
    seeds: BTreeSet<u64>,
    spark_version: Option<String>,
}

#[derive(PartialEq)]
struct Source {
    name: String,
    sha256: String,
    simulated: bool,
}

fn record() -> MutexGuard<'static, Record> {
    static RECORD: Mutex<Record> = Mutex::new(Record {
        sources: Vec::new(),
        seeds: BTreeSet::new(),
        spark_version: None,
    });
    RECORD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Notes that a table was read. `sha256` is empty for one that came from no file.
pub(crate) fn record_source(name: &str, sha256: &str, simulated: bool) {
    let source = Source {
        name: name.into(),
        sha256: sha256.into(),
        simulated,
    };
    let sources = &mut record().sources;
    sources.retain(|earlier| *earlier != source);
    sources.push(source);
}

pub(crate) fn record_seed(seed: u64) {
    record().seeds.insert(seed);
}

pub(crate) fn record_spark(version: &str) {
    record().spark_version = Some(version.into());
}

/// What was `stated`, or else whether the last table read was simulated.
pub(super) fn is_simulated(stated: Option<bool>) -> bool {
    stated.unwrap_or_else(|| record().sources.last().is_some_and(|last| last.simulated))
}

/// How this process's results were made: the files read with their SHA-256, the seeds, the
/// versions and the cores.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = wine()?;
/// assert!(provenance().to_string().contains(table.name()));
/// # Ok::<(), Error>(())
/// ```
pub fn provenance() -> View {
    let record = record();
    let title = text!(
        "How these results were made",
        "Cómo se obtuvieron estos resultados"
    );
    let mut table = TableView::new(title, [text!("Item", "Elemento"), text!("Value", "Valor")]);
    let unlisted = record.sources.len().saturating_sub(MOST_SOURCES_LISTED);
    for source in &record.sources[unlisted..] {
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
    if !record.seeds.is_empty() {
        table = table.row(row![text!("Seeds", "Semillas"), seeds(&record.seeds)]);
    }
    let (cotejo, polars) = (env!("CARGO_PKG_VERSION"), polars::VERSION);
    let mut versions = format!("cotejo {cotejo}, polars {polars}, linfa {LINFA}");
    versions.extend(
        record
            .spark_version
            .iter()
            .map(|spark| format!(", Spark {spark}")),
    );
    let cores = std::thread::available_parallelism().ok();
    let threads = rayon::current_num_threads().to_string();
    let table = table
        .row(row![text!("Versions", "Versiones"), versions])
        .row(row![text!("System", "Sistema"), format!("{OS} {ARCH}")])
        .row(row![
            text!("Cores", "Núcleos"),
            cores.map(|cores| cores.to_string())
        ])
        .row(row![text!("Threads", "Hilos"), threads]);
    let simulated = record.sources.iter().any(|source| source.simulated);
    View::new().with(&table).simulated(simulated)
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
    use crate::draw::{Chart, Show};

    #[test]
    fn the_linfa_version_is_the_one_required() {
        let manifest = include_str!("../../Cargo.toml");
        assert!(manifest.contains(&format!("\nlinfa = \"{LINFA}.")));
    }

    #[test]
    fn unlabelled_results_follow_the_last_source() {
        if run_alone(&["en"]) {
            return;
        }
        let chart = Chart::xy("Lesson", "x", "y");
        let is_labelled = |chart: &Chart| chart.svg().unwrap().contains("SIMULATED DATA");
        assert!(!is_labelled(&chart));

        record_source("made up", "", true);
        assert!(is_labelled(&chart));
        assert!(!is_labelled(&chart.clone().simulated(false)));
        assert!(
            Show::view(&ndarray::array![1.0])
                .html()
                .contains("Simulated data")
        );

        record_source("bank.csv", "dc8d576e", false);
        record_source("bank.csv", "dc8d576e", false);
        record_seed(1234);
        assert!(!is_labelled(&chart));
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
