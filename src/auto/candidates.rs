//! The candidates: every kind, and a few settings of each.

use super::effort::Effort;
use crate::model::{Boosting, Forest, Model, ModelKind, NeuralNetwork, Settings};
use crate::model::{
    bayes, boosting, forest, knn, lasso, logistic, mlp, neural_network, ridge, svm, tree,
};
use crate::prep::Data;

/// A few trees are enough to judge a forest. The refit gets more.
const SEARCH_TREES: usize = 50;
/// A forest's memory grows with its rows, so from this many on it gets no more trees.
const FOREST_ROWS: f64 = 200_000.0;
/// Neighbours keep every training row, and compare each new row with them all.
const MAX_KNN_ROWS: usize = 20_000;
const MAX_KNN_CELLS: usize = 10_000_000;
/// From here on a table can fill large trees, and mini-batches serve it better than L-BFGS does.
const LARGE_ROWS: usize = 5_000;
const FEW_ROWS: usize = 2_000;
/// With fewer categories in every column, trees find the pairs by themselves.
const MIN_PAIRED_CATEGORIES: usize = 20;

#[derive(Clone)]
pub(super) enum Candidate {
    /// Refitted with the settings of the search.
    Plain(Settings),
    Network(NeuralNetwork),
    Forest(Forest),
    Boosting(Boosting),
    /// Boosting with large trees.
    Deep(Boosting),
    Pairs(Boosting),
}

/// From the simplest to the most complex, which is also the order of preference.
pub(super) fn candidates(data: &Data, effort: Effort) -> Vec<Candidate> {
    let plain = match data.is_regression() {
        true => plain_regressors(data),
        false => plain_classifiers(data, effort),
    };
    let mut forests = vec![forest()];
    forests.extend((!data.is_regression() || effort == Effort::High).then(|| forest().extra()));
    if effort == Effort::High {
        forests.push(forest().extra().column_share(0.8));
    }
    (plain.into_iter().map(Candidate::Plain))
        .chain(forests.into_iter().map(Candidate::Forest))
        .chain(networks(data, effort).into_iter().map(Candidate::Network))
        .chain(boosters(data, effort))
        .collect()
}

fn has_room_for_knn(data: &Data) -> bool {
    data.train_rows() <= MAX_KNN_ROWS && data.train_rows() * data.features().len() <= MAX_KNN_CELLS
}

fn plain_classifiers(data: &Data, effort: Effort) -> Vec<Settings> {
    let mut plain: Vec<Settings> = vec![
        logistic().into(),
        logistic().reg(0.05).into(),
        tree().into(),
        bayes().into(),
        svm().reg(0.01).iterations(20).into(),
    ];
    if has_room_for_knn(data) {
        plain.push(knn().neighbours(15).into());
        plain.push(knn().neighbours(4).by_distance().into());
    }
    if data.train_rows() < LARGE_ROWS {
        plain.push(mlp().reg(0.003).iterations(60).into());
        plain.extend(effort.choose(None, Some(mlp().reg(0.0005).iterations(150).into())));
    }
    plain
}

fn plain_regressors(data: &Data) -> Vec<Settings> {
    let mut plain: Vec<Settings> = vec![
        ridge().into(),
        ridge().reg(0.1).into(),
        lasso().iterations(300).into(),
        tree().into(),
    ];
    if has_room_for_knn(data) {
        plain.push(knn().neighbours(8).by_distance().into());
    }
    // On few rows, L-BFGS follows a smooth function more closely than mini-batches do.
    if data.train_rows() < FEW_ROWS {
        plain.push(
            mlp()
                .hidden([16, 16])
                .tolerance(1e-5)
                .iterations(200)
                .into(),
        );
    }
    plain
}

fn networks(data: &Data, effort: Effort) -> Vec<NeuralNetwork> {
    let epochs = (2_000_000 / data.train_rows()).clamp(8, 200);
    let long = neural_network().epochs(epochs).patience(20);
    effort.choose(
        vec![neural_network()],
        vec![
            long.clone().hidden([128, 128, 128]).rate(0.005),
            long.clone().hidden([64, 64]).reg(0.3),
            long.hidden([64, 64, 64]).knots(16).rate(0.004),
        ],
    )
}

fn boosters(data: &Data, effort: Effort) -> Vec<Candidate> {
    let rows = data.train_rows();
    let by_rows = |at_20_000: f64, least: f64, most: f64| {
        (at_20_000 * (rows as f64 / 20_000.0).powf(0.25))
            .clamp(least, most)
            .round()
            / 100.0
    };
    let rate = match data.classes().len() {
        // With one tree in each round, a small table can afford a low learning rate.
        0 => by_rows(6.0, 6.0, 20.0),
        2 => by_rows(10.0, 8.0, 25.0),
        // Each class costs a tree in every round.
        _ => 0.12,
    } * effort.choose(1.0, 0.5);
    let usual = boosting().rate(rate);
    let shallow = match data.is_regression() {
        true => boosting()
            .leaves(6)
            .column_share(0.5)
            .rate(2.0 * rate)
            .rounds(effort.choose(400, 1_000)),
        false => usual.clone().leaves(6),
    };
    let mut all = vec![
        Candidate::Boosting(shallow),
        Candidate::Boosting(usual.clone()),
    ];
    if effort == Effort::High {
        all.insert(
            0,
            Candidate::Boosting(usual.clone().rate(2.0 * rate).leaves(3)),
        );
        all.push(Candidate::Boosting(
            usual.clone().column_share(0.2).row_share(0.5).reg(5.0),
        ));
    }
    if rows >= LARGE_ROWS && data.classes().len() <= 5 {
        let leaves = (2 * rows.isqrt() / 3).min(255);
        all.push(Candidate::Deep(
            usual.clone().leaves(leaves).column_share(0.8).noise(0.0),
        ));
    }
    let sizes = data.encoder().category_counts();
    if sizes.len() >= 2 && sizes.iter().any(|&size| size >= MIN_PAIRED_CATEGORIES) {
        all.push(Candidate::Pairs(
            usual.leaves(12).column_share(0.2).reg(5.0),
        ));
    }
    all
}

impl Candidate {
    pub fn search_settings(&self) -> Settings {
        match self {
            Self::Plain(settings) => settings.clone(),
            Self::Network(network) => network.into(),
            Self::Forest(forest) => forest.clone().trees(SEARCH_TREES).into(),
            Self::Boosting(boosting) | Self::Deep(boosting) => boosting.into(),
            Self::Pairs(boosting) => Settings::with_pairs(boosting.clone()),
        }
    }

    /// The settings for all the training rows, after folds that took these `iterations`.
    pub fn refit_settings(
        &self,
        iterations: &[usize],
        data: &Data,
        effort: Option<Effort>,
    ) -> Settings {
        let mean = iterations.iter().sum::<usize>() as f64 / iterations.len() as f64;
        let growth = effort.map_or(1.0, |effort| self.growth(effort, data.train_rows()));
        // More rows support more rounds.
        let fixed = |it: &Boosting| {
            it.clone()
                .rounds(((1.2 * mean).ceil() as usize).max(1))
                .patience(0)
        };
        let settings = match self {
            Self::Forest(forest) => {
                return forest
                    .clone()
                    .trees((growth * SEARCH_TREES as f64) as usize)
                    .into();
            }
            _ if iterations.is_empty() => self.search_settings(),
            Self::Plain(settings) => settings.clone(),
            Self::Network(network) => network
                .clone()
                .ending_after(mean.round() as usize, !data.is_regression())
                .into(),
            Self::Boosting(boosting) | Self::Deep(boosting) => fixed(boosting).into(),
            Self::Pairs(boosting) => Settings::with_pairs(fixed(boosting)),
        };
        settings.bagged(growth as usize, data.classes().len().max(1))
    }

    /// How many times as large as in the search the final model is. A forest gets more trees.
    /// Others are fitted this many times with different seeds, and averaged.
    pub fn growth(&self, effort: Effort, rows: usize) -> f64 {
        match self {
            Self::Forest(_) => (FOREST_ROWS / rows as f64).clamp(1.0, 5.0),
            Self::Network(_) => effort.choose(2.0, 4.0),
            Self::Plain(settings) if settings.kind() == ModelKind::Mlp => effort.choose(1.0, 4.0),
            Self::Plain(_) => 1.0,
            Self::Boosting(_) | Self::Deep(_) | Self::Pairs(_) => effort.choose(1.0, 2.0),
        }
    }

    /// The time of one final fit over that of a fit in the search, on the same rows.
    pub fn refit_cost(&self) -> f64 {
        if self.is_boosting() { 2.0 } else { 1.0 }
    }

    pub fn is_linear(&self) -> bool {
        matches!(self, Self::Plain(settings) if settings.kind() == ModelKind::Logistic)
    }

    pub fn is_boosting(&self) -> bool {
        matches!(self, Self::Boosting(_) | Self::Deep(_) | Self::Pairs(_))
    }

    /// Whether it chooses its iterations on the rows that then judge it.
    pub fn stops_early(&self) -> bool {
        self.is_boosting() || matches!(self, Self::Network(_))
    }

    /// A sample would say nothing of it, so it joins at the first fold.
    pub fn needs_all_rows(&self) -> bool {
        matches!(self, Self::Deep(_) | Self::Pairs(_))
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
