use super::ranking::names_and_colours;
use super::{Comparison, Failure, messages};
use crate::base::{Progress, Result, Text};
use crate::eval::checks;
use crate::eval::evaluation::Runs;
use crate::eval::metrics::Metric;
use crate::eval::resampling::messages::at_least;
use crate::eval::resampling::{CrossValidator, check_tunable, train_tuned};
use crate::eval::significance::{Hypotheses, Ranking};
use crate::model::{Engine, ModelKind, Settings, svm};
use crate::prep::{Data, Task};

/// linfa's SVM takes time and memory that grow with the square of its rows.
pub(crate) const LINFA_SVM_ROWS: usize = 2_000;

/// Compares the four models and the baseline on the test rows. [`Compare`] takes options.
///
/// For a numeric target, linear regression takes the place of logistic regression, and the ranking
/// is by the RMSE.
///
/// ```
/// use cotejo::prelude::*;
/// # fn main() -> Result<()> {
/// let comparison = compare(&prep(&wine()?, "quality")?)?;
/// println!("{}", comparison.verdict());
/// # Ok(()) }
/// ```
pub fn compare(data: &Data) -> Result<Comparison> {
    Compare::new().run(data)
}

/// The options of a comparison.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Compare {
    models: Vec<Settings>,
    engine: Option<Engine>,
    runs: Option<usize>,
    folds: Option<usize>,
    repeats: Option<usize>,
    splits: Option<usize>,
    metric: Option<Metric>,
    balanced: bool,
    tuned: Option<Metric>,
    refit: bool,
}

impl Compare {
    /// All four models with their defaults, one run each, ranked by accuracy on the test rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a model, which is any [`Learner`](crate::Learner).
    /// Once you add one, only those that you add take part.
    pub fn model(mut self, settings: impl Into<Settings>) -> Self {
        self.models.push(settings.into());
        self
    }

    /// Fits every model on this engine, except learners of your own.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = Some(engine);
        self
    }

    /// Times each model this many times, on one split. [`splits`](Self::splits) draws new ones.
    pub fn runs(mut self, runs: usize) -> Self {
        self.runs = Some(runs);
        self
    }

    /// Ranks by cross-validation within the training rows. The test rows stay out of
    /// the ranking, and their scores are shown beside it.
    #[doc(alias = "cross_validate", alias = "cross_val_score")]
    pub fn folds(mut self, folds: usize) -> Self {
        self.folds = Some(folds);
        self
    }

    /// Repeats the cross-validation this many times, with new folds each time.
    #[doc(alias = "RepeatedStratifiedKFold")]
    pub fn repeats(mut self, repeats: usize) -> Self {
        self.repeats = Some(repeats);
        self
    }

    /// Draws this many new splits of all the rows, and fits and times each model on each of them.
    /// The verdict's test allows for the rows that the splits share.
    ///
    /// They keep the classes' shares, the groups and the size of the data's own split. The models
    /// that the comparison returns are still fitted on the data's own training rows.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let comparison = Compare::new().model(tree()).splits(10).run(&prep(&wine()?, "quality")?)?;
    /// let accuracies = comparison.results()[0].accuracies();
    /// assert!(accuracies.len() == 10 && accuracies[0] != accuracies[1]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "StratifiedShuffleSplit", alias = "repeated holdout")]
    pub fn splits(mut self, splits: usize) -> Self {
        self.splits = Some(splits);
        self
    }

    /// Ranks by this metric, which then decides the verdict alone. The default is the metric that
    /// the threshold is tuned for.
    ///
    /// With neither, the ranking is by accuracy, or by balanced accuracy after
    /// [`balanced`](Self::balanced). The verdict then also tests whether an AUC is above chance.
    pub fn metric(mut self, metric: Metric) -> Self {
        self.metric = Some(metric);
        self
    }

    /// Gives every class the same total weight, in every model.
    #[doc(alias = "class_weight")]
    pub fn balanced(mut self) -> Self {
        self.balanced = true;
        self
    }

    /// Tunes each model's threshold as [`tune_threshold`](crate::tune_threshold) does, afresh
    /// inside each fold.
    pub fn tune_threshold(mut self, metric: Metric) -> Self {
        self.tuned = Some(metric);
        self
    }

    /// Sets each model's threshold for the cost of a missed positive row and of a false alarm, and
    /// ranks by the [saving](Metric::saving).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&Bank::Small.simulated()?, "y")?;
    /// let comparison = Compare::new().model(logistic()).costs(100.0, 15.0).refit().run(&data)?;
    /// assert!(comparison.verdict().en().contains("saves"));
    /// assert_eq!(comparison.model().fitted_rows(), data.rows());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn costs(self, false_negative: f64, false_positive: f64) -> Self {
        self.tune_threshold(Metric::saving(false_negative, false_positive))
    }

    /// After the test, [fits the leader again](crate::Model::refit) on all the rows.
    pub fn refit(mut self) -> Self {
        self.refit = true;
        self
    }

    /// Runs the comparison. A model that fails is reported in it; if all fail, so does this.
    pub fn run(&self, data: &Data) -> Result<Comparison> {
        let (runs, folds) = (self.checked_runs()?, self.cross_validator(data)?);
        let hypotheses = self.hypotheses(data.task());
        let (metric, tuned) = (&hypotheses.metric, self.tuned.as_ref());
        tuned.map_or(Ok(()), |metric| check_tunable(data, metric))?;
        metric.check(data.target(), data.classes())?;
        if self.balanced {
            data.check_classes("balanced")?;
        }
        let models = self.candidates(data.task(), data.train_rows());
        let fits = runs.saturating_add(folds.map_or(0, CrossValidator::fits));
        let progress = Progress::new(messages::comparing(), fits.saturating_mul(models.len()));

        let on_folds =
            folds.map(|folds| folds.cross_validate(data, &models, metric, tuned, true, &progress));
        let (mut fold_scores, mut out_of_fold, groups) = match on_folds.transpose()? {
            Some(all) => (all.models.into_iter(), vec![all.baseline], all.groups),
            None => (Vec::new().into_iter(), Vec::new(), None),
        };
        let (results, failures) = run_each(&models, |settings| {
            let on_folds = fold_scores.next().transpose()?;
            let fit = |_| Ok((train_tuned(data, settings, tuned)?, data.clone()));
            let mut result = Runs::timed(runs, &progress, fit)?;
            if let Some(on_splits) = on_folds.as_ref().filter(|_| self.splits.is_some()) {
                result.replace_runs(on_splits);
            }
            if on_folds.is_none() && result.evaluation().score(metric).is_none() {
                return Err(metric.undefined());
            }
            out_of_fold.extend(on_folds);
            Ok(result)
        })?;

        let mut notices = data.notices().to_vec();
        notices.extend(checks::on_data(data));
        let ranking = match folds {
            Some(folds) => {
                notices.extend(folds.order_notice(data));
                Ranking::from_folds(
                    names_and_colours(&results),
                    &results[0].evaluation().summary,
                    &out_of_fold,
                    groups.as_deref(),
                    &hypotheses,
                    folds,
                    data.seed(),
                )
            }
            None => Ranking::on_test_rows(&results, &hypotheses, data.seed())?,
        };
        if tuned.is_some() {
            let untuned = results
                .iter()
                .filter(|runs| runs.model().threshold().is_none());
            notices.extend(untuned.map(|runs| messages::threshold_kept(runs.name())));
        }
        let mut comparison = Comparison::new(results, failures, ranking, notices);
        comparison.reading_notices = data.reading_notices().to_vec();
        if self.refit {
            comparison.refit(data)?;
        }
        Ok(comparison)
    }

    pub(crate) fn checked_runs(&self) -> Result<usize> {
        let runs = self.runs.unwrap_or(1);
        at_least("runs", 1, runs).map(|()| runs)
    }

    /// An option that cannot be honoured when the rows stay in Spark.
    pub(crate) fn option_needing_rows(&self) -> Option<&'static str> {
        let elsewhere = self.engine.is_some_and(|engine| engine != Engine::Spark);
        let options = [
            ("engine", elsewhere),
            ("folds", self.folds.is_some()),
            ("splits", self.splits.is_some()),
            ("repeats", self.repeats.is_some_and(|repeats| repeats != 1)),
            (
                "costs",
                self.tuned.as_ref().and_then(Metric::costs).is_some(),
            ),
            ("tune_threshold", self.tuned.is_some()),
            ("refit", self.refit),
        ];
        let given = options.into_iter().find(|(_, given)| *given);
        given.map(|(name, _)| name)
    }

    fn cross_validator(&self, data: &Data) -> Result<Option<CrossValidator>> {
        if let Some(count) = self.splits {
            let others = [
                ("folds", self.folds),
                ("repeats", self.repeats),
                ("runs", self.runs),
            ];
            return match others.iter().find(|(_, given)| given.is_some()) {
                Some((other, _)) => Err(messages::splits_with(other)),
                None => CrossValidator::new_splits(count, data).map(Some),
            };
        }
        match (self.folds, self.repeats) {
            (None, None | Some(1)) => Ok(None),
            (None, Some(_)) => Err(messages::repeats_without_folds()),
            (Some(count), repeats) => CrossValidator::k_fold(count, repeats.unwrap_or(1)).map(Some),
        }
    }

    pub(crate) fn hypotheses(&self, task: Task) -> Hypotheses {
        let usual = match task {
            Task::Classification if self.balanced => Metric::BalancedAccuracy,
            _ => Metric::usual(task),
        };
        let named = self.metric.clone().or(self.tuned.clone());
        named.map_or(Hypotheses::by_default(usual), Hypotheses::by)
    }

    /// The models to fit, with the engine and the weights applied.
    pub(crate) fn candidates(&self, task: Task, train_rows: usize) -> Vec<Settings> {
        let too_many = self.engine == Some(Engine::Linfa) && train_rows > LINFA_SVM_ROWS;
        let usual = |kind| match kind {
            ModelKind::Svm if too_many => svm().subsample(LINFA_SVM_ROWS).into(),
            _ => Settings::from(kind),
        };
        let models = if self.models.is_empty() {
            ModelKind::usual(task).iter().copied().map(usual).collect()
        } else {
            self.models.clone()
        };
        let apply = |mut settings: Settings| {
            if let Some(engine) = self.engine {
                settings = settings.with_engine(engine);
            }
            if self.balanced {
                settings = settings.balanced();
            }
            settings
        };
        models.into_iter().map(apply).collect()
    }
}

/// Numbers the models that would otherwise share a name.
pub(crate) fn distinct_names(models: &[Settings]) -> Vec<Text> {
    let names: Vec<Text> = models.iter().map(Settings::name).collect();
    let distinct = |(at, name): (usize, &Text)| {
        let sharing = |names: &[Text]| names.iter().filter(|other| *other == name).count();
        match sharing(&names) {
            1 => name.clone(),
            _ => name.clone() + format!(" {}", sharing(&names[..=at])),
        }
    };
    names.iter().enumerate().map(distinct).collect()
}

/// Names each model's runs, or its failure. It fails only when they all do.
pub(crate) fn run_each(
    models: &[Settings],
    mut run: impl FnMut(&Settings) -> Result<Runs>,
) -> Result<(Vec<Runs>, Vec<Failure>)> {
    let (mut results, mut failures) = (Vec::new(), Vec::new());
    for (settings, name) in models.iter().zip(distinct_names(models)) {
        match run(settings) {
            Ok(mut result) => {
                result.name = name;
                results.push(result);
            }
            Err(error) => failures.push(Failure::new(name, settings.clone(), error)),
        }
    }
    match results.is_empty() {
        true => Err(messages::all_failed(&failures)),
        false => Ok((results, failures)),
    }
}
