//! One-hot encoding, as scikit-learn's `OneHotEncoder(drop="if_binary", handle_unknown="ignore")`.
//!
//! A column of shape `(rows,)` becomes a 0/1 block of shape `(rows, categories)`. Missing values
//! are imputed with one of the categories, or else they are one more category.

use super::counts::MissingAndUnseen;
use crate::prep::common::Categorical;

/// How many of the first categories have no feature. The first of two needs none.
pub(super) fn dropped(categories: &[String], imputed: Option<usize>) -> usize {
    usize::from(categories.len() == 2 && imputed.is_some())
}

pub(super) fn transform(
    categories: &[String],
    imputed: Option<usize>,
    column: &Categorical,
    rows: &[usize],
    block: &mut [f64],
) -> MissingAndUnseen {
    let (missing, dropped) = (categories.len(), dropped(categories, imputed));
    let mut counts = MissingAndUnseen::default();
    for (at, found) in counts.look_up(categories, column, rows).enumerate() {
        let category = imputed.filter(|_| found == missing).unwrap_or(found);
        // Unseen categories lie past the block's end. So do missing values beside a single category.
        let feature = category.checked_sub(dropped);
        if let Some(cell) = feature.and_then(|feature| block.get_mut(feature * rows.len() + at)) {
            *cell = 1.0;
        }
    }
    counts
}
