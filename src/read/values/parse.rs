//! Parses a column's tokens into values, once its format is known.

use polars::prelude::*;

use super::inference::{RawColumn, mark_of, number_in};
use super::meta::{ColumnFormat, ColumnMeta, ParsedColumn};
use super::number::{DecimalMark, Number};
use super::original::{AS_SHOWN, KEPT, OriginalText, Style, style_of_number};
use super::{categories, date, lenient, lenient_date, number, spelling, time, units, yes_no};
use crate::read::messages::{self, ColumnNotice};
use crate::read::token::Token;

impl RawColumn {
    pub(crate) fn into_column(
        mut self,
        name: &str,
        mut format: ColumnFormat,
        mut notices: Vec<ColumnNotice>,
    ) -> ParsedColumn {
        let mut mark = DecimalMark::Point;
        let read = match format.holds_times() {
            true => time::seconds_in,
            false => number_in,
        };
        let (column, mut styles) = match &mut format {
            ColumnFormat::Numbers { decimal, .. } => {
                mark = decimal.unwrap_or(mark);
                let styles = self.styles(|token| {
                    number::plain(&token.text, mark_of(token, mark))
                        .map(|_| style_of_number(&token.text))
                });
                let numbers = self.parse(|token| read(token, mark));
                (self.numbers(name, numbers, &mut notices), styles)
            }
            ColumnFormat::Dates {
                day_first,
                timed,
                local,
                dotted_month_first,
            } => {
                if *dotted_month_first {
                    self.allow_dotted_month_first();
                }
                let day_first = day_first.unwrap_or(true);
                let micros =
                    self.parse(|token| lenient_date::parse(&token.text, day_first, *local));
                *timed |= (micros.iter().flatten()).any(|at| at % date::MICROS_PER_DAY != 0);
                (dates(&micros, &self.codes, *timed), self.styles(|_| None))
            }
            ColumnFormat::Booleans => {
                let values = self.parse(|token| spelling::boolean(&token.text));
                let rows = self.codes.iter().map(|&code| values[code as usize]);
                let column = BooleanChunked::from_iter_options(PlSmallStr::EMPTY, rows);
                (column.into_column(), self.styles(|_| None))
            }
            ColumnFormat::Verbatim => self.texts(&categories::verbatim(&self.tokens)),
            ColumnFormat::Text {
                categories: kept,
                normalized,
            } => {
                let mut texts = categories::without_missing(&self.tokens, kept);
                *normalized = categories::merge_spellings(
                    name,
                    &self.tokens,
                    &mut texts,
                    *normalized,
                    &mut notices,
                );
                self.texts(&texts)
            }
        };
        let yes_no = column.str().map(|_| yes_no::spellings(&self.tokens));
        for (index, text) in self.replaced.into_iter().rev() {
            (styles[index], self.tokens[index].text) = (KEPT, text);
        }
        let original = OriginalText::of(&self.tokens, styles, &self.codes, mark);
        let invalid = self.invalid.iter().map(|token| token.text.to_string());
        let meta = ColumnMeta {
            missing: self.missing,
            invalid: invalid.filter(|text| !lenient::is_bound(text)).collect(),
            yes_no: yes_no.unwrap_or_default(),
            lenient: self.lenient,
            notices,
            format,
            original: Some(original.into()),
            ..ColumnMeta::default()
        };
        (column.with_name(name.into()), meta)
    }

    /// The format of a column of numbers, with its decimal mark and its unit.
    pub(crate) fn number_format(
        &self,
        decimal: Option<DecimalMark>,
        unit: Option<String>,
    ) -> ColumnFormat {
        let typed = || self.values().filter(|token| !token.stored_as_number);
        let occurs = |sign: &char| typed().any(|token| units::narrow(&token.text).contains(*sign));
        ColumnFormat::Numbers {
            decimal,
            signs: ['.', ','].into_iter().filter(occurs).collect(),
            unit,
        }
    }

    /// Each token is kept in full unless it is empty or has a `shorter` style.
    fn styles(&self, shorter: impl Fn(&Token) -> Option<Style>) -> Vec<Style> {
        let style = |token: &Token| match token.text.is_empty() {
            true => AS_SHOWN,
            false => shorter(token).unwrap_or(KEPT),
        };
        self.tokens.iter().map(style).collect()
    }

    fn texts(&self, texts: &[Option<&str>]) -> (Column, Vec<Style>) {
        let style =
            |(token, text): (&Token, &Option<&str>)| match *token.text == *text.unwrap_or("") {
                true => AS_SHOWN,
                false => KEPT,
            };
        let styles = self.tokens.iter().zip(texts).map(style).collect();
        (categories::column(texts, &self.codes), styles)
    }

    fn numbers(
        &self,
        name: &str,
        mut numbers: Vec<Option<Number>>,
        notices: &mut Vec<ColumnNotice>,
    ) -> Column {
        let mut infinite = 0;
        for (token, number) in self.tokens.iter().zip(&mut numbers) {
            let taken = number.take_if(|number| number.value.is_infinite());
            infinite += taken.map_or(0, |_| token.count);
        }
        notices.extend((infinite > 0).then(|| messages::infinite(name, infinite)));
        let read = || numbers.iter().flatten();
        if read().next().is_some() && read().all(|number| number.whole.is_some()) {
            spread::<Int64Type>(&self.codes, |code| numbers[code]?.whole).into_column()
        } else {
            spread::<Float64Type>(&self.codes, |code| Some(numbers[code]?.value)).into_column()
        }
    }
}

fn dates(micros: &[Option<i64>], codes: &[u32], timed: bool) -> Column {
    if timed {
        let moments = spread::<Int64Type>(codes, |code| micros[code]);
        (moments.into_datetime(TimeUnit::Microseconds, None)).into_column()
    } else {
        let days = |code: usize| Some((micros[code]? / date::MICROS_PER_DAY) as i32);
        spread::<Int32Type>(codes, days).into_date().into_column()
    }
}

/// One value for each row, from one for each token.
fn spread<T: PolarsNumericType>(
    codes: &[u32],
    value: impl Fn(usize) -> Option<T::Native>,
) -> ChunkedArray<T> {
    let rows = codes.iter().map(|&code| value(code as usize));
    ChunkedArray::from_iter_options(PlSmallStr::EMPTY, rows)
}
