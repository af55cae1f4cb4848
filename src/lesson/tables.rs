//! The tables that several lessons show.

use std::time::Instant;

use rand::seq::SliceRandom;

use super::{Numbers, messages, term, test_scores, within};
use crate::base::{Result, SortShort, Text};
use crate::draw::{Cell, TableView};
use crate::eval::Evaluation;
use crate::model::Model;
use crate::prep::{Data, seeded};

/// An empty table whose title and headers are [terms](term).
///
/// ```
/// # use cotejo::prelude::*;
/// let worked = lesson::table("hinge loss", &["f(x)", "loss"]).row(row![0.25, 0.75]);
/// assert_eq!(worked.title().es(), "Pérdida de bisagra");
/// ```
pub fn table(title: impl Into<Text>, headers: &[&str]) -> TableView {
    TableView::new(term(title), headers.iter().copied().map(term))
}

/// Lists of numbers side by side, each under its header. Whole numbers show without decimals.
///
/// ```
/// # use cotejo::prelude::*;
/// let losses = vec![0.75, 0.0];
/// let worked = lesson::columns("hinge loss", &[("y", &[1, -1]), ("loss", &losses)]);
/// assert_eq!(worked.frame()?.shape(), (2, 2));
/// # Ok::<(), Error>(())
/// ```
pub fn columns(title: &str, columns: &[(&str, &dyn Numbers)]) -> TableView {
    let headers: Vec<&str> = columns.iter().map(|column| column.0).collect();
    let lists: Vec<Vec<f64>> = columns.iter().map(|column| column.1.flat()).collect();
    let rows = lists.iter().map(Vec::len).max().unwrap_or(0);
    (0..rows).fold(table(title, &headers), |table, row| {
        table.row(lists.iter().map(|list| list.get(row).copied().into()))
    })
}

/// Numbers computed from scratch beside Cotejo's, one for each name. It is an error if a pair is
/// further apart than `tolerance`. Numbers beyond the last name, such as an intercept, are left out.
///
/// ```
/// # use cotejo::prelude::*;
/// let names = ["age", "intercept"];
/// assert!(lesson::agreement("weights", &names, [0.501, 2.0], [0.5, 2.0], 0.01).is_ok());
/// assert!(lesson::agreement("weights", &names, [0.6, 2.0], [0.5, 2.0], 0.01).is_err());
/// ```
pub fn agreement(
    title: &str,
    names: &[impl AsRef<str>],
    scratch: impl Numbers,
    cotejo: impl Numbers,
    tolerance: f64,
) -> Result<TableView> {
    let names: Vec<Text> = names.iter().map(|name| term(name.as_ref())).collect();
    pairs_table(title, &names, &scratch.flat(), &cotejo.flat(), tolerance)
}

fn pairs_table(
    title: &str,
    names: &[Text],
    scratch: &[f64],
    cotejo: &[f64],
    tolerance: f64,
) -> Result<TableView> {
    let shortest = scratch.len().min(cotejo.len());
    if shortest < names.len() {
        return Err(messages::lengths_differ(names.len(), shortest));
    }
    let mut table = table(title, &["name", "from scratch", "Cotejo"]);
    for (name, (&scratch, &cotejo)) in names.iter().zip(scratch.iter().zip(cotejo)) {
        if !within(scratch, cotejo, tolerance) {
            return Err(messages::disagree(name, scratch, cotejo, tolerance));
        }
        table = table.row(row![name, scratch, cotejo]);
    }
    Ok(table.note(text!(
        "They agree to within {tolerance}.",
        "Coinciden con una tolerancia de {tolerance}."
    )))
}

/// The test rows counted by the answers of a model from scratch and of Cotejo's.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// let model = train(&data, tree())?;
/// assert!(lesson::same_answers(&model, &model, &data)?.to_string().contains("100.0%"));
/// # Ok::<(), Error>(())
/// ```
pub fn same_answers(scratch: &Model, cotejo: &Model, data: &Data) -> Result<TableView> {
    data.check_classes("lesson::same_answers")?;
    let answers = |model: &Model| -> Result<_> {
        model.check_fits(data)?;
        Ok(model.decide(&model.scores_of(data.test.records())?))
    };
    let (first, second) = (answers(scratch)?, answers(cotejo)?);
    let rows = first.len();
    let same = first.iter().zip(&second).filter(|(a, b)| a == b).count();
    let headers = ["test rows", "same answer", "different answer", "agreement"];
    let share = Cell::percent(same as f64 / rows as f64);
    let table = table("from scratch against Cotejo", &headers);
    let table = table.row(row![rows, same, rows - same, share]);
    Ok(table.simulated(data.is_simulated()))
}

/// Five test rows, from the lowest score to the highest, with their predicted and true classes.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = lesson::invented(&["x"], [1.0, 2.0, 3.0, 4.0, 5.0, 6.0], [0, 0, 1, 0, 1, 1])?;
/// let five = lesson::five_predictions(&train(&data, logistic())?, &data)?;
/// assert_eq!(five.frame()?.height(), 5);
/// # Ok::<(), Error>(())
/// ```
pub fn five_predictions(model: &Model, data: &Data) -> Result<TableView> {
    data.check_classes("lesson::five_predictions")?;
    let scores = test_scores(model, data)?;
    let answers = model.decide(&model.scores_of(data.test.records())?);
    let low = scores.iter().copied().fold(f64::INFINITY, f64::min);
    let high = scores.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    // A split may be sorted by label, so the first of many tied rows would always be of one class.
    let mut order: Vec<usize> = (0..scores.len()).collect();
    order.shuffle(&mut seeded(data.seed()));
    let mut rows: Vec<usize> = Vec::new();
    for quarter in 0..5 {
        let distance =
            |row: usize| (scores[row] - low - (high - low) * f64::from(quarter) / 4.0).abs();
        let free = order.iter().copied().filter(|row| !rows.contains(row));
        let closest = free.min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        rows.extend(closest);
    }
    rows.sort_short_by(|&a, &b| scores[a].total_cmp(&scores[b]));
    let headers = [
        term("test row"),
        score_name(model),
        term("predicted class"),
        term("true class"),
    ];
    let mut table = TableView::new(term("five predictions"), headers);
    for row in rows {
        let score = match model.has_probabilities() {
            true => Cell::percent(scores[row]),
            false => Cell::fixed(scores[row], 2),
        };
        let classes = data.test_classes();
        let [answer, truth] = [answers[row], data.test.labels()[row]].map(|k| &classes[k]);
        table = table.row(row![row, score, answer, truth]);
    }
    let note = text!(
        "Chosen to run from the lowest score to the highest.",
        "Elegidas para ir de la puntuación más baja a la más alta."
    );
    Ok(table.note(note).simulated(data.is_simulated()))
}

/// What [`test_scores`] gives for a model of two classes.
pub(super) fn score_name(model: &Model) -> Text {
    let class = &model.classes()[1];
    match model.has_probabilities() {
        true => text!(
            "Probability of the class “{class}”",
            "Probabilidad de la clase «{class}»"
        ),
        false => term("score"),
    }
}

/// Stops the clock: the time since `started`, beside that of the fit and of the predictions.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// let started = std::time::Instant::now();
/// let model = train(&data, tree())?;
/// assert_eq!(lesson::clock(started, &model, &evaluate(&model, &data)?).frame()?.height(), 3);
/// # Ok::<(), Error>(())
/// ```
pub fn clock(started: Instant, model: &Model, evaluation: &Evaluation) -> TableView {
    let times = [
        ("since the clock started", started.elapsed().as_secs_f64()),
        ("fit", model.fit_seconds()),
        ("prediction", evaluation.predict_seconds()),
    ];
    let mut table = table("the clock", &["what was timed", "time"]);
    for (name, seconds) in times {
        table = table.row(row![term(name), Cell::seconds(seconds)]);
    }
    table.simulated(model.is_simulated())
}

/// The standardised weights of linear models of two classes, side by side.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = lesson::invented(&["x"], [1.0, 2.0, 3.0, 4.0], [0, 1, 0, 1])?;
/// let (a, b) = (train(&data, svm())?, train(&data, logistic())?);
/// assert_eq!(lesson::weights(&[("SVM", &a), ("logistic", &b)])?.frame()?.shape(), (1, 3));
/// # Ok::<(), Error>(())
/// ```
pub fn weights(models: &[(&str, &Model)]) -> Result<TableView> {
    let (mut headers, models): (Vec<&str>, Vec<&Model>) = models.iter().copied().unzip();
    headers.insert(0, "feature");
    let mut table = table("standardised weights", &headers);
    for (feature, weights) in weights_by_feature(&models)? {
        let cells = weights.into_iter().map(|weight| Cell::fixed(weight, 4));
        table = table.row(row![feature].into_iter().chain(cells));
    }
    Ok(table.simulated(models.iter().any(|model| model.is_simulated())))
}

/// Each feature, with its standardised weight in each model.
pub(super) fn weights_by_feature(models: &[&Model]) -> Result<Vec<(String, Vec<f64>)>> {
    let features = models.first().map_or(&[][..], |model| model.features());
    let mut all: Vec<_> = features
        .iter()
        .map(|name| (name.clone(), Vec::new()))
        .collect();
    for model in models {
        let weights = model.coefficients()?.standardised();
        if model.features() != features || weights.nrows() != 1 {
            return Err(messages::not_comparable());
        }
        for ((_, list), &weight) in all.iter_mut().zip(&weights) {
            list.push(weight);
        }
    }
    Ok(all)
}
