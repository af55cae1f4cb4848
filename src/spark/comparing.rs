//! A comparison on rows that stay in Spark.

use super::{SparkFile, messages};
use crate::base::{Progress, Result};
use crate::eval::messages::comparing;
use crate::eval::{Compare, Comparison, Metric, Ranking, Run, Runs, checks, run_each};
use crate::model::{Engine, Settings};
use crate::prep::{Prep, Task};

impl Compare {
    /// Runs the comparison on a file too large to load. Spark reads, prepares, splits, fits and
    /// scores it, and its rows never enter this process.
    ///
    /// The models are ordinary ones, and the evaluations have every metric but no curves. The
    /// ranking is by accuracy on the test rows: folds and tuned thresholds are refused.
    ///
    /// ```no_run
    /// use cotejo::prelude::*;
    ///
    /// let file = SparkFile::new("calls.parquet");
    /// let comparison = Compare::new().run_on_spark(&file, &Prep::new("y"))?;
    /// comparison.leader().model().save("calls.model")?;
    /// # Ok::<(), Error>(())
    /// ```
    pub fn run_on_spark(&self, file: &SparkFile, prep: &Prep) -> Result<Comparison> {
        let runs = self.checked_runs()?;
        if let Some(option) = self.option_needing_rows() {
            return Err(messages::needs_loaded_rows(option));
        }
        if prep.task == Some(Task::Regression) {
            return Err(messages::needs_loaded_rows("task"));
        }
        if !matches!(
            self.hypotheses(Task::Classification).metric,
            Metric::Accuracy
        ) {
            return Err(messages::ranks_by_accuracy());
        }
        let on_spark = |settings: Settings| match settings.engine() {
            Engine::Linfa => Err(messages::needs_loaded_rows("engine")),
            _ => Ok(settings.with_engine(Engine::Spark)),
        };
        let models: Vec<Settings> = (self
            .candidates(Task::Classification, 0)
            .into_iter()
            .map(on_spark))
        .collect::<Result<_>>()?;
        let progress = Progress::new(comparing(), runs.saturating_mul(models.len()));

        file.prepared(prep, |mut rows| {
            let (results, failures) = run_each(&models, |settings| {
                let (model, evaluation) = rows.run(settings, true)?;
                let mut all = Runs::first(evaluation, model);
                progress.step();
                for _ in 1..runs {
                    let (model, again) = rows.run(settings, false)?;
                    let (fit, predict) = (model.fit_seconds(), again.predict_seconds());
                    all.push(Run {
                        score: again.accuracy(),
                        baseline_score: again.baseline_accuracy(),
                        fit_seconds: fit,
                        predict_seconds: predict,
                    });
                    progress.step();
                }
                Ok(all)
            })?;
            let mut notices = rows.notices;
            notices.extend(checks::imbalance(&rows.summary));
            notices.push(messages::checks_not_run());
            let ranking =
                Ranking::on_test_rows(&results, &self.hypotheses(Task::Classification), rows.seed)?;
            Ok(Comparison::new(results, failures, ranking, notices))
        })
    }
}
