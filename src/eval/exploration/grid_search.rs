use super::messages;
use crate::base::{Notice, Progress, Result, SortShort};
use crate::draw::Provenance;
use crate::eval::comparison::Failure;
use crate::eval::comparison::messages::{all_failed, model_failed};
use crate::eval::metrics::Metric;
use crate::eval::resampling::messages::not_empty;
use crate::eval::resampling::{CrossValidator, OutOfFold};
use crate::eval::significance::{Standing, corrected_t};
use crate::model::{Model, Settings, train};
use crate::prep::Data;

/// Finds the best of `candidates` by cross-validation within the training rows, and fits it on
/// them all. The test rows play no part, so evaluating the chosen model on them is fair.
#[doc(alias = "GridSearchCV")]
pub fn grid_search(
    data: &Data,
    candidates: impl IntoIterator<Item = impl Into<Settings>>,
    folds: usize,
    metric: Metric,
) -> Result<GridSearch> {
    let candidates: Vec<Settings> = candidates.into_iter().map(Into::into).collect();
    not_empty("candidates", &candidates)?;
    let folds = CrossValidator::k_fold(folds, 1)?;
    let fits = folds.fits().saturating_mul(candidates.len());
    let progress = Progress::new(messages::searching(), fits);
    let all = folds.cross_validate(data, &candidates, &metric, None, false, &progress)?;

    let (mut standings, mut failures) = (Vec::new(), Vec::new());
    for (at, (settings, result)) in candidates.iter().zip(all.models).enumerate() {
        let name = settings.name() + ": " + settings.describe();
        match result {
            Ok(OutOfFold { scores, .. }) => {
                let candidate = (name, settings.kind().colour(), Some(at));
                let estimate = corrected_t(&scores, folds.test_train_ratio());
                let standing = Standing::over_folds(candidate, &scores, estimate);
                standings.push(standing.within_range_of(&metric));
            }
            Err(error) => failures.push(Failure::new(name, settings.clone(), error)),
        }
    }
    standings.sort_short_by(|a, b| {
        metric
            .signed(b.score())
            .total_cmp(&metric.signed(a.score()))
    });
    let Some(best) = standings.first().and_then(|best| best.result) else {
        return Err(all_failed(&failures));
    };
    let model = train(data, candidates[best].clone())?;
    let mut notices = model.notices().to_vec();
    notices.extend(folds.order_notice(data));
    notices.extend(failures.iter().map(model_failed));
    Ok(GridSearch {
        provenance: model.1.clone(),
        model,
        standings,
        notices,
        metric,
        folds: folds.count,
    })
}

/// Candidate settings ranked by cross-validation, and the best one fitted.
#[derive(Clone)]
pub struct GridSearch {
    model: Model,
    standings: Vec<Standing>,
    notices: Vec<Notice>,
    pub(crate) metric: Metric,
    pub(crate) folds: usize,
    pub(crate) provenance: Provenance,
}

impl GridSearch {
    /// The settings with the best mean score; of several, the first that you listed.
    pub fn best(&self) -> &Settings {
        self.model.settings()
    }

    /// The best settings, fitted on all the training rows.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The candidates that finished, best first.
    pub fn standings(&self) -> &[Standing] {
        &self.standings
    }

    /// The chosen model's notices, and one for each candidate that failed.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}
