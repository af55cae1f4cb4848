//! One model against the baseline alone: the verdict and the JSON of an evaluation.

use serde_json::{Value, json};

use super::json::{add_ranking, report_json};
use super::verdict::{caveat, verdict};
use crate::base::{Notice, Result, SortShort, Text};
use crate::eval::evaluation::{Evaluation, Runs, Subgroups, messages};
use crate::eval::metrics::Metric;
use crate::eval::significance::{Counted, Ranking};
use crate::prep::DEFAULT_SEED;

impl Evaluation {
    /// Empty for a model without costs. Otherwise it starts with a space.
    pub(crate) fn saving_sentence(&self) -> Text {
        let sentence = |totals| Text::from(" ") + messages::saving(totals, &self.summary);
        self.total_costs().map(sentence).unwrap_or_default()
    }

    pub(crate) fn verdict(&self) -> Result<Text> {
        Ok(self.verdict_of(&self.ranking(DEFAULT_SEED)?))
    }

    fn verdict_of(&self, ranking: &Ranking) -> Text {
        verdict(ranking) + self.saving_sentence() + caveat(self.notices())
    }

    /// Everything as one JSON object, as `cotejo evaluate --json` prints it.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let evaluation = evaluate(&train(&data, tree())?, &data)?;
    /// assert!(evaluation.json()?.contains("log_loss"));
    /// assert!(evaluation.by("alcohol")?.json()?.contains("intervals"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn json(&self) -> Result<String> {
        Ok(format!("{:#}", self.json_value()?))
    }

    fn json_value(&self) -> Result<Value> {
        let reading = self.later.iter().flat_map(|later| &later.reading_notices);
        let mut notices = Vec::from_iter(reading.chain(self.notices()).cloned());
        notices.sort_short_by_key(Notice::rank);
        let results = [Runs::first(self.clone(), self.model.clone())];
        let baseline = self.baseline_accuracy();
        let mut report = report_json(&self.summary, baseline, &results, &[], &notices);
        let ranking = self.ranking(DEFAULT_SEED)?;
        add_ranking(&mut report, &ranking);
        report["verdict"] = json!(self.verdict_of(&ranking).lines().join("\n"));
        report["when_trained"] = json!(self.when_trained().map(|(score, counted)| {
            let mut trained = self.metrics_json(&counted);
            trained["fitted_rows"] = json!(score.fitted_rows);
            trained["threshold"] = json!(score.threshold);
            trained["log_loss"] = json!(score.log_loss);
            trained["brier"] = json!(score.brier);
            trained
        }));
        Ok(report)
    }

    fn metrics_json(&self, counted: &Counted) -> Value {
        let counts = &counted.counts;
        let mut all = json!({ "rows": counted.rows() });
        match counted.errors {
            Some(errors) => all["bias"] = json!(errors.bias),
            None => {
                all["confusion"] = json!(counts.counts());
                all["baseline_accuracy"] = json!(counts.always(self.summary.majority).accuracy());
            }
        }
        let saving = self.model.0.costs.map(Metric::of_costs);
        for metric in Metric::all_for(self.model.task()).iter().chain(&saving) {
            all[metric.key()] = json!(counted.score(metric));
            all["intervals"][metric.key()] = json!(counted.interval(metric));
        }
        all
    }
}

impl Subgroups {
    /// The JSON of the evaluation, with the subgroups under `by`.
    pub fn json(&self) -> Result<String> {
        let subgroup = |(value, counted): &(Option<String>, Counted)| {
            let mut one = self.evaluation.metrics_json(counted);
            one["value"] = json!(value);
            one
        };
        let mut report = self.evaluation.json_value()?;
        report["by_column"] = json!(self.column);
        report["by"] = self.groups.iter().map(subgroup).collect();
        Ok(format!("{report:#}"))
    }
}
