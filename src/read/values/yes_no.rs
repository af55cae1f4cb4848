//! The spellings of yes and no, which match each other between a training file and new rows.

use super::inference::RawColumn;
use super::{number, spelling};
use crate::read::token::Token;

const YES: [&str; 9] = ["yes", "sí", "si", "true", "verdadero", "y", "s", "t", "v"];
const NO: [&str; 5] = ["no", "false", "falso", "n", "f"];
/// A column with more distinct values does not hold answers to a yes-or-no question.
const MAX_VALUES: usize = 20;

fn truth(text: &str) -> Option<bool> {
    match spelling::category_key(text).as_str() {
        "1" => Some(true),
        "0" => Some(false),
        key if YES.contains(&key) => Some(true),
        key => NO.contains(&key).then_some(false),
    }
}

/// Whether it is a number or a single letter.
fn is_code(text: &str) -> bool {
    text.chars().count() == 1 || number::ordinary(text).is_some()
}

/// The tokens that mean yes or no.
///
/// A digit or a letter counts only if the column has no other such code. So `0` is not no beside
/// `2`, and `N` is not no beside `E`. The exception is a column with `Y`, as in `Y`, `N`, `U`.
pub(super) fn spellings(tokens: &[Token]) -> Vec<String> {
    if tokens.len() > MAX_VALUES {
        return Vec::new();
    }
    let texts = (tokens.iter().map(|token| &*token.text)).filter(|text| !spelling::is_blank(text));
    let (answers, others): (Vec<&str>, Vec<&str>) = texts.partition(|text| truth(text).is_some());
    let codes_count = answers.iter().any(|text| text.eq_ignore_ascii_case("y"))
        || !others.into_iter().any(is_code);
    (answers.into_iter())
        .filter(|text| codes_count || !is_code(text))
        .map(String::from)
        .collect()
}

/// Whether there is both a yes and a no among these spellings.
pub(crate) fn has_both(spellings: &[String]) -> bool {
    let has = |wanted| spellings.iter().any(|text| truth(text) == Some(wanted));
    has(true) && has(false)
}

/// The `trained` spelling to use in place of `text`.
///
/// There is none if training had `text` itself. There is none either if training had two spellings
/// of that answer, since they are different categories there.
pub(crate) fn as_trained<'a>(text: &str, trained: &'a [String]) -> Option<&'a str> {
    let (key, answer) = (spelling::category_key, truth(text)?);
    let mut same = trained.iter().filter(|one| truth(one) == Some(answer));
    let first = same.next()?;
    (key(first) != key(text) && same.all(|one| key(one) == key(first))).then_some(first)
}

impl RawColumn {
    /// Spells yes and no as `trained` does. Returns the first cell that changed, and its new text.
    pub(crate) fn match_yes_no(&mut self, trained: &[String]) -> Option<(String, String)> {
        let own = spellings(&self.tokens);
        let replacement = |text: &str| {
            let is_answer = own.iter().any(|one| one == text);
            Some(is_answer.then(|| as_trained(text, trained))??.to_owned())
        };
        let example = (own.iter()).find_map(|text| Some((text.clone(), replacement(text)?)))?;
        self.replace_tokens(replacement);
        Some(example)
    }
}
