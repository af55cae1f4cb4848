use super::Study;
use crate::model::ModelKind;

/// What a study reported for one model. It is a reference, and no result is computed from it.
///
/// ```
/// # use cotejo::prelude::*;
/// let published = Study::A.published(ModelKind::Tree);
/// assert_eq!(format!("{:.3}", published.accuracy), "0.914");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Published {
    /// The accuracy; in B, the mean of ten runs.
    pub accuracy: f64,
    /// The mean seconds on the authors' machine, where they gave one.
    pub seconds: Option<f64>,
}

impl Study {
    /// What the study reported for `model`, on the real data. For a kind that the studies did
    /// not try, the accuracy is NaN.
    pub fn published(self, model: ModelKind) -> Published {
        let (accuracy, seconds) = match (self, model) {
            (Self::A, ModelKind::Svm) => (0.8901808785529716, Some(367.98)),
            (Self::A, ModelKind::Tree) => (0.9140019379844961, Some(8.00)),
            (Self::A, ModelKind::Logistic) => (0.9099644702842378, Some(9.64)),
            (Self::A, ModelKind::Mlp) => (0.8901808785529716, Some(25.02)),
            (Self::B, ModelKind::Svm) => (0.88374, Some(19.0)),
            (Self::B, ModelKind::Tree) => (0.88386, Some(21.2)),
            (Self::B, ModelKind::Logistic) => (0.88387, Some(27.0)),
            (Self::B, ModelKind::Mlp) => (0.88447, Some(23.5)),
            (Self::C, ModelKind::Svm) => (0.8860, None),
            (Self::C, ModelKind::Tree) => (0.8903, None),
            (Self::C, ModelKind::Logistic) => (0.8889, None),
            (Self::C, ModelKind::Mlp) => (0.8848956335944776, None),
            _ => (f64::NAN, None),
        };
        Published { accuracy, seconds }
    }
}
