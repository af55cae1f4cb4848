//! The rows that a model learns from, and what each one weighs.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ndarray::{Array1, Array2};

use super::builder::Common;
use super::problem::Problem;
use super::target_scale::TargetScale;
use crate::base::Result;
use crate::prep::Records;
use crate::prep::{Data, Examples, Resampler, Task, Variable, class_counts, find_class};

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
    dataset: Cow<'a, Examples>,
    classes: &'a [String],
    resampler: Resampler,
    feature_names: &'a [String],
    weighting: Weighting,
    weights_read: AtomicBool,
    variables: Option<Vec<Variable>>,
    /// Boosting then learns from all its rows, and stops early on these.
    validation: Option<&'a Examples>,
    /// Where the rows came from, while they are all of its training rows.
    data: Option<&'a Data>,
}

impl<'a> Training<'a> {
    /// The resampler's seed is for settings that have none.
    pub(super) fn new(
        dataset: &'a Examples,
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
            data: None,
        })
    }

    /// The training rows of `data`.
    pub(super) fn of_data(
        data: &'a Data,
        common: &Common,
        validation: Option<&'a Examples>,
    ) -> Result<Self> {
        Ok(Self {
            feature_names: data.features(),
            variables: Some(data.encoder().variables()),
            validation,
            data: Some(data),
            ..Self::new(&data.train, data.classes(), data.resampler(), common)?
        })
    }

    pub(super) fn with_variables(self, variables: Vec<Variable>) -> Self {
        let variables = Some(variables);
        Self { variables, ..self }
    }

    /// Whatever a fit sets aside for validation comes from here.
    pub(super) fn resampler(&self) -> &Resampler {
        &self.resampler
    }

    /// A row for each example and a column for each feature: finite numbers in their own units.
    /// [`Scaler`](crate::Scaler) standardises them.
    pub fn records(&self) -> &Array2<f64> {
        self.dataset.matrix(self.feature_names)
    }

    /// The same, without building the one-hot features.
    pub(super) fn stored(&self) -> &Records<'_> {
        self.dataset.records()
    }

    /// Each row's class, as an index into [`classes`](Self::classes). It is empty for regression.
    pub fn labels(&self) -> &[usize] {
        self.dataset.labels()
    }

    /// Each row's value of a numeric target, in its own units. It is empty for classification.
    /// [`FnLearner::regression`](crate::FnLearner::regression) has an example.
    pub fn values(&self) -> &[f64] {
        &self.dataset.values
    }

    pub(super) fn task(&self) -> Task {
        Task::with_classes(self.classes)
    }

    /// The columns of the scores.
    pub(super) fn outputs(&self) -> usize {
        self.classes.len().max(1)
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
        let problem = self.problem();
        Array1::from_shape_fn(problem.rows(), |row| problem.target_and_weight(row).1)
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
        (inner.validation, inner.data) = (self.validation, self.data);
        if !inner.weighting.asked {
            self.weights_read.store(true, Relaxed);
            inner.weighting = self.weighting.clone();
        }
        Ok(inner)
    }

    pub(super) fn only(&self, rows: &[usize]) -> Self {
        Self {
            dataset: Cow::Owned(self.dataset.select(rows)),
            resampler: self.resampler.of_rows(rows),
            weighting: self.weighting.clone(),
            weights_read: AtomicBool::new(false),
            variables: self.variables.clone(),
            data: None,
            ..*self
        }
    }

    /// The same rows with more features, which are numbers. They come from no table.
    pub(super) fn widened<'b>(
        &'b self,
        records: Records<'static>,
        validation: Option<&'b Examples>,
    ) -> Training<'b> {
        let added = (self.stored().ncols()..records.ncols()).map(Variable::plain);
        Training {
            variables: Some(self.variables().into_iter().chain(added).collect()),
            dataset: Cow::Owned(Examples::new(records, self.dataset.targets())),
            feature_names: &[],
            validation,
            classes: self.classes,
            resampler: self.resampler.clone(),
            weighting: self.weighting.clone(),
            weights_read: AtomicBool::new(false),
            data: None,
        }
    }

    /// The first feature of each target-encoded column, with its features as test rows would get them.
    pub(super) fn target_encoded(&self) -> impl Iterator<Item = (usize, Records<'static>)> {
        self.data.into_iter().flat_map(|data| {
            let columns = data.column_groups().into_iter().enumerate();
            columns.filter_map(|(column, (_, features))| {
                Some((features.start, data.encoded_as_tested(column)?))
            })
        })
    }

    /// The rows of two classes, labelled 0 and 1.
    pub(super) fn of_pair(&self, pair: [usize; 2]) -> Self {
        let labels = self.labels();
        let rows = (0..labels.len()).filter(|&row| pair.contains(&labels[row]));
        let mut part = self.only(&rows.collect::<Vec<_>>());
        let labels = part.dataset.to_mut().labels_mut();
        (labels.iter_mut()).for_each(|label| *label = usize::from(*label == pair[1]));
        part.weighting.given = pair.map(|class| self.weighting.given[class]).to_vec();
        part
    }

    pub(super) fn problem(&self) -> Problem<'_> {
        let Weighting { given, asked, .. } = &self.weighting;
        let scale = TargetScale::of(self.values());
        Problem {
            values: self
                .values()
                .iter()
                .map(|&value| scale.standardise(value))
                .collect(),
            scale,
            records: self.stored(),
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
        let apart = || (0..self.stored().ncols()).map(Variable::plain).collect();
        self.variables.clone().unwrap_or_else(apart)
    }

    pub(super) fn validation(&self) -> Option<&Examples> {
        self.validation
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
        let asked = common.balanced || !common.class_weights.is_empty();
        if asked && classes.is_empty() {
            return Err(super::messages::weights_need_classes());
        }
        let mut given = vec![1.0; classes.len()];
        for (label, weight) in &common.class_weights {
            given[find_class(classes, label)?] = *weight;
        }
        Ok(Self {
            given,
            balanced: common.balanced,
            asked,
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
