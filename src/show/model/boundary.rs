//! A model's decisions over the plane of two features.

use ndarray::{Array2, ArrayView1};

use crate::base::Result;
use crate::draw::{Chart, Colour, Series};
use crate::model::messages::boundary_needs_two_features;
use crate::model::{Classifier, Equation, Linear, Machine, Model};
use crate::prep::{Data, Examples, Task};

const MOST_DOTS: usize = 400;
/// The decisions are computed once on a grid of this many steps a side.
const GRID: usize = 240;

type Span = (f64, f64);

/// The range of the values, with a little padding.
fn span(values: ArrayView1<f64>) -> Span {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), &value| {
        (low.min(value), high.max(value))
    });
    let padding = if high > low { 0.05 * (high - low) } else { 1.0 };
    (low - padding, high + padding)
}

/// Some training rows of data with two features, and the ranges that hold them.
pub(crate) struct Plane<'a> {
    data: &'a Data,
    shown: Examples,
    pub(crate) xs: Span,
    pub(crate) ys: Span,
}

impl<'a> Plane<'a> {
    pub(crate) fn of(data: &'a Data) -> Self {
        let rows = data.resampler().clone().with_groups(None).sample(MOST_DOTS);
        let shown = data.train.select(&rows);
        let [xs, ys] = [0, 1].map(|axis| span(ndarray::aview1(&shown.records().column(axis))));
        Self {
            data,
            shown,
            xs,
            ys,
        }
    }

    fn dots(&self, chosen: &dyn Fn(usize) -> bool) -> Vec<(f64, f64)> {
        let records = self.shown.records();
        let rows = (0..records.nrows()).filter(|&row| chosen(row));
        rows.map(|row| (records[(row, 0)], records[(row, 1)]))
            .collect()
    }

    pub(crate) fn with_dots(&self, mut chart: Chart) -> Chart {
        let labels = self.shown.labels();
        for (class, label) in self.data.classes().iter().enumerate() {
            let dots = self.dots(&|row| labels[row] == class);
            chart = chart.series(Series::points(label, dots).colour(Colour::Class(class)));
        }
        let (count, all) = (labels.len(), self.data.train_rows());
        if count < all {
            chart = chart.note(text!(
                "The dots are {count} of the {all} training rows.",
                "Los puntos son {count} de las {all} filas de entrenamiento."
            ));
        }
        chart.simulated(self.data.is_simulated())
    }
}

/// The part of the line `score = level` that crosses the picture.
fn level_line(equation: &Equation, level: f64, xs: Span, ys: Span) -> Vec<(f64, f64)> {
    let (a, b, rest) = (
        equation.coefficients[0],
        equation.coefficients[1],
        level - equation.intercept,
    );
    let on_sides = [xs.0, xs.1].map(|x| (x, (rest - a * x) / b));
    let on_ends = [ys.0, ys.1].map(|y| ((rest - b * y) / a, y));
    let inside = |&(x, y): &(f64, f64)| (xs.0..=xs.1).contains(&x) && (ys.0..=ys.1).contains(&y);
    on_sides.into_iter().chain(on_ends).filter(inside).collect()
}

impl Model {
    /// For a model of two features: its decision regions under some training rows. For an SVM of
    /// two classes it rings the support vectors, and draws the margin if that is straight.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = Prep::new("quality").features(["alcohol", "sulphates"]).run(&wine()?)?;
    /// let chart = train(&data, tree())?.boundary(&data)?;
    /// assert!(chart.svg()?.contains(">sulphates<"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn boundary(&self, data: &Data) -> Result<Chart> {
        self.require(Task::Classification, "boundary")?;
        self.check_fits(data)?;
        let [x_name, y_name] = self.features() else {
            return Err(boundary_needs_two_features(self.features().len()));
        };
        let plane = Plane::of(data);
        let (records, labels) = (plane.shown.records(), plane.shown.labels());
        let (xs, ys) = (plane.xs, plane.ys);

        let centre =
            |(low, high): Span, step: usize| low + (high - low) * (step as f64 + 0.5) / GRID as f64;
        let step_of = |(low, high): Span, value: f64| {
            (((value - low) / (high - low) * GRID as f64) as usize).min(GRID - 1)
        };
        let grid = Array2::from_shape_fn((GRID * GRID, 2), |(cell, axis)| match axis {
            0 => centre(xs, cell / GRID),
            _ => centre(ys, cell % GRID),
        });
        let decisions = self.decide(&self.scores(&grid)?);
        let title = self.titled(text!("Decision boundary", "Frontera de decisión"));
        let mut chart = Chart::regions(title, x_name, y_name, xs, ys, |x, y| {
            decisions[step_of(xs, x) * GRID + step_of(ys, y)]
        });

        chart = plane.with_dots(chart);
        if matches!(self.0.classifier, Classifier::Svm(_)) && self.classes().len() == 2 {
            let scores = self.scores_of(records)?;
            // The solvers leave a row on the margin a hair to either side of it.
            let support = plane.dots(&|row| scores[(row, labels[row])] <= 1.0 + 2e-3);
            let name = text!("support vectors", "vectores de soporte");
            chart = chart.series(
                Series::points(name, support)
                    .rings()
                    .colour(Colour::Baseline),
            );
        }
        if let Classifier::Svm(Machine::Linear(Linear(equations))) = &self.0.classifier
            && let [equation] = &equations[..]
        {
            let line = |name, level| {
                Series::line(name, level_line(equation, level, xs, ys)).colour(Colour::Svm)
            };
            chart = chart.series(line(text!("score 0", "puntuación 0"), 0.0));
            chart = chart
                .series(line(text!("margin", "margen"), -1.0).dashed())
                .series(line("".into(), 1.0).dashed());
        }
        Ok(chart.simulated(self.is_simulated() || data.is_simulated()))
    }
}
