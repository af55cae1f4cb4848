//! Partial dependence: the mean score when every row is given the same value in one column.

use super::messages;
use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::draw::{Colour, Provenance};
use crate::eval::{sample, sample_indices};
use crate::model::Model;
use crate::prep::{DEFAULT_SEED, Data, Grid, GridPoint, Records, no_rows};
use crate::read::Table;

/// The mean is taken over at most this many rows, drawn at random.
const MOST_ROWS: usize = 300;

/// How a model's mean score changes with one column. [`Model::partial_dependence`] has an example.
#[derive(Clone)]
pub struct PartialDependence {
    /// The column, or the part of a date that matters most.
    pub(crate) name: String,
    /// Each value that was tried, with the mean score of each class.
    pub(crate) points: Vec<(GridPoint, Vec<f64>)>,
    /// The positive class, or else the one whose score changes most.
    pub(crate) class: usize,
    /// Or the name of a numeric target.
    pub(crate) classes: Vec<String>,
    pub(crate) is_regression: bool,
    pub(crate) has_probabilities: bool,
    pub(crate) colour: Colour,
    pub(crate) provenance: Provenance,
}

impl PartialDependence {
    /// `column` is a place among the columns of `data`.
    pub(crate) fn on_training_rows(
        model: &Model,
        data: &Data,
        column: usize,
        most_rows: usize,
    ) -> Result<Self> {
        let rows = sample(&data.train, MOST_ROWS.min(most_rows), data.seed());
        Self::of(model, rows.records(), data.grids(column)?)
    }

    fn of(model: &Model, records: &Records, grids: Vec<Grid>) -> Result<Self> {
        let mut best: Option<Self> = None;
        for grid in grids {
            let mut one = Self {
                name: grid.name,
                points: Vec::new(),
                class: 0,
                classes: model.output_names(),
                is_regression: model.is_regression(),
                has_probabilities: model.has_probabilities(),
                colour: model.settings().kind().colour(),
                provenance: model.1.clone(),
            };
            for point in grid.points {
                checkpoint();
                let mut changed = records.clone();
                for &(feature, value) in &point.features {
                    changed.fill(feature, value);
                }
                let scores = model.scores_of(&changed)?;
                let means = scores
                    .columns()
                    .into_iter()
                    .map(|it| it.sum() / it.len() as f64);
                one.points.push((point, means.collect()));
            }
            let widest =
                (0..one.classes.len()).max_by(|&a, &b| one.span(a).total_cmp(&one.span(b)));
            one.class = model.positive().or(widest).unwrap_or(0);
            if best
                .as_ref()
                .is_none_or(|best| one.span(one.class) > best.span(best.class))
            {
                best = Some(one);
            }
        }
        best.ok_or_else(no_rows)
    }

    /// The highest mean score of a class, minus its lowest.
    pub(crate) fn span(&self, class: usize) -> f64 {
        let scores = || self.points.iter().map(|(_, scores)| scores[class]);
        scores().fold(f64::MIN, f64::max) - scores().fold(f64::MAX, f64::min)
    }
}

impl Model {
    /// The model's mean score on the rows of `table`, as they all take each value of `column`.
    ///
    /// A number is tried at its percentiles 1 to 99, and a category at its 12 commonest values.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = wine()?;
    /// let model = train(&prep(&table, "quality")?, logistic())?;
    /// let effect = model.partial_dependence(&table, "alcohol")?;
    /// assert!(effect.to_string().contains("“5” is more likely with lower values"));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "pdp")]
    pub fn partial_dependence(&self, table: &Table, column: &str) -> Result<PartialDependence> {
        let (table, used) = (
            self.read_as_trained(table)?.0,
            self.0.encoder.column_names(),
        );
        let wanted = table.column(column)?.name();
        let is_wanted = |name: &String| table.find(name).is_some_and(|it| it.name() == wanted);
        let at = used.iter().position(is_wanted);
        let at = at.ok_or_else(|| messages::column_not_used(wanted, &used))?;
        if table.rows() == 0 {
            return Err(no_rows());
        }
        let grids = self
            .new_rows(&table, Vec::from_iter(0..table.rows()))?
            .grids(at)?;
        let drawn = sample_indices(table.rows(), MOST_ROWS, DEFAULT_SEED);
        let records = self.new_rows(&table, drawn)?.encode()?.0;
        let mut dependence = PartialDependence::of(self, &records, grids)?;
        dependence.provenance = dependence.provenance.and(&table.origin().provenance);
        Ok(dependence)
    }
}
