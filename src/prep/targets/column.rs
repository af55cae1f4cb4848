//! The target column as classes, each named as the file spells it.

use std::collections::HashMap;

use polars::prelude::{Column, DataType};

use super::classes::{check_measurement, check_target, check_trained, class_counts};
use super::messages;
use super::multilabel::label_sets;
use super::spelling::{Class, Spellings, label_key};
use crate::base::{Notice, Result};
use crate::prep::common::limits::MAX_CLASSES;
use crate::prep::common::messages::spellings_merged;
use crate::prep::common::{Categorical, MISSING, is_text, position_of, spelling_key};
use crate::read::Table;

/// Classes of one row are left out while they hold at most one row in this many.
const ROWS_PER_LONE_CLASS: usize = 5;

/// How to read the labels.
#[derive(Clone, Copy, Default)]
pub(crate) struct LabelOptions<'a> {
    /// Whether labels that are spelled differently stay apart, unless only their case differs.
    pub(crate) plain: bool,
    /// Whether numbers are classes even if they look like a measurement.
    pub(crate) are_classes: bool,
    /// The class of the rows whose target is empty.
    pub(crate) missing_label: Option<&'a str>,
}

pub(crate) struct TargetColumn {
    name: String,
    classes: Vec<Class>,
    /// Each row's class, or `MISSING` if it has none. Shape `(rows,)`.
    codes: Vec<u32>,
    /// A label that lists several, if the rows have several each.
    list_example: Option<String>,
    pub(crate) notices: Vec<Notice>,
}

impl TargetColumn {
    /// The labels of a training table. A measurement is refused.
    pub(crate) fn of_training(
        table: &Table,
        column: &Column,
        options: LabelOptions,
    ) -> Result<Self> {
        let mut target = Self::by_value(column)?;
        let may_be_classes = options.are_classes && target.classes.len() <= MAX_CLASSES;
        if matches!(column.dtype(), DataType::Float64 | DataType::Int64) && !may_be_classes {
            check_measurement(&target.name, &target.labels(), &target.counts())?;
        }
        if !is_text(column) {
            target.restore_spellings(table, column, options.plain)?;
        } else if !options.plain && !table.is_verbatim(column) {
            target.merge_label_sets();
            target.merge_spellings();
        }
        target.settle_empty_rows(options.missing_label);
        Ok(target)
    }

    pub(crate) fn of_test(table: &Table, column: &Column, options: LabelOptions) -> Result<Self> {
        let mut target = Self::by_value(column)?;
        // Its text is matched with the training classes, whose notices speak for both tables.
        if !is_text(column) {
            target.restore_spellings(table, column, options.plain)?;
            target.notices.clear();
        }
        target.settle_empty_rows(options.missing_label);
        Ok(target)
    }

    /// With no rows, from the labels that a model keeps.
    pub(crate) fn of_classes(name: &str, labels: &[String]) -> Self {
        let class = |label: &String| Class {
            label: label.clone(),
            value: (label.parse::<f64>()).map_or_else(|_| label.clone(), |it| it.to_string()),
        };
        Self {
            name: name.to_owned(),
            classes: labels.iter().map(class).collect(),
            codes: Vec::new(),
            list_example: label_sets(labels).map(|_| String::new()),
            notices: Vec::new(),
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn labels(&self) -> Vec<String> {
        self.classes.iter().map(|it| it.label.clone()).collect()
    }

    pub(crate) fn class_of(&self, row: usize) -> usize {
        self.codes[row] as usize
    }

    /// The rows that have a class.
    pub(crate) fn labelled_rows(&self) -> Vec<usize> {
        let rows = 0..self.codes.len();
        rows.filter(|&row| self.codes[row] != MISSING).collect()
    }

    pub(crate) fn first_row_of(&self, class: usize) -> usize {
        let codes = self.codes.iter();
        codes.take_while(|&&code| code as usize != class).count()
    }

    /// The class of `training` that each of these classes is, if any.
    pub(crate) fn positions_in(&self, training: &Self) -> Vec<Option<usize>> {
        let known = training.labels();
        let sets = label_sets(&[&known[..], &self.labels()].concat());
        let sets = sets.filter(|_| training.list_example.is_some());
        let find = |(at, class): (usize, &Class)| {
            let of_value = || (training.classes.iter()).position(|it| it.value == class.value);
            let key = label_key(&class.label);
            let of_key = || known.iter().position(|label| label_key(label) == key);
            let of_set = || {
                let (theirs, own) = sets.as_ref()?.split_at(known.len());
                theirs.iter().position(|set| *set == own[at])
            };
            (position_of(&known, &class.label).or_else(of_value))
                .or_else(of_key)
                .or_else(of_set)
        };
        self.classes.iter().enumerate().map(find).collect()
    }

    /// Leaves out a few classes of one row, which cannot be both learned and tested.
    pub(crate) fn leave_out_lone_classes(&mut self) {
        let counts = self.counts();
        let (lone, kept): (Vec<_>, Vec<_>) = (0..counts.len()).partition(|&at| counts[at] == 1);
        let are_few = lone.len() * ROWS_PER_LONE_CLASS <= counts.iter().sum();
        if lone.is_empty() || !are_few || !(2..=MAX_CLASSES).contains(&kept.len()) {
            return;
        }
        let found = |&class: &usize| (&*self.classes[class].label, self.first_row_of(class) + 1);
        let notice = messages::lone_classes_left_out(&self.name, lone.iter().map(found));
        self.notices.push(notice);
        self.keep(&kept, |class| class);
    }

    /// Moves the classes that none of the `train` rows has to the end, and counts the others.
    pub(crate) fn put_untrained_last(&mut self, train: &[usize]) -> Result<usize> {
        let labels = Vec::from_iter(train.iter().map(|&row| self.class_of(row)));
        let counts = class_counts(&labels, self.classes.len());
        let (trained, untrained): (Vec<_>, Vec<_>) =
            (0..counts.len()).partition(|&at| counts[at] > 0);
        if trained.len() < 2 {
            check_trained(&self.name, &self.labels(), &counts)?;
        } else if !untrained.is_empty() {
            self.keep(&[&trained[..], &untrained].concat(), |class| class);
        }
        Ok(trained.len())
    }

    /// Refuses classes that no classifier could learn.
    pub(crate) fn check(&self) -> Result<()> {
        let (name, labels, counts) = (&self.name, self.labels(), self.counts());
        let empty = self.codes.len() - counts.iter().sum::<usize>();
        let mut learnable = labels.iter().zip(&counts).filter(|(_, rows)| **rows > 1);
        if let (Some((label, _)), None, 2..) = (learnable.next(), learnable.next(), empty) {
            return Err(messages::one_class_and_empty_cells(name, label, empty));
        }
        let checked = check_target(name, false, &labels, &counts, |class| {
            messages::class_of_one_row(name, &labels[class], self.first_row_of(class) + 1)
        });
        checked.map_err(|error| match &self.list_example {
            Some(example) => messages::too_many_label_sets(name, example, labels.len()),
            None => error,
        })
    }

    fn by_value(column: &Column) -> Result<Self> {
        let coded = Categorical::of(column)?;
        let merged = coded.merged.as_ref();
        let class = |value: &String| Class {
            label: value.clone(),
            value: value.clone(),
        };
        Ok(Self {
            name: column.name().to_string(),
            classes: coded.categories.iter().map(class).collect(),
            notices: Vec::from_iter(
                merged.and_then(|pair| spellings_merged(&[(column.name(), pair)])),
            ),
            codes: coded.codes,
            list_example: None,
        })
    }

    fn settle_empty_rows(&mut self, missing_label: Option<&str>) {
        let empty = self.codes.iter().filter(|&&code| code == MISSING).count();
        match missing_label
            .map(str::trim)
            .filter(|label| !label.is_empty())
        {
            _ if empty == 0 => {}
            Some(label) => self.label_empty_rows(label),
            None => (self.notices).push(messages::rows_without_target(&self.name, empty)),
        }
    }

    pub(crate) fn counts(&self) -> Vec<usize> {
        let labelled = self.codes.iter().filter(|&&code| code != MISSING);
        let mut counts = vec![0; self.classes.len()];
        labelled.for_each(|&code| counts[code as usize] += 1);
        counts
    }

    /// Keeps these classes, in this order. The rows of each class go to the class `instead` of it.
    fn keep(&mut self, kept: &[usize], instead: impl Fn(usize) -> usize) {
        let mut places = vec![MISSING; self.classes.len()];
        (kept.iter().zip(0..)).for_each(|(&class, place)| places[class] = place);
        for code in self.codes.iter_mut().filter(|code| **code != MISSING) {
            *code = places[instead(*code as usize)];
        }
        self.classes = kept.iter().map(|&at| self.classes[at].clone()).collect();
    }

    /// Merges the classes of each key into their commonest, unless only one would be left.
    /// Returns each label that was merged, with the one that took its place.
    fn merge<K: std::hash::Hash + Eq>(&mut self, keys: &[K]) -> Vec<(String, String)> {
        let (counts, mut commonest) = (self.counts(), HashMap::new());
        for (class, key) in keys.iter().enumerate() {
            let best = commonest.entry(key).or_insert(class);
            if counts[class] > counts[*best] {
                *best = class;
            }
        }
        let instead = |class: usize| commonest[&keys[class]];
        let (kept, merged): (Vec<_>, Vec<_>) = (0..keys.len()).partition(|&at| instead(at) == at);
        if merged.is_empty() || kept.len() < 2 {
            return Vec::new();
        }
        let label = |class: usize| self.classes[class].label.clone();
        let pairs = merged.iter().map(|&at| (label(at), label(instead(at))));
        let pairs = pairs.collect();
        let places = Vec::from_iter((0..keys.len()).map(instead));
        self.keep(&kept, |class| places[class]);
        pairs
    }

    fn merge_spellings(&mut self) {
        let keys = Vec::from_iter(self.classes.iter().map(|class| label_key(&class.label)));
        let pairs = self.merge(&keys);
        (self.notices).extend(messages::labels_merged(&self.name, &pairs));
    }

    fn restore_spellings(&mut self, table: &Table, column: &Column, plain: bool) -> Result<()> {
        if let Some(found) = Spellings::of(table, column, &self.classes, &mut self.codes, plain)? {
            self.classes = found.classes;
            (self.notices).extend(messages::labels_merged(&self.name, &found.merged));
            (self.notices).extend(messages::labels_kept_apart(&self.name, &found.divided));
        }
        Ok(())
    }

    /// Each set of labels is one class, in whatever order a cell lists them.
    fn merge_label_sets(&mut self) {
        let Some(sets) = label_sets(&self.labels()) else {
            return;
        };
        let counts = self.counts();
        let lists = (0..sets.len()).filter(|&class| sets[class].len() > 1);
        let rows = lists.clone().map(|class| counts[class]).sum();
        let commonest = lists.max_by_key(|&class| counts[class]).unwrap_or(0);
        let example = self.classes[commonest].label.clone();
        (self.notices).push(messages::several_labels(&self.name, &example, rows));
        self.list_example = Some(example);
        self.merge(&sets);
    }

    fn label_empty_rows(&mut self, label: &str) {
        let is_new = |class: &Class| label_key(&class.label) != label_key(label);
        let class = self.classes.iter().take_while(|it| is_new(it)).count();
        for code in self.codes.iter_mut().filter(|code| **code == MISSING) {
            *code = class as u32;
        }
        if class == self.classes.len() {
            let comes_before = |other: &&Class| match (other.value.parse::<f64>(), label.parse()) {
                (Ok(other), Ok(own)) => other < own,
                _ => spelling_key(&other.label) < spelling_key(label),
            };
            let mut order = Vec::from_iter(0..class);
            order.insert(self.classes.iter().take_while(comes_before).count(), class);
            let (label, value) = (label.to_owned(), label.to_owned());
            self.classes.push(Class { label, value });
            self.keep(&order, |class| class);
        }
    }
}
