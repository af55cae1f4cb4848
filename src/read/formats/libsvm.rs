//! Reads libsvm (SVMlight): a label, then `index:value` for each feature that is not zero.

use std::borrow::Cow;

use polars::prelude::{Column, DataFrame};

use crate::base::Result;
use crate::read::frame::{Format, Origin, Table, assemble};
use crate::read::layout::SAMPLE_ROWS;
use crate::read::options::Reader;
use crate::read::records::lines;
use crate::read::values::{Cells, Factorizer};
use crate::read::{limits, messages};

const LABEL: &str = "label";
/// With the index as it is written, so that two files agree on a name even if one never uses 0.
const FEATURE: &str = "feature_";
const QUERY: &str = "qid:";

struct Row<'a> {
    line: u64,
    /// Empty in a file that is only to be predicted.
    label: &'a str,
    features: &'a str,
}

impl<'a> Row<'a> {
    fn words(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        (self.features.split_ascii_whitespace()).filter(|word| !word.starts_with(QUERY))
    }

    fn has_several_labels(&self) -> bool {
        self.label.contains(',') && self.label.split(',').all(is_number)
    }
}

fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    lines(text).filter_map(|(line, text)| {
        let text = text.split('#').next()?.trim();
        let first = text.split_ascii_whitespace().next()?;
        let (label, features) = text.split_at(if first.contains(':') { 0 } else { first.len() });
        Some(Row {
            line,
            label,
            features,
        })
    })
}

fn is_number(word: &str) -> bool {
    word.parse::<f64>().is_ok()
}

/// An index too long to hold is as good as any other past the limit.
fn pair(word: &str) -> Option<(usize, &str)> {
    let (index, value) = word.split_once(':')?;
    let is_index = !index.is_empty() && index.bytes().all(|byte| byte.is_ascii_digit());
    (is_index && is_number(value)).then(|| (index.parse().unwrap_or(usize::MAX), value))
}

pub(super) fn is_libsvm(text: &str) -> bool {
    let is_no_header = |row: Row| {
        let is_all_zeros = is_number(row.label) && row.words().next().is_none();
        is_all_zeros || row.words().any(|word| pair(word).is_some())
    };
    // One pair beside a word, or alone, is more likely a time of day.
    let is_typical = |row: Row| {
        let has_label = is_number(row.label) || row.has_several_labels();
        !row.label.contains([';', '|', '"'])
            && row.words().all(|word| pair(word).is_some())
            && row.words().nth(usize::from(!has_label)).is_some()
    };
    rows(text).next().is_some_and(is_no_header) && rows(text).take(SAMPLE_ROWS).any(is_typical)
}

pub(super) fn read(text: &str, reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let file = origin.name.as_str();
    let (height, first, last) = measure(text, file)?;

    let mut labels = Factorizer::default();
    let mut features: Vec<Factorizer> = (first..=last).map(|_| Factorizer::default()).collect();
    for (above, row) in rows(text).enumerate() {
        labels.push_typed(row.label, is_number(row.label), row.line);
        for (index, value) in row.words().filter_map(pair) {
            let feature = &mut features[index - first];
            if feature.rows() > above {
                return Err(messages::index_twice(file, row.line, index));
            }
            feature.pad_with_zeros(above, row.line);
            feature.push_typed(value, true, row.line);
        }
    }
    for feature in &mut features {
        feature.pad_with_zeros(height, 1);
    }
    if rows(text).any(|row| row.features.contains(QUERY)) {
        origin.notices.push(messages::queries_left_out());
    }
    origin.format = Format::Libsvm;
    let names = (first..=last).map(|index| format!("{FEATURE}{index}"));
    let names = [LABEL.to_owned()].into_iter().chain(names).collect();
    let cells = [labels].into_iter().chain(features).map(Cells::Text);
    assemble::from_cells(names, cells.collect(), reader, origin)
}

/// The number of rows, and the first and the last index. Nothing is stored until they are known.
fn measure(text: &str, file: &str) -> Result<(usize, usize, usize)> {
    let (mut height, mut first, mut last) = (0, 1, 0);
    let mut is_used = vec![false; limits::COLUMNS];
    for row in rows(text) {
        if row.has_several_labels() {
            return Err(messages::several_labels(file, row.line, row.label));
        }
        for word in row.words() {
            let (index, _) =
                pair(word).ok_or_else(|| messages::not_a_pair(file, row.line, word))?;
            if index >= limits::COLUMNS {
                let most = limits::COLUMNS;
                return Err(messages::index_too_large(file, row.line, word, most));
            }
            (first, last) = (first.min(index), last.max(index));
            is_used[index] = true;
        }
        height += 1;
    }
    limits::check_shape(file, height, last + 2 - first)?;
    limits::check_sparse_shape(file, height, is_used.iter().filter(|&&it| it).count())?;
    Ok((height, first, last))
}

impl Table {
    /// The table with those of the `wanted` features that its libsvm file never mentions: zeros.
    pub(crate) fn with_unwritten_zeros<'a>(
        &self,
        wanted: impl IntoIterator<Item = &'a str>,
    ) -> Result<Cow<'_, Self>> {
        let Format::Libsvm = self.origin().format else {
            return Ok(Cow::Borrowed(self));
        };
        let mut frame = self.frame().clone();
        let zeros = Column::new(FEATURE.into(), vec![0i64; self.rows()]);
        for name in wanted {
            let is_feature = name.strip_prefix(FEATURE).is_some_and(is_number);
            if is_feature && frame.get_column_index(name).is_none() {
                frame.with_column(zeros.clone().with_name(name.into()))?;
            }
        }
        Ok(Cow::Owned(self.part(frame)))
    }
}
