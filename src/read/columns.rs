//! Turns gathered cells into typed columns.

use std::mem::take;

use polars::prelude::*;
use rayon::prelude::*;

use super::cells::{Cells, Plain, Word, Words};
use super::convention::Conventions;
use super::number::{Mark, Number, Shape};
use super::origin::Origin;
use super::survey::{Kind, Survey};
use super::written::{Form, Written};
use super::{Reader, date, labels, lenient, messages, names, periods, units};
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
    let finished: Vec<((Column, Written), Findings)> = (drafts.into_par_iter().enumerate())
        .map(|(place, draft)| {
            let name = names::or_numbered(&given[place], place);
            let mut findings = Findings::default();
            let column = match draft {
                Draft::Plain(plain) => from_plain(&name, plain, &conventions, &mut findings),
                Draft::Words(survey) => from_words(&name, survey, &conventions, &mut findings),
            };
            (column, findings)
        })
        .collect();
    let (mut columns, mut all_written) = (Vec::new(), Vec::new());
    for ((column, written), findings) in finished {
        origin.notices.extend_from_slice(&written.notices);
        all_written.push(written);
        origin.day_first = origin.day_first.or(findings.day_first);
        let new_mark = findings.mark.filter(|mark| !origin.marks.contains(mark));
        origin.marks.extend(new_mark);
        columns.push(column);
    }
    if columns.iter().all(Column::is_empty) {
        return Err(messages::no_rows(&origin.name));
    }
    let frame = names::assemble(&given, columns, origin)?;
    origin.keep_written(&frame, &given, all_written);
    Ok(frame)
}

/// What reading one column adds to the table's origin.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) notices: Vec<Notice>,
    pub(super) mark: Option<Mark>,
    pub(super) day_first: Option<bool>,
}

fn from_plain(
    name: &str,
    plain: Plain,
    conventions: &Conventions,
    found: &mut Findings,
) -> (Column, Written) {
    let Plain {
        mut values,
        mark,
        shape,
        transcript,
    } = plain;
    if shape == Shape::Decimal {
        conventions.only_mark(name, mark, found);
    }
    let missing = values.iter().any(|value| value.is_nan());
    let validity = missing.then(|| values.iter().map(|value| !value.is_nan()).collect());
    values.shrink_to_fit();
    let column = if shape == Shape::Whole {
        let values = values.into_iter().map(|value| value as i64).collect();
        Int64Chunked::from_vec_validity(name.into(), values, validity).into_column()
    } else {
        Float64Chunked::from_vec_validity(name.into(), values, validity).into_column()
    };
    let form = Form::Numbers {
        decimal: found.mark.or(conventions.usual_mark()),
        signs: found.mark.map(Mark::symbol).into_iter().collect(),
        unit: None,
    };
    let written = Written {
        plain: true,
        notices: take(&mut found.notices),
        ..Written::new(form, Some(transcript.shrunk()))
    };
    (column, written)
}

fn from_words(
    name: &str,
    survey: Survey,
    conventions: &Conventions,
    found: &mut Findings,
) -> (Column, Written) {
    let form = match survey.kind {
        Kind::Numbers(fits) => (conventions.mark(name, fits, &survey, found)).map(|mark| {
            let unit = numbers_reworded(name, &survey, mark, &mut found.notices);
            survey.number_form(found.mark.or(conventions.usual_mark()), unit)
        }),
        Kind::Dates(fits) => (conventions.day_first(name, fits, &survey, found)).map(|_| {
            let month = |(_, word): (usize, &Word)| {
                let date = date::iso(periods::month(&word.text)?);
                Some(messages::read_as_month(name, word, &date))
            };
            found.notices.extend(
                survey
                    .values()
                    .take_while(|_| survey.lenient)
                    .find_map(month),
            );
            Form::Dates {
                day_first: found.day_first.or(conventions.usual_day_first()),
                timed: false,
                local: false,
            }
        }),
        Kind::Booleans => Ok(Form::Booleans),
        Kind::Verbatim => return survey.into_column(name, Form::Verbatim, Vec::new()),
        Kind::Text => {
            let remark = survey.mixed_units(name).or_else(|| survey.stray(name));
            return as_text(name, survey, remark.into_iter().collect());
        }
    };
    let form = match form {
        Ok(form) => form,
        Err(doubt) => {
            let notices = vec![messages::left_in_doubt(name, &doubt)];
            let (column, written) = survey.into_column(name, Form::Verbatim, notices);
            return (
                column,
                Written {
                    doubt: Some(doubt),
                    ..written
                },
            );
        }
    };
    let mut notices: Vec<Notice> = survey.doubtful_missing(name).into_iter().collect();
    notices.append(&mut found.notices);
    let cells = survey.strays.iter().map(|word| word.count).sum();
    notices.extend((survey.strays.first()).map(|word| messages::strays_as_gaps(name, word, cells)));
    let has_offsets = matches!(form, Form::Dates { .. })
        && survey
            .values()
            .any(|(_, word)| periods::has_offset(&word.text));
    let (column, mut written) = survey.into_column(name, form, notices);
    // The table has those times in UTC, and models learn from them as they were written.
    if let Form::Dates { local, .. } = &mut written.form {
        *local = has_offsets;
    }
    (column, written)
}

pub(super) fn as_text(name: &str, survey: Survey, mut notices: Vec<Notice>) -> (Column, Written) {
    let labels = labels::kept_as_labels(name, &survey.words, &mut notices);
    let (column, written) = survey.into_column(name, Form::Text { labels }, notices);
    (
        column,
        Written {
            lenient: false,
            ..written
        },
    )
}

/// Tells of the first number that was not written as one, and returns the column's unit.
fn numbers_reworded(
    name: &str,
    survey: &Survey,
    mark: Mark,
    notices: &mut Vec<Notice>,
) -> Option<String> {
    let is_plain = |text: &str| text.bytes().all(|byte| b"0123456789.,-".contains(&byte));
    let unit = |text: &str| (!is_plain(text)).then(|| units::of(text))?;
    let is_reworded = |text: &str| {
        lenient::is_padded(text) || unit(text).is_some() || units::narrow(text) != text
    };
    let words = || survey.values().map(|(_, word)| word);
    let word = words().find(|word| is_reworded(&word.text))?;
    notices.push(messages::read_as_number(
        name,
        word,
        number_in(word, mark)?.value,
    ));
    words().find_map(|word| unit(&word.text))
}

pub(super) fn mark_of(word: &Word, column_mark: Mark) -> Mark {
    match word.stored_as_number {
        true => Mark::Point,
        false => column_mark,
    }
}

pub(super) fn number_in(word: &Word, mark: Mark) -> Option<Number> {
    units::parse(&word.text, mark_of(word, mark))
}
