use rand::seq::SliceRandom;

use super::messages;
use crate::base::{Progress, Result, SortShort};
use crate::draw::Provenance;
use crate::eval::metrics::{LabelledPredictions, Metric, mean};
use crate::eval::resampling::sample;
use crate::model::{Model, Settings};
use crate::prep::{Data, seeded};

const PERMUTATIONS: usize = 5;
const MAX_ROWS: usize = 10_000;

/// Permutation importance: how far the AUC on the test rows falls when a column is shuffled.
/// For a numeric target, it is how far the RMSE rises.
///
/// The features made from one column of the table are shuffled together. It uses five shuffles of
/// at most 10,000 rows.
#[doc(alias = "permutation_importance")]
pub fn importance(model: &Model, data: &Data) -> Result<Importance> {
    importance_by(model, data, Metric::of_scores(data.task()))
}

/// The [`importance`] of each column to another metric.
pub fn importance_by(model: &Model, data: &Data, metric: Metric) -> Result<Importance> {
    model.check_fits(data)?;
    metric.check(data.target(), data.classes())?;
    let intact = sample(&data.test, MAX_ROWS, data.seed());
    let score = LabelledPredictions::of(model, &intact)?.measure(&metric)?;
    let groups = data.column_groups();
    let progress = Progress::new(messages::shuffling(), groups.len());
    let mut random = seeded(data.seed());
    let in_order = Vec::from_iter(0..intact.rows());
    let mut order = in_order.clone();
    let mut shuffled = intact.clone();
    let mut importances = Vec::new();
    for (name, features) in groups {
        let mut decreases = Vec::new();
        for _ in 0..PERMUTATIONS {
            order.shuffle(&mut random);
            (shuffled.records_mut()).copy_from(intact.records(), features.clone(), &order);
            let after = LabelledPredictions::of(model, &shuffled)?.measure(&metric)?;
            decreases.push(metric.signed(score - after));
        }
        (shuffled.records_mut()).copy_from(intact.records(), features, &in_order);
        importances.push((name, decreases));
        progress.step();
    }
    importances.sort_short_by(|a, b| mean(&b.1).total_cmp(&mean(&a.1)));
    Ok(Importance {
        settings: model.settings().clone(),
        metric,
        importances,
        provenance: data.provenance.clone().and(&model.1),
    })
}

/// The permutation importance of each column to one model.
#[derive(Clone)]
pub struct Importance {
    pub(crate) settings: Settings,
    pub(crate) metric: Metric,
    /// Each column's decrease in the metric at each shuffle, the most important first.
    pub(crate) importances: Vec<(String, Vec<f64>)>,
    pub(crate) provenance: Provenance,
}

impl Importance {
    /// Each column with its mean decrease in the metric, or increase in an error, the most important first.
    pub fn columns(&self) -> Vec<(String, f64)> {
        let with_mean = |(name, values): &(String, Vec<f64>)| (name.clone(), mean(values));
        self.importances.iter().map(with_mean).collect()
    }
}
