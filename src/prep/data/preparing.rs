//! `Prep::run`: from a table to its target, its split and its fitted encoding.

use std::sync::Arc;
use std::time::Instant;

use polars::prelude::Column;

use super::dataset::Data;
use super::options::Prep;
use super::target::Target;
use super::test_table::{test_rows, test_values};
use super::{entities, frequencies, messages};
use crate::base::{Result, parallel};
use crate::prep::common::messages::{no_rows, spellings_merged};
use crate::prep::common::{Categorical, FeatureColumn, is_text, numbers};
use crate::prep::fitting::Source;
use crate::prep::resampling::{Rows, take};
use crate::prep::splitting::{groups, missing_time};
use crate::prep::targets::{TargetColumn, check_varies, default_positive, find_class, says_yes};
use crate::read::{Table, TrainingSchema};

impl Prep {
    /// Prepares `table`.
    pub fn run(&self, table: &Table) -> Result<Data> {
        if table.rows() == 0 {
            return Err(no_rows());
        }
        let clock = Instant::now();
        self.check_names(table)?;
        let (loaded, (table, mut target, mut notices)) = (table, self.read_target(table)?);
        let (schema, table) = (TrainingSchema::of(&table), &table);
        let column = table.column(&self.target)?;
        let (classes, labelled) = (target.classes().map(TargetColumn::labels), target.rows());
        let labels = target.targets(table.rows()).take(&labelled).strata();
        let chosen = self.feature_columns(table, column, &mut notices)?;
        (chosen.iter()).try_for_each(|column| table.usable_column(column.name()).map(drop))?;
        let columns = parallel::try_map(&chosen, |column| {
            Ok((column.name().to_string(), FeatureColumn::of(column)?))
        })?;
        let merged = columns.iter().filter_map(|(name, column)| match column {
            FeatureColumn::Text(column) => Some((name.as_str(), column.merged.as_ref()?)),
            FeatureColumn::Numbers(_) => None,
        });
        notices.extend(spellings_merged(&Vec::from_iter(merged)));

        let group = self.group_column(table)?;
        let mut separate = None;
        let rows = match (&self.test_table, &self.split) {
            (Some(_), Some(_)) if group.is_none() => return Err(messages::split_and_test_table()),
            (None, Some(split)) if let Some(group) = group => {
                split.divide_groups(group, &labelled, &labels, self.seed, &mut notices)?
            }
            (Some(other), _) => {
                let options = self.label_options(table)?;
                let test = match target.classes() {
                    Some(classes) => test_rows(other, &schema, classes, options, &mut notices)?,
                    None => test_values(
                        other,
                        &schema,
                        column.name(),
                        options.missing_label,
                        &mut notices,
                    )?,
                };
                let across = |group| {
                    groups::across(group, &labelled, (&test.table, &test.rows), &mut notices)
                };
                let groups = group.map(across).transpose()?;
                separate = Some(test);
                let rows = Rows::new(labelled, Vec::new());
                Rows { groups, ..rows }
            }
            (None, _) => self.divide(
                loaded,
                &chosen,
                &labelled,
                &labels,
                &classes.unwrap_or_default(),
            )?,
        };
        let (mut classes, mut unseen_classes, mut positive) = Default::default();
        match &mut target {
            Target::Classes(target) => {
                let trained = target.put_untrained_last(&rows.train)?;
                classes = target.labels();
                unseen_classes = classes.split_off(trained);
                unseen_classes.extend(separate.iter().flat_map(|it| it.unseen_classes.clone()));
                positive = self.positive_of(&classes, &target.counts())?;
            }
            Target::Values(values) => check_varies(column.name(), &take(values, &rows.train))?,
        }
        let mut provenance = table.origin().provenance.clone().seeded(self.seed);
        if let Some(other) = &self.test_table {
            provenance = provenance.and(&other.origin().provenance);
        }
        let source = Source {
            target: column.name().to_string(),
            classes,
            unseen_classes,
            positive,
            missing_label: self.missing_label.clone(),
            table: table.bare(),
            schema,
            columns,
            reading_notices: (std::iter::once(loaded).chain(&self.test_table))
                .flat_map(|table| table.notices().to_vec())
                .collect(),
            screened: self.features.is_none(),
            kept: self.kept_columns(table)?,
            plain: self.plain_columns(table)?,
            seed: self.seed,
            provenance,
        };
        let targets = target.targets(table.rows());
        let mut data = Data::fit(Arc::new(source), rows, &targets, separate, notices)?;
        data.notices.extend(data.unseen_class_notice());
        let leakage = entities::notice(&data, table, self.test_table.as_ref())?;
        data.notices.extend(leakage);
        if let Some(target) = target.classes() {
            let counts = frequencies::notice(&data, table, target)?;
            data.notices.extend(counts);
        }
        data.prep_seconds = clock.elapsed().as_secs_f64();
        Ok(data)
    }

    pub(crate) fn positive_of(
        &self,
        classes: &[String],
        counts: &[usize],
    ) -> Result<Option<usize>> {
        match &self.positive {
            Some(_) if classes.len() != 2 => {
                Err(messages::positive_needs_two_classes(classes.len()))
            }
            Some(label) => find_class(classes, label).map(Some),
            None => {
                // Beside empty cells, a tick says yes.
                let empty = self.missing_label.as_ref().filter(|label| !says_yes(label));
                let empty = empty.and_then(|label| find_class(classes, label).ok());
                let usual = default_positive(classes, counts);
                Ok(usual.map(|usual| empty.map_or(usual, |empty| 1 - empty)))
            }
        }
    }

    fn divide(
        &self,
        table: &Table,
        features: &[&Column],
        labelled: &[usize],
        labels: &[usize],
        classes: &[String],
    ) -> Result<Rows> {
        let split = self.split.clone().unwrap_or_default();
        let values = |name: &str| {
            let column = table.usable_column(name)?;
            let all = match is_text(column) {
                true if split.time_column().is_some() => {
                    return Err(messages::time_is_text(column.name()));
                }
                true => Vec::from_iter(Categorical::of(column)?.codes.into_iter().map(f64::from)),
                false => numbers(column)?,
            };
            match labelled.iter().find(|&&row| all[row].is_nan()) {
                Some(row) if split.time_column().is_some() => {
                    Err(missing_time(column.name(), row + 1))
                }
                _ => Ok(take(&all, labelled)),
            }
        };
        let names = Vec::from_iter(features.iter().map(|column| column.name().to_string()));
        let mut rows = split.divide(labels, classes, &names, &values, self.seed)?;
        for row in rows.train.iter_mut().chain(&mut rows.test) {
            *row = labelled[*row];
        }
        Ok(rows)
    }
}
