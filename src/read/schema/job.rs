//! Tests one column of a new file against its training schema.

use polars::prelude::Column;
use polars::prelude::DataType::{self, Boolean, Date, Datetime, Float64, Int64};

use super::column::ColumnSchema;
use crate::base::{Error, Result};
use crate::read::frame::Origin;
use crate::read::messages::{self, ColumnNotice};
use crate::read::token::Token;
use crate::read::values::{
    ColumnFormat, ColumnMeta, DecimalMark, Fits, Inferred, RawColumn, lenient, lenient_date,
    number_in, spelling, time, yes_no,
};

/// One column that is being read again.
pub(super) struct Job<'a> {
    pub(super) trained: &'a ColumnSchema,
    pub(super) column: &'a Column,
    pub(super) loaded: ColumnMeta,
    /// `None` when reading it again would change nothing.
    pub(super) raw: Option<RawColumn>,
    pub(super) error: Option<Error>,
    pub(super) notices: Vec<ColumnNotice>,
}

/// The conventions that the file shows in place of the training file's.
pub(super) struct FileConventions {
    pub(super) mark: Option<DecimalMark>,
    pub(super) day_first: Option<bool>,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        trained: &'a ColumnSchema,
        column: &'a Column,
        origin: &Origin,
    ) -> Result<Self> {
        let (loaded, options) = (origin.meta(column), &origin.options);
        let mut job = Self {
            trained,
            column,
            loaded,
            raw: None,
            error: None,
            notices: Vec::new(),
        };
        if job.is_as_trained() && !job.may_spell_yes_no_otherwise() {
            return Ok(job);
        }
        let mut raw = job.loaded.raw(column)?;
        (raw.tokens.iter_mut()).for_each(|token| token.line += origin.rows_before as u64);
        raw.mark_missing(|token| trained.is_missing(token));
        if let Some((written, meant)) = raw.match_yes_no(&trained.yes_no) {
            (job.notices).push(messages::yes_no_matched(column.name(), &written, &meant));
        }
        let kind = match trained.format {
            _ if trained.format.holds_times() => {
                let seconds = |token: &Token, ()| time::seconds_in(token, DecimalMark::Point);
                fit(&mut raw, [(); 2], seconds).map(|_| Inferred::Times)
            }
            ColumnFormat::Numbers { decimal, .. } => {
                let first = decimal.unwrap_or(DecimalMark::Point);
                fit(&mut raw, [first, first.other()], number_in).map(Inferred::Numbers)
            }
            ColumnFormat::Dates {
                day_first,
                dotted_month_first,
                ..
            } => {
                raw.dotted_month_first = dotted_month_first
                    || (raw.has_dotted_dates()
                        && (options.day_first == Some(false) || raw.shows_dotted_month_first()));
                if raw.dotted_month_first {
                    raw.allow_dotted_month_first();
                }
                let first = day_first.unwrap_or(true);
                let date = |token: &Token, order| lenient_date::parse(&token.text, order, false);
                fit(&mut raw, [first, !first], date).map(Inferred::Dates)
            }
            ColumnFormat::Booleans => {
                let truth = |token: &Token, ()| spelling::boolean(&token.text);
                fit(&mut raw, [(); 2], truth).map(|_| Inferred::Booleans)
            }
            ColumnFormat::Text { .. } | ColumnFormat::Verbatim => Ok(Inferred::Text),
        };
        let dtype = column.dtype();
        // True is 1, and a date is a number of days.
        let converts = match trained.format {
            ColumnFormat::Booleans => matches!(dtype, Int64 | Float64),
            ColumnFormat::Numbers { .. } => matches!(dtype, Boolean | Date | Datetime(..)),
            _ => false,
        };
        match kind {
            Ok(kind) => raw.kind = kind,
            Err(_) if converts => return Ok(job),
            Err(indices) => {
                let tokens = Vec::from_iter(indices.into_iter().map(|index| &raw.tokens[index]));
                let noun = trained.format.noun();
                job.error = Some(messages::not_as_trained(column.name(), noun, &tokens));
            }
        }
        job.raw = Some(raw);
        Ok(job)
    }

    fn may_spell_yes_no_otherwise(&self) -> bool {
        let trained = &self.trained.yes_no;
        let differs = |own: &String| yes_no::as_trained(own, trained).is_some();
        !trained.is_empty()
            && match (&self.trained.format, self.column.dtype()) {
                (ColumnFormat::Numbers { .. }, Int64 | Float64)
                | (ColumnFormat::Booleans, Boolean) => false,
                (_, DataType::String) => self.loaded.yes_no.iter().any(differs),
                _ => true,
            }
    }

    fn is_as_trained(&self) -> bool {
        let (loaded, dtype) = (&self.loaded, self.column.dtype());
        let typed = loaded.original.is_none() && dtype != &DataType::String;
        let no_codes = self.trained.missing.is_empty();
        match (&self.trained.format, &loaded.format) {
            (ColumnFormat::Numbers { .. }, ColumnFormat::Numbers { .. }) if typed => no_codes,
            (ColumnFormat::Dates { timed: true, .. }, _) if typed => dtype != &Date,
            _ if typed => true,
            (
                ColumnFormat::Numbers { decimal: then, .. },
                ColumnFormat::Numbers { decimal, signs, .. },
            ) => {
                let same_mark = signs.is_empty() || then.is_none() || then == decimal;
                no_codes && loaded.plain && same_mark
            }
            (text @ (ColumnFormat::Text { .. } | ColumnFormat::Verbatim), own) => {
                no_codes && text == own && loaded.error.is_none()
            }
            _ => false,
        }
    }

    pub(super) fn detected_mark(&self) -> Option<(DecimalMark, Option<DecimalMark>)> {
        if !matches!(self.trained.format, ColumnFormat::Numbers { .. }) {
            return None;
        }
        let trained = self.trained.format.decimal();
        match (self.raw.as_ref().map(|one| one.kind), &self.loaded.format) {
            (Some(Inferred::Numbers(Fits::Only(mark))), _) => Some((mark, trained)),
            (None, ColumnFormat::Numbers { decimal, signs, .. }) if !signs.is_empty() => {
                Some(((*decimal)?, trained))
            }
            _ => None,
        }
    }

    pub(super) fn detected_order(&self) -> Option<(bool, Option<bool>)> {
        match self.raw.as_ref()?.kind {
            Inferred::Dates(Fits::Only(own)) => Some((own, self.trained.format.day_first())),
            _ => None,
        }
    }
}

/// Which conventions read the column, after its few invalid values become missing values. If they
/// are not few, the error has their indices.
fn fit<C: Copy, V: PartialEq>(
    raw: &mut RawColumn,
    conventions: [C; 2],
    read: impl Fn(&Token, C) -> Option<V>,
) -> Result<Fits<C>, Vec<usize>> {
    if let Some(fits) = raw.fits(conventions, &read) {
        return Ok(fits);
    }
    let fits = |token: &Token, convention| read(token, convention).is_some();
    let invalid = (raw.fewest_mismatches(conventions, usize::MAX, fits)).unwrap_or_default();
    let tokens = (invalid.iter()).filter(|&&index| !lenient::is_bound(&raw.tokens[index].text));
    let cells: usize = tokens.clone().map(|&index| raw.tokens[index].count).sum();
    if cells > raw.max_invalid() {
        return Err(tokens.copied().collect());
    }
    raw.coerce_to_missing(&invalid);
    Ok(raw.fits(conventions, read).unwrap_or(Fits::Both))
}
