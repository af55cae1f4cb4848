//! Reads a table's cells again, as the training file's were read.

use polars::prelude::{Column, DataType};
use rayon::prelude::*;

use super::Reading;
use crate::base::{Error, Result};
use crate::read::cells::Word;
use crate::read::columns::number_in;
use crate::read::convention::unanimous;
use crate::read::number::{self, Mark};
use crate::read::survey::{Fits, Kind, Survey};
use crate::read::written::{Form, Written};
use crate::read::{Reader, Table, lenient, messages, periods, spelling};

/// One column on its way.
pub(super) struct Job<'a> {
    pub(super) trained: &'a Reading,
    pub(super) column: &'a Column,
    pub(super) loaded: Written,
    /// `None` when reading it again would change nothing.
    survey: Option<Survey>,
    fault: Option<Error>,
}

/// The conventions that the file shows in place of the training file's.
pub(super) struct Shown {
    pub(super) mark: Option<Mark>,
    pub(super) day_first: Option<bool>,
}

pub(super) fn columns(
    table: &Table,
    pairs: &[(&Reading, &Column)],
) -> Result<Vec<(Column, Written)>> {
    let jobs = (pairs.par_iter())
        .map(|&(trained, column)| Job::new(trained, column, table.written(column)))
        .collect::<Result<Vec<_>>>()?;
    let shown = Shown {
        mark: other_convention(jobs.iter().filter_map(Job::shown_mark)),
        day_first: other_convention(jobs.iter().filter_map(Job::shown_order)),
    };
    let finish = |job: Job| job.finish(&table.origin().asked, &shown);
    Ok(jobs.into_par_iter().filter_map(finish).collect())
}

/// What all the columns show, if some had the opposite in training. Each gives those two.
fn other_convention<C: Copy + PartialEq>(votes: impl Iterator<Item = (C, Option<C>)>) -> Option<C> {
    let (shown, trained): (Vec<C>, Vec<Option<C>>) = votes.unzip();
    unanimous(&shown).filter(|now| trained.iter().flatten().any(|then| then != now))
}

impl<'a> Job<'a> {
    fn new(trained: &'a Reading, column: &'a Column, loaded: Written) -> Result<Self> {
        let mut job = Self {
            trained,
            column,
            loaded,
            survey: None,
            fault: None,
        };
        if job.is_as_trained() {
            return Ok(job);
        }
        let mut survey = Survey::of(job.loaded.words(column)?, &job.loaded.missing);
        survey.set_aside(|word| job.was_a_gap(word));
        let kind = match trained.form {
            Form::Numbers { decimal, .. } => {
                let first = decimal.unwrap_or(Mark::Point);
                fit(&mut survey, [first, first.other()], number_in).map(Kind::Numbers)
            }
            Form::Dates { day_first, .. } => {
                let first = day_first.unwrap_or(true);
                let date = |word: &Word, order| periods::parse(&word.text, order, false);
                fit(&mut survey, [first, !first], date).map(Kind::Dates)
            }
            Form::Booleans => {
                let truth = |word: &Word, ()| spelling::boolean(&word.text);
                fit(&mut survey, [(); 2], truth).map(|_| Kind::Booleans)
            }
            Form::Text { .. } | Form::Verbatim => Ok(Kind::Text),
        };
        match (kind, &trained.form, column.dtype()) {
            (Ok(kind), ..) => survey.kind = kind,
            // True is 1, and a date a number of days.
            (Err(_), Form::Booleans, DataType::Int64 | DataType::Float64)
            | (
                Err(_),
                Form::Numbers { .. },
                DataType::Boolean | DataType::Date | DataType::Datetime(..),
            ) => {
                return Ok(job);
            }
            (Err(place), form, _) => {
                let word = &survey.words[place];
                job.fault = Some(messages::not_as_trained(column.name(), form, word));
            }
        }
        job.survey = Some(survey);
        Ok(job)
    }

    fn is_as_trained(&self) -> bool {
        let (loaded, dtype) = (&self.loaded, self.column.dtype());
        let typed = loaded.transcript.is_none() && dtype != &DataType::String;
        let no_codes = self.trained.missing.is_empty();
        match (&self.trained.form, &loaded.form) {
            (Form::Numbers { .. }, Form::Numbers { .. }) if typed => no_codes,
            (Form::Dates { timed: true, .. }, _) if typed => dtype != &DataType::Date,
            _ if typed => true,
            (
                Form::Numbers { decimal, .. },
                Form::Numbers {
                    decimal: own,
                    signs,
                    ..
                },
            ) => {
                no_codes
                    && loaded.plain
                    && (signs.is_empty() || decimal.is_none() || decimal == own)
            }
            (text @ (Form::Text { .. } | Form::Verbatim), own) => {
                no_codes && text == own && loaded.doubt.is_none()
            }
            _ => false,
        }
    }

    /// A code such as -999 is also found as -999.0, unless training had that value.
    fn was_a_gap(&self, word: &Word) -> bool {
        let Reading {
            missing,
            form,
            range,
            ..
        } = self.trained;
        let has_its_value = |code: &str| {
            let Form::Numbers { decimal, .. } = form else {
                return false;
            };
            let mark = decimal.unwrap_or(Mark::Point);
            number::parse(code, mark).is_some_and(|code| {
                (word.stored_as_number || range.is_none_or(|range| !range.holds(code.value)))
                    && number_in(word, mark)
                        .is_some_and(|own| own.value == code.value && own.unit == code.unit)
            })
        };
        (missing.iter().map(|code| code.trim()))
            .any(|code| code == &*word.text || has_its_value(code))
    }

    fn shown_mark(&self) -> Option<(Mark, Option<Mark>)> {
        let Form::Numbers {
            decimal: trained, ..
        } = self.trained.form
        else {
            return None;
        };
        match (self.survey.as_ref().map(|one| one.kind), &self.loaded.form) {
            (Some(Kind::Numbers(Fits::Only(mark))), _) => Some((mark, trained)),
            (None, Form::Numbers { decimal, signs, .. }) if !signs.is_empty() => {
                Some(((*decimal)?, trained))
            }
            _ => None,
        }
    }

    fn shown_order(&self) -> Option<(bool, Option<bool>)> {
        match (self.survey.as_ref()?.kind, &self.trained.form) {
            (Kind::Dates(Fits::Only(own)), Form::Dates { day_first, .. }) => {
                Some((own, *day_first))
            }
            _ => None,
        }
    }

    fn finish(mut self, asked: &Reader, shown: &Shown) -> Option<(Column, Written)> {
        let (survey, name) = (self.survey.take()?, self.column.name().as_str());
        let mut notices = Vec::new();
        if let [first, ..] = &survey.strays[..] {
            let cells = survey.strays.iter().map(|word| word.count).sum();
            notices.push(messages::new_strays(name, first, cells));
        }
        let form = match (self.fault.take(), survey.kind) {
            (Some(fault), _) => Err(fault),
            (_, Kind::Numbers(fits)) => {
                self.numbers(&survey, fits, asked.mark(), shown, &mut notices)
            }
            (_, Kind::Dates(fits)) => {
                self.dates(&survey, fits, asked.day_first, shown, &mut notices)
            }
            _ => Ok(self.trained.form.clone()),
        };
        let doubt = form.as_ref().err().cloned();
        let (column, written) = survey.into_column(name, form.unwrap_or(Form::Verbatim), notices);
        Some((
            column,
            Written {
                doubt,
                ..written.in_place_of(&self.loaded)
            },
        ))
    }
}

/// Which conventions read the column, once its few strays are set aside. If they are not few, the
/// place of the first.
fn fit<C: Copy, V: PartialEq>(
    survey: &mut Survey,
    conventions: [C; 2],
    read: impl Fn(&Word, C) -> Option<V>,
) -> Result<Fits<C>, usize> {
    if let Some(fits) = survey.fits(conventions, &read) {
        return Ok(fits);
    }
    let fits = |word: &Word, convention| read(word, convention).is_some();
    let strays = (survey.fewest_misfits(conventions, usize::MAX, fits)).unwrap_or_default();
    let words = (strays.iter()).filter(|&&place| !lenient::is_bound(&survey.words[place].text));
    let cells: usize = words.clone().map(|&place| survey.words[place].count).sum();
    if let Some(&first) = words.clone().next().filter(|_| cells > survey.rare()) {
        return Err(first);
    }
    survey.set_strays_aside(&strays);
    Ok(survey.fits(conventions, read).unwrap_or(Fits::Agree))
}
