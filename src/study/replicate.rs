use super::{Replication, Study, Variant, messages};
use crate::base::{Progress, Result};
use crate::eval::messages::{all_failed, at_least, not_empty};
use crate::eval::{DataSummary, Failure, Hypotheses, Ranking, Runs};
use crate::model::{Engine, ModelKind, train};

/// Runs a study by its own protocol, on the native and linfa engines. [`Replicate`] takes options.
///
/// ```no_run
/// # use cotejo::prelude::*;
/// let replication = study(Study::A)?;
/// assert!(replication.result(ModelKind::Tree, Engine::Native).is_some());
/// # Ok::<(), Error>(())
/// ```
pub fn study(study: Study) -> Result<Replication> {
    Replicate::new(study).run()
}

/// The options for running a study.
///
/// ```
/// # use cotejo::prelude::*;
/// let quick = Replicate::new(Study::B).engine(Engine::Native).runs(2);
/// // `quick.run()` would read the bank data. The options are checked before that.
/// assert_eq!(quick.runs(0).run().unwrap_err().kind(), ErrorKind::Setting);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Replicate {
    study: Study,
    engines: Vec<Engine>,
    runs: usize,
}

impl Replicate {
    /// The study's own number of runs, on the native and linfa engines.
    pub fn new(study: Study) -> Self {
        Self {
            study,
            engines: vec![Engine::Native, Engine::Linfa],
            runs: study.runs(),
        }
    }

    /// Uses this engine alone.
    pub fn engine(self, engine: Engine) -> Self {
        self.engines([engine])
    }

    /// Shows these engines side by side. The findings are about the first.
    pub fn engines(mut self, engines: impl IntoIterator<Item = Engine>) -> Self {
        self.engines.clear();
        for engine in engines {
            if !self.engines.contains(&engine) {
                self.engines.push(engine);
            }
        }
        self
    }

    /// Runs each model this many times.
    pub fn runs(mut self, runs: usize) -> Self {
        self.runs = runs;
        self
    }

    /// Runs the study on its own file. What an engine cannot fit is reported, and the rest runs.
    pub fn run(&self) -> Result<Replication> {
        at_least("runs", 1, self.runs)?;
        not_empty("engines", &self.engines)?;
        let study = self.study;
        let table = &study.table()?;
        let main = study.data_for(table, ModelKind::Mlp, 0)?;
        let variants = study.models().map(|model| study.variants(model).len());
        let entries = variants.iter().sum::<usize>() * self.engines.len();
        let fits = self.runs.saturating_mul(entries);
        let progress = Progress::new(messages::title(study), fits);

        let (mut results, mut variants, mut failures) =
            (Vec::new(), Vec::new(), Vec::<Failure>::new());
        for model in study.models() {
            let first = match study {
                Study::C => study.data_for(table, model, 0)?,
                Study::A | Study::B => main.clone(),
            };
            for &engine in &self.engines {
                for &variant in study.variants(model) {
                    let settings = study.settings_in(variant, model, engine);
                    let timed = Runs::timed(self.runs, &progress, |run| {
                        let data = match study {
                            Study::B if run > 0 => study.data_for(table, model, run)?,
                            _ => first.clone(),
                        };
                        Ok((train(&data, settings.clone())?, data))
                    });
                    let name = messages::entry_name(&settings, variant);
                    match timed {
                        Ok(mut runs) => {
                            runs.name = name;
                            runs.has_new_splits = study == Study::B;
                            runs.variant = Some(match variant {
                                Variant::Scaled => "scaled",
                                _ => "published",
                            });
                            results.push(runs);
                            variants.push(variant);
                        }
                        Err(error) => {
                            (0..self.runs).for_each(|_| progress.step());
                            // An engine that lacks a model lacks all its variants.
                            let is_repeat = failures.last().is_some_and(|last| {
                                variant != Variant::Published
                                    && last.error().message() == error.message()
                            });
                            failures
                                .extend((!is_repeat).then(|| Failure::new(name, settings, error)));
                        }
                    }
                }
            }
        }
        let has_results = |engine: &&Engine| results.iter().any(|runs| runs.engine() == **engine);
        let Some(&engine) = self.engines.iter().find(has_results) else {
            return Err(all_failed(&failures));
        };
        let summary = DataSummary::of(&main);
        let ranked: Vec<Runs> = results
            .iter()
            .filter(|runs| runs.engine() == engine)
            .cloned()
            .collect();
        Ok(Replication {
            study,
            engine,
            ranking: self.rank(&ranked, &summary, main.seed())?,
            baseline_accuracy: main.baseline_accuracy(),
            majority_rows: summary.train_counts[summary.majority]
                + main.test_counts()[summary.majority],
            summary,
            results,
            variants,
            failures,
        })
    }

    /// C's models share no rows, so they cannot be tested against each other.
    fn rank(&self, results: &[Runs], summary: &DataSummary, seed: u64) -> Result<Option<Ranking>> {
        Ok(match self.study {
            Study::C => None,
            Study::B if self.runs > 1 => {
                let mut scores = vec![results[0].baselines.clone()];
                scores.extend(results.iter().map(|runs| runs.accuracies().to_vec()));
                let ratio = summary.test_rows as f64 / summary.train_rows as f64;
                Some(Ranking::on_splits(results, &scores, ratio))
            }
            Study::A | Study::B => {
                let hypotheses = Hypotheses::of_studies();
                Some(Ranking::on_test_rows(results, &hypotheses, seed)?)
            }
        })
    }
}
