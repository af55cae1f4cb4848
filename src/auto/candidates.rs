//! The candidates: every kind, and a few settings of each.

use crate::model::{
    Boosting, Forest, Model, ModelKind, Settings, bayes, boosting, forest, knn, lasso, logistic,
    mlp, ridge, svm, tree,
};
use crate::prep::Data;

/// A few trees are enough to judge a forest. The refit gets more.
const SEARCH_TREES: usize = 50;
const REFIT_TREES: usize = 250;
/// Neighbours keep every training row, and compare each new row with them all.
const MAX_KNN_ROWS: usize = 20_000;

#[derive(Clone)]
pub(super) enum Candidate {
    /// Refitted with the settings of the search.
    Plain(Settings),
    Forest(Forest),
    Boosting(Boosting),
}

/// From the simplest to the most complex, which is also the order of preference.
pub(super) fn candidates(data: &Data) -> Vec<Candidate> {
    if data.is_regression() {
        return regressors(data);
    }
    let mut plain: Vec<Settings> = vec![
        logistic().into(),
        logistic().reg(0.05).into(),
        tree().into(),
        bayes().into(),
        svm().reg(0.01).iterations(20).into(),
    ];
    if data.train_rows() <= MAX_KNN_ROWS {
        plain.push(knn().neighbours(15).into());
        plain.push(knn().neighbours(4).by_distance().into());
    }
    plain.push(mlp().reg(0.003).iterations(60).into());
    let plain = plain.into_iter().map(Candidate::Plain);
    let forests = [forest(), forest().extra()];
    // Each class costs a tree in every round, so many classes get a higher learning rate.
    let usual = match data.classes().len() {
        2 => boosting(),
        _ => boosting().rate(0.12),
    };
    let boosters = [usual.clone().leaves(6), usual];
    plain
        .chain(forests.map(Candidate::Forest))
        .chain(boosters.map(Candidate::Boosting))
        .collect()
}

fn regressors(data: &Data) -> Vec<Candidate> {
    let mut plain: Vec<Settings> = vec![
        ridge().into(),
        ridge().reg(0.1).into(),
        lasso().into(),
        tree().into(),
    ];
    if data.train_rows() <= MAX_KNN_ROWS {
        plain.push(knn().neighbours(8).by_distance().into());
    }
    // One for noisy tables, and one that can follow a smooth function closely.
    plain.push(mlp().hidden([16]).reg(0.002).iterations(100).into());
    plain.push(
        mlp()
            .hidden([16, 16])
            .tolerance(1e-5)
            .iterations(200)
            .into(),
    );
    // With one tree in each round, a small table can afford a low learning rate.
    let hundredths = 6.0 * (data.train_rows() as f64 / 20_000.0).powf(0.25);
    let rate = hundredths.clamp(6.0, 20.0).round() / 100.0;
    let shallow = boosting()
        .leaves(6)
        .column_share(0.5)
        .rate(2.0 * rate)
        .rounds(400);
    let boosters = [shallow, boosting().rate(rate)];
    (plain.into_iter().map(Candidate::Plain))
        .chain([Candidate::Forest(forest())])
        .chain(boosters.map(Candidate::Boosting))
        .collect()
}

impl Candidate {
    pub fn search_settings(&self) -> Settings {
        match self {
            Self::Plain(settings) => settings.clone(),
            Self::Forest(forest) => forest.clone().trees(SEARCH_TREES).into(),
            Self::Boosting(boosting) => boosting.into(),
        }
    }

    /// The settings for all the training rows. `iterations` are those that its folds took.
    pub fn refit_settings(&self, iterations: &[usize]) -> Settings {
        match self {
            Self::Plain(settings) => settings.clone(),
            Self::Forest(forest) => forest.clone().trees(REFIT_TREES).into(),
            Self::Boosting(boosting) if iterations.is_empty() => boosting.into(),
            Self::Boosting(boosting) => {
                let rounds: usize = iterations.iter().sum();
                // More rows support more rounds.
                let rounds = (1.2 * rounds as f64 / iterations.len() as f64).ceil() as usize;
                boosting.clone().rounds(rounds.max(1)).patience(0).into()
            }
        }
    }

    /// The refit's time over that of a fit in the search, on the same rows.
    pub fn refit_cost(&self) -> f64 {
        match self {
            Self::Forest(_) => REFIT_TREES as f64 / SEARCH_TREES as f64,
            Self::Boosting(_) => 2.0,
            Self::Plain(_) => 1.0,
        }
    }

    pub fn is_linear(&self) -> bool {
        matches!(self, Self::Plain(settings) if settings.kind() == ModelKind::Logistic)
    }

    pub fn is_boosting(&self) -> bool {
        matches!(self, Self::Boosting(_))
    }
}

/// What is added to a model's probabilities before their logarithm. Vote shares are often exactly
/// zero, and naive Bayes is overconfident.
pub(super) fn probability_floor(model: &Model) -> Option<f64> {
    use ModelKind::{Bayes, Forest, Knn, Tree};
    let smoothing = match model.settings().kind() {
        Tree | Forest | Knn | Bayes => 2e-2,
        _ => 1e-4,
    };
    (model.has_probabilities()).then(|| smoothing / model.classes().len() as f64)
}
