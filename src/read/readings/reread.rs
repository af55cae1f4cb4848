//! Reads a table's cells again, as the training file's were read.
//!
//! Where a cell can be read in two ways, the user's option comes first, then another convention
//! that the file plainly shows, and then the training file's.

use polars::prelude::{Column, DataType};
use rayon::prelude::*;

use super::Reading;
use crate::base::{Error, Notice, Result};
use crate::read::cells::Word;
use crate::read::columns::number_in;
use crate::read::convention::unanimous;
use crate::read::number::{self, Mark};
use crate::read::survey::{Fits, Kind, Survey};
use crate::read::written::{Form, Written};
use crate::read::{Reader, Table, date, lenient, messages, periods, spelling};

/// One column on its way.
struct Job<'a> {
    trained: &'a Reading,
    column: &'a Column,
    loaded: Written,
    /// `None` when reading it again would change nothing.
    survey: Option<Survey>,
    fault: Option<Error>,
}

/// The conventions that the file shows in place of the training file's.
struct Shown {
    mark: Option<Mark>,
    day_first: Option<bool>,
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

    fn numbers(
        &self,
        survey: &Survey,
        fits: Fits<Mark>,
        asked: Option<Mark>,
        shown: &Shown,
        notices: &mut Vec<Notice>,
    ) -> Result<Form> {
        let name = self.column.name();
        let Form::Numbers {
            decimal: trained,
            signs,
            unit,
        } = &self.trained.form
        else {
            return Ok(self.trained.form.clone());
        };
        let mark = match fits {
            Fits::Agree => *trained,
            Fits::Only(mark) => Some(mark),
            Fits::Differ(place) => {
                // A sign that the training column never had is settled by the sizes that it gives.
                let is_new = !survey.words[place].text.contains(|c| signs.contains(c));
                let by_size = || is_new.then(|| self.mark_by_size(survey))?;
                let own = match &self.loaded.form {
                    Form::Numbers { decimal, .. } => *decimal,
                    _ => None,
                };
                let mark = asked.or(shown.mark).or_else(by_size).or(*trained).or(own);
                if let (None, Some(doubt)) = (mark, &self.loaded.doubt) {
                    return Err(doubt.clone());
                }
                mark.or(Some(Mark::Point))
            }
        };
        let guessed = matches!(fits, Fits::Differ(_)) && trained.is_none();
        if let Some(mark) = mark.filter(|&mark| asked != Some(mark))
            && (*trained == Some(mark.other()) || guessed)
            && let Some((word, number)) = telling(survey, [mark, mark.other()], number_in)
            && (!guessed || word.text.parse() != Ok(number.value))
        {
            let value = number.value.to_string();
            notices.push(messages::other_convention(name, word, &value, false));
        }
        let units = survey.units();
        let mut others = (units.iter()).filter(|(own, ..)| own.is_some() && own != unit);
        if let Some((_, cells, word)) = others.next() {
            let cells = cells + others.map(|other| other.1).sum::<usize>();
            notices.push(messages::other_unit(name, word, cells, unit.as_deref()));
        }
        Ok(survey.number_form(mark, unit.clone()))
    }

    fn mark_by_size(&self, survey: &Survey) -> Option<Mark> {
        let range = self.trained.range?;
        let [point, comma] = Mark::BOTH.map(|mark| {
            let numbers = survey
                .values()
                .filter_map(|(_, word)| number_in(word, mark));
            numbers.filter(|n| range.is_far_from(n.value)).count()
        });
        (point != comma).then_some(if point < comma {
            Mark::Point
        } else {
            Mark::Comma
        })
    }

    fn dates(
        &self,
        survey: &Survey,
        fits: Fits<bool>,
        asked: Option<bool>,
        shown: &Shown,
        notices: &mut Vec<Notice>,
    ) -> Result<Form> {
        let name = self.column.name();
        let Form::Dates {
            day_first: trained,
            timed,
            local,
        } = self.trained.form
        else {
            return Ok(self.trained.form.clone());
        };
        let own = match self.loaded.form {
            Form::Dates { day_first, .. } => day_first,
            _ => None,
        };
        let day_first = match fits {
            Fits::Agree => None,
            Fits::Only(day_first) => Some(day_first),
            Fits::Differ(place) => {
                let order = asked.or(shown.day_first).or(trained).or(own);
                Some(order.ok_or_else(|| messages::order_unknown(name, &survey.words[place]))?)
            }
        };
        let date = |word: &Word, order| periods::parse(&word.text, order, local);
        if let Some(order) =
            day_first.filter(|&order| trained == Some(!order) && asked != Some(order))
            && let Some((word, micros)) = telling(survey, [order, !order], date)
        {
            notices.push(messages::other_convention(
                name,
                word,
                &date::iso(micros),
                true,
            ));
        }
        let in_utc = |(_, word): (_, &Word)| {
            ["Z", "UTC", "+00:00"]
                .iter()
                .any(|end| word.text.ends_with(end))
        };
        if local && survey.values().next().is_some() && survey.values().all(in_utc) {
            notices.push(messages::now_in_utc(name));
        }
        Ok(Form::Dates {
            day_first,
            timed,
            local,
        })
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

/// The first word that the two conventions read differently, with its value under the first.
fn telling<C: Copy, V: PartialEq>(
    survey: &Survey,
    [chosen, other]: [C; 2],
    read: impl Fn(&Word, C) -> Option<V>,
) -> Option<(&Word, V)> {
    let mut words = survey.values().map(|(_, word)| word);
    let word = words.find(|word| read(word, chosen) != read(word, other))?;
    Some((word, read(word, chosen)?))
}
