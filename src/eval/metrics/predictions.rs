use std::time::Instant;

use ndarray::Array2;

use super::confusion::reported_classes;
use super::{Confusion, Metric, RocCurve, ValuePredictions, macro_average, midranks};
use crate::base::{Result, parallel};
use crate::model::Model;
use crate::prep::{Examples, Targets, take};

/// A model's predictions beside the true labels: scikit-learn's `y_true`, `y_pred` and `y_score`.
/// Each array has shape `(rows,)`.
#[derive(Clone, Default)]
pub(crate) struct LabelledPredictions {
    pub truth: Vec<usize>,
    pub predicted: Vec<usize>,
    /// Scores by class: the positive one alone, or all of them when there are more than two.
    pub scores: Vec<(usize, Vec<f64>)>,
    pub classes: usize,
    pub positive: Option<usize>,
    /// For a numeric target, which leaves all of the above empty.
    pub values: Option<ValuePredictions>,
    /// How long the model took to predict.
    pub seconds: f64,
}

impl LabelledPredictions {
    pub fn of(model: &Model, rows: &Examples) -> Result<Self> {
        let clock = Instant::now();
        let scores = model.scores_of(rows.records())?;
        let predicted = model.decide(&scores);
        let seconds = clock.elapsed().as_secs_f64();
        let all = match model.is_regression() {
            true => Self::of_values(ValuePredictions {
                truth: rows.values.clone(),
                predicted: scores.column(0).to_vec(),
            }),
            false => Self::new(
                &scores,
                predicted.to_vec(),
                rows.labels().to_vec(),
                model.positive(),
            ),
        };
        Ok(Self { seconds, ..all })
    }

    pub fn of_values(values: ValuePredictions) -> Self {
        Self {
            values: Some(values),
            ..Self::default()
        }
    }

    pub fn targets(&self) -> Targets {
        match &self.values {
            Some(values) => Targets::of_values(values.truth.clone()),
            None => Targets::of_labels(self.truth.clone()),
        }
    }

    pub fn rows(&self) -> usize {
        (self.values.as_ref()).map_or(self.truth.len(), |values| values.truth.len())
    }

    pub fn new(
        scores: &Array2<f64>,
        predicted: Vec<usize>,
        truth: Vec<usize>,
        positive: Option<usize>,
    ) -> Self {
        // Test rows may have classes that the model does not score.
        let classes = truth
            .iter()
            .map(|class| class + 1)
            .fold(scores.ncols(), usize::max);
        Self {
            truth,
            predicted,
            scores: reported_classes(scores.ncols(), positive)
                .map(|class| (class, scores.column(class).to_vec()))
                .collect(),
            classes,
            positive,
            values: None,
            seconds: 0.0,
        }
    }

    /// Adds the rows of another fold. Each fold's model has a scale of its own, so the scores are
    /// pooled as ranks within the fold.
    pub fn pool(&mut self, fold: Self) {
        if let Some(values) = fold.values {
            let pooled = self.values.get_or_insert_default();
            pooled.truth.extend(values.truth);
            return pooled.predicted.extend(values.predicted);
        }
        (self.classes, self.positive) = (fold.classes, fold.positive);
        self.truth.extend(fold.truth);
        self.predicted.extend(fold.predicted);
        self.scores.resize(fold.scores.len(), Default::default());
        for (pooled, (class, scores)) in self.scores.iter_mut().zip(fold.scores) {
            pooled.0 = class;
            pooled.1.extend(midranks(&scores));
        }
    }

    pub fn only(&self, rows: &[usize]) -> Self {
        if let Some(values) = &self.values {
            return Self::of_values(values.only(rows));
        }
        let of_class = |(class, scores): &(usize, Vec<f64>)| (*class, take(scores, rows));
        Self {
            truth: take(&self.truth, rows),
            predicted: take(&self.predicted, rows),
            scores: self.scores.iter().map(of_class).collect(),
            values: None,
            ..*self
        }
    }

    pub fn confusion(&self) -> Confusion {
        self.weighted_confusion(std::iter::repeat(1))
    }

    /// The counts, had each row occurred as often as `weights` says.
    pub fn weighted_confusion(&self, weights: impl Iterator<Item = usize>) -> Confusion {
        let rows = self.truth.iter().zip(&self.predicted).zip(weights);
        let rows = rows.map(|((&truth, &predicted), weight)| (truth, predicted, weight));
        Confusion::tally(self.classes, self.positive, rows)
    }

    /// With more than two classes, the mean of each class's AUC against the rest.
    pub fn auc(&self) -> Option<f64> {
        let auc = |(class, scores): &(usize, Vec<f64>)| {
            Some(RocCurve::new(scores, &self.truth, *class)?.auc())
        };
        macro_average(parallel::map(&self.scores, auc).into_iter().flatten())
    }

    pub fn measure(&self, metric: &Metric) -> Result<f64> {
        let value = match &self.values {
            Some(values) => values.errors().score(metric),
            None if metric.needs_scores() => self.auc(),
            None => metric.of(&self.confusion()),
        };
        value.ok_or_else(|| metric.undefined())
    }
}
