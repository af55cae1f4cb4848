//! Curves drawn from each row's score, for one model or for several.

use super::LineStyle;
use crate::base::messages::{in_sentence, listed};
use crate::base::{Result, Text};
use crate::draw::{Chart, Colour, Series};
use crate::eval::messages::not_probabilities;
use crate::eval::{
    Comparison, Confusion, Evaluation, Metric, RocCurve, Runs, calibration, interpolate,
};
use crate::prep::Task;

/// Finer steps than this cannot be seen.
const RESOLUTION: f64 = 0.004;

#[derive(Clone, Copy, PartialEq)]
enum Curve {
    Roc,
    PrecisionRecall,
    Gains,
}

struct Evaluated<'a> {
    name: Text,
    style: LineStyle,
    evaluation: &'a Evaluation,
}

impl Curve {
    fn points(self, roc_curve: &RocCurve) -> Vec<(f64, f64)> {
        match self {
            Self::Roc => roc_curve.roc(),
            Self::PrecisionRecall => stepped(roc_curve.precision_recall()),
            Self::Gains => roc_curve.gains(),
        }
    }

    /// Where the model's own threshold puts it on the curve.
    fn operating_point(self, counts: &Confusion, class: usize) -> Option<(f64, f64)> {
        let (one, rows) = (counts.class(class), counts.rows() as f64);
        let false_positives = (one.predicted - one.true_positives) as f64;
        match self {
            Self::Roc => Some((false_positives / (rows - one.support as f64), one.recall())),
            Self::PrecisionRecall => (one.predicted > 0).then(|| (one.recall(), one.precision())),
            Self::Gains => Some((one.predicted as f64 / rows, one.recall())),
        }
    }

    fn empty_chart(self, subject: Text) -> Chart {
        let recall = Metric::Recall.name();
        let (title, x, y) = match self {
            Self::Roc => (
                text!("ROC curve", "Curva ROC"),
                text!("False positive rate", "Tasa de falsos positivos"),
                recall,
            ),
            Self::PrecisionRecall => (
                text!(
                    "Precision against recall",
                    "Precisión frente a sensibilidad"
                ),
                recall,
                Metric::Precision.name(),
            ),
            Self::Gains => (
                text!("Cumulative gains", "Ganancia acumulada"),
                text!(
                    "Share of rows taken, best scores first",
                    "Proporción de filas tomadas, de mayor a menor puntuación"
                ),
                text!(
                    "Share of the class found",
                    "Proporción de la clase encontrada"
                ),
            ),
        };
        Chart::xy(title + subject, x, y)
            .x_range(0.0, 1.0)
            .y_range(0.0, 1.0)
    }

    fn chart(self, entries: &[Evaluated]) -> Result<Chart> {
        let first = entries[0].evaluation;
        let call = ["roc", "precision_recall", "gains"][self as usize];
        first.model.require(Task::Classification, call)?;
        let summary = &first.summary;
        let mut chart = self.empty_chart(subject(entries));
        let mut marked = false;
        for entry in entries {
            let roc_curves = entry.evaluation.roc_curves()?;
            let labelled = |name: Text, auc: Option<f64>| match auc {
                Some(auc) if self == Self::Roc => name + format!(" (AUC {auc:.3})"),
                _ => name,
            };
            if summary.positive.is_none() && entries.len() == 1 {
                for (class, roc_curve) in &roc_curves {
                    let name = labelled((&summary.classes[*class]).into(), Some(roc_curve.auc()));
                    let line = Series::line(name, downsampled(self.points(roc_curve)));
                    chart = chart.series(line.colour(Colour::Class(*class)));
                }
                continue;
            }
            let curves: Vec<_> = roc_curves.iter().map(|one| self.points(&one.1)).collect();
            let name = labelled(entry.name.clone(), entry.evaluation.auc());
            chart = chart.series(entry.style.line(name, downsampled(averaged(curves))));
            let mark = summary
                .positive
                .and_then(|class| self.operating_point(&entry.evaluation.counts, class));
            chart = chart.series(Series::points("", mark).colour(entry.style.colour).rings());
            marked |= mark.is_some();
        }
        let chance = match (self, summary.positive) {
            (Self::PrecisionRecall, None) => None,
            (Self::PrecisionRecall, Some(class)) => {
                let share = first.counts.always(class).precision();
                Some([(0.0, share), (1.0, share)])
            }
            _ => Some([(0.0, 0.0), (1.0, 1.0)]),
        };
        if let Some(line) = chance {
            chart = chart.series(reference(text!("Chance", "Azar"), line));
        }
        if marked {
            chart = chart.note(text!(
                "A ring marks the threshold in use.",
                "El círculo marca el umbral en uso."
            ));
        }
        Ok(chart.simulated(summary.provenance.is_simulated()))
    }
}

fn subject(entries: &[Evaluated]) -> Text {
    let summary = &entries[0].evaluation.summary;
    let positive = summary.positive.map(|class| &summary.classes[class]);
    match (positive, entries) {
        (Some(class), _) => text!(" for “{class}”", " para «{class}»"),
        (None, [only]) => Text::from(": ") + in_sentence(&only.name),
        (None, _) => text!(", mean over the classes", ", promedio de las clases"),
    }
}

fn reference(name: Text, ends: [(f64, f64); 2]) -> Series {
    Series::line(name, ends).colour(Colour::Baseline).dashed()
}

fn calibration_chart(entries: &[Evaluated]) -> Result<Chart> {
    (entries[0].evaluation.model).require(Task::Classification, "calibration")?;
    let (drawn, others): (Vec<&Evaluated>, Vec<&Evaluated>) = entries
        .iter()
        .partition(|entry| entry.evaluation.model.has_probabilities());
    if drawn.is_empty() {
        return Err(not_probabilities(&entries[0].name));
    }
    let summary = &entries[0].evaluation.summary;
    let subject = match summary.positive {
        Some(_) => subject(entries),
        None => text!(" of the chosen class", " de la clase elegida"),
    };
    let title = text!("Calibration", "Calibración") + subject;
    let x = text!("Predicted probability", "Probabilidad predicha");
    let y = text!("Observed share", "Proporción observada");
    let mut chart = Chart::xy(title, x, y).x_range(0.0, 1.0).y_range(0.0, 1.0);
    if !others.is_empty() {
        let names = listed(others.iter().map(|entry| in_sentence(&entry.name)));
        chart = chart.note(phrase!(
            "Left out, because the scores are not probabilities: {names}.",
            "Se omite porque sus puntuaciones no son probabilidades: {names}.",
            names
        ));
    }
    for entry in drawn {
        let rows = entry.evaluation.predictions()?;
        let points = match summary.positive {
            Some(class) => calibration(&rows.scores[0].1, &rows.truth, class),
            None => {
                let answers = rows.predicted.iter().zip(&rows.truth).enumerate();
                let (confidence, right): (Vec<f64>, Vec<usize>) = answers
                    .map(|(row, (&given, &truth))| {
                        (rows.scores[given].1[row], usize::from(given == truth))
                    })
                    .unzip();
                calibration(&confidence, &right, 1)
            }
        };
        chart = chart.series(entry.style.line(&entry.name, points));
    }
    let perfect = text!("Perfect calibration", "Calibración perfecta");
    Ok(chart
        .series(reference(perfect, [(0.0, 0.0), (1.0, 1.0)]))
        .simulated(summary.provenance.is_simulated()))
}

/// Holds each precision back to the recall before it: a straight line would promise more than
/// any threshold gives.
fn stepped(points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let mut before = 0.0;
    let step = |(x, y)| [(std::mem::replace(&mut before, x), y), (x, y)];
    points.into_iter().flat_map(step).collect()
}

/// The mean height of several curves whose x never falls.
fn averaged(mut curves: Vec<Vec<(f64, f64)>>) -> Vec<(f64, f64)> {
    if curves.len() == 1 {
        return curves.swap_remove(0);
    }
    let mean_at = |x: f64| {
        let heights = curves.iter().map(|curve| interpolate(curve, x));
        (x, heights.sum::<f64>() / curves.len() as f64)
    };
    let steps = (1.0 / RESOLUTION) as usize;
    let xs = (0..=steps).map(|step| step as f64 / steps as f64);
    xs.map(mean_at).collect()
}

/// Drops the points that are too close to the last one kept.
fn downsampled(mut points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let last = points.pop();
    points.dedup_by(|next, kept| (next.0 - kept.0).abs() + (next.1 - kept.1).abs() < RESOLUTION);
    points.extend(last);
    points
}

macro_rules! draws_curves {
    ($($owner:ty),+) => {$(
        impl $owner {
            /// Recall against the false positive rate on the test rows, as the threshold falls.
            pub fn roc(&self) -> Result<Chart> {
                Curve::Roc.chart(&self.entries())
            }

            /// Precision against recall on the test rows, as the threshold falls.
            pub fn precision_recall(&self) -> Result<Chart> {
                Curve::PrecisionRecall.chart(&self.entries())
            }

            /// How much of a class is found by taking the best-scored test rows first.
            pub fn gains(&self) -> Result<Chart> {
                Curve::Gains.chart(&self.entries())
            }

            /// Predicted probabilities against what happened, in ten bins. An SVM's scores are
            /// not probabilities: it is left out, and alone it is an error.
            #[doc(alias = "reliability diagram")]
            pub fn calibration(&self) -> Result<Chart> {
                calibration_chart(&self.entries())
            }
        }
    )+};
}

draws_curves!(Evaluation, Comparison);

impl Evaluation {
    fn entries(&self) -> [Evaluated<'_>; 1] {
        [Evaluated {
            name: self.model.settings().name(),
            style: LineStyle::new(self.model.settings().kind(), std::iter::empty()),
            evaluation: self,
        }]
    }
}

impl Comparison {
    fn entries(&self) -> Vec<Evaluated<'_>> {
        let results = self.results().iter().enumerate();
        results
            .map(|(at, runs)| Evaluated {
                name: runs.name().clone(),
                style: LineStyle::new(runs.kind(), self.results()[..at].iter().map(Runs::kind)),
                evaluation: runs.evaluation(),
            })
            .collect()
    }
}
