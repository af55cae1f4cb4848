//! What a column seems to hold, going by its name and by a sample of its values.

use super::Unfit;
use super::pieces::{Values, words};

const SAMPLE: usize = 200;
const KEY_WORDS: [&str; 7] = [
    "id",
    "key",
    "index",
    "folio",
    "clave",
    "identificador",
    "identifier",
];
const NAME_WORDS: [&str; 9] = [
    "name",
    "surname",
    "firstname",
    "lastname",
    "fullname",
    "nombre",
    "nombres",
    "apellido",
    "apellidos",
];
const PARTICLES: [&str; 12] = [
    "de", "del", "la", "las", "los", "da", "dos", "di", "van", "von", "der", "bin",
];

/// The words of a column's name, in lower case: `homeZip_2` has `home` and `zip`.
pub(super) fn name_words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_small = false;
    for letter in name.chars() {
        spaced.extend((after_small && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
        after_small = letter.is_lowercase();
    }
    let parts = spaced.split(|letter: char| !letter.is_alphabetic());
    let parts = parts.filter(|word| !word.is_empty());
    parts.map(str::to_owned).collect()
}

pub(super) fn named_as_key(name: &str) -> bool {
    let lower = name.to_lowercase();
    let mut words = lower.split(|letter: char| !letter.is_alphanumeric());
    words.any(|word| KEY_WORDS.contains(&word)) || name.ends_with("Id") || name.ends_with("ID")
}

/// What to call a column of text with very many `values`, should it be left out.
pub(super) fn kind_of_text(name: &str, values: &Values, hardly_repeats: bool) -> Unfit {
    let sample = || values.iter().step_by(values.len() / SAMPLE + 1);
    let share = |test: &dyn Fn(&str) -> bool| {
        sample().filter(|value| test(value.0)).count() as f64 / sample().count().max(1) as f64
    };
    let mostly = |test: &dyn Fn(&str) -> bool| share(test) >= 0.8;
    let named_as_name = (name_words(name).iter()).any(|word| NAME_WORDS.contains(&word.as_str()));
    if mostly(&is_email) {
        Unfit::Emails
    } else if mostly(&is_link) {
        Unfit::Links
    } else if named_as_key(name) {
        Unfit::Identifier
    } else if mostly(&is_date) {
        Unfit::Dates
    } else if mostly(&is_phone) {
        Unfit::Phones
    } else if mostly(&is_full_name) || (named_as_name && mostly(&|text| !has_digit(text))) {
        Unfit::Names
    } else if share(&is_phrase) >= 0.5 {
        Unfit::FreeText
    } else if hardly_repeats && (values.is_empty() || mostly(&has_digit)) {
        Unfit::Identifier
    } else {
        Unfit::ManyValues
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

/// A clock time, or three short figures of which at most one is a year, with little text around.
fn is_date(text: &str) -> bool {
    let figures = text.split(|c: char| !c.is_ascii_digit()).map(str::len);
    let lengths: Vec<usize> = figures.filter(|&length| length > 0).collect();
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
        PARTICLES.contains(word)
            || (word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase))
    };
    (2..=8).contains(&parts.len()) && !has_digit(text) && parts.iter().all(capitalised)
}
