//! Counts the values that an encoder cannot take as they are, for the notices.

use serde::Deserialize;

use crate::prep::common::Categorical;

/// One column's missing values, and its values that training never saw.
#[derive(Default, Deserialize)]
pub(crate) struct MissingAndUnseen {
    pub(super) missing: usize,
    pub(super) unseen: usize,
    pub(super) first_unseen: Option<String>,
}

impl MissingAndUnseen {
    /// Adds the counts of later rows.
    pub(crate) fn add(&mut self, later: Self) {
        self.missing += later.missing;
        self.unseen += later.unseen;
        self.first_unseen = self.first_unseen.take().or(later.first_unseen);
    }

    pub(super) fn note_unseen(&mut self, value: &str) {
        self.unseen += 1;
        self.first_unseen.get_or_insert_with(|| value.to_owned());
    }

    /// Each row's position among the `known` categories. A missing value is counted and gets the
    /// position after the last. An unseen category is counted and gets the one after that.
    pub(super) fn look_up(
        &mut self,
        known: &[String],
        column: &Categorical,
        rows: &[usize],
    ) -> impl Iterator<Item = usize> {
        let positions = column.positions_in(known);
        rows.iter().map(move |&row| {
            let code = column.codes[row] as usize;
            match positions.get(code) {
                Some(Some(position)) => *position,
                Some(None) => {
                    self.note_unseen(&column.categories[code]);
                    known.len() + 1
                }
                None => {
                    self.missing += 1;
                    known.len()
                }
            }
        })
    }
}
