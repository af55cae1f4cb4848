//! Turns gathered cells into typed columns.

use polars::prelude::*;
use rayon::prelude::*;

use super::cells::{Cells, Plain, Word, Words};
use super::convention::Conventions;
use super::number::{Mark, Number, Shape};
use super::origin::Origin;
use super::survey::{Kind, Survey};
use super::{Reader, date, labels, messages, names, number, spelling};
use crate::base::{Notice, Result};

/// A column whose type is known, though perhaps not yet how its values are written.
pub(super) enum Draft {
    Plain(Plain),
    Words(Survey),
}

pub(super) fn build(
    given: Vec<String>,
    cells: Vec<Cells>,
    reader: &Reader,
    origin: &mut Origin,
) -> Result<DataFrame> {
    let drafts: Vec<Draft> = (cells.into_par_iter().zip(&given))
        .map(|(cells, name)| match cells {
            Cells::Plain(plain) => Draft::Plain(plain),
            Cells::Words(words) => Draft::Words(Survey::new(name, words, reader)),
            Cells::Skipped => Draft::Words(Survey::new(name, Words::default(), reader)),
        })
        .collect();
    let conventions = Conventions::of(&drafts, reader, origin);
    let finished: Vec<Result<(Column, Findings)>> = (drafts.into_par_iter().enumerate())
        .map(|(place, draft)| {
            let name = names::or_numbered(&given[place], place);
            let mut findings = Findings::default();
            let column = match draft {
                Draft::Plain(plain) => from_plain(&name, plain, &conventions, &mut findings),
                Draft::Words(survey) => from_words(&name, survey, &conventions, &mut findings)?,
            };
            Ok((column, findings))
        })
        .collect();
    let mut columns = Vec::new();
    for outcome in finished {
        let (column, findings) = outcome?;
        origin.notices.extend(findings.notices);
        origin.day_first = origin.day_first.or(findings.day_first);
        let new_mark = findings.mark.filter(|mark| !origin.marks.contains(mark));
        origin.marks.extend(new_mark);
        columns.push(column);
    }
    if columns.iter().all(Column::is_empty) {
        return Err(messages::no_rows(&origin.name));
    }
    names::assemble(&given, columns, origin)
}

/// What reading one column adds to the table's origin.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) notices: Vec<Notice>,
    pub(super) mark: Option<Mark>,
    pub(super) day_first: Option<bool>,
}

fn from_plain(name: &str, plain: Plain, conventions: &Conventions, found: &mut Findings) -> Column {
    let Plain {
        mut values,
        mark,
        shape,
    } = plain;
    if shape == Shape::Decimal {
        conventions.only_mark(name, mark, found);
    }
    let missing = values.iter().any(|value| value.is_nan());
    let validity = missing.then(|| values.iter().map(|value| !value.is_nan()).collect());
    values.shrink_to_fit();
    if shape == Shape::Whole {
        let values = values.into_iter().map(|value| value as i64).collect();
        Int64Chunked::from_vec_validity(name.into(), values, validity).into_column()
    } else {
        Float64Chunked::from_vec_validity(name.into(), values, validity).into_column()
    }
}

fn from_words(
    name: &str,
    survey: Survey,
    conventions: &Conventions,
    found: &mut Findings,
) -> Result<Column> {
    if !matches!(survey.kind, Kind::Text | Kind::Verbatim) {
        found.notices.extend(survey.doubtful_missing(name));
    }
    let column = match survey.kind {
        Kind::Numbers(readings) => {
            let mark = conventions.mark(name, readings, &survey, found)?;
            numbers(&survey, mark, name, &mut found.notices)
        }
        Kind::Dates(readings) => {
            let day_first = conventions.day_first(name, readings, &survey, found)?;
            dates(&survey, day_first)
        }
        Kind::Booleans => {
            let values = survey.parse(|word| spelling::boolean(&word.text));
            let rows = survey.codes.iter().map(|&code| values[code as usize]);
            BooleanChunked::from_iter_options(PlSmallStr::EMPTY, rows).into_column()
        }
        Kind::Verbatim => labels::column(&labels::verbatim(&survey.words), &survey.codes),
        Kind::Text => {
            found.notices.extend(survey.stray(name));
            let mut texts = labels::verbatim(&survey.words);
            labels::drop_missing(name, &survey.words, &mut texts, &mut found.notices);
            labels::merge_cases(name, &survey.words, &mut texts, &mut found.notices);
            labels::column(&texts, &survey.codes)
        }
    };
    Ok(column.with_name(name.into()))
}

pub(super) fn number_in(word: &Word, mark: Mark) -> Option<Number> {
    let mark = if word.stored_as_number {
        Mark::Point
    } else {
        mark
    };
    number::parse(&word.text, mark)
}

fn numbers(survey: &Survey, mark: Mark, name: &str, notes: &mut Vec<Notice>) -> Column {
    let numbers = survey.parse(|word| number_in(word, mark));
    let read = || (survey.words.iter().zip(&numbers)).filter_map(|(word, n)| Some((word, (*n)?)));
    let is_padded = |text: &str| matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let reworded = |(word, n): &(&Word, Number)| n.unit.is_some() || is_padded(&word.text);
    if let Some((word, number)) = read().find(reworded) {
        notes.push(messages::read_as_number(name, word, number.value));
    }
    if read().next().is_some() && read().all(|(_, number)| number.whole.is_some()) {
        spread::<Int64Type>(&survey.codes, |code| numbers[code]?.whole).into_column()
    } else {
        spread::<Float64Type>(&survey.codes, |code| Some(numbers[code]?.value)).into_column()
    }
}

fn dates(survey: &Survey, day_first: bool) -> Column {
    let micros = survey.parse(|word| date::parse(&word.text, day_first));
    if micros
        .iter()
        .flatten()
        .all(|micros| micros % date::MICROS_PER_DAY == 0)
    {
        let days = |code: usize| Some((micros[code]? / date::MICROS_PER_DAY) as i32);
        spread::<Int32Type>(&survey.codes, days)
            .into_date()
            .into_column()
    } else {
        let moments = spread::<Int64Type>(&survey.codes, |code| micros[code]);
        moments
            .into_datetime(TimeUnit::Microseconds, None)
            .into_column()
    }
}

/// One value for each row, from one for each distinct word.
fn spread<T: PolarsNumericType>(
    codes: &[u32],
    value: impl Fn(usize) -> Option<T::Native>,
) -> ChunkedArray<T> {
    let rows = codes.iter().map(|&code| value(code as usize));
    ChunkedArray::from_iter_options(PlSmallStr::EMPTY, rows)
}
