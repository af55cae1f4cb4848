//! Columns of text. Each function works on one entry for each token, `None` if missing.

use polars::prelude::*;
use polars_arrow::array::{Utf8ViewArray, View};

use super::spelling;
use crate::read::messages::{self, ColumnNotice};
use crate::read::token::Token;

/// A column with more distinct tokens holds names or codes, in which case can matter.
const MAX_CATEGORIES: usize = 10_000;

pub(super) fn verbatim(tokens: &[Token]) -> Vec<Option<&str>> {
    (tokens.iter())
        .map(|token| Some(&*token.text).filter(|text| !text.is_empty()))
        .collect()
}

/// The tokens, with `None` for those that mean a missing value and are not `kept` as categories.
pub(super) fn without_missing<'a>(tokens: &'a [Token], kept: &[String]) -> Vec<Option<&'a str>> {
    let is_category =
        |text: &&str| !spelling::is_plainly_missing(text) || kept.iter().any(|one| one == text);
    (tokens.iter())
        .map(|token| Some(&*token.text).filter(is_category))
        .collect()
}

/// The spellings of a missing value that are categories in this column of a file.
pub(super) fn na_categories(
    name: &str,
    tokens: &[Token],
    notices: &mut Vec<ColumnNotice>,
) -> Vec<String> {
    let texts = || tokens.iter().map(|token| &*token.text);
    let categories = || texts().filter(|text| !spelling::is_blank(text));
    let answers = categories().take(2).count() == 2 && categories().all(spelling::is_yes_or_no);
    // Beside EU and APAC, or MX and US, NA is North America or Namibia.
    let is_code =
        |text: &str| (2..=5).contains(&text.len()) && text.bytes().all(|b| b.is_ascii_uppercase());
    let codes = !answers && categories().all(is_code);
    let (mut dropped, mut kept) = (Vec::new(), Vec::new());
    for token in tokens {
        if spelling::is_missing_in_text(&token.text) || (&*token.text == "NA" && !codes) {
            dropped.push(token);
        } else if &*token.text == "NA" {
            notices.push(messages::na_kept(name));
            kept.push(token.text.to_string());
        }
    }
    if !dropped.is_empty() {
        notices.push(messages::read_as_missing(name, &dropped));
    }
    kept
}

/// Gives `Yes`, `yes` and `YES` the commonest of their spellings.
///
/// With `normalize`, spellings that differ in their spaces, invisible characters or width are merged
/// too. Returns whether there were any such.
pub(super) fn merge_spellings<'a>(
    name: &str,
    tokens: &'a [Token],
    texts: &mut [Option<&'a str>],
    normalize: bool,
    notices: &mut Vec<ColumnNotice>,
) -> bool {
    if tokens.len() > MAX_CATEGORIES {
        return false;
    }
    let key = |text: &str| match normalize {
        true => spelling::folded(text),
        false => text.to_lowercase(),
    };
    let rank = |token: &Token| {
        let is_ordinary = normalize && spelling::normalized(&token.text) == *token.text;
        (is_ordinary, token.count)
    };
    let mut usual: PlHashMap<String, &Token> = PlHashMap::default();
    for token in tokens {
        let best = usual.entry(key(&token.text)).or_insert(token);
        if rank(token) > rank(best) {
            *best = token;
        }
    }
    let (mut in_case, mut otherwise) = (None, None);
    for text in texts.iter_mut().flatten() {
        let best = &*usual[&key(text)].text;
        if *text == best {
            continue;
        }
        match text.to_lowercase() == best.to_lowercase() {
            true => in_case.get_or_insert((*text, best)),
            false => otherwise.get_or_insert((*text, best)),
        };
        *text = best;
    }
    notices.extend(in_case.map(|(other, usual)| messages::cases_merged(name, other, usual)));
    notices.extend(otherwise.map(|(other, usual)| messages::spacing_merged(name, other, usual)));
    otherwise.is_some()
}

/// Each row is a 16-byte view of its token, so a long category is stored once.
pub(crate) fn column(texts: &[Option<&str>], codes: &[u32]) -> Column {
    let tokens = Utf8ViewArray::from_slice(texts);
    let token_views: &[View] = tokens.views();
    let view_of = |&code: &u32| token_views[code as usize];
    let views: Vec<View> = codes.iter().map(view_of).collect();
    let is_present = |&code: &u32| texts[code as usize].is_some();
    let validity = (texts.contains(&None)).then(|| codes.iter().map(is_present).collect());
    let bytes = views.iter().map(|view| view.length as usize).sum();
    // SAFETY: every view is a copy of one in `tokens`, whose buffers come along unchanged. The
    // checked constructor would validate each row's text again, in unoptimised code.
    let rows = unsafe {
        Utf8ViewArray::new_unchecked(
            ArrowDataType::Utf8View,
            views.into(),
            tokens.data_buffers().clone(),
            validity,
            Some(bytes),
            tokens.total_buffer_len(),
        )
    };
    StringChunked::with_chunk(PlSmallStr::EMPTY, rows).into_column()
}
