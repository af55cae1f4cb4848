//! Data that trains on its test rows too, for the fit that follows a test.

use std::sync::Arc;

use polars::prelude::{Column, DataType};

use super::dataset::Data;
use crate::base::Result;
use crate::prep::common::{Categorical, FeatureColumn, MISSING, numbers};
use crate::prep::fitting::Source;
use crate::prep::resampling::{Grouping, Rows, take};

impl Data {
    /// The encoding is fitted again. The classes stay, so rows of any other class are left out.
    pub(crate) fn on_all_rows(&self, positive: Option<usize>) -> Result<Self> {
        let mut source = Source::clone(&self.source);
        source.positive = positive;
        let known =
            |at: &usize| (self.test.labels().get(*at)).is_none_or(|&it| it < self.classes().len());
        let added = match self.tests_on_training_rows {
            true => Vec::new(),
            false => Vec::from_iter((0..self.test_rows()).filter(known)),
        };
        let tested = self.test_table_rows();
        let mut positions = take(&tested.rows, &added);
        if self.separate_test.is_some() {
            let used = self.encoder.column_names();
            source.columns.retain(|(name, _)| used.contains(name));
            let others = self.encoder.read(&tested.table)?;
            for ((_, own), (_, other)) in source.columns.iter_mut().zip(&others) {
                *own = stacked(own, other)?;
            }
            (positions.iter_mut()).for_each(|row| *row += source.table.rows());
        }
        let train = [&self.origin[..], &positions].concat();
        let targets = self.train.targets().and(&self.test.targets().take(&added));
        let targets = targets.placed_at(&train);
        // Test rows have no group in common with training rows, and come after them in time.
        let extended = |own: &[u32], others: &mut dyn Iterator<Item = u32>| {
            let first = own.iter().max().map_or(0, |last| last + 1);
            Arc::from_iter(own.iter().copied().chain(others.map(|it| first + it)))
        };
        let times = (self.resampler).times_of(&Vec::from_iter(0..self.train_rows()));
        let groups = self.groups.as_ref().map(|groups| Grouping {
            train: extended(&groups.train, &mut take(&groups.test, &added).into_iter()),
            test: groups.train[..1].into(),
            column: groups.column.clone(),
        });
        let rows = Rows {
            times: times.map(|times| extended(&times, &mut (0..added.len() as u32))),
            ordered: self.ordered,
            groups,
            // `Data` needs a test row, which nothing will score.
            ..Rows::new(train, self.origin[..1].to_vec())
        };
        let mut all = Self::fit(Arc::new(source), rows, &targets, None, Vec::new())?;
        all.tests_on_training_rows = true;
        all.provenance = self.provenance.clone();
        Ok(all)
    }
}

/// The rows of `top`, and then those of `bottom`.
fn stacked(top: &FeatureColumn, bottom: &FeatureColumn) -> Result<FeatureColumn> {
    Ok(match (top, bottom) {
        (FeatureColumn::Numbers(top), FeatureColumn::Numbers(bottom)) => {
            let mut both = top.clone();
            let is_castable = top.dtype().is_temporal() && bottom.dtype() != &DataType::String;
            if is_castable || top.dtype() == bottom.dtype() {
                both.append(&bottom.cast(top.dtype())?)?;
            } else {
                let values = [numbers(top)?, numbers(bottom)?].concat();
                both = Column::new(top.name().clone(), values);
            }
            FeatureColumn::Numbers(both)
        }
        (FeatureColumn::Text(top), FeatureColumn::Text(bottom)) => {
            let mut categories = top.categories.clone();
            let mut places = Vec::new();
            for (place, name) in
                (bottom.positions_in(&top.categories).iter()).zip(&bottom.categories)
            {
                places.push(place.unwrap_or(categories.len()) as u32);
                categories.extend(place.is_none().then(|| name.clone()));
            }
            let code = |&code: &u32| places.get(code as usize).copied().unwrap_or(MISSING);
            let codes = top
                .codes
                .iter()
                .copied()
                .chain(bottom.codes.iter().map(code));
            FeatureColumn::Text(Categorical::new(categories, codes.collect()))
        }
        // The encoder reads a column as the kind that it was fitted on.
        _ => top.clone(),
    })
}
