//! Chooses the decimal mark or the date order of a column that is being read again.
//!
//! Where a cell can be read in two ways, the user's option comes first, then another convention
//! that the file plainly shows, and then the training file's.

use super::reread::{Job, Shown};
use crate::base::{Notice, Result};
use crate::read::cells::Word;
use crate::read::columns::number_in;
use crate::read::number::Mark;
use crate::read::survey::{Fits, Survey};
use crate::read::written::Form;
use crate::read::{date, messages, periods};

impl Job<'_> {
    pub(super) fn numbers(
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

    pub(super) fn dates(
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
