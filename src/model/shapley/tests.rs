//! TreeSHAP against the definition of the Shapley value, summed over every set of columns.

use ndarray::{Array2, s};
use polars::df;
use rand::Rng;

use super::explainer::{Explainer, Method};
use crate::model::ensemble::fitted::bin_all;
use crate::model::kinds::Classifier;
use crate::model::settings::Settings;
use crate::model::trained::{Model, train};
use crate::model::tree_shap::{PlainNode, Test};
use crate::model::{boosting, forest, tree};
use crate::prep::{Data, prep, seeded};
use crate::read::Table;

const COLUMNS: usize = 6;

/// With a category and a missing indicator, so that a column has several features.
fn data(classes: usize) -> Data {
    let mut random = seeded(5);
    let mut draw = || Vec::from_iter((0..500).map(|_| random.r#gen::<f64>()));
    let [a, b, c, d, e, f, noise] = [(); 7].map(|()| draw());
    let kind = Vec::from_iter(
        e.iter()
            .map(|e| ["p", "q", "r", "s", "t"][(e * 5.0) as usize]),
    );
    let holes = Vec::from_iter(f.iter().map(|&f| (f > 0.2).then_some(f)));
    let y = Vec::from_iter((0..500).map(|at| {
        let kind = f64::from("qs".contains(kind[at])) + f64::from(holes[at].is_none());
        let sum = 3.0 * a[at] * b[at] + c[at] + d[at] + kind + noise[at];
        format!("c{}", (sum * 0.7) as usize % classes)
    }));
    let frame = df!("a" => a, "b" => b, "c" => c, "d" => d, "e" => kind, "f" => holes, "y" => y);
    prep(&Table::new(frame.unwrap()).unwrap(), "y").unwrap()
}

/// The training rows below a node, and its mean output when only the `known` features are given.
fn expectation(
    nodes: &[PlainNode],
    at: usize,
    side: &dyn Fn(usize, &Test) -> Option<bool>,
) -> (f64, f64) {
    match &nodes[at] {
        PlainNode::Leaf(rows, values) => (f64::from(*rows).max(1.0), values[values.len() - 1]),
        PlainNode::Split {
            feature,
            test,
            children,
        } => {
            let [left, right] = children.map(|child| expectation(nodes, child, side));
            let rows = left.0 + right.0;
            let value = match side(*feature, test) {
                Some(is_right) => [left.1, right.1][usize::from(is_right)],
                None => (left.0 * left.1 + right.0 * right.1) / rows,
            };
            (rows, value)
        }
    }
}

/// The worth of each set of columns for the last class.
fn worths(model: &Model, row: &Array2<f64>) -> Vec<f64> {
    let (classes, mut leaf_rows) = (model.classes().len(), model.leaf_rows().iter().copied());
    let (trees, mappers, scale) = match &model.0.classifier {
        Classifier::Tree(tree) => (vec![tree.plain()], &[][..], 1.0),
        Classifier::Forest(it) => {
            let trees = it.trees.iter().map(|it| it.plain(classes, &mut leaf_rows));
            (trees.collect(), &it.mappers[..], it.trees.len() as f64)
        }
        Classifier::Boosting(it) => {
            let trees = it.trees.iter().map(|it| it.plain(&mut leaf_rows));
            let outputs = it.baselines.len();
            let last = trees.enumerate().filter(|(at, _)| (at + 1) % outputs == 0);
            (last.map(|it| it.1).collect(), &it.mappers[..], 1.0)
        }
        _ => unreachable!(),
    };
    let (bins, groups) = (bin_all(mappers, &row.into()), model.0.encoder.groups());
    let worth = |set: usize| {
        let side = |feature: usize, test: &Test| {
            let first = mappers
                .get(feature)
                .map_or(feature, |it| it.first_feature());
            let column = groups.iter().position(|it| it.1.contains(&first)).unwrap();
            (set >> column & 1 == 1).then(|| match test {
                Test::Above(threshold) => row[(0, feature)] > *threshold,
                Test::Within(range) => range.contains(bins[feature][0]),
                Test::Among(set) => {
                    set[bins[feature][0] as usize / 8] & 1 << (bins[feature][0] % 8) > 0
                }
            })
        };
        trees
            .iter()
            .map(|it| expectation(it, 0, &side).1)
            .sum::<f64>()
            / scale
    };
    (0..1 << COLUMNS).map(worth).collect()
}

#[test]
fn tree_shap_equals_brute_force() {
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    let kinds: [Settings; 3] = [
        tree().depth(12).into(),
        forest().trees(3).into(),
        boosting()
            .rounds(4)
            .leaves(30)
            .min_leaf(2)
            .patience(0)
            .into(),
    ];
    for (classes, settings) in [2, 3]
        .into_iter()
        .flat_map(|it| [it; 3].into_iter().zip(&kinds))
    {
        let data = data(classes);
        let model = train(&data, settings).unwrap();
        let explainer = Explainer::new(&model, "explain").unwrap();
        let Method::Trees(trees) = &explainer.method else {
            panic!("not exact");
        };
        let rows = data.test().records().slice(s![..12, ..]).to_owned();
        let ours = explainer.of_trees(trees, &rows).values;
        assert!(ours.iter().any(|value| value.abs() > 0.01));
        for row in 0..rows.nrows() {
            let worths = worths(&model, &rows.slice(s![row..=row, ..]).to_owned());
            for column in 0..COLUMNS {
                let without = (0..worths.len()).filter(|set| set >> column & 1 == 0);
                let exact = without.map(|set| {
                    let size = set.count_ones() as usize;
                    let weight = factorial(size) * factorial(COLUMNS - 1 - size);
                    weight / factorial(COLUMNS) * (worths[set | 1 << column] - worths[set])
                });
                let error = exact.sum::<f64>() - ours[(row, classes - 1, column)];
                assert!(error.abs() < 1e-10, "{}: {error}", settings.name());
            }
        }
    }
}

#[test]
fn every_leaf_counts_its_training_rows() {
    let data = data(2);
    for settings in [
        Settings::from(forest().trees(3)),
        boosting().rounds(3).patience(0).into(),
    ] {
        let model = train(&data, settings).unwrap();
        assert_eq!(model.leaf_rows().iter().sum::<u32>(), 3 * 350);
    }
}
