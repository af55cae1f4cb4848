use std::sync::{Arc, OnceLock};

use serde_json::{Value, json};

use super::effort::Effort;
use super::importance::{Inspected, importances, main_effects};
use super::trial::TrialSummary;
use crate::base::{Notice, Result};
use crate::eval::{Comparison, Evaluation, Metric, Outcome};
use crate::inspect::{Explanation, PartialDependence};
use crate::model::Model;
use crate::prep::{Data, Folding};
use crate::read::Table;

type Cached<T> = Arc<OnceLock<Result<Inspected<T>>>>;

/// The model that [`auto`](crate::auto) chose, and why. It shows itself as one page.
///
/// ```
/// # use cotejo::prelude::*;
/// # let folder = tempfile::tempdir()?;
/// # let (page, file) = (folder.path().join("wine.html"), folder.path().join("wine.json"));
/// let table = wine()?;
/// let choice = auto(&prep(&table, "quality")?)?;
/// assert_ne!(choice.outcome(), Outcome::NothingBeatsBaseline);
/// assert!(choice.evaluation().auc() > Some(0.7));
/// assert_eq!(choice.columns()?.len(), 11);
///
/// choice.save_report(&page)?;
/// choice.model().save(&file)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Choice {
    pub(super) comparison: Comparison,
    pub(crate) entries: Vec<TrialSummary>,
    /// The chosen model's out-of-fold `metric`.
    pub(crate) out_of_fold_score: Option<f64>,
    pub(crate) folding: Folding,
    pub(crate) metric: Metric,
    /// The metric that the decision rule was tuned for.
    pub(crate) threshold_metric: Metric,
    /// The search, the refit and the test.
    pub(crate) seconds: [f64; 3],
    pub(crate) data: Data,
    pub(super) effort: Effort,
    /// What the budget leaves for the next two.
    pub(super) inspection_seconds: Option<f64>,
    /// Worked out when first asked for: a program may want only the model.
    pub(super) importances: Cached<(String, f64)>,
    pub(super) effects: Cached<PartialDependence>,
}

impl Choice {
    /// The chosen model, fitted on the training rows or, after [`Auto::refit`](crate::Auto::refit),
    /// on all the rows. Check the [`outcome`](Self::outcome) before you use it.
    pub fn model(&self) -> &Model {
        self.comparison.model()
    }

    /// How the model did on the test rows.
    pub fn evaluation(&self) -> &Evaluation {
        self.comparison.leader().evaluation()
    }

    /// Whether the model beats the baseline on the test rows.
    pub fn outcome(&self) -> Outcome {
        self.comparison.outcome()
    }

    /// The test of the model, and of each model in it if it is a blend.
    pub fn comparison(&self) -> &Comparison {
        &self.comparison
    }

    /// What the reader, the prep and the checks have to say.
    pub fn notices(&self) -> &[Notice] {
        self.comparison.notices()
    }

    /// Each column's permutation importance, the largest first. It is how far a row's probabilities,
    /// or its predicted number, move when that column's value is swapped at random. A wide table
    /// lists 60 columns, and a short budget fewer.
    #[doc(alias = "permutation_importance")]
    pub fn columns(&self) -> Result<Vec<(String, f64)>> {
        Ok(self.importances()?.found)
    }

    fn row_seconds(&self) -> f64 {
        self.evaluation().predict_seconds() / self.data.test_rows() as f64
    }

    pub(crate) fn importances(&self) -> Result<Inspected<(String, f64)>> {
        let (tested, limit) = (
            self.comparison.leader().model(),
            self.inspection_seconds.map(|all| 0.6 * all),
        );
        (self.importances)
            .get_or_init(|| importances(tested, &self.data, limit, self.row_seconds()))
            .clone()
    }

    pub(crate) fn main_effects(&self) -> Result<Inspected<PartialDependence>> {
        let (tested, first) = (self.comparison.leader().model(), self.importances()?);
        let limit = self.inspection_seconds.map(|all| all - first.seconds);
        (self.effects)
            .get_or_init(|| {
                main_effects(tested, &self.data, &first.found, limit, self.row_seconds())
            })
            .clone()
    }

    /// The time that the importances and the effects have taken so far.
    pub(crate) fn inspected_seconds(&self) -> f64 {
        fn of<T>(cached: &Cached<T>) -> f64 {
            let done = cached.get().and_then(|it| it.as_ref().ok());
            done.map_or(0.0, |it| it.seconds)
        }
        of(&self.importances) + of(&self.effects)
    }

    /// The candidates in the chosen model.
    pub(crate) fn member_count(&self) -> usize {
        self.entries
            .iter()
            .filter(|entry| entry.share > 0.0)
            .count()
    }

    /// Why the model predicts what it does for one `row` of `table`, counted from 0.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = wine()?;
    /// let why = auto(&prep(&table, "quality")?)?.explain(&table, 0)?;
    /// let total: f64 = why.columns().iter().map(|(_, shapley)| shapley).sum();
    /// assert!((why.usual() + total - why.probability()).abs() < 1e-6);
    /// assert!(table.texts("quality")?.contains(&why.label().to_owned()));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "shap", alias = "shapley")]
    pub fn explain(&self, table: &Table, row: usize) -> Result<Explanation> {
        self.model().explain(table, row)
    }

    /// Everything as one JSON object, as `cotejo auto --json` prints it.
    pub fn json(&self) -> String {
        let candidate = |entry: &TrialSummary| {
            json!({
                "model": entry.settings.kind().key(),
                "settings": entry.settings.describe().to_string(),
                "score": entry.score,
                "fitted_rows": entry.rows,
                "folds": entry.folds,
                "seconds": entry.seconds,
                "share": entry.share,
            })
        };
        let mut report = self.comparison.json_value();
        report["verdict"] = json!(self.verdict().lines().join("\n"));
        report["search"] = json!({
            "folds": match self.folding {
                Folding::Stratified => "stratified",
                Folding::Grouped => "grouped",
                Folding::InTime => "in_time",
            },
            "score": self.out_of_fold_score,
            "threshold_metric": self.threshold_metric.key(),
            "effort": self.effort.key(),
            "seconds": self.data.prep_seconds + self.seconds.iter().sum::<f64>() + self.inspected_seconds(),
            "candidates": self.entries.iter().map(candidate).collect::<Value>(),
        });
        format!("{report:#}")
    }
}
