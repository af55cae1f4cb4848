//! One-hot encoding, as scikit-learn's `OneHotEncoder(drop="if_binary", handle_unknown="ignore")`.
//!
//! A column of shape `(rows,)` becomes a 0/1 block of shape `(rows, categories)`. Missing values
//! are imputed with one of the categories, or else they are one more category.

use super::counts::MissingAndUnseen;
use super::records::Block;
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
    mut block: Block,
) -> MissingAndUnseen {
    let (missing, dropped) = (categories.len(), dropped(categories, imputed));
    let mut counts = MissingAndUnseen::default();
    for (at, found) in counts.look_up(categories, column, rows).enumerate() {
        let category = imputed.filter(|_| found == missing).unwrap_or(found);
        // An unseen category sets no feature. Nor does a missing value beside a single category.
        match &mut block {
            Block::Codes(codes) => {
                codes[at] = (category as u16 + 1) * u16::from(category <= missing)
            }
            Block::Numbers(only) => only[at] = f64::from(category == dropped),
        }
    }
    counts
}
