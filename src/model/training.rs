//! The rows that a model learns from, and what each one weighs.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use linfa::Dataset;
use ndarray::{Array1, Array2, Ix1};

use super::builder::Common;
use super::problem::Problem;
use crate::base::Result;
use crate::prep::{Data, Resampler, Variable, class_counts, find_class, select};

/// The rows that a [`Learner`](crate::Learner) fits. They never include test rows.
///
/// ```
/// use cotejo::prelude::*;
///
/// let sums = learner(
///     "Class sums",
///     |rows| {
///         let scaler = Scaler::fit(rows.records())?;
///         let sums = scaler.apply(rows.records())?.t().dot(&rows.one_hot());
///         Ok((scaler, sums))
///     },
///     |(scaler, sums), records| Ok(scaler.apply(records)?.dot(sums)),
/// );
/// let data = prep(&wine()?, "quality")?;
/// assert!(evaluate(&train(&data, &sums)?, &data)?.auc() > Some(0.6));
/// # Ok::<(), Error>(())
/// ```
pub struct Training<'a> {
    dataset: Cow<'a, Dataset<f64, usize, Ix1>>,
    classes: &'a [String],
    resampler: Resampler,
    feature_names: &'a [String],
    weighting: Weighting,
    weights_read: AtomicBool,
    variables: Option<Vec<Variable>>,
    /// Boosting then learns from all its rows, and stops early on these.
    validation: Option<&'a Dataset<f64, usize, Ix1>>,
}

impl<'a> Training<'a> {
    /// The resampler's seed is for settings that have none.
    pub(super) fn new(
        dataset: &'a Dataset<f64, usize, Ix1>,
        classes: &'a [String],
        resampler: &Resampler,
        common: &Common,
    ) -> Result<Self> {
        let seed = common.seed.unwrap_or(resampler.seed());
        Ok(Self {
            dataset: Cow::Borrowed(dataset),
            classes,
            resampler: resampler.clone().with_seed(seed),
            feature_names: &[],
            weighting: Weighting::new(common, classes)?,
            weights_read: AtomicBool::new(false),
            variables: None,
            validation: None,
        })
    }

    /// The training rows of `data`.
    pub(super) fn of_data(
        data: &'a Data,
        common: &Common,
        validation: Option<&'a Dataset<f64, usize, Ix1>>,
    ) -> Result<Self> {
        Ok(Self {
            feature_names: data.features(),
            variables: Some(data.encoder().variables()),
            validation,
            ..Self::new(data.train(), data.classes(), data.resampler(), common)?
        })
    }

    /// Whatever a fit sets aside for validation comes from here.
    pub(super) fn resampler(&self) -> &Resampler {
        &self.resampler
    }

    /// A row for each example and a column for each feature: finite numbers in their own units.
    /// [`Scaler`](crate::Scaler) standardises them.
    pub fn records(&self) -> &Array2<f64> {
        self.dataset.records()
    }

    /// Each row's class, as an index into [`classes`](Self::classes).
    pub fn labels(&self) -> &[usize] {
        // Prep and `select` both collect the labels in order.
        self.dataset.targets().as_slice().unwrap_or_default()
    }

    /// The labels as numbers: a column for each class, with 1 in the rows of that class, else 0.
    pub fn one_hot(&self) -> Array2<f64> {
        one_hot(self.labels(), self.classes.len())
    }

    /// The names of the classes.
    pub fn classes(&self) -> &[String] {
        self.classes
    }

    /// Each row's weight, with a mean of 1. They differ only after `balanced`, and a learner that
    /// then does not read them gets a notice.
    #[doc(alias = "sample_weight")]
    pub fn weights(&self) -> Array1<f64> {
        self.weights_read.store(true, Relaxed);
        let of_class = self.problem().class_weights;
        self.labels().iter().map(|&label| of_class[label]).collect()
    }

    /// The seed for whatever the fit draws at random.
    pub fn seed(&self) -> u64 {
        self.resampler.seed()
    }

    /// Empty for rows that came from no table.
    pub(super) fn feature_names(&self) -> &[String] {
        self.feature_names
    }

    pub(super) fn has_unread_weights(&self) -> bool {
        self.weighting.asked && !self.weights_read.load(Relaxed)
    }

    /// The same rows for a learner inside another. It inherits the seed and weights that it lacks.
    pub(super) fn under(&self, common: &Common) -> Result<Training<'_>> {
        let mut inner = Training::new(&self.dataset, self.classes, &self.resampler, common)?;
        inner.feature_names = self.feature_names;
        inner.variables = self.variables.clone();
        inner.validation = self.validation;
        if !inner.weighting.asked {
            self.weights_read.store(true, Relaxed);
            inner.weighting = self.weighting.clone();
        }
        Ok(inner)
    }

    pub(super) fn only(&self, rows: &[usize]) -> Self {
        Self {
            dataset: Cow::Owned(select(&self.dataset, rows)),
            resampler: self.resampler.of_rows(rows),
            weighting: self.weighting.clone(),
            weights_read: AtomicBool::new(false),
            variables: self.variables.clone(),
            ..*self
        }
    }

    /// The rows of two classes, labelled 0 and 1.
    pub(super) fn of_pair(&self, pair: [usize; 2]) -> Self {
        let labels = self.labels();
        let rows = (0..labels.len()).filter(|&row| pair.contains(&labels[row]));
        let mut part = self.only(&rows.collect::<Vec<_>>());
        let targets = &mut part.dataset.to_mut().targets;
        targets.mapv_inplace(|label| usize::from(label == pair[1]));
        part.weighting.given = pair.map(|class| self.weighting.given[class]).to_vec();
        part
    }

    pub(super) fn problem(&self) -> Problem<'_> {
        let Weighting { given, asked, .. } = &self.weighting;
        Problem {
            records: self.records(),
            labels: self.labels(),
            class_weights: match asked {
                true => (self.weighting).of_rows(&class_counts(self.labels(), given.len())),
                false => given.clone(),
            },
            seed: self.seed(),
            shared_scaler: None,
        }
    }

    /// How the features belong together. Unless it was told, each is a number of its own.
    pub(super) fn variables(&self) -> Vec<Variable> {
        let apart = || (0..self.records().ncols()).map(Variable::plain).collect();
        self.variables.clone().unwrap_or_else(apart)
    }

    pub(super) fn validation(&self) -> Option<(&Array2<f64>, &[usize])> {
        let rows = self.validation?;
        Some((rows.records(), rows.targets().as_slice()?))
    }
}

pub(super) fn one_hot(labels: &[usize], classes: usize) -> Array2<f64> {
    Array2::from_shape_fn((labels.len(), classes), |(row, class)| {
        f64::from(labels[row] == class)
    })
}

/// The weights that the settings ask for.
#[derive(Clone)]
pub(crate) struct Weighting {
    /// Each class's weight, before balancing.
    given: Vec<f64>,
    balanced: bool,
    pub(super) asked: bool,
}

impl Weighting {
    pub(crate) fn new(common: &Common, classes: &[String]) -> Result<Self> {
        let mut given = vec![1.0; classes.len()];
        for (label, weight) in &common.class_weights {
            given[find_class(classes, label)?] = *weight;
        }
        Ok(Self {
            given,
            balanced: common.balanced,
            asked: common.balanced || !common.class_weights.is_empty(),
        })
    }

    /// The weight of a row of each class, scaled so that the mean over the rows is 1.
    pub(crate) fn of_rows(&self, counts: &[usize]) -> Vec<f64> {
        let mut weights = self.given.clone();
        if self.balanced {
            for (weight, &count) in weights.iter_mut().zip(counts) {
                *weight /= count.max(1) as f64;
            }
        }
        let rows = counts.iter().sum::<usize>() as f64;
        let classes = weights.iter().zip(counts);
        let total: f64 = classes.map(|(weight, &count)| weight * count as f64).sum();
        weights.iter().map(|weight| weight * rows / total).collect()
    }
}
