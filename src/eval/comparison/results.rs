use serde_json::json;

use super::verdict::{caveat, verdict};
use super::{Failure, add_ranking, messages, report_json};
use crate::base::messages::simulated;
use crate::base::{Notice, NoticeKind, Result, SortShort, Text};
use crate::eval::evaluation::Runs;
use crate::eval::metrics::{DataSummary, Metric};
use crate::eval::significance::{Difference, Outcome, Ranking, Standing};
use crate::model::Model;
use crate::prep::Data;

/// Several models and the baseline, ranked and tested against each other.
#[derive(Clone)]
pub struct Comparison {
    results: Vec<Runs>,
    failures: Vec<Failure>,
    pub(crate) ranking: Ranking,
    notices: Vec<Notice>,
    refitted: Option<Model>,
    /// Only the JSON lists them, since the table has shown them already.
    pub(super) reading_notices: Vec<Notice>,
}

impl Comparison {
    /// There is at least one result. `notices` are about the data; the models' own are added here.
    pub(crate) fn new(
        mut results: Vec<Runs>,
        failures: Vec<Failure>,
        ranking: Ranking,
        mut notices: Vec<Notice>,
    ) -> Self {
        let says_so = |notice: &Notice| notice.kind() == NoticeKind::Simulated;
        if results[0].evaluation().is_simulated() && !notices.iter().any(says_so) {
            notices.insert(0, simulated());
        }
        notices.extend(messages::not_above_baseline(&ranking));
        for place in ranking.model_places() {
            let runs = &mut results[ranking.standings[place].result.unwrap_or(0)];
            let notice = messages::no_better_than_baseline(&ranking, place);
            runs.evaluation.replace_baseline_notice(notice);
        }
        let wanted = |notice: &Notice| {
            notice.kind() != NoticeKind::NoBetterThanBaseline && !notices.contains(notice)
        };
        let about_models = messages::by_model(&results, wanted);
        notices.extend(about_models);
        notices.extend(failures.iter().map(messages::model_failed));
        notices.sort_short_by_key(Notice::rank);
        Self {
            results,
            failures,
            ranking,
            notices,
            refitted: None,
            reading_notices: Vec::new(),
        }
    }

    pub(crate) fn refit(&mut self, data: &Data) -> Result<()> {
        let model = self.leader().model().refit(data)?;
        let said = model
            .notices()
            .iter()
            .filter(|it| it.kind() == NoticeKind::Refit);
        self.notices.extend(said.cloned());
        self.notices.sort_short_by_key(Notice::rank);
        self.refitted = Some(model);
        Ok(())
    }

    /// The models that finished, in the order given, each fitted on all the training rows.
    pub fn results(&self) -> &[Runs] {
        &self.results
    }

    /// The models that did not.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// Which model is better and by how much, or that the rows cannot tell. It also says if a
    /// notice makes the scores suspect.
    pub fn verdict(&self) -> Text {
        verdict(&self.ranking)
            + self.leader().evaluation().saving_sentence()
            + caveat(&self.notices)
    }

    /// The verdict, for a program to read.
    pub fn outcome(&self) -> Outcome {
        self.ranking.outcome()
    }

    /// The best-ranked model that beats the baseline or, failing that, the one that best orders the
    /// rows beyond chance. `None` when the outcome is [`Outcome::NothingBeatsBaseline`].
    pub fn best(&self) -> Option<&Model> {
        (self.outcome() != Outcome::NothingBeatsBaseline).then(|| self.model())
    }

    /// The [`leader`](Self::leader)'s model, whatever the outcome. After
    /// [`Compare::refit`](crate::Compare::refit), it has learned from all the rows.
    pub fn model(&self) -> &Model {
        (self.refitted.as_ref()).unwrap_or_else(|| self.leader().model())
    }

    /// The result of [`best`](Self::best) or, when nothing beats the baseline, the best-ranked one.
    pub fn leader(&self) -> &Runs {
        let standing = &self.ranking.standings[self.ranking.leader()];
        &self.results[standing.result.unwrap_or(0)]
    }

    /// The metric of the ranking.
    pub fn metric(&self) -> &Metric {
        &self.ranking.metric
    }

    /// The models and the baseline, best first.
    #[doc(alias = "ranking", alias = "leaderboard")]
    pub fn standings(&self) -> &[Standing] {
        &self.ranking.standings
    }

    /// The paired test between every two of the standings.
    pub fn differences(&self) -> &[Difference] {
        &self.ranking.differences
    }

    /// The accuracy on the test rows of always predicting the commonest class.
    pub fn baseline_accuracy(&self) -> f64 {
        self.results[0].evaluation().baseline_accuracy()
    }

    /// What the prep, the fits and the checks have to say, the most harmful first.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Everything as one JSON object, as `cotejo compare --json` prints it.
    pub fn json(&self) -> String {
        format!("{:#}", self.json_value())
    }

    pub(crate) fn json_value(&self) -> serde_json::Value {
        let (results, failures) = (&self.results, &self.failures);
        let (summary, baseline) = (self.data_summary(), self.baseline_accuracy());
        let mut notices = [&self.reading_notices[..], &self.notices].concat();
        notices.sort_short_by_key(Notice::rank);
        let mut report = report_json(summary, baseline, results, failures, &notices);
        report["leader"] = json!(self.leader().name().to_string());
        report["refit_rows"] = json!(self.refitted.as_ref().map(Model::fitted_rows));
        add_ranking(&mut report, &self.ranking);
        report["verdict"] = json!(self.verdict().lines().join("\n"));
        report
    }

    pub(crate) fn data_summary(&self) -> &DataSummary {
        &self.results[0].evaluation().summary
    }
}
