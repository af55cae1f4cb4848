//! The same preparation for rows that stay in Spark, decided from the counts that it returns.

use serde::Deserialize;

use super::messages;
use crate::base::{Notice, Result};
use crate::prep::encoder::{ColumnRule, Rule};
use crate::prep::labels::default_positive;
use crate::prep::messages::{
    class_not_in_training, column_left_out, continuous_target, no_features, no_rows, one_class,
    positive_needs_two_classes, rows_without_target, split_and_test_table, too_many_categories,
    too_many_classes,
};
use crate::prep::{
    Encoder, MAX_CATEGORIES, MAX_CLASSES, MAX_FEATURES, Prep, Unfit, column, commonest, find_class,
    screen,
};
use crate::read::Table;

pub(crate) use crate::prep::encoder::Gaps;

/// Spark counts distinct numbers to about 2%, so a count this near the rows means "all differ".
const ALL_DIFFER: f64 = 0.94;

/// A [`Prep`], with its names found in a file's header.
pub(crate) struct Plan {
    /// The target, then the features.
    pub(crate) columns: Vec<String>,
    pub(crate) share: f64,
    pub(crate) seed: u64,
    stratified: bool,
    screened: bool,
    positive: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Whole,
    Number,
    Boolean,
    Date,
    Text,
    Nested,
}

#[derive(Deserialize)]
pub(crate) struct Column {
    pub(crate) kind: Kind,
    /// A cell that is no plain number or date, in a column that mostly holds figures.
    pub(crate) odd: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct Labelling {
    /// An estimate. When it is far too large, there are no labels.
    distinct: usize,
    labels: Vec<Label>,
}

#[derive(Deserialize)]
struct Label {
    /// `None` for the rows with no target.
    name: Option<String>,
    /// Not counting a test file's.
    rows: usize,
    with_test_rows: usize,
    cut: Option<f64>,
}

pub(crate) struct Classes {
    pub(crate) names: Vec<String>,
    /// Each class as Spark spells it, with the draw up to which its rows train.
    pub(crate) cuts: Vec<(String, f64)>,
    pub(crate) positive: Option<usize>,
    pub(crate) rows: usize,
}

/// What a column holds in the training rows.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Survey {
    Numbers {
        present: usize,
        infinite: usize,
        low: f64,
        high: f64,
        median: f64,
        distinct: usize,
    },
    Text {
        present: usize,
        distinct: usize,
        /// Empty when there are too many.
        categories: Vec<(String, usize)>,
    },
}

impl Prep {
    /// The share of the file that trains, and whether it is taken class by class.
    pub(crate) fn share_on_spark(&self, has_test_file: bool) -> Result<(f64, bool)> {
        match (&self.split, has_test_file) {
            _ if self.test_table.is_some() => Err(messages::needs_loaded_rows("test_table")),
            (Some(_), true) => Err(split_and_test_table()),
            (None, true) => Ok((1.0, false)),
            (split, false) => (split.clone().unwrap_or_default().by_draws()?)
                .ok_or_else(|| messages::needs_loaded_rows("split")),
        }
    }

    pub(crate) fn plan(&self, header: &Table, has_test_file: bool) -> Result<Plan> {
        let (share, stratified) = self.share_on_spark(has_test_file)?;
        let target = header.column(&self.target)?;
        let features = self.feature_columns(header, target, &mut Vec::new())?;
        if features.is_empty() {
            return Err(no_features(&[]));
        }
        crate::draw::record_seed(self.seed);
        let columns = std::iter::once(target).chain(features);
        Ok(Plan {
            columns: columns.map(|column| column.name().to_string()).collect(),
            share,
            seed: self.seed,
            stratified,
            screened: self.features.is_none(),
            positive: self.positive.clone(),
        })
    }
}

impl Plan {
    pub(crate) fn target(&self) -> &str {
        &self.columns[0]
    }

    pub(crate) fn classes(
        &self,
        Labelling { distinct, labels }: Labelling,
        kind: Kind,
        notices: &mut Vec<Notice>,
    ) -> Result<Classes> {
        let target = self.target();
        let numeric = matches!(kind, Kind::Whole | Kind::Number);
        let mut found = Vec::new();
        for label in &labels {
            match &label.name {
                Some(name) => {
                    found.push((name, name.parse::<f64>().ok().filter(|_| numeric), label))
                }
                None => notices.push(rows_without_target(target, label.with_test_rows)),
            }
        }
        let distinct = if labels.is_empty() {
            distinct
        } else {
            found.len()
        };
        match distinct {
            0 if labels.is_empty() => return Err(no_rows()),
            0 | 1 => {
                return Err(one_class(target, found.first().map(|one| one.0.as_str())));
            }
            2..=MAX_CLASSES => {}
            _ if numeric => return Err(continuous_target(target, distinct)),
            _ => return Err(too_many_classes(target, distinct)),
        }
        found.sort_by(|a, b| match (a.1, b.1) {
            (Some(a), Some(b)) => a.total_cmp(&b),
            _ => column::key(a.0).cmp(&column::key(b.0)),
        });
        let (mut names, mut cuts, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for (spelling, number, label) in found {
            messages::check_decoded(spelling)?;
            let name = number.map_or(spelling.clone(), |number| number.to_string());
            match label.rows {
                0 => return Err(class_not_in_training(target, &name)),
                1 => return Err(messages::class_of_one_row(target, &name)),
                _ => {}
            }
            let cut = label.cut.filter(|_| self.stratified).unwrap_or(self.share);
            cuts.push((spelling.clone(), cut));
            names.push(name);
            counts.push(label.rows);
        }
        let positive = match &self.positive {
            Some(_) if distinct != 2 => return Err(positive_needs_two_classes(distinct)),
            Some(label) => Some(find_class(&names, label)?),
            None => default_positive(&names, &counts),
        };
        Ok(Classes {
            names,
            cuts,
            positive,
            rows: counts.iter().sum(),
        })
    }

    /// Also returns where each column that it keeps stands in [`columns`](Self::columns).
    pub(crate) fn encoder(
        &self,
        columns: &[Column],
        surveys: Vec<Survey>,
        rows: usize,
        notices: &mut Vec<Notice>,
    ) -> Result<(Encoder, Vec<usize>)> {
        let (mut kept, mut places, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
        let features = self.columns.iter().zip(columns).enumerate().skip(1);
        for ((place, (name, column)), survey) in features.zip(surveys) {
            let unfit = survey.unfit(name, column.kind == Kind::Whole, rows);
            match unfit.filter(|&unfit| self.screened || unfit == Unfit::Empty) {
                Some(unfit) => left_out.push(column_left_out(name, unfit)),
                None => {
                    let (column, rule) = (name.clone(), survey.rule(name)?);
                    kept.push(ColumnRule { column, rule });
                    places.push(place);
                }
            }
        }
        if kept.is_empty() {
            return Err(no_features(&left_out));
        }
        notices.extend(left_out);
        let encoder = Encoder { columns: kept };
        let (groups, width) = (encoder.groups(), encoder.features().len());
        match groups.iter().max_by_key(|(_, range)| range.len()) {
            Some((widest, _)) if width > MAX_FEATURES => Err(messages::too_wide(width, widest)),
            _ => Ok((encoder, places)),
        }
    }
}

impl Survey {
    fn unfit(&self, name: &str, whole: bool, rows: usize) -> Option<Unfit> {
        match *self {
            Self::Text {
                present, distinct, ..
            } => screen::distinct_words(distinct, present),
            Self::Numbers { present: 0, .. } => Some(Unfit::Empty),
            Self::Numbers { low, high, .. } if low == high => Some(Unfit::Constant),
            Self::Numbers {
                present,
                low,
                high,
                distinct,
                ..
            } => {
                let all_differ = distinct as f64 >= ALL_DIFFER * present as f64;
                let distinct = || if all_differ { present } else { distinct };
                let is_key = whole && screen::is_key(name, (low, high), present, rows, distinct);
                is_key.then_some(Unfit::Identifier)
            }
        }
    }

    fn rule(self, name: &str) -> Result<Rule> {
        match self {
            Self::Numbers { infinite: 1.., .. } => Err(messages::infinite(name)),
            Self::Numbers { median, .. } => Ok(Rule::Number { fill: median }),
            Self::Text { distinct, .. } if distinct > MAX_CATEGORIES => {
                Err(too_many_categories(name, distinct))
            }
            Self::Text { categories, .. } => {
                let (categories, counts): (Vec<String>, Vec<usize>) =
                    categories.into_iter().unzip();
                categories
                    .iter()
                    .try_for_each(|one| messages::check_decoded(one))?;
                let fill = commonest(&counts);
                Ok(Rule::OneHot { categories, fill })
            }
        }
    }
}

impl Encoder {
    /// `gaps` has each column's in the training rows, then each column's in the test rows.
    pub(crate) fn notices_of(&self, gaps: &[Vec<Gaps>]) -> Vec<Notice> {
        let mut notices = Vec::new();
        for (side, training) in gaps.iter().zip([true, false]) {
            for (column, gaps) in self.columns.iter().zip(side) {
                notices.extend(column.notices(gaps, training));
            }
        }
        notices
    }
}
