//! Identifier and free-text detection, from a column's name and a sample of its values.

use super::column_names::{is_among, name_has, named_as_key};
use super::messages::DropReason;
use crate::prep::common::words;
use crate::prep::encoders::ValueCounts;

const SAMPLE: usize = 200;
const NAME_WORDS: &str =
    "name surname firstname lastname fullname nombre nombres apellido apellidos";
const PARTICLES: &str = "de del la las los da dos di van von der bin";

/// What a column of text with very many `values` holds. It is the reason given if it is left out.
pub(crate) fn kind_of_text(name: &str, values: &ValueCounts, hardly_repeats: bool) -> DropReason {
    let sample = || values.iter().step_by(values.len() / SAMPLE + 1);
    let share = |test: &dyn Fn(&str) -> bool| {
        sample().filter(|value| test(value.0)).count() as f64 / sample().count().max(1) as f64
    };
    let mostly = |test: &dyn Fn(&str) -> bool| share(test) >= 0.8;
    let named_as_name = name_has(name, NAME_WORDS);
    if mostly(&is_email) {
        DropReason::Emails
    } else if mostly(&is_link) {
        DropReason::Links
    } else if named_as_key(name) {
        DropReason::Identifier
    } else if mostly(&is_date) {
        DropReason::Dates
    } else if mostly(&is_phone) {
        DropReason::Phones
    } else if mostly(&is_full_name) || (named_as_name && mostly(&|text| !has_digit(text))) {
        DropReason::Names
    } else if share(&is_phrase) >= 0.5 {
        DropReason::FreeText
    } else if hardly_repeats && (values.is_empty() || mostly(&has_digit)) {
        DropReason::Identifier
    } else {
        DropReason::ManyValues
    }
}

fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

fn is_phrase(text: &str) -> bool {
    (text.contains(char::is_whitespace) || !text.is_ascii()) && words(text).len() >= 2
}

fn is_email(text: &str) -> bool {
    let host = text.split_once('@').map(|(_, host)| host);
    host.is_some_and(|host| host.contains('.')) && !text.contains(' ')
}

fn is_link(text: &str) -> bool {
    (text.contains("://") || text.starts_with("www.")) && !text.contains(' ')
}

/// A clock time, or three short numbers of which at most one is a year, with little text around.
fn is_date(text: &str) -> bool {
    let numbers = text.split(|c: char| !c.is_ascii_digit()).map(str::len);
    let lengths: Vec<usize> = numbers.filter(|&length| length > 0).collect();
    let is_dated = matches!(
        lengths[..],
        [4, 1 | 2, 1 | 2, ..] | [1 | 2, 1 | 2, 2 | 4, ..]
    );
    let is_timed = text.contains(':') && matches!(lengths[..], [1 | 2, 2, ..]);
    let has_month = !words(text).is_empty() && matches!(lengths[..], [1 | 2, 4, ..]);
    (is_dated || is_timed || (has_month && text.contains(' '))) && words(text).len() <= 4
}

fn is_phone(text: &str) -> bool {
    let digits = text.chars().filter(char::is_ascii_digit).count();
    (7..=15).contains(&digits)
        && text.contains(['+', '(', ' ', '-'])
        && (text.chars()).all(|c| c.is_ascii_digit() || "+()-. ".contains(c))
}

/// Several words, each with a capital and then small letters.
fn is_full_name(text: &str) -> bool {
    let parts = words(text);
    let capitalised = |word: &&str| {
        is_among(PARTICLES, word)
            || (word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase))
    };
    (2..=8).contains(&parts.len()) && !has_digit(text) && parts.iter().all(capitalised)
}
