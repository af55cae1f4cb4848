//! Chooses the method for each kind of model, and runs it on blocks of rows.

use std::ops::Range;

use ndarray::{Array2, Array3};

use super::contributions::Contributions;
use super::sampling::{path_count, sample};
use crate::base::interrupt::checkpoint;
use crate::base::{Progress, Result, Text, parallel};
use crate::model::binning::BinMapper;
use crate::model::ensemble::fitted::bin_all;
use crate::model::kinds::Classifier;
use crate::model::messages;
use crate::model::numerics::linear::{Equation, Linear};
use crate::model::stacker::Stacker;
use crate::model::svm::Machine;
use crate::model::target_scale::{Limits, TargetScale};
use crate::model::trained::Model;
use crate::model::tree_shap::{BLOCK, Block, ShapTree, Walk};
use crate::prep::DEFAULT_SEED;
use crate::prep::Records;

pub(crate) struct Explainer<'a> {
    pub(super) method: Method<'a>,
    /// The features of each column.
    groups: Vec<Range<usize>>,
    classes: usize,
    means: &'a [f64],
    background: Array2<f64>,
    limits: Option<Limits>,
}

pub(super) enum Method<'a> {
    Trees(Trees<'a>),
    Margins(&'a [Equation]),
    Logistic(&'a [Equation]),
    Sampled(&'a Classifier),
    Stacked(Vec<Method<'a>>, &'a Stacker),
}

pub(super) struct Trees<'a> {
    /// Each comes with the class of its first output.
    trees: Vec<(usize, ShapTree)>,
    mappers: &'a [BinMapper],
    /// Boosting's first logits. Without them, the trees' probabilities are averaged.
    baselines: Option<&'a [f32]>,
    scale: Option<TargetScale>,
}

impl<'a> Method<'a> {
    /// `column_of` has the column of each feature.
    fn of(
        classifier: &'a Classifier,
        column_of: &[usize],
        classes: usize,
        leaf_rows: &mut dyn Iterator<Item = u32>,
    ) -> Self {
        let binned = |mappers: &[BinMapper]| {
            Vec::from_iter(mappers.iter().map(|it| column_of[it.first_feature()]))
        };
        let mut trees = Vec::new();
        // The first of several classes has what the others leave.
        let first = usize::from(classes > 1);
        let (mappers, baselines, scale) = match classifier {
            Classifier::Tree(tree) => {
                trees.push((
                    first,
                    ShapTree::new(&tree.plain(), column_of, classes - first),
                ));
                (&[][..], None, None)
            }
            Classifier::Forest(forest) => {
                let columns = binned(&forest.mappers);
                for tree in &forest.trees {
                    checkpoint();
                    let nodes = tree.plain(classes, leaf_rows);
                    trees.push((first, ShapTree::new(&nodes, &columns, classes - first)));
                }
                (&forest.mappers[..], None, forest.scale)
            }
            Classifier::Boosting(boosted) => {
                let columns = binned(&boosted.mappers);
                let outputs = (classes - boosted.baselines.len()..classes).cycle();
                for (tree, class) in boosted.trees.iter().zip(outputs) {
                    trees.push((class, ShapTree::new(&tree.plain(leaf_rows), &columns, 1)));
                }
                (
                    &boosted.mappers[..],
                    Some(&boosted.baselines[..]),
                    boosted.scale,
                )
            }
            Classifier::Svm(Machine::Linear(Linear(all))) => return Self::Margins(all),
            Classifier::Linear(only) => return Self::Margins(std::slice::from_ref(only)),
            Classifier::Logistic(Linear(all)) => return Self::Logistic(all),
            Classifier::Blend(blend) => {
                let member = |member| Self::of(member, column_of, classes, leaf_rows);
                return Self::Stacked(blend.members.iter().map(member).collect(), &blend.stacker);
            }
            _ => return Self::Sampled(classifier),
        };
        Self::Trees(Trees {
            trees,
            mappers,
            baselines,
            scale,
        })
    }

    fn is_sampled(&self) -> bool {
        match self {
            Self::Stacked(members, _) => members.iter().any(Self::is_sampled),
            _ => matches!(self, Self::Sampled(_)),
        }
    }
}

impl<'a> Explainer<'a> {
    /// `call` is what an error should name.
    pub(crate) fn new(model: &'a Model, call: &str) -> Result<Self> {
        let summary = model.summary()?.ok_or_else(|| messages::no_summary(call))?;
        let (parts, classes) = (&*model.0, model.outputs());
        let groups = Vec::from_iter(parts.encoder.groups().into_iter().map(|group| group.1));
        let mut column_of = Vec::new();
        for (column, features) in groups.iter().enumerate() {
            column_of.resize(features.end, column);
        }
        let mut leaf_rows = model.leaf_rows().iter().copied();
        let mut method = Method::of(&parts.classifier, &column_of, classes, &mut leaf_rows);
        if let Some(calibration) = &parts.calibration {
            method = Method::Stacked(vec![method], calibration);
        }
        let paths = path_count(groups.len());
        Ok(Self {
            method,
            background: (summary.columns).sample(&parts.encoder, paths, DEFAULT_SEED)?,
            groups,
            classes,
            means: &summary.means,
            limits: parts.limits,
        })
    }

    /// Whether the values are estimates.
    pub(crate) fn is_sampled(&self) -> bool {
        self.method.is_sampled()
    }

    /// What each column adds to each row's score for its class in `classes`. Shape rows × columns.
    pub(crate) fn explain(
        &self,
        records: &Records,
        classes: &[usize],
        label: Text,
    ) -> Result<Array2<f64>> {
        let mut all = Array2::zeros((records.nrows(), self.groups.len()));
        let progress = Progress::new(label, records.nrows().div_ceil(BLOCK));
        let blocks = all.axis_chunks_iter_mut(ndarray::Axis(0), BLOCK);
        parallel::try_map(blocks.zip((0..).step_by(BLOCK)), |(mut own, first)| {
            let block = records.block(first..first + own.nrows(), 0..records.ncols());
            let found = self.contributions(&self.method, &block)?;
            let values = self
                .limits
                .into_iter()
                .fold(found, Contributions::limited)
                .values;
            for ((row, column), value) in own.indexed_iter_mut() {
                *value = values[(row, classes[first + row], column)];
            }
            progress.step();
            Ok(())
        })?;
        Ok(all)
    }

    fn contributions(&self, method: &Method, records: &Array2<f64>) -> Result<Contributions> {
        Ok(match method {
            Method::Trees(trees) if let Some(scale) = trees.scale => {
                self.of_trees(trees, records).restored(scale)
            }
            Method::Trees(trees) if trees.baselines.is_none() => self.of_trees(trees, records),
            Method::Trees(trees) => self.of_trees(trees, records).softmax(),
            Method::Margins(linear) => self.of_equations(linear, records, -1.0),
            Method::Logistic(linear) => self.of_equations(linear, records, 0.0).softmax(),
            Method::Sampled(classifier) => sample(
                classifier,
                records,
                &self.background,
                &self.groups,
                self.classes,
            )?,
            Method::Stacked(members, stacker) => {
                let members = members.iter().map(|one| self.contributions(one, records));
                Contributions::stacked(&members.collect::<Result<Vec<_>>>()?, stacker)
            }
        })
    }

    /// In probabilities or, for boosting, in logits.
    pub(super) fn of_trees(&self, all: &Trees, records: &Array2<f64>) -> Contributions {
        let (classes, width) = (self.classes, self.groups.len());
        let (mut base, mut shapley) = (vec![0.0; classes], vec![[0.0_f64; BLOCK]; classes * width]);
        let mut scale = 1.0;
        let Trees {
            trees,
            mappers,
            baselines,
            ..
        } = all;
        let records = &Records::from(records);
        let (values, mut bins) = (records.columns().collect(), bin_all(mappers, records));
        bins.iter_mut().for_each(|bins| bins.resize(BLOCK, 0));
        let (block, mut walk) = (Block { values, bins }, Walk::default());
        for (class, tree) in trees {
            checkpoint();
            tree.add(&block, &mut walk, &mut shapley[class * width..], width);
            (base[*class..].iter_mut().zip(&tree.expected)).for_each(|(sum, it)| *sum += it);
        }
        if let Some(baselines) = baselines {
            let own = base.iter_mut().rev().zip(baselines.iter().rev());
            own.for_each(|(sum, &baseline)| *sum += f64::from(baseline));
        } else {
            scale /= trees.len() as f64;
            base.iter_mut().for_each(|sum| *sum *= scale);
        }
        if baselines.is_none() && classes > 1 {
            base[0] = 1.0 - base.iter().sum::<f64>();
            let (first, others) = shapley.split_at_mut(width);
            for (at, lanes) in others.iter().enumerate() {
                (first[at % width].iter_mut().zip(lanes)).for_each(|(sum, it)| *sum -= it);
            }
        }
        let value = |(row, class, column): (usize, usize, usize)| {
            scale * shapley[class * width + column][row]
        };
        let values = Array3::from_shape_fn((records.nrows(), classes, width), value);
        Contributions { base, values }
    }

    /// A single equation scores the second class, and `first` times it scores the first.
    fn of_equations(&self, all: &[Equation], records: &Array2<f64>, first: f64) -> Contributions {
        let equations = match all {
            [only] if self.classes == 2 => vec![only.times(first), only.clone()],
            all => all.to_vec(),
        };
        let mut values = Array3::zeros((records.nrows(), self.classes, self.groups.len()));
        let mut base = Vec::from_iter(equations.iter().map(|equation| equation.intercept));
        for (class, equation) in equations.iter().enumerate() {
            for (column, features) in self.groups.iter().enumerate() {
                for feature in features.clone() {
                    let (weight, mean) = (equation.coefficients[feature], self.means[feature]);
                    base[class] += weight * mean;
                    for (row, value) in records.column(feature).iter().enumerate() {
                        values[(row, class, column)] += weight * (value - mean);
                    }
                }
            }
        }
        Contributions { base, values }
    }
}
