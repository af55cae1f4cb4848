//! Which spellings are one label, and how a file spells the labels that were read as values.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use polars::prelude::Column;
use unicode_normalization::UnicodeNormalization;

use crate::base::{Result, SortShort};
use crate::prep::common::{MISSING, spelling_key};
use crate::read::{Table, category_key};

/// This many rows of a class show how it is usually spelled.
const SAMPLE_ROWS: usize = 200;

#[derive(Clone)]
pub(super) struct Class {
    pub(super) label: String,
    /// The same for every spelling of a number, a date or a boolean.
    pub(super) value: String,
}

/// Labels with one key are one class. It ignores case, the accents of a word, quotes, a closing
/// stop and what joins two words. `1.0` has the key of `1`.
pub(super) fn label_key(label: &str) -> String {
    let bare = label.trim().trim_end_matches(['.', ';', ',']);
    let bare = bare.trim_matches(['\'', '"']);
    let key = spelling_key(if bare.is_empty() { label } else { bare });
    if let Some((whole, zeros)) = key.split_once('.')
        && whole.parse::<i64>().is_ok()
        && zeros.bytes().all(|digit| digit == b'0')
    {
        return whole.to_owned();
    }
    let letters = Vec::from_iter(key.nfd());
    let is_word = letters.iter().filter(|it| it.is_ascii_alphabetic()).count() > 1;
    let is_join = |letter: &char| letter.is_whitespace() || matches!(letter, '-' | '_');
    let mut plain = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let follows_letter = plain.ends_with(|last: char| last.is_ascii_alphabetic());
        let is_accent = ('\u{300}'..='\u{36f}').contains(&letter) && is_word;
        let next = || letters[at..].iter().find(|next| !is_join(next));
        let joins_words = is_join(&letter) && next().is_some_and(char::is_ascii_alphabetic);
        if !(follows_letter && (is_accent || joins_words)) {
            plain.push(letter);
        }
    }
    plain
}

/// Where `label` stands among `classes`. The closest spelling wins.
pub(super) fn class_named(classes: &[String], label: &str) -> Option<usize> {
    [spelling_key, category_key, label_key]
        .into_iter()
        .find_map(|key| {
            let wanted = key(label);
            classes.iter().position(|class| key(class) == wanted)
        })
}

/// The classes of a column of numbers, dates or booleans, each named as most of its rows write it.
#[derive(Default)]
pub(super) struct Spellings {
    pub(super) classes: Vec<Class>,
    /// Each other spelling of a class, with its label.
    pub(super) merged: Vec<(String, String)>,
    /// Pairs of classes that have one value.
    pub(super) divided: Vec<(String, String)>,
}

impl Spellings {
    /// `None` if the values were never text. Fractions that differ in their final zeros, as
    /// versions 4.1 and 4.10 do, become separate classes, and `codes` are changed to match. In a
    /// `plain` column every spelling does.
    pub(super) fn of(
        table: &Table,
        column: &Column,
        values: &[Class],
        codes: &mut [u32],
        plain: bool,
    ) -> Result<Option<Self>> {
        let is_fraction = |class: &Class| column.dtype().is_float() && class.value.contains('.');
        let may_divide = plain || values.iter().any(is_fraction);
        let mut seen = vec![0; values.len()];
        let labelled = (0..codes.len()).filter(|&row| codes[row] != MISSING);
        let rows = Vec::from_iter(labelled.filter(|&row| {
            seen[codes[row] as usize] += 1;
            may_divide || seen[codes[row] as usize] <= SAMPLE_ROWS
        }));
        let Some(cells) = table.spellings(column, &rows)? else {
            return Ok(None);
        };
        let mut counts = vec![BTreeMap::<&str, usize>::new(); values.len()];
        for (&row, cell) in rows.iter().zip(&cells) {
            *counts[codes[row] as usize].entry(cell).or_default() += 1;
        }
        // Where 4 is also written 4.0, final zeros are only a matter of format.
        let mut all = values.iter().zip(&counts);
        let is_padded = all.any(|(class, spellings)| !is_fraction(class) && spellings.len() > 1);
        let variant = |class: &Class, cell: &str| match plain {
            true => spelling_key(cell),
            false if is_fraction(class) && !is_padded => final_zeros(cell).to_owned(),
            false => String::new(),
        };

        let (mut found, mut places) = (Self::default(), HashMap::new());
        for (class, spellings) in values.iter().zip(counts) {
            let mut spellings = Vec::from_iter(spellings);
            spellings.sort_short_by_key(|&(cell, rows)| (variant(class, cell), Reverse(rows)));
            for alike in spellings.chunk_by(|a, b| variant(class, a.0) == variant(class, b.0)) {
                let place = found.classes.len() as u32;
                places.extend(alike.iter().map(|&(cell, _)| (cell, place)));
                found.add(&class.value, alike, plain);
            }
        }
        if may_divide {
            (rows.iter().zip(&cells)).for_each(|(&row, cell)| codes[row] = places[&**cell]);
        }
        Ok(Some(found))
    }

    /// Adds a class with these spellings, the commonest first.
    fn add(&mut self, value: &str, spellings: &[(&str, usize)], plain: bool) {
        let (label, value) = (spellings[0].0.to_owned(), value.to_owned());
        let others = spellings
            .iter()
            .filter(|it| spelling_key(it.0) != spelling_key(&label));
        (self.merged).extend(others.map(|other| (other.0.to_owned(), label.clone())));
        let twin = self
            .classes
            .last()
            .filter(|last| last.value == value && !plain);
        (self.divided).extend(twin.map(|twin| (twin.label.clone(), label.clone())));
        self.classes.push(Class { label, value });
    }
}

/// The zeros that end a number's digits.
fn final_zeros(cell: &str) -> &str {
    let number = cell.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    &number[number.trim_end_matches('0').len()..]
}
