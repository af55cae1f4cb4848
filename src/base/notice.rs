use std::fmt;

use serde::{Deserialize, Serialize};

use super::{SortShort, Text};

/// Something the user should know about a result that is not an error.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = Table::new(df!("x" => [Some(1), None, Some(3), Some(4)], "y" => [0, 1, 0, 1])?)?;
/// let data = Prep::new("y").split(Split::none()).run(&table)?;
/// let filled = data.notices().iter().find(|notice| notice.kind() == NoticeKind::Imputed);
/// assert!(filled.is_some_and(|notice| notice.message().en().contains('x')));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Notice {
    kind: NoticeKind,
    message: Text,
    /// No notice that is saved with a model is one.
    #[serde(skip)]
    is_doubt: bool,
}

/// What a [`Notice`] is about.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = Bank::Additional.simulated()?;
/// assert!(table.notices().iter().any(|notice| notice.kind() == NoticeKind::Simulated));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NoticeKind {
    /// The rows are simulated.
    Simulated,
    /// The reader skipped, renamed or reinterpreted part of a file.
    Reading,
    /// A column was left out.
    ColumnLeftOut,
    /// Rows were left out.
    RowsLeftOut,
    /// Missing values were filled in.
    Imputed,
    /// Features were derived from a column: a multi-hot encoding, a bag of words, parts of a date
    /// or a target encoding.
    Derived,
    /// A value stands far from the rest, and may be a code for a missing value.
    #[doc(alias = "sentinel")]
    Outlier,
    /// Numbers that look like codes are being used as quantities.
    CodeAsQuantity,
    /// A category did not occur in the training rows.
    UnseenCategory,
    /// New rows hold values far outside those of the training table.
    OutOfRange,
    /// The model was fitted on a subsample.
    Subsample,
    /// The solver stopped before it converged.
    NotConverged,
    /// How an engine did its work.
    Engine,
    /// The model is no better than always answering the commonest class, or the mean.
    NoBetterThanBaseline,
    /// The model gives every row the same class.
    OneClassPredicted,
    /// One class is much rarer than another.
    Imbalance,
    /// A feature probably gives the target away.
    #[doc(alias = "leakage")]
    Leak,
    /// Test rows repeat training rows.
    Duplicates,
    /// The model does much better on its training rows than on new ones.
    Overfitting,
    /// A model could not be fitted.
    ModelFailed,
    /// A limit of the method used.
    Method,
    /// The same people or things have rows on both sides of the split.
    #[doc(alias = "group leakage")]
    RepeatedEntities,
    /// A model does much worse on later rows than a random split suggests.
    #[doc(alias = "temporal leakage")]
    TimeOrder,
    /// Test rows were made from training rows, by interpolation or by adding noise.
    #[doc(alias = "SMOTE")]
    NearDuplicates,
    /// The model was trained on some of the test rows.
    TrainTestOverlap,
    /// Each row stands for many cases, and a column counts them.
    FrequencyTable,
    /// Some columns of the new rows are distributed differently from the training rows.
    #[doc(alias = "covariate shift")]
    Drift,
    /// Some new rows have no value in any column that the model uses.
    EmptyRows,
    /// The model was fitted again on all the rows, after it was tested.
    Refit,
    /// The model scores lower than it did when it was trained.
    BelowTrainingScore,
    /// The target is taken as classes, but looks like a quantity.
    QuantityAsClasses,
    /// The prediction intervals hold fewer of the true values than they should.
    Coverage,
}

impl NoticeKind {
    /// Whether it reports what was done, rather than a warning about the result.
    pub(crate) fn is_routine(self) -> bool {
        use NoticeKind::{ColumnLeftOut, Engine, Imputed, Method, Reading, Refit};
        matches!(
            self,
            Reading | ColumnLeftOut | Imputed | Engine | Method | Refit
        )
    }

    /// From 0, for what can do the most harm if it is not read.
    fn rank(self) -> u8 {
        use NoticeKind::*;
        match self {
            Simulated => 0,
            TrainTestOverlap | Leak | FrequencyTable => 1,
            TimeOrder | RepeatedEntities | NearDuplicates | Duplicates => 2,
            ModelFailed | NoBetterThanBaseline | OneClassPredicted | BelowTrainingScore => 3,
            Drift | EmptyRows | QuantityAsClasses | Coverage => 4,
            Outlier | CodeAsQuantity | OutOfRange | UnseenCategory | RowsLeftOut => 4,
            Overfitting | NotConverged | Subsample | Imbalance => 5,
            Reading | ColumnLeftOut | Method | Refit => 6,
            Imputed | Derived | Engine => 7,
        }
    }
}

impl Notice {
    pub(crate) fn new(kind: NoticeKind, message: Text) -> Self {
        // The kinds that follow `Simulated` in rank are those that inflate a score.
        let is_doubt = (1..=2).contains(&kind.rank());
        Self {
            kind,
            message,
            is_doubt,
        }
    }

    /// Overrules its kind as to whether it makes the score suspect.
    pub(crate) fn with_doubt(self, is_doubt: bool) -> Self {
        Self { is_doubt, ..self }
    }

    /// Whether the score may be too good because of it.
    pub(crate) fn is_doubt(&self) -> bool {
        self.is_doubt
    }

    /// Sorts the most harmful notices first.
    pub(crate) fn rank(&self) -> u8 {
        match self.is_doubt {
            true => self.kind.rank().min(2),
            // A few duplicates are only a remark.
            false if self.kind == NoticeKind::Duplicates => NoticeKind::Outlier.rank(),
            false => self.kind.rank(),
        }
    }

    /// In order of harm. Past `most`, those of one kind are joined, and then the least harmful.
    pub(crate) fn arranged(notices: &[Self], most: usize) -> Vec<Self> {
        let mut all = notices.to_vec();
        all.sort_short_by_key(Self::rank);
        while all.len() > most.max(1) {
            let last = all.len() - 1;
            let of_one_kind = (1..=last).rev().find_map(|later| {
                let kind = all[later].kind;
                Some(((0..later).rfind(|&at| all[at].kind == kind)?, later))
            });
            let (kept, joined) = of_one_kind.unwrap_or((last - 1, last));
            let joined = all.remove(joined).message;
            all[kept].message = std::mem::take(&mut all[kept].message) + " " + joined;
        }
        all
    }

    /// What the notice is about.
    pub fn kind(&self) -> NoticeKind {
        self.kind
    }

    /// The notice as a sentence.
    pub fn message(&self) -> &Text {
        &self.message
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message.printable_lines())
    }
}
