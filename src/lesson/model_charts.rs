//! Charts of trained models.

use super::tables::{score_name, weights_by_feature};
use super::{by_step, messages, term, test_scores, xy};
use crate::base::Result;
use crate::base::messages::in_sentence;
use crate::draw::{Chart, Colour, Series};
use crate::eval::{Comparison, LabelledPredictions, Metric, evaluate};
use crate::model::Model;
use crate::prep::Data;

/// A metric on the training and the test rows against a setting, from one model for each value.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// let mut trees = Vec::new();
/// for depth in 1..=4 {
///     trees.push((depth as f64, train(&data, tree().depth(depth))?));
/// }
/// let chart = lesson::score_by("depth", Metric::Accuracy, &data, &trees)?;
/// assert_eq!(chart.title().es(), "Exactitud según la profundidad");
/// # Ok::<(), Error>(())
/// ```
pub fn score_by(
    setting: &str,
    metric: Metric,
    data: &Data,
    models: &[(f64, Model)],
) -> Result<Chart> {
    let (mut training, mut test) = (Vec::new(), Vec::new());
    metric.check(data.target(), data.classes())?;
    for (value, model) in models {
        let score = evaluate(model, data)?.score(&metric);
        test.push((*value, score.unwrap_or(f64::NAN)));
        let score = LabelledPredictions::of(model, &data.train)?.measure(&metric)?;
        training.push((*value, score));
    }
    let first = models.first().map(|(_, model)| model.settings().kind());
    let colour = first.map_or(Colour::Other(0), |kind| kind.colour());
    let title = metric.name() + " " + in_sentence(&term(format!("by {setting}")));
    let line = |name, points| Series::line(term(name), points).colour(colour);
    let chart = Chart::xy(title, term(setting), metric.name())
        .series(line("training rows", training).dashed())
        .series(line("test rows", test))
        .simulated(data.is_simulated());
    Ok(match metric {
        Metric::Accuracy => chart.horizontal(data.baseline_accuracy(), term("baseline")),
        _ => chart,
    })
}

/// Each feature's standardised weight against a setting, from one linear model for each value.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = lesson::invented(&["hours"], [1.0, 2.0, 3.0, 4.0], [0, 1, 0, 1])?;
/// let mut models = Vec::new();
/// for reg in [0.01, 1.0] {
///     models.push((reg, train(&data, logistic().reg(reg))?));
/// }
/// assert!(lesson::weights_by("penalty", &models)?.log_x().svg()?.contains(">hours<"));
/// # Ok::<(), Error>(())
/// ```
pub fn weights_by(setting: &str, models: &[(f64, Model)]) -> Result<Chart> {
    let (values, models): (Vec<f64>, Vec<&Model>) = models.iter().map(|(x, m)| (*x, m)).unzip();
    let title = format!("weights by {setting}");
    let mut chart = xy(title, setting, "standardised weight");
    for (at, (feature, weights)) in weights_by_feature(&models)?.into_iter().enumerate() {
        let line = Series::line(feature, values.iter().copied().zip(weights));
        chart = chart.series(line.colour(Colour::Class(at)));
    }
    Ok(chart.simulated(models.iter().any(|model| model.is_simulated())))
}

/// The training loss of logistic regressions or networks at each iteration, on a log scale of
/// iterations, beside the log loss of ignoring the features.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// let model = train(&data, mlp().hidden([4]).iterations(20))?;
/// assert!(lesson::losses(&data, &[("MLP", &model)])?.svg()?.contains("Ignoring the features"));
/// # Ok::<(), Error>(())
/// ```
pub fn losses(data: &Data, models: &[(&str, &Model)]) -> Result<Chart> {
    data.check_classes("lesson::losses")?;
    let mut chart = xy("training loss", "iteration", "loss").log_x();
    for &(name, model) in models {
        // It has the error for a model that keeps no losses.
        model.loss_chart()?;
        chart = chart.series(by_step(name, &model.loss_curve()[1..]));
    }
    let counts = data.train_counts().into_iter();
    let shares = counts.map(|rows| rows as f64 / data.train_rows() as f64);
    let entropy: f64 = shares.filter(|&p| p > 0.0).map(|p| -p * p.ln()).sum();
    let chart = chart.horizontal(entropy, term("ignoring the features"));
    Ok(chart.simulated(data.is_simulated()))
}

/// A histogram of the test rows' scores for each of two true classes.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = lesson::invented(&["x"], [1.0, 2.0, 3.0, 4.0], [0, 1, 0, 1])?;
/// let chart = lesson::scores_by_class(&train(&data, svm())?, &data)?;
/// assert!(chart.vertical(0.0, lesson::term("boundary")).svg()?.contains("Boundary"));
/// # Ok::<(), Error>(())
/// ```
pub fn scores_by_class(model: &Model, data: &Data) -> Result<Chart> {
    data.check_classes("lesson::scores_by_class")?;
    let classes = data.test_classes();
    let mut groups = vec![Vec::new(); classes.len()];
    let scores = test_scores(model, data)?;
    for (&score, &class) in scores.iter().zip(data.test.labels()) {
        groups[class].push(score);
    }
    let groups = classes.iter().zip(groups);
    let chart = Chart::histogram(term("scores by true class"), score_name(model), groups);
    Ok(chart.simulated(data.is_simulated()))
}

/// Each model's score in each round of a cross-validated comparison.
///
/// ```
/// # use cotejo::prelude::*;
/// let comparison = Compare::new().model(tree()).folds(3).run(&prep(&wine()?, "quality")?)?;
/// assert!(lesson::by_fold(&comparison)?.svg()?.contains(">Round<"));
/// # Ok::<(), Error>(())
/// ```
pub fn by_fold(comparison: &Comparison) -> Result<Chart> {
    let title = term("each model on each fold");
    let mut chart = Chart::xy(title, term("round"), comparison.metric().name());
    for runs in comparison.results() {
        let mut standings = comparison.standings().iter();
        let scores = standings.find(|standing| standing.name() == runs.name());
        let scores = scores.map_or(&[][..], |standing| standing.fold_scores());
        if scores.is_empty() {
            return Err(messages::no_folds());
        }
        let points = (1..).map(f64::from).zip(scores.iter().copied());
        chart = chart.series(Series::line(runs.name(), points).colour(runs.colour()));
    }
    Ok(chart.simulated(comparison.leader().model().is_simulated()))
}
