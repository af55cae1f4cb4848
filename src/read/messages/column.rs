//! Notices about one column's values. Those of one topic are joined when there are many.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::wording::{argument, listed, reading};
use crate::base::{Notice, Text};

/// Up to this many columns keep a notice each.
const MAX_SEPARATE: usize = 3;

type Wording = Arc<dyn Fn(usize) -> Text + Send + Sync>;

#[derive(Clone)]
pub(crate) struct ColumnNotice {
    /// Notices with the same topic say the same thing about different columns.
    topic: &'static str,
    column: String,
    notice: Notice,
    /// An option that helps only in training, because a model reads new rows as it was trained to.
    training_remedy: Option<Text>,
    is_about_file: bool,
    /// The cells that it counts, and its message for any number of them.
    count: Option<(usize, Wording)>,
}

impl ColumnNotice {
    pub(crate) fn of(topic: &'static str, column: &str, notice: Notice) -> Self {
        Self {
            topic,
            column: column.to_owned(),
            notice,
            training_remedy: None,
            is_about_file: false,
            count: None,
        }
    }

    pub(super) fn reading(topic: &'static str, column: &str, message: Text) -> Self {
        Self::of(topic, column, reading(message))
    }

    /// A notice whose count of cells can grow with later batches of the file.
    pub(super) fn counting(
        topic: &'static str,
        column: &str,
        cells: usize,
        message: impl Fn(usize) -> Text + Send + Sync + 'static,
    ) -> Self {
        let notice = Self::reading(topic, column, message(cells));
        Self {
            count: Some((cells, Arc::new(message))),
            ..notice
        }
    }

    /// Adds it to the column's notices of `earlier` batches. One of its topic only takes its count.
    pub(crate) fn add_to(self, earlier: &mut Vec<Self>) {
        let Some(first) = earlier.iter_mut().find(|one| one.topic == self.topic) else {
            return earlier.push(self);
        };
        if let (Some((cells, message)), Some((more, _))) = (&mut first.count, self.count) {
            *cells += more;
            first.notice = reading(message(*cells));
        }
    }

    pub(super) fn with_training_remedy(mut self, remedy: Text) -> Self {
        self.training_remedy = Some(remedy);
        self
    }

    /// Adds the remedy for any cell that the reader reinterpreted.
    pub(super) fn unless_text(self) -> Self {
        let name = &self.column;
        let flag = argument("--text", &[name]);
        let remedy = phrase!(
            " To keep the column as it is written, set .text([{name:?}]){flag}.",
            " Para conservar la columna tal como está escrita, indica .text([{name:?}]){flag}.",
            flag
        );
        self.with_training_remedy(remedy)
    }

    pub(super) fn about_file(mut self) -> Self {
        self.is_about_file = true;
        self
    }

    /// Whether it tells of a fault in the file, which remains however the column is read.
    pub(crate) fn is_about_file(&self) -> bool {
        self.is_about_file
    }

    /// The notice for rows that are read as a training file was.
    pub(crate) fn for_new_rows(mut self) -> Self {
        self.training_remedy = None;
        self
    }

    pub(crate) fn notice(&self) -> Notice {
        let remedy = self.training_remedy.clone().unwrap_or_default();
        Notice::new(self.notice.kind(), self.notice.message().clone() + remedy)
    }
}

/// These notices, with the frequent topics joined.
pub(crate) fn joined(notices: &[ColumnNotice]) -> Vec<Notice> {
    let all = Vec::from_iter(notices.iter().map(ColumnNotice::notice));
    joined_among(&all, notices)
}

/// `all` the notices in their order. Of those `about_columns`, the first of a frequent topic names
/// the other columns, whose own notices are dropped.
pub(crate) fn joined_among<'a>(
    all: &[Notice],
    about_columns: impl IntoIterator<Item = &'a ColumnNotice>,
) -> Vec<Notice> {
    let by_message: HashMap<String, &ColumnNotice> = (about_columns.into_iter())
        .map(|one| (one.notice().message().en().to_owned(), one))
        .collect();
    let mut topics: BTreeMap<&str, Vec<(usize, &str)>> = BTreeMap::new();
    for (at, notice) in all.iter().enumerate() {
        if let Some(one) = by_message.get(notice.message().en()) {
            topics.entry(one.topic).or_default().push((at, &one.column));
        }
    }
    let mut kept = Vec::from_iter(all.iter().cloned().map(Some));
    for group in topics.values().filter(|group| group.len() > MAX_SEPARATE) {
        let (first, others) = (group[0].0, &group[1..]);
        let (count, names) = (others.len(), listed(others.iter().map(|other| other.1)));
        let more = text!(
            " The same happens in {count} more columns: {names}.",
            " Ocurre lo mismo en otras {count} columnas: {names}."
        );
        let message = all[first].message().clone() + more;
        kept[first] = Some(Notice::new(all[first].kind(), message));
        others.iter().for_each(|&(at, _)| kept[at] = None);
    }
    kept.into_iter().flatten().collect()
}
