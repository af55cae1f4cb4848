//! The schema of one training column.

use polars::prelude::{Column, DataType};
use serde::{Deserialize, Serialize};

use super::range::Range;
use crate::read::frame::Table;
use crate::read::token::Token;
use crate::read::values::{
    ColumnFormat, DecimalMark, Derivation, lenient, lenient_date, number, number_in, spelling,
    time, units, yes_no,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ColumnSchema {
    pub(super) column: String,
    #[serde(rename = "form")]
    pub(super) format: ColumnFormat,
    /// The tokens that meant a missing value in training, beyond the usual ones.
    pub(super) missing: Vec<String>,
    pub(super) range: Option<Range>,
    /// How it spelled yes and no, if it had both.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) yes_no: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) derivation: Option<Derivation>,
}

impl ColumnSchema {
    pub(super) fn of(table: &Table, column: &Column) -> Self {
        let (meta, range) = (table.origin().meta(column), Range::of(table, column));
        let is_zero_or_one = || match column.f64() {
            Ok(reals) => reals.iter().flatten().all(|real| real.fract() == 0.0),
            Err(_) => column.dtype() == &DataType::Int64,
        };
        let yes_no = match column.dtype() {
            DataType::Boolean => vec!["true".into(), "false".into()],
            _ if range == Some(Range::ZERO_TO_ONE) && is_zero_or_one() => {
                vec!["1".into(), "0".into()]
            }
            _ if yes_no::has_both(&meta.yes_no) => meta.yes_no,
            _ => Vec::new(),
        };
        Self {
            column: column.name().to_string(),
            format: meta.format,
            missing: [meta.missing, meta.invalid].concat(),
            range,
            yes_no,
            derivation: meta.derivation,
        }
    }

    /// The column's derivation, unless `table` has a derived column of that name too.
    pub(super) fn skipped_by(&self, table: &Table) -> Option<&Derivation> {
        let is_derived = |column| table.origin().meta(column).derivation.is_some();
        (self.derivation.as_ref()).filter(|_| !table.find(&self.column).is_some_and(is_derived))
    }

    /// Whether `cell` could be a value of this column.
    pub(super) fn admits(&self, cell: &str) -> bool {
        let is_missing = spelling::is_blank(cell)
            || lenient::is_bound(cell)
            || self.missing.iter().any(|code| code.trim() == cell);
        let is_number = |mark| units::parse(cell, mark).is_some();
        let is_date = |day_first| lenient_date::parse(cell, day_first, false).is_some();
        is_missing
            || yes_no::as_trained(cell, &self.yes_no).is_some()
            || match self.format {
                _ if self.format.holds_times() && time::micros(cell).is_some() => true,
                ColumnFormat::Numbers { .. } => DecimalMark::BOTH.into_iter().any(is_number),
                ColumnFormat::Dates { .. } => is_date(true) || is_date(false),
                ColumnFormat::Booleans => spelling::boolean(cell).is_some(),
                ColumnFormat::Text { .. } | ColumnFormat::Verbatim => true,
            }
    }

    /// A code such as -999 is also found as -999.0, unless training had that value.
    pub(super) fn is_missing(&self, token: &Token) -> bool {
        let has_its_value = |code: &str| {
            let ColumnFormat::Numbers { decimal, .. } = self.format else {
                return false;
            };
            let mark = decimal.unwrap_or(DecimalMark::Point);
            number::parse(code, mark).is_some_and(|code| {
                (token.stored_as_number || self.range.is_none_or(|range| !range.holds(code.value)))
                    && number_in(token, mark)
                        .is_some_and(|own| own.value == code.value && own.unit == code.unit)
            })
        };
        (self.missing.iter().map(|code| code.trim()))
            .any(|code| code == &*token.text || has_its_value(code))
    }
}
