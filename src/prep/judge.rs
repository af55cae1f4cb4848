//! Chooses the rule of a loaded column. It adds to the screen's rules those that need the rows.

use polars::prelude::{Column, DataType};

use super::column::{self, Coded, Raw};
use super::data::Source;
use super::looks::kind_of_text;
use super::pieces::{self, Cut, Values};
use super::rates::{Rates, Target};
use super::rule::{Rule, TimePart};
use super::screen::{FEWEST_IDENTIFIERS, Numbers, Screen, Verdict, Words};
use super::{MAX_CATEGORIES, Unfit, doubts};
use crate::base::{Notice, Result};

/// A category with this many rows can teach something.
const COMMON: usize = 5;

pub(super) struct Judge<'a> {
    pub(super) screen: Screen<'a>,
    pub(super) rows: &'a [usize],
    pub(super) target: Target<'a>,
}

impl<'a> Judge<'a> {
    /// Judges by these training `rows` of `source`, which have these `labels`.
    pub(super) fn new(source: &'a Source, rows: &'a [usize], labels: &'a [usize]) -> Self {
        let table_rows = source.columns.first().map_or(0, |(_, raw)| match raw {
            Raw::Numbers(column) => column.len(),
            Raw::Text(coded) => coded.codes.len(),
        });
        let screen = Screen {
            strict: source.screened,
            plain: &source.plain,
            table_rows,
        };
        let target = Target {
            labels,
            classes: &source.classes,
            positive: source.positive,
        };
        Self {
            screen,
            rows,
            target,
        }
    }

    /// The column's rule, and any doubt about its values.
    pub(super) fn column(&self, name: &str, raw: &Raw) -> Result<(Verdict, Option<Notice>)> {
        match raw {
            Raw::Numbers(column) => self.numbers(name, column),
            Raw::Text(coded) => Ok((self.text(name, coded)?, None)),
        }
    }

    fn numbers(&self, name: &str, column: &Column) -> Result<(Verdict, Option<Notice>)> {
        let all = column::numbers(column)?;
        let mut values = Vec::with_capacity(self.rows.len());
        let (mut low, mut high) = (f64::MAX, f64::MIN);
        for value in (self.rows.iter().map(|&row| all[row])).filter(|v| !v.is_nan()) {
            (low, high) = (low.min(value), high.max(value));
            values.push(value);
        }
        let numbers = Numbers {
            present: values.len(),
            missing: self.rows.len() - values.len(),
            low,
            high,
            median: median(&mut values),
        };
        let whole = column.dtype() == &DataType::Int64;
        let mut verdict = (self.screen).numbers(name, &numbers, whole, || distinct(&values));
        let doubt = match (&mut verdict, column.dtype()) {
            (Ok(Rule::Number { parts, .. }), DataType::Date | DataType::Datetime(..)) => {
                let varies =
                    |part: TimePart| values.iter().any(|&day| part.of(day) != part.of(low));
                *parts = (self.screen).time_parts(name, &numbers, varies, || distinct(&values));
                None
            }
            (Ok(Rule::Number { .. }), _) => doubts::about(name, &values, &numbers, whole),
            _ => None,
        };
        Ok((verdict, doubt))
    }

    fn text(&self, name: &str, coded: &Coded) -> Result<Verdict> {
        let counts = coded.counts(self.rows.iter().copied());
        let values: Vec<(&str, usize)> = (coded.names.iter().map(String::as_str).zip(counts))
            .filter(|value| value.1 > 0)
            .collect();
        let present = values.iter().map(|value| value.1).sum();
        let listed = values.iter().take(MAX_CATEGORIES);
        let words = Words {
            present,
            missing: self.rows.len() - present,
            distinct: values.len(),
            categories: listed.map(|&(name, rows)| (name.into(), rows)).collect(),
        };
        let richer =
            (!self.screen.is_plain(name)).then(|| self.richer(name, coded, &values, &words));
        match richer.flatten() {
            Some(verdict) => Ok(verdict),
            None => self.screen.words(name, words),
        }
    }

    /// A better use of the column than a feature for each value, if there is one.
    fn richer(&self, name: &str, coded: &Coded, values: &Values, words: &Words) -> Option<Verdict> {
        let marked = self.screen.keeps_gaps(name, words.missing);
        let of_pieces = |(cut, pieces)| {
            Ok(Rule::Pieces {
                cut,
                pieces,
                marked,
            })
        };
        if values.len() < FEWEST_IDENTIFIERS {
            return pieces::ticks(values).map(of_pieces);
        }
        let kind = kind_of_text(name, values, words.hardly_repeat());
        let is_address = matches!(kind, Unfit::Emails | Unfit::Links | Unfit::Dates);
        if let Some(ticks) = (!is_address).then(|| pieces::ticks(values)).flatten() {
            return Some(of_pieces(ticks));
        }
        let share_of_rows = |wanted: fn(usize) -> bool| {
            let counts = values.iter().map(|value| value.1);
            counts.filter(|&rows| wanted(rows)).sum::<usize>() as f64 / words.present as f64
        };
        // The long names of a fixed list of categories repeat. What people write often does not.
        let is_written = kind == Unfit::FreeText || (kind == Unfit::Names && !self.screen.strict);
        if is_written && (words.mostly_differ() || share_of_rows(|rows| rows == 1) >= 0.2) {
            let common = pieces::common_words(values);
            if !common.is_empty() {
                return Some(of_pieces((Cut::Words, common)));
            }
        }
        let rates = || Ok(Rule::Rates(Rates::fit(coded, self.rows, self.target)));
        if self.screen.strict && words.mostly_differ() {
            // Values that all occur once or twice are more likely people than categories.
            let has_common = share_of_rows(|rows| rows >= COMMON) >= 0.1;
            return Some(if has_common { rates() } else { Err(kind) });
        }
        (values.len() > MAX_CATEGORIES).then(rates)
    }
}

fn distinct(values: &[f64]) -> usize {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted.chunk_by(|a, b| a == b).count()
}

fn median(values: &mut [f64]) -> f64 {
    if values.is_empty() {
        return f64::NAN;
    }
    let even = values.len().is_multiple_of(2);
    let (below, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    match even {
        true => middle.midpoint(below.iter().copied().fold(f64::MIN, f64::max)),
        false => middle,
    }
}
