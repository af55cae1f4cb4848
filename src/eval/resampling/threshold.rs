use super::messages;
use crate::base::Result;
use crate::eval::metrics::messages::needs_two_classes;
use crate::eval::metrics::{Confusion, LabelledPredictions, Metric, RocCurve};
use crate::model::{Costs, Model, Settings, train};
use crate::prep::{Data, Task, needs_classes, needs_numbers};

/// One part in this many of the training rows is held out to choose the threshold.
const VALIDATION_PARTS: usize = 4;

/// Trains a model whose decision threshold gives the best `metric` on validation rows.
///
/// A quarter of the training rows is held out to choose the threshold. The model is then fitted
/// on all the training rows and keeps it. The test rows play no part. For two classes.
///
/// Recall is tuned as F2 and precision as F0.5, with at most half of the negatives called positive.
#[doc(alias = "TunedThresholdClassifierCV")]
pub fn tune_threshold(data: &Data, settings: impl Into<Settings>, metric: Metric) -> Result<Model> {
    check_tunable(data, &metric)?;
    train_tuned(data, &settings.into(), Some(&metric))
}

impl Metric {
    /// Refuses a metric of the other task, and costs that are not positive or that these classes
    /// cannot have.
    pub(crate) fn check(&self, target: &str, classes: &[String]) -> Result<()> {
        let is_suited = self.task() == Task::with_classes(classes);
        match self.costs() {
            Some(_) if !is_suited => Err(needs_classes("costs", target)),
            None if !is_suited && classes.is_empty() => Err(needs_classes(self.key(), target)),
            None if !is_suited => Err(needs_numbers(self.key(), target)),
            Some(_) if classes.len() != 2 => Err(needs_two_classes("costs", classes)),
            costs => costs.map_or(Ok(()), Costs::check),
        }
    }
}

pub(crate) fn check_tunable(data: &Data, metric: &Metric) -> Result<()> {
    data.check_classes(metric.costs().map_or("tune_threshold", |_| "costs"))?;
    metric.check(data.target(), data.classes())?;
    if data.positive().is_none() {
        return Err(needs_two_classes("tune_threshold", data.classes()));
    }
    if metric.needs_scores() {
        return Err(messages::auc_has_no_threshold());
    }
    Ok(())
}

/// Trains, with a threshold tuned for `tuned` if there is one.
pub(crate) fn train_tuned(
    data: &Data,
    settings: &Settings,
    tuned: Option<&Metric>,
) -> Result<Model> {
    let Some(metric) = tuned else {
        return train(data, settings.clone());
    };
    let threshold = validated_threshold(data, settings, metric)?;
    let model = train(data, settings.clone())?.with_stated_costs(metric.costs());
    threshold.map_or(Ok(model.clone()), |threshold| {
        model.with_threshold(threshold)
    })
}

fn validated_threshold(data: &Data, settings: &Settings, metric: &Metric) -> Result<Option<f64>> {
    let Some(rows) = data.resampler().validation(VALIDATION_PARTS).iter().next() else {
        return Ok(None);
    };
    let part = data.within_train(&rows)?;
    let validation = LabelledPredictions::of(&train(&part, settings.clone())?, &part.test)?;
    Ok(best_threshold(&validation, metric))
}

impl Model {
    /// The same model, deciding at the threshold that costs least. The costs are those of a missed
    /// positive row and of a false alarm, in any one unit. Its evaluations then speak of the saving.
    ///
    /// The threshold is chosen on training rows, as [`tune_threshold`] does. A model from a file
    /// has no rows, so it takes the probability at which both decisions cost the same.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&Bank::Small.simulated()?, "y")?;
    /// let model = train(&data, logistic())?.with_costs(100.0, 15.0)?;
    /// assert!(model.threshold() < Some(0.5));
    /// assert!(evaluate(&model, &data)?.saving() > Some(0.0));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn with_costs(&self, false_negative: f64, false_positive: f64) -> Result<Self> {
        let metric = Metric::saving(false_negative, false_positive);
        metric.check(&self.0.target, self.classes())?;
        let tuned = self
            .data()
            .map(|data| validated_threshold(data, self.settings(), &metric));
        let threshold = match tuned.transpose()?.flatten() {
            Some(threshold) => threshold,
            None => self.break_even(false_negative, false_positive)?,
        };
        (self.with_stated_costs(metric.costs())).with_threshold(threshold)
    }
}

/// The best midpoint between neighbouring scores; `None` if all rows score alike.
pub(crate) fn best_threshold(rows: &LabelledPredictions, metric: &Metric) -> Option<f64> {
    let (positive, scores) = rows.scores.first()?;
    let curve = RocCurve::new(scores, &rows.truth, *positive)?;
    let (all, yes, no) = (curve.all(), *positive, 1 - positive);
    let mut best: Option<(f64, f64)> = None;
    let f_score = metric.for_thresholds();
    let metric = f_score.as_ref().unwrap_or(metric);
    for pair in curve.points().windows(2) {
        let point = pair[0];
        // With a weak model, even an F-score is best when nearly every row is called positive.
        if f_score.is_some() && best.is_some() && 2 * point.negatives > all.negatives {
            break;
        }
        let cells = [
            (yes, yes, point.positives),
            (no, yes, point.negatives),
            (yes, no, all.positives - point.positives),
            (no, no, all.negatives - point.negatives),
        ];
        if let Some(value) = metric.of(&Confusion::tally(2, Some(yes), cells))
            && best.is_none_or(|(highest, _)| value > highest)
        {
            let between = f64::midpoint(point.threshold, pair[1].threshold);
            best = Some((value, between.max(pair[1].threshold.next_up())));
        }
    }
    best.map(|(_, threshold)| threshold)
}
