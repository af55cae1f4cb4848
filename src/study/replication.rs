use serde_json::{Value, json};

use super::{Published, Study, Variant};
use crate::base::messages::simulated;
use crate::base::{Notice, NoticeKind};
use crate::eval::messages::{by_model, call_duration, model_failed};
use crate::eval::{DataSummary, Failure, Ranking, Runs, add_ranking, report_json};
use crate::model::{Engine, ModelKind};

/// A study run again: our results beside the published ones, and what they show.
///
/// ```no_run
/// # use cotejo::prelude::*;
/// let replication = Replicate::new(Study::A).runs(1).run()?;
/// println!("{}", replication.summary());
/// assert_eq!(replication.study(), Study::A);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Replication {
    pub(crate) study: Study,
    /// The engine that the findings are about.
    pub(crate) engine: Engine,
    /// Of the study's seeded split.
    pub(crate) summary: DataSummary,
    pub(crate) baseline_accuracy: f64,
    /// The rows of the commonest class in the whole file.
    pub(crate) majority_rows: usize,
    pub(crate) results: Vec<Runs>,
    pub(crate) variants: Vec<Variant>,
    pub(crate) failures: Vec<Failure>,
    pub(crate) ranking: Option<Ranking>,
}

impl Replication {
    /// Which study this is.
    pub fn study(&self) -> Study {
        self.study
    }

    /// Whether it ran on simulated rows. No published figure is shown then.
    pub fn is_simulated(&self) -> bool {
        self.summary.provenance.is_simulated()
    }

    /// The runs of each model on each engine, in the order of the tables.
    pub fn results(&self) -> &[Runs] {
        &self.results
    }

    /// The runs of one model as published, on one engine.
    pub fn result(&self, model: ModelKind, engine: Engine) -> Option<&Runs> {
        let wanted = |(runs, variant): &(&Runs, Variant)| {
            (runs.kind(), runs.engine(), *variant) == (model, engine, Variant::Published)
        };
        self.entries().find(wanted).map(|(runs, _)| runs)
    }

    /// What an engine could not fit, and why.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The baseline's accuracy on the study's [`split`](Study::split).
    pub fn baseline_accuracy(&self) -> f64 {
        self.baseline_accuracy
    }

    /// What the fits and the checks have to say.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = Vec::from_iter(self.is_simulated().then(simulated));
        notices.push(call_duration());
        // In B that test would speak of the first split alone; the verdict covers them all.
        let wanted = |notice: &Notice| {
            self.study != Study::B || notice.kind() != NoticeKind::NoBetterThanBaseline
        };
        notices.extend(by_model(&self.results, wanted));
        notices.extend(self.failures.iter().map(model_failed));
        notices
    }

    /// Everything as one JSON object, as `cotejo study --json` prints it.
    pub fn json(&self) -> String {
        let (results, failures) = (&self.results, &self.failures);
        let (summary, baseline) = (&self.summary, self.baseline_accuracy);
        let mut report = report_json(summary, baseline, results, failures, &self.notices());
        report["study"] = json!(self.study.letter().to_lowercase());
        report["findings"] = self
            .findings()
            .iter()
            .map(|one| one.lines().join("\n"))
            .collect::<Value>();
        for (at, (runs, variant)) in self.entries().enumerate() {
            if let Some(Published { accuracy, seconds }) = self.published(runs, variant) {
                report["results"][at]["published"] =
                    json!({"accuracy": accuracy, "seconds": seconds});
            }
        }
        if let Some(ranking) = &self.ranking {
            add_ranking(&mut report, ranking);
        }
        format!("{report:#}")
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (&Runs, Variant)> {
        self.results.iter().zip(self.variants.iter().copied())
    }

    /// The figures that a result may be set beside.
    pub(crate) fn published(&self, runs: &Runs, variant: Variant) -> Option<Published> {
        (!self.is_simulated() && variant != Variant::Scaled)
            .then(|| self.study.published(runs.kind()))
    }
}
