//! Predicts one batch of rows after another, and counts what the notices will say of them all.

use std::path::Path;

use ndarray::{Array2, ShapeBuilder, s};

use super::predictions::Predictions;
use crate::base::{Notice, Result};
use crate::model::trained::Model;
use crate::prep::{DriftTest, NewRows, RowCounts};
use crate::read::{Reader, SchemaCheck, Table, messages};

pub(super) struct Predictor<'a> {
    model: &'a Model,
    check: SchemaCheck<'a>,
    counts: RowCounts<'a>,
    drift: Option<DriftTest<'a>>,
}

impl<'a> Predictor<'a> {
    pub(super) fn new(model: &'a Model) -> Result<Self> {
        let parts = &*model.0;
        Ok(Self {
            model,
            check: SchemaCheck::new(
                &parts.schema,
                parts.encoder.column_names(),
                model.is_regression(),
            ),
            counts: RowCounts::new(&parts.encoder),
            drift: model.drift_test()?,
        })
    }

    /// `table` has been read as the training file was. The answers have no notices.
    pub(super) fn predict(&mut self, table: &Table) -> Result<Predictions> {
        let model = self.model;
        self.check.add(table)?;
        let rows = model.new_rows(table, Vec::from_iter(0..table.rows()))?;
        let mut scores = Array2::zeros((table.rows(), model.outputs()).f());
        let mut intervals = Vec::new();
        rows.encode_in_batches(&mut self.counts, &mut |records, batch| {
            let own = model.scores_of(records)?;
            intervals.extend(model.intervals(records, &own.column(0).to_vec())?);
            scores.slice_mut(s![batch, ..]).assign(&own);
            Ok(())
        })?;
        self.drift
            .iter_mut()
            .try_for_each(|test| rows.add_to(test))?;
        drop(rows);
        let label = |class: usize| model.classes()[class].clone();
        Ok(Predictions {
            model: model.clone(),
            labels: match model.is_regression() {
                true => scores.iter().map(f64::to_string).collect(),
                false => model.decide(&scores).into_iter().map(label).collect(),
            },
            intervals,
            scores,
            notices: Vec::new(),
            provenance: model.1.clone().and(&table.origin().provenance),
            table: table.clone(),
            kept: Vec::new(),
            order: None,
            riskiest: None,
            reasons: Vec::new(),
        })
    }

    pub(super) fn notices(self, last: &Table) -> Result<Vec<Notice>> {
        let mut notices = self.check.notices();
        notices.extend(skipped_rows(last));
        notices.extend(self.counts.notices());
        notices.extend(self.drift.and_then(|test| test.notice()));
        notices.extend(self.model.intervals_notice()?);
        Ok(notices)
    }
}

fn skipped_rows(table: &Table) -> Option<Notice> {
    let skipped = table.origin().empty_rows;
    (skipped > 0).then(|| messages::rows_without_prediction(skipped))
}

impl Model {
    fn apply_schema(&self, loaded: &Table) -> Result<Table> {
        (self.0.schema).apply(loaded, &self.0.target, &self.0.encoder.column_names())
    }

    /// The table as the model reads it.
    pub(crate) fn read_as_trained(&self, loaded: &Table) -> Result<(Table, Vec<Notice>)> {
        let (table, used) = (self.apply_schema(loaded)?, self.0.encoder.column_names());
        let mut notices = table.notices_since(loaded);
        notices.extend(self.0.schema.check(&table, &used, self.is_regression())?);
        notices.extend(skipped_rows(&table));
        Ok((table, notices))
    }

    /// Some rows of such a table.
    pub(crate) fn new_rows(&self, table: &Table, rows: Vec<usize>) -> Result<NewRows<'_>> {
        NewRows::new(&self.0.encoder, table, rows)
    }

    fn drift_test(&self) -> Result<Option<DriftTest<'_>>> {
        Ok((self.summary()?).map(|summary| DriftTest::new(&summary.columns, &self.0.encoder)))
    }

    /// A notice if those rows differ from the training rows.
    pub(crate) fn drift(&self, rows: &NewRows) -> Result<Option<Notice>> {
        let Some(mut test) = self.drift_test()? else {
            return Ok(None);
        };
        rows.add_to(&mut test)?;
        Ok(test.notice())
    }

    /// Reads and prepares the rows of `table` as in training, finding columns by name, and predicts
    /// them all.
    pub fn predict(&self, table: &Table) -> Result<Predictions> {
        let (read, mut predictor) = (self.apply_schema(table)?, Predictor::new(self)?);
        let mut predictions = predictor.predict(&read)?;
        predictions.notices = [read.notices_since(table), predictor.notices(&read)?].concat();
        Ok(predictions)
    }
}

impl Reader {
    /// Reads a file as the training file of `model` was read.
    ///
    /// [`Model::predict`] does so with any table. This shows you the values that it will see, and
    /// also falls back on the separator, encoding, sheet and header line given in training.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("doses.csv");
    /// std::fs::write(&path, "dose;y\n1,5;a\n1,7;a\n2,5;b\n2,9;b\n")?;
    /// let model = train(&Prep::new("y").split(Split::none()).run(&load(&path)?)?, tree())?;
    /// std::fs::write(&path, "age,dose\n30,\"2,218\"\n")?;
    /// assert_eq!(Reader::new().load_for(&model, &path)?.numbers("dose")?, [2.218]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load_for(&self, model: &Model, path: impl AsRef<Path>) -> Result<Table> {
        let used = model.0.encoder.column_names();
        (model.0.schema).load(self, path.as_ref(), &model.0.target, &used)
    }
}
