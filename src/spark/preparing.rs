//! Hands the summaries that Spark returns to the rules of `prep`.

use serde::Deserialize;

use super::messages;
use crate::base::{Notice, Result, SortShort};
use crate::prep::{DatePart, Encoder, Encoding, Prep, TimePart, WIDE, spelling_key};
use crate::prep::{EncodingChoice, NumericSummary, Screen, TextSummary};
use crate::prep::{check_target, check_trained, too_many_values};
use crate::prep::{no_features, no_rows, rows_without_target, split_and_test_table};
use crate::read::Table;

/// Spark counts distinct numbers to about 2%, so a count this near the rows means "all unique".
const ALL_UNIQUE: f64 = 0.94;

/// A [`Prep`], with its names found in a file's header.
pub(crate) struct Plan<'a> {
    prep: &'a Prep,
    /// The target, then the features.
    pub(crate) columns: Vec<String>,
    pub(crate) share: f64,
    stratified: bool,
    plain: Vec<String>,
    kept: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Integer,
    Number,
    Boolean,
    Date,
    Text,
    Nested,
}

#[derive(Deserialize)]
pub(crate) struct Column {
    pub(crate) kind: Kind,
    /// A cell that is no plain number or date, in a column that mostly holds them.
    pub(crate) unparsed: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct LabelCounts {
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
    threshold: Option<f64>,
}

pub(crate) struct Classes {
    pub(crate) names: Vec<String>,
    /// Each class as Spark spells it, with its threshold. A row trains if its random number is at
    /// most that.
    pub(crate) thresholds: Vec<(String, f64)>,
    pub(crate) positive: Option<usize>,
    pub(crate) rows: usize,
}

/// What a column holds in the training rows.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ColumnSummary {
    Numbers {
        #[serde(flatten)]
        finite: NumericSummary,
        infinite: usize,
        distinct: usize,
        /// Whether these vary, if the numbers are taken as days since 1970.
        hours: bool,
        weekdays: bool,
        months: bool,
    },
    Text(TextSummary),
}

impl Prep {
    /// The share of the file that trains, and whether it is taken class by class.
    pub(crate) fn share_on_spark(&self, has_test_file: bool) -> Result<(f64, bool)> {
        match (&self.split, has_test_file) {
            _ if self.test_table.is_some() => Err(messages::needs_loaded_rows("test_table")),
            _ if self.missing_label.is_some() => Err(messages::needs_loaded_rows("missing_label")),
            _ if !self.missing_codes.is_empty() => Err(messages::needs_loaded_rows("missing_in")),
            (Some(split), _) if split.group_column().is_some() => {
                Err(messages::groups_need_loaded_rows())
            }
            (Some(_), true) => Err(split_and_test_table()),
            (None, true) => Ok((1.0, false)),
            (split, false) => (split.clone().unwrap_or_default().by_draws()?)
                .ok_or_else(|| messages::needs_loaded_rows("split")),
        }
    }

    pub(crate) fn plan(&self, header: &Table, has_test_file: bool) -> Result<Plan<'_>> {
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
            stratified,
            plain: self.plain_columns(header)?,
            kept: self.kept_columns(header)?,
            prep: self,
        })
    }
}

impl Plan<'_> {
    pub(crate) fn target(&self) -> &str {
        &self.columns[0]
    }

    pub(crate) fn classes(
        &self,
        LabelCounts { distinct, labels }: LabelCounts,
        kind: Kind,
        notices: &mut Vec<Notice>,
    ) -> Result<Classes> {
        let target = self.target();
        let numeric = matches!(kind, Kind::Integer | Kind::Number);
        let mut found = Vec::new();
        for label in &labels {
            match &label.name {
                Some(name) => {
                    found.push((name, name.parse::<f64>().ok().filter(|_| numeric), label))
                }
                None => notices.push(rows_without_target(target, label.with_test_rows)),
            }
        }
        match distinct {
            _ if !labels.is_empty() => {}
            0 => return Err(no_rows()),
            _ => return Err(too_many_values(target, numeric, distinct)),
        }
        found.sort_short_by(|a, b| match (a.1, b.1) {
            (Some(a), Some(b)) => a.total_cmp(&b),
            _ => spelling_key(a.0).cmp(&spelling_key(b.0)),
        });
        let (mut names, mut thresholds, mut counts) = (Vec::new(), Vec::new(), Vec::new());
        for (spelling, number, label) in found {
            messages::check_decoded(spelling)?;
            let name = number.map_or(spelling.clone(), |number| number.to_string());
            let threshold = label
                .threshold
                .filter(|_| self.stratified)
                .unwrap_or(self.share);
            thresholds.push((spelling.clone(), threshold));
            names.push(name);
            counts.push(label.rows);
        }
        check_target(target, numeric, &names, &counts, |class| {
            messages::class_of_one_row(target, &names[class])
        })?;
        check_trained(target, &names, &counts)?;
        let positive = self.prep.positive_of(&names, &counts)?;
        Ok(Classes {
            names,
            thresholds,
            positive,
            rows: counts.iter().sum(),
        })
    }

    pub(crate) fn encoder(
        &self,
        columns: &[Column],
        summaries: Vec<ColumnSummary>,
        table_rows: usize,
    ) -> Result<(Encoder, Vec<Notice>)> {
        let screen = |name: &String| Screen {
            strict: self.prep.features.is_none() && !self.kept.contains(name),
            plain: &self.plain,
            table_rows,
        };
        let features = self.columns.iter().zip(columns).skip(1).zip(summaries);
        let (encoder, left_out) = Encoder::of(features.map(|((name, column), summary)| {
            (name, summary.screen(name, column.kind, &screen(name)))
        }))?;
        // No row is kept here, so only the width counts.
        match encoder.width() {
            width if width > WIDE => Err(messages::too_wide(width, encoder.widest())),
            _ => Ok((encoder, left_out)),
        }
    }
}

impl ColumnSummary {
    /// The screen's choice, and then the faults that loading a file would have met earlier.
    fn screen(self, name: &str, kind: Kind, screen: &Screen) -> Result<EncodingChoice> {
        match self {
            Self::Numbers {
                finite,
                infinite,
                distinct,
                hours,
                weekdays,
                months,
            } => {
                let all_unique = distinct as f64 >= ALL_UNIQUE * finite.present as f64;
                let distinct = || if all_unique { finite.present } else { distinct };
                match screen.numbers(name, &finite, kind == Kind::Integer, distinct) {
                    Ok(_) if infinite > 0 => Err(messages::infinite(name)),
                    Ok(Encoding::Number {
                        imputed,
                        has_indicator,
                        ..
                    }) if kind == Kind::Date => {
                        let varies = |part| match part {
                            TimePart::Hour => hours,
                            TimePart::Weekday => weekdays,
                        };
                        let mut parts = screen.time_parts(name, &finite, varies, distinct);
                        let has_month = screen.gives_month(name, &finite, || months);
                        parts.extend(has_month.then_some(DatePart::Month));
                        Ok(Ok(Encoding::Number {
                            imputed,
                            has_indicator,
                            parts,
                        }))
                    }
                    choice => Ok(choice),
                }
            }
            Self::Text(words) => {
                let choice = screen.text(name, words)?;
                if let Ok(Encoding::OneHot { categories, .. }) = &choice {
                    categories
                        .iter()
                        .try_for_each(|one| messages::check_decoded(one))?;
                }
                Ok(choice)
            }
        }
    }
}
