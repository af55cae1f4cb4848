//! A provenance as a table.

use std::collections::BTreeSet;
use std::env::consts::{ARCH, OS};

use super::provenance::{Provenance, Record, record};
use super::{Show, TableView, View, messages};
use crate::base::Text;

/// linfa does not export its version, so a test ties this one to the manifest.
const LINFA: &str = "0.8";
const MAX_SEEDS_LISTED: usize = 12;
/// More would push the seeds and versions past the rows that a table shows.
const MAX_SOURCES_LISTED: usize = 90;

impl Provenance {
    fn table(&self) -> TableView {
        let title = text!(
            "How these results were made",
            "Cómo se obtuvieron estos resultados"
        );
        let mut table = TableView::new(title, [text!("Item", "Elemento"), text!("Value", "Valor")]);
        let unlisted = self.sources.len().saturating_sub(MAX_SOURCES_LISTED);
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
    let Record {
        all, spark_version, ..
    } = record().clone();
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
    let listed = seeds.iter().take(MAX_SEEDS_LISTED).map(u64::to_string);
    let listed = Text::from(listed.collect::<Vec<_>>().join(", "));
    match seeds.len().saturating_sub(MAX_SEEDS_LISTED) {
        0 => listed,
        others => listed + " " + messages::and_more(others),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::isolated::run_alone;
    use crate::draw::{Chart, record_seed};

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
