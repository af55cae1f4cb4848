use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::{Confusion, TotalCosts};
use crate::base::messages::{bad_setting, in_sentence};
use crate::base::{Error, ErrorKind, Result, Text};
use crate::draw::brief;
use crate::model::Costs;
use crate::prep::Task;

/// A measure of a model's predictions. Higher is better, except for the RMSE and the MAE.
#[derive(Clone)]
#[non_exhaustive]
pub enum Metric {
    /// The share of rows that get their true class.
    Accuracy,
    /// The mean of the classes' recalls, so that a rare class counts as much as a common one.
    BalancedAccuracy,
    /// Of the rows predicted positive, the share that are.
    Precision,
    /// Of the positive rows, the share that are found.
    Recall,
    /// The harmonic mean of precision and recall.
    F1,
    /// Matthews' correlation between true and predicted classes, from -1 to 1.
    #[doc(alias = "matthews_corrcoef")]
    Mcc,
    /// The area under the ROC curve: the chance that a positive row outscores a negative one.
    #[doc(alias = "roc_auc")]
    Auc,
    /// The cost that the model saves for each row: see [`Metric::saving`].
    #[non_exhaustive]
    Saving {
        /// The cost of a missed positive row.
        false_negative: f64,
        /// The cost of a false alarm.
        false_positive: f64,
    },
    /// Your own: see [`Metric::custom`].
    #[non_exhaustive]
    Custom {
        /// The name that tables show.
        name: String,
        /// The measure.
        measure: Arc<dyn Fn(&Confusion) -> f64 + Send + Sync>,
    },
    /// The root of the mean squared error, in the units of a numeric target.
    #[doc(alias = "root_mean_squared_error")]
    Rmse,
    /// The mean absolute error, in the units of a numeric target.
    #[doc(alias = "mean_absolute_error")]
    Mae,
    /// The share of a numeric target's variance that the predictions explain. It is 1 at best.
    #[doc(alias = "r2_score")]
    R2,
}

impl Metric {
    pub(crate) const OF_VALUES: [Self; 3] = [Self::Rmse, Self::Mae, Self::R2];
    pub(crate) const BUILT_IN: [Self; 7] = [
        Self::Accuracy,
        Self::BalancedAccuracy,
        Self::Precision,
        Self::Recall,
        Self::F1,
        Self::Mcc,
        Self::Auc,
    ];

    /// Those that a table of results lists. The first is the usual one.
    pub(crate) fn all_for(task: Task) -> Vec<Self> {
        match task {
            Task::Classification => Self::BUILT_IN.into(),
            Task::Regression => Self::OF_VALUES.into(),
        }
    }

    pub(crate) fn usual(task: Task) -> Self {
        Self::all_for(task).swap_remove(0)
    }

    /// The usual metric among those that need no threshold.
    pub(crate) fn of_scores(task: Task) -> Self {
        match task {
            Task::Classification => Self::Auc,
            Task::Regression => Self::Rmse,
        }
    }

    pub(crate) fn task(&self) -> Task {
        match self {
            Self::Rmse | Self::Mae | Self::R2 => Task::Regression,
            _ => Task::Classification,
        }
    }

    /// Whether it is an error in the target's units, for which lower is better.
    pub(crate) fn is_error(&self) -> bool {
        matches!(self, Self::Rmse | Self::Mae)
    }

    /// A score or a difference of scores, with the sign that makes higher better.
    pub(crate) fn signed(&self, value: f64) -> f64 {
        if self.is_error() { 0.0 - value } else { value }
    }

    /// The least and the greatest value that it can take.
    pub(crate) fn range(&self) -> (f64, f64) {
        match self {
            Self::Custom { .. } | Self::Saving { .. } => (f64::NEG_INFINITY, f64::INFINITY),
            Self::Rmse | Self::Mae => (0.0, f64::INFINITY),
            Self::R2 => (f64::NEG_INFINITY, 1.0),
            Self::Mcc => (-1.0, 1.0),
            _ => (0.0, 1.0),
        }
    }

    /// To so many decimals. An error can be of any size, so it gets as many significant digits.
    pub(crate) fn shown(&self, value: f64, digits: usize) -> String {
        match self.is_error() {
            true => brief(value, digits),
            false => format!("{value:.digits$}"),
        }
    }

    /// Your own measure of the confusion counts. Divide by the rows, so that folds and test rows
    /// give figures on one scale.
    ///
    /// ```
    /// let profit = cotejo::Metric::custom("profit per client", |counts| {
    ///     let (won, wasted) = (counts.true_positives(), counts.false_positives());
    ///     (40.0 * won as f64 - 5.0 * wasted as f64) / counts.rows() as f64
    /// });
    /// assert_eq!(profit.key(), "profit per client");
    /// ```
    #[doc(alias = "make_scorer")]
    pub fn custom(
        name: impl Into<String>,
        measure: impl Fn(&Confusion) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::Custom {
            name: name.into(),
            measure: Arc::new(measure),
        }
    }

    /// The cost saved for each row, against the best blind policy: the cheaper of calling every row
    /// positive and calling none. The costs are those of a missed positive row and of a false
    /// alarm, in any one unit. For two classes.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&Bank::Small.simulated()?, "y")?;
    /// let saving = Metric::saving(100.0, 15.0);
    /// let model = tune_threshold(&data, logistic(), saving.clone())?;
    /// assert!(evaluate(&model, &data)?.score(&saving) > Some(0.0));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "cost")]
    pub fn saving(false_negative: f64, false_positive: f64) -> Self {
        Self::Saving {
            false_negative,
            false_positive,
        }
    }

    pub(crate) fn of_costs(costs: Costs) -> Self {
        Self::saving(costs.false_negative, costs.false_positive)
    }

    pub(crate) fn costs(&self) -> Option<Costs> {
        match *self {
            Self::Saving {
                false_negative,
                false_positive,
            } => Some(Costs {
                false_negative,
                false_positive,
            }),
            _ => None,
        }
    }

    /// The name in JSON and on the command line, such as `balanced_accuracy`.
    pub fn key(&self) -> &str {
        match self {
            Self::Accuracy => "accuracy",
            Self::BalancedAccuracy => "balanced_accuracy",
            Self::Precision => "precision",
            Self::Recall => "recall",
            Self::F1 => "f1",
            Self::Mcc => "mcc",
            Self::Auc => "auc",
            Self::Rmse => "rmse",
            Self::Mae => "mae",
            Self::R2 => "r2",
            Self::Saving { .. } => "saving",
            Self::Custom { name, .. } => name,
        }
    }

    /// The name that tables and charts show.
    pub fn name(&self) -> Text {
        match self {
            Self::Accuracy => text!("Accuracy", "Exactitud"),
            Self::BalancedAccuracy => text!("Balanced accuracy", "Exactitud balanceada"),
            Self::Precision => text!("Precision", "Precisión"),
            Self::Recall => text!("Recall", "Sensibilidad"),
            Self::F1 => "F1".into(),
            Self::Mcc => "MCC".into(),
            Self::Auc => "AUC".into(),
            Self::Rmse => "RMSE".into(),
            Self::Mae => "MAE".into(),
            Self::R2 => "R²".into(),
            Self::Saving { .. } => text!("Saving per row", "Ahorro por fila"),
            Self::Custom { name, .. } => name.into(),
        }
    }

    pub(crate) fn in_sentence(&self) -> Text {
        match self {
            Self::Custom { .. } | Self::R2 => self.name(),
            _ => in_sentence(&self.name()),
        }
    }

    /// What takes its place when a threshold is chosen. Recall alone is best when every row is
    /// called positive, and precision when only the surest one is.
    pub(crate) fn for_thresholds(&self) -> Option<Self> {
        let beta: f64 = match self {
            Self::Recall => 2.0,
            Self::Precision => 0.5,
            _ => return None,
        };
        Some(Self::custom(format!("F{beta}"), move |counts| {
            let (precision, recall) = (counts.precision(), counts.recall());
            let denominator = (beta * beta * precision + recall).max(f64::MIN_POSITIVE);
            (1.0 + beta * beta) * precision * recall / denominator
        }))
    }

    pub(crate) fn needs_scores(&self) -> bool {
        matches!(self, Self::Auc)
    }

    /// `None` where the counts do not give it a finite value.
    pub(crate) fn of(&self, counts: &Confusion) -> Option<f64> {
        let value = match self {
            Self::Auc | Self::Rmse | Self::Mae | Self::R2 => return None,
            _ if counts.counts().is_empty() => return None,
            Self::Accuracy => counts.accuracy(),
            Self::BalancedAccuracy => counts.balanced_accuracy(),
            Self::Precision => counts.precision(),
            Self::Recall => counts.recall(),
            Self::F1 => counts.f1(),
            Self::Mcc => counts.mcc(),
            Self::Saving { .. } => TotalCosts::of(counts, self.costs()?)?.saving_per_row(),
            Self::Custom { measure, .. } => measure(counts),
        };
        value.is_finite().then_some(value)
    }

    /// The error for rows on which it has no value.
    pub(crate) fn undefined(&self) -> Error {
        let name = self.name();
        let message = if self.needs_scores() {
            text!(
                "AUC and its curves need rows of at least two classes, and the rows being scored hold one. Use more test rows, fewer folds or another metric.",
                "El AUC y sus curvas necesitan filas de al menos dos clases, y las filas evaluadas tienen una sola. Usa más filas de prueba, menos pliegues u otra métrica."
            )
        } else if self.task() == Task::Regression {
            phrase!(
                "{name} has no value on these rows: their true values are all equal, or the errors are too large to compute with. Use more test rows, fewer folds or another metric.",
                "{name} no tiene valor en estas filas: sus valores reales son todos iguales, o los errores son demasiado grandes para operar con ellos. Usa más filas de prueba, menos pliegues u otra métrica.",
                name
            )
        } else if self.costs().is_some() {
            text!(
                "A saving needs a target with two classes, and two costs above zero. Check both, or choose another metric.",
                "El ahorro necesita una variable objetivo con dos clases y dos costos mayores que cero. Revisa ambas cosas o elige otra métrica."
            )
        } else {
            phrase!(
                "The metric “{name}” gave no finite number. Make it return one for any counts, also when a class is never predicted.",
                "La métrica «{name}» no dio un número finito. Haz que lo devuelva con cualquier conteo, también cuando una clase nunca se predice.",
                name
            )
        };
        Error::new(ErrorKind::Data, message)
    }
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let key = name.trim().to_lowercase().replace(['-', ' '], "_");
        let all = || Self::BUILT_IN.into_iter().chain(Self::OF_VALUES);
        all().find(|one| one.key() == key).ok_or_else(|| {
            let keys = Vec::from_iter(all().map(|one| one.key().to_owned())).join(", ");
            let allowed = text!("one of {keys}", "una de estas: {keys}");
            bad_setting("metric", allowed, name)
        })
    }
}

impl fmt::Debug for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key())
    }
}
