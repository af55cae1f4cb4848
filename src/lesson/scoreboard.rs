//! Named models beside the baseline.

use ndarray::{Array1, Array2};

use super::term;
use crate::base::{Result, Text};
use crate::draw::{Cell, Show, TableView, View};
use crate::eval::{Evaluation, Metric, evaluate};
use crate::model::{Model, ModelKind, learner, train};
use crate::prep::Data;
use crate::show::score_in;
use crate::study::Study;

/// Starts a table of results on the test rows, with the baseline in its first row.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// let mut board = lesson::scoreboard(&data)?;
/// for depth in [2, 6] {
///     board = board.model(format!("depth {depth}"), &train(&data, tree().depth(depth))?)?;
/// }
/// assert_eq!(board.table().frame()?.height(), 3);
/// # Ok::<(), Error>(())
/// ```
pub fn scoreboard(data: &Data) -> Result<Scoreboard> {
    let (name, baseline) = match data.centre() {
        Some(centre) => {
            let name = text!("Baseline: always the mean", "Línea base: siempre la media");
            let answer =
                move |_: &(), rows: &Array2<f64>| Ok(Array1::from_elem(rows.nrows(), centre.mean));
            (name.clone(), learner(name, |_| Ok(()), answer).regression())
        }
        None => {
            let commonest = data.majority();
            let class = &data.classes()[commonest];
            let name = text!(
                "Baseline: always “{class}”",
                "Línea base: siempre «{class}»"
            );
            let answer =
                move |_: &(), rows: &Array2<f64>| Ok(Array1::from_elem(rows.nrows(), commonest));
            (name.clone(), learner(name, |_| Ok(()), answer))
        }
    };
    let baseline = train(data, baseline)?;
    Ok(Scoreboard {
        data: data.clone(),
        results: vec![(name, evaluate(&baseline, data)?)],
        published: Vec::new(),
        metrics: None,
    })
}

/// What [`scoreboard`] starts. Its columns are accuracy, the positives found and the false alarms
/// (with two classes), and AUC.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// let evaluation = evaluate(&train(&data, tree())?, &data)?;
/// let board = lesson::scoreboard(&data)?.result("tree", &evaluation).metrics(&[Metric::Mcc]);
/// assert!(board.to_string().contains("MCC"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Scoreboard {
    data: Data,
    results: Vec<(Text, Evaluation)>,
    published: Vec<(Study, ModelKind)>,
    metrics: Option<Vec<Metric>>,
}

enum Measure {
    Metric(Metric),
    /// The rows of this class that were called positive.
    Called {
        truth: usize,
        positive: usize,
    },
}

impl Measure {
    fn header(&self) -> Text {
        match self {
            Self::Metric(metric) => metric.name(),
            Self::Called { truth, positive } if truth == positive => term("positives found"),
            Self::Called { .. } => term("false alarms"),
        }
    }

    fn of(&self, result: &Evaluation) -> Cell {
        match self {
            Self::Metric(metric) => score_in(metric, result.score(metric)),
            Self::Called { truth, positive } => {
                let counts = result.confusion().get(*truth);
                counts.and_then(|row| row.get(*positive)).copied().into()
            }
        }
    }
}

impl Scoreboard {
    /// Evaluates a model, and adds its row.
    pub fn model(self, name: impl Into<Text>, model: &Model) -> Result<Self> {
        let result = evaluate(model, &self.data)?;
        Ok(self.result(name, &result))
    }

    /// Adds a row that is already evaluated, such as that of a model with other features.
    pub fn result(mut self, name: impl Into<Text>, result: &Evaluation) -> Self {
        self.results.push((term(name), result.clone()));
        self
    }

    /// Adds the accuracy that a study published, labelled as such. Simulated data leaves it out.
    pub fn published(mut self, study: Study, model: ModelKind) -> Self {
        if !self.data.is_simulated() {
            self.published.push((study, model));
        }
        self
    }

    /// Shows these metrics in place of the usual columns.
    pub fn metrics(mut self, metrics: &[Metric]) -> Self {
        self.metrics = Some(metrics.to_vec());
        self
    }

    fn measures(&self) -> Vec<Measure> {
        if let Some(metrics) = &self.metrics {
            return metrics.iter().cloned().map(Measure::Metric).collect();
        }
        if self.data.is_regression() {
            return Metric::OF_VALUES.map(Measure::Metric).into();
        }
        let mut measures = vec![Measure::Metric(Metric::Accuracy)];
        if let Some(positive) = self.data.positive() {
            measures
                .extend([positive, 1 - positive].map(|truth| Measure::Called { truth, positive }));
        }
        measures.push(Measure::Metric(Metric::Auc));
        measures
    }

    /// The board as a table, to add a note to or to save.
    pub fn table(&self) -> TableView {
        let measures = self.measures();
        let headers = [term("model")].into_iter();
        let headers = headers.chain(measures.iter().map(Measure::header));
        let mut table = TableView::new(term("results on the test rows"), headers);
        for (name, result) in &self.results {
            let cells = measures.iter().map(|measure| measure.of(result));
            table = table.row(row![name].into_iter().chain(cells));
        }
        for &(study, model) in &self.published {
            let name = model.name()
                + text!(
                    ", as published in study {study:?}",
                    ", cifra publicada en el estudio {study:?}"
                );
            let cells = measures.iter().map(|measure| match measure {
                Measure::Metric(Metric::Accuracy) => {
                    Cell::fixed(study.published(model).accuracy, 4)
                }
                _ => Cell::default(),
            });
            table = table.row(row![name].into_iter().chain(cells));
        }
        table.simulated(self.data.is_simulated())
    }
}

impl Show for Scoreboard {
    fn view(&self) -> View {
        self.table().view()
    }
}

shows_itself!(Scoreboard);
