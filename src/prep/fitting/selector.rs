//! Chooses the encoding of a loaded column. To the screen's encodings it adds those that need the
//! rows: multi-hot encoding, bag of words and target encoding.

use polars::prelude::{Column, DataType};

use crate::base::Result;
use crate::prep::common::limits::MAX_CATEGORIES;
use crate::prep::common::{Categorical, FeatureColumn, median, numbers, unique};
use crate::prep::encoders::{
    DatePart, Encoding, MultiHotEncoder, Target, TargetEncoder, ValueCounts,
};
use crate::prep::screening::{
    DropReason, EncodingChoice, FEWEST_IDENTIFIERS, NumericSummary, Screen, TextSummary, Warning,
    find_sentinels, holds_codes, kind_of_text,
};

/// A category with this many rows can teach something.
const COMMON: usize = 5;
/// Fewer numbers than this say nothing about codes or sentinels.
const FEWEST_TO_WARN: usize = 10;

/// A column's encoding, and any warning about its values.
type Selection = (EncodingChoice, Option<Warning>);

pub(super) struct EncodingSelector<'a> {
    pub(super) screen: Screen<'a>,
    /// The training rows.
    pub(super) rows: &'a [usize],
    pub(super) target: Target<'a>,
}

impl EncodingSelector<'_> {
    pub(super) fn select(&self, name: &str, column: &FeatureColumn) -> Result<Selection> {
        match column {
            FeatureColumn::Numbers(column) => self.numbers(name, column),
            FeatureColumn::Text(column) => Ok((self.text(name, column)?, None)),
        }
    }

    pub(super) fn target_encoding(&self, column: &Categorical) -> Encoding {
        Encoding::Target(TargetEncoder::fit(column, self.rows, self.target))
    }

    fn numbers(&self, name: &str, column: &Column) -> Result<Selection> {
        let all = numbers(column)?;
        let mut values = Vec::with_capacity(self.rows.len());
        let (mut low, mut high) = (f64::MAX, f64::MIN);
        for value in (self.rows.iter().map(|&row| all[row])).filter(|v| !v.is_nan()) {
            (low, high) = (low.min(value), high.max(value));
            values.push(value);
        }
        let summary = NumericSummary {
            present: values.len(),
            missing: self.rows.len() - values.len(),
            low,
            high,
            median: median(&mut values),
        };
        let whole = column.dtype() == &DataType::Int64;
        let distinct = || unique(&values).len();
        let mut choice = self.screen.numbers(name, &summary, whole, distinct);
        let warning = match (&mut choice, column.dtype()) {
            (Ok(Encoding::Number { parts, .. }), DataType::Date | DataType::Datetime(..)) => {
                let varies =
                    |part: DatePart| values.iter().any(|&day| part.of(day) != part.of(low));
                let time_varies = |part| varies(DatePart::Time(part));
                *parts = self
                    .screen
                    .time_parts(name, &summary, time_varies, distinct);
                let has_month = self
                    .screen
                    .gives_month(name, &summary, || varies(DatePart::Month));
                parts.extend(has_month.then_some(DatePart::Month));
                None
            }
            (Ok(Encoding::Number { .. }), _) if values.len() >= FEWEST_TO_WARN => {
                match whole && holds_codes(name, &values, &summary) {
                    true => Some(Warning::Codes),
                    false => find_sentinels(&values, &summary).map(Warning::Sentinels),
                }
            }
            _ => None,
        };
        Ok((choice, warning))
    }

    fn text(&self, name: &str, column: &Categorical) -> Result<EncodingChoice> {
        let counts = column.counts(self.rows.iter().copied());
        let values = column.categories.iter().map(String::as_str).zip(counts);
        let values = Vec::from_iter(values.filter(|value| value.1 > 0));
        let present = values.iter().map(|value| value.1).sum();
        let listed = values.iter().take(MAX_CATEGORIES);
        let summary = TextSummary {
            present,
            missing: self.rows.len() - present,
            distinct: values.len(),
            categories: listed.map(|&(name, rows)| (name.into(), rows)).collect(),
        };
        if !self.screen.is_plain(name)
            && let Some(choice) = self.instead_of_one_hot(name, column, &values, &summary)
        {
            return Ok(choice);
        }
        self.screen.text(name, summary)
    }

    fn instead_of_one_hot(
        &self,
        name: &str,
        column: &Categorical,
        values: &ValueCounts,
        summary: &TextSummary,
    ) -> Option<EncodingChoice> {
        use DropReason::{Dates, Emails, FreeText, Links, Names};
        let has_indicator = self.screen.indicates_missing(name, summary.missing);
        let multi_hot = |encoder| Ok(Encoding::MultiHot(encoder));
        let lists = || MultiHotEncoder::fit_lists(values, has_indicator).map(multi_hot);
        if values.len() < FEWEST_IDENTIFIERS {
            return lists();
        }
        let kind = kind_of_text(name, values, summary.hardly_repeat());
        if !matches!(kind, Emails | Links | Dates)
            && let Some(choice) = lists()
        {
            return Some(choice);
        }
        let share_of_rows = |wanted: fn(usize) -> bool| {
            let counts = values.iter().map(|value| value.1);
            counts.filter(|&rows| wanted(rows)).sum::<usize>() as f64 / summary.present as f64
        };
        // The long names of a fixed list of categories repeat. What people write often does not.
        if (kind == FreeText || (kind == Names && !self.screen.strict))
            && (summary.mostly_differ() || share_of_rows(|rows| rows == 1) >= 0.2)
            && let Some(bag_of_words) = MultiHotEncoder::fit_words(values, has_indicator)
        {
            return Some(multi_hot(bag_of_words));
        }
        let target = || self.target_encoding(column);
        if self.screen.strict && summary.mostly_differ() {
            // Values that all occur once or twice are more likely people than categories.
            let has_common = share_of_rows(|rows| rows >= COMMON) >= 0.1;
            return Some(has_common.then(target).ok_or(kind));
        }
        (values.len() > MAX_CATEGORIES).then(target).map(Ok)
    }
}
