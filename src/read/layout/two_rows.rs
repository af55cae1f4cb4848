//! A header of two rows, as pandas writes for a `MultiIndex` of columns.

use std::collections::{HashMap, HashSet};

use super::sample::{Row, holds_values, recurs};
use crate::read::values::spelling::{is_blank, is_value};

/// What SurveyMonkey writes under a question that has one column.
const PLAIN_ANSWERS: [&str; 4] = [
    "Response",
    "Open-Ended Response",
    "Respuesta",
    "Respuesta abierta",
];

/// Two rows that may both hold names: groups or questions, above their parts.
pub(super) struct TwoRows<'a> {
    upper: &'a Row,
    lower: &'a Row,
    below: &'a [Row],
}

impl<'a> TwoRows<'a> {
    pub(crate) fn at(rows: &'a [Row]) -> Option<Self> {
        let [upper, lower, below @ ..] = rows else {
            return None;
        };
        (!below.is_empty() && upper.filled().count() > 1).then_some(Self {
            upper,
            lower,
            below,
        })
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.upper.cells.len().max(self.lower.cells.len())
    }

    /// One name for each column, if both rows are needed to give them.
    pub(crate) fn names(&self) -> Option<Vec<String>> {
        let is_survey = self.is_survey();
        if !is_survey && !self.has_a_group() {
            return None;
        }
        let mut uses: HashMap<&str, usize> = HashMap::new();
        self.lower
            .filled()
            .for_each(|part| *uses.entry(part).or_default() += 1);
        let mut group = "";
        let name = |column: usize| {
            let (own, part) = (self.upper.cell(column), self.lower.cell(column));
            if !own.is_empty() {
                group = own;
            }
            if part.is_empty() || part == own || (is_survey && PLAIN_ANSWERS.contains(&part)) {
                return own.to_owned();
            }
            let stands_alone =
                !is_survey && uses[part] == 1 && !is_value(part) && !part.starts_with(['(', '[']);
            match stands_alone || group.is_empty() {
                true => part.to_owned(),
                false => format!("{group} {part}"),
            }
        };
        let names: Vec<String> = self.columns().map(name).collect();
        let named = || names.iter().filter(|name| !name.is_empty());
        let tells_apart = uses.values().any(|&uses| uses > 1)
            && named().collect::<HashSet<_>>().len() == named().count();
        let is_needed = is_survey
            || self.shares_a_name()
            || ((tells_apart || self.upper_fills_blanks()) && self.lower_is_no_data());
        is_needed.then_some(names)
    }

    fn is_survey(&self) -> bool {
        let is_plain_answer = |column: usize| {
            let (question, part) = (self.upper.cell(column), self.lower.cell(column));
            PLAIN_ANSWERS.contains(&part)
                && !question.is_empty()
                && !recurs(part, column, self.below)
        };
        let is_unnamed = |part: &&String| part.is_empty() || PLAIN_ANSWERS.contains(&part.as_str());
        self.columns().any(is_plain_answer)
            && !self.upper.filled().any(is_value)
            && self.lower.cells.iter().filter(is_unnamed).count() > 1
    }

    /// Whether an upper name reaches over the next column, which is blank or says the same.
    fn has_a_group(&self) -> bool {
        self.columns().skip(1).any(|column| {
            let (left, own) = (self.upper.cell(column - 1), self.upper.cell(column));
            let has_parts =
                !self.lower.cell(column - 1).is_empty() && !self.lower.cell(column).is_empty();
            has_parts && !left.is_empty() && (own.is_empty() || own == left)
        })
    }

    /// A name that is merged down over both rows stands in both.
    fn shares_a_name(&self) -> bool {
        self.columns().any(|column| {
            let name = self.upper.cell(column);
            !is_blank(name)
                && name == self.lower.cell(column)
                && !is_value(name)
                && !recurs(name, column, self.below)
        })
    }

    /// Whether the upper row names columns that the lower one does not. Two words of a title above
    /// an unnamed index do not count.
    fn upper_fills_blanks(&self) -> bool {
        let is_filled = |&column: &usize| {
            self.lower.cell(column).is_empty() && !self.upper.cell(column).is_empty()
        };
        let mut after_a_blank = self.upper.cells.iter().skip_while(|cell| !cell.is_empty());
        let filled: Vec<usize> = self.columns().filter(is_filled).collect();
        let is_no_title = filled != [0] || after_a_blank.any(|cell| !cell.is_empty());
        !filled.is_empty() && is_no_title && !self.upper.filled().any(is_value)
    }

    fn lower_is_no_data(&self) -> bool {
        let over_values = || self.columns().filter(|&at| holds_values(self.below, at));
        let is_never_blank = |at: usize| self.below.iter().all(|row| !row.cell(at).is_empty());
        let lacks_its_value = |&at: &usize| self.lower.cell(at).is_empty() && is_never_blank(at);
        !self.lower.filled().any(is_value)
            && (over_values().any(|at| !is_blank(self.lower.cell(at)))
                || over_values().filter(lacks_its_value).count() > 1)
    }
}
