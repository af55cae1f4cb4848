//! Columns of text. Each function works on one entry for each distinct word, `None` if missing.

use polars::prelude::*;
use polars_arrow::array::{Utf8ViewArray, View};

use super::cells::Word;
use super::{messages, spelling};
use crate::base::Notice;

/// A column with more distinct words holds names or codes, in which case can matter.
const MOST_LABELS: usize = 10_000;

pub(super) fn verbatim(words: &[Word]) -> Vec<Option<&str>> {
    (words.iter())
        .map(|word| Some(&*word.text).filter(|text| !text.is_empty()))
        .collect()
}

/// The words, but for those that mean "missing" and are not `kept` as labels.
pub(super) fn without_gaps<'a>(words: &'a [Word], kept: &[String]) -> Vec<Option<&'a str>> {
    let is_label =
        |text: &&str| !spelling::is_plainly_missing(text) || kept.iter().any(|one| one == text);
    (words.iter())
        .map(|word| Some(&*word.text).filter(is_label))
        .collect()
}

/// Of the words that can mean "missing", those that are labels in this column of a file.
pub(super) fn kept_as_labels(name: &str, words: &[Word], notes: &mut Vec<Notice>) -> Vec<String> {
    let texts = || words.iter().map(|word| &*word.text);
    let labels =
        || texts().filter(|text| !text.is_empty() && !spelling::is_missing_among_values(text));
    let answers = labels().take(2).count() == 2 && labels().all(spelling::is_yes_or_no);
    // Beside EU and APAC, or MX and US, NA is North America or Namibia.
    let is_code =
        |text: &str| (2..=5).contains(&text.len()) && text.bytes().all(|b| b.is_ascii_uppercase());
    let codes = !answers && labels().all(is_code);
    let (mut dropped, mut kept) = (Vec::new(), Vec::new());
    for word in words {
        if spelling::is_missing_in_text(&word.text) || (&*word.text == "NA" && !codes) {
            dropped.push(word);
        } else if &*word.text == "NA" {
            notes.push(messages::na_kept(name));
            kept.push(word.text.to_string());
        }
    }
    if !dropped.is_empty() {
        notes.push(messages::read_as_missing(name, &dropped));
    }
    kept
}

/// Gives `Yes`, `yes` and `YES` the commonest of their spellings.
pub(super) fn merge_cases<'a>(
    name: &str,
    words: &'a [Word],
    texts: &mut [Option<&'a str>],
    notes: &mut Vec<Notice>,
) {
    if words.len() > MOST_LABELS {
        return;
    }
    let mut commonest: PlHashMap<String, &Word> = PlHashMap::default();
    for word in words {
        let best = commonest.entry(word.text.to_lowercase()).or_insert(word);
        if word.count > best.count {
            *best = word;
        }
    }
    let mut example = None;
    for text in texts.iter_mut().flatten() {
        let best = &*commonest[&text.to_lowercase()].text;
        if *text != best {
            example.get_or_insert((*text, best));
            *text = best;
        }
    }
    notes.extend(example.map(|(rare, usual)| messages::cases_merged(name, rare, usual)));
}

/// Each row is a 16-byte view of its word, so a long label is stored once.
pub(super) fn column(texts: &[Option<&str>], codes: &[u32]) -> Column {
    let words = Utf8ViewArray::from_slice(texts);
    let word_views: &[View] = words.views();
    let views: Vec<View> = codes
        .iter()
        .map(|&code| word_views[code as usize])
        .collect();
    let is_present = |&code: &u32| texts[code as usize].is_some();
    let validity = (texts.contains(&None)).then(|| codes.iter().map(is_present).collect());
    let bytes = views.iter().map(|view| view.length as usize).sum();
    // SAFETY: every view is a copy of one in `words`, whose buffers come along unchanged. The
    // checked constructor would validate each row's text again, in unoptimised code.
    let rows = unsafe {
        Utf8ViewArray::new_unchecked(
            ArrowDataType::Utf8View,
            views.into(),
            words.data_buffers().clone(),
            validity,
            Some(bytes),
            words.total_buffer_len(),
        )
    };
    StringChunked::with_chunk(PlSmallStr::EMPTY, rows).into_column()
}
