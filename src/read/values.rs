//! Makes a column from its distinct words, once it is settled how they are written.

use polars::prelude::*;

use super::cells::Word;
use super::columns::{mark_of, number_in};
use super::number::{self, Mark};
use super::survey::Survey;
use super::transcript::{AS_SHOWN, KEPT, Style, Transcript, style_of_number};
use super::written::{Form, Written};
use super::{date, labels, lenient, messages, periods, spelling, units};
use crate::base::Notice;

impl Survey {
    pub(super) fn into_column(
        mut self,
        name: &str,
        mut form: Form,
        mut notices: Vec<Notice>,
    ) -> (Column, Written) {
        let mut mark = Mark::Point;
        let (column, mut styles) = match &mut form {
            Form::Numbers { decimal, .. } => {
                mark = decimal.unwrap_or(mark);
                let styles = self.styles(|word| {
                    number::plain(&word.text, mark_of(word, mark))
                        .map(|_| style_of_number(&word.text))
                });
                (self.numbers(name, mark, &mut notices), styles)
            }
            Form::Dates {
                day_first,
                timed,
                local,
            } => {
                let day_first = day_first.unwrap_or(true);
                let micros = self.parse(|word| periods::parse(&word.text, day_first, *local));
                *timed |= (micros.iter().flatten()).any(|at| at % date::MICROS_PER_DAY != 0);
                (dates(&micros, &self.codes, *timed), self.styles(|_| None))
            }
            Form::Booleans => {
                let values = self.parse(|word| spelling::boolean(&word.text));
                let rows = self.codes.iter().map(|&code| values[code as usize]);
                let column = BooleanChunked::from_iter_options(PlSmallStr::EMPTY, rows);
                (column.into_column(), self.styles(|_| None))
            }
            Form::Verbatim => self.texts(&labels::verbatim(&self.words)),
            Form::Text { labels: kept } => {
                let mut texts = labels::without_gaps(&self.words, kept);
                labels::merge_cases(name, &self.words, &mut texts, &mut notices);
                self.texts(&texts)
            }
        };
        for (place, text) in self.aside {
            (styles[place], self.words[place].text) = (KEPT, text);
        }
        let transcript = Transcript::of(&self.words, styles, &self.codes, mark);
        let strays = self.strays.iter().map(|word| word.text.to_string());
        let written = Written {
            missing: self.missing,
            strays: strays.filter(|text| !lenient::is_bound(text)).collect(),
            lenient: self.lenient,
            notices,
            ..Written::new(form, Some(transcript))
        };
        (column.with_name(name.into()), written)
    }

    /// The form of a column of numbers, with its decimal mark and its unit.
    pub(super) fn number_form(&self, decimal: Option<Mark>, unit: Option<String>) -> Form {
        let typed = || self.values().filter(|(_, word)| !word.stored_as_number);
        let occurs =
            |sign: &char| typed().any(|(_, word)| units::narrow(&word.text).contains(*sign));
        Form::Numbers {
            decimal,
            signs: ['.', ','].into_iter().filter(occurs).collect(),
            unit,
        }
    }

    /// Each word is kept in full unless it is empty or has a `shorter` style.
    fn styles(&self, shorter: impl Fn(&Word) -> Option<Style>) -> Vec<Style> {
        let style = |word: &Word| match word.text.is_empty() {
            true => AS_SHOWN,
            false => shorter(word).unwrap_or(KEPT),
        };
        self.words.iter().map(style).collect()
    }

    fn texts(&self, texts: &[Option<&str>]) -> (Column, Vec<Style>) {
        let style = |(word, text): (&Word, &Option<&str>)| match *word.text == *text.unwrap_or("") {
            true => AS_SHOWN,
            false => KEPT,
        };
        let styles = self.words.iter().zip(texts).map(style).collect();
        (labels::column(texts, &self.codes), styles)
    }

    fn numbers(&self, name: &str, mark: Mark, notices: &mut Vec<Notice>) -> Column {
        let mut numbers = self.parse(|word| number_in(word, mark));
        let mut infinite = 0;
        for (word, number) in self.words.iter().zip(&mut numbers) {
            if number
                .take_if(|number| number.value.is_infinite())
                .is_some()
            {
                infinite += word.count;
            }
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

/// One value for each row, from one for each distinct word.
fn spread<T: PolarsNumericType>(
    codes: &[u32],
    value: impl Fn(usize) -> Option<T::Native>,
) -> ChunkedArray<T> {
    let rows = codes.iter().map(|&code| value(code as usize));
    ChunkedArray::from_iter_options(PlSmallStr::EMPTY, rows)
}
