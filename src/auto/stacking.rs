//! Stacking and calibration: a multinomial logistic regression on the members' out-of-fold logits.
//!
//! Each member has logits of shape rows × classes, and gets one weight that cannot be negative.
//! Each class gets an intercept. With one member, this is temperature scaling with intercepts.
//! The parameters have Gaussian priors, and a projected Newton method fits them.

use linfa_linalg::cholesky::SolveCInplace;
use ndarray::{Array1, Array2};

use crate::eval::{deviation, mean};
use crate::model::{MemberWeight, Stacker, logit, softmax};

const MAX_ITERATIONS: usize = 30;
/// Fitting stops when a step would lower the summed loss by less than this.
const TOLERANCE: f64 = 1e-2;
/// The precision of the priors that a single model is calibrated, and that intercepts are zero.
const WEAK_PRECISION: f64 = 0.5;
/// The precision of the prior that members have equal shares. On few rows, free weights overfit.
pub(super) const EQUAL_SHARE_PRECISION: f64 = 25.0;
/// Even a model that knows nothing keeps its order of the rows.
const MIN_WEIGHT: f64 = 1e-3;

/// One model's logits: rows × classes, row-major. Or its predictions of a number.
pub(super) struct Logits {
    pub values: Vec<f64>,
    floor: Option<f64>,
}

impl Logits {
    pub fn new(scores: &Array2<f64>, floor: Option<f64>) -> Self {
        let values = scores.iter().map(|&score| logit(score, floor)).collect();
        Self { values, floor }
    }
}

/// A stacker, and how it does on the rows that it was fitted on.
#[derive(Clone)]
pub(super) struct FittedStacker {
    pub stacker: Stacker,
    /// Each row's log loss, or squared error.
    pub losses: Vec<f64>,
}

impl FittedStacker {
    pub fn loss(&self) -> f64 {
        self.losses.iter().sum::<f64>() / self.losses.len() as f64
    }

    pub fn weight(&self, member: usize) -> f64 {
        self.stacker.members[member].weight
    }

    /// The paired t statistic: how many standard errors its loss lies below that of `other`.
    pub fn t_statistic(&self, other: &Self) -> f64 {
        let pairs = other.losses.iter().zip(&self.losses);
        let gains: Vec<f64> = pairs.map(|(other, own)| other - own).collect();
        mean(&gains) * (gains.len() as f64).sqrt() / deviation(&gains).max(f64::MIN_POSITIVE)
    }
}

/// A Gaussian prior on a weight or an intercept, cut off below.
#[derive(Clone, Copy)]
struct Prior {
    mean: f64,
    precision: f64,
    lower_bound: f64,
}

pub(super) fn calibrate(model: &Logits, labels: &[usize]) -> FittedStacker {
    let prior = Prior {
        mean: 1.0,
        precision: WEAK_PRECISION,
        lower_bound: MIN_WEIGHT,
    };
    Regression::new(vec![model], vec![prior], labels).solve()
}

/// Each model comes with the weight that calibrates it alone.
pub(super) fn stack(models: &[(&Logits, f64)], labels: &[usize]) -> FittedStacker {
    let prior = |&(_, alone): &(&Logits, f64)| Prior {
        mean: alone / models.len() as f64,
        precision: EQUAL_SHARE_PRECISION / (alone * alone),
        lower_bound: 0.0,
    };
    let logits = models.iter().map(|model| model.0).collect();
    Regression::new(logits, models.iter().map(prior).collect(), labels).solve()
}

/// A point holds a weight for each model, then an intercept for each class.
struct Regression<'a> {
    models: Vec<&'a Logits>,
    priors: Vec<Prior>,
    labels: &'a [usize],
    classes: usize,
}

struct Evaluated {
    objective: f64,
    losses: Vec<f64>,
    gradient: Vec<f64>,
    /// Only its lower triangle is filled.
    hessian: Vec<f64>,
}

impl<'a> Regression<'a> {
    fn new(models: Vec<&'a Logits>, mut priors: Vec<Prior>, labels: &'a [usize]) -> Self {
        let classes = models[0].values.len() / labels.len();
        let intercept = Prior {
            mean: 0.0,
            precision: WEAK_PRECISION,
            lower_bound: f64::MIN,
        };
        priors.extend(vec![intercept; classes]);
        Self {
            models,
            priors,
            labels,
            classes,
        }
    }

    /// Newton's method, with a backtracking line search.
    fn solve(&self) -> FittedStacker {
        let mut point: Vec<f64> = self.priors.iter().map(|prior| prior.mean).collect();
        let mut here = self.evaluate(&point);
        for _ in 0..MAX_ITERATIONS {
            let step = self.newton_step(&point, &here);
            let decrement: f64 = step.iter().zip(&here.gradient).map(|(s, g)| s * g).sum();
            if decrement < TOLERANCE {
                break;
            }
            let better = (0..MAX_ITERATIONS as i32).find_map(|halvings| {
                let moves = point.iter().zip(&step).zip(&self.priors);
                let next: Vec<f64> = moves
                    .map(|((at, step), prior)| {
                        (at - step / 2f64.powi(halvings)).max(prior.lower_bound)
                    })
                    .collect();
                let there = self.evaluate(&next);
                (there.objective < here.objective).then_some((next, there))
            });
            let Some(better) = better else { break };
            (point, here) = better;
        }
        let intercepts = point.split_off(self.models.len());
        let member = |(weight, model): (f64, &&Logits)| MemberWeight {
            weight,
            floor: model.floor,
        };
        let members = point.into_iter().zip(&self.models).map(member).collect();
        FittedStacker {
            stacker: Stacker {
                members,
                intercepts,
            },
            losses: here.losses,
        }
    }

    /// A weight that rests on its bound and would go lower stays out of the step.
    fn newton_step(&self, point: &[f64], here: &Evaluated) -> Vec<f64> {
        let size = point.len();
        let is_free =
            |&at: &usize| point[at] > self.priors[at].lower_bound || here.gradient[at] < 0.0;
        let free: Vec<usize> = (0..size).filter(is_free).collect();
        let mut hessian = Array2::from_shape_fn((free.len(), free.len()), |(a, b)| {
            here.hessian[free[a.max(b)] * size + free[a.min(b)]]
        });
        let gradient: Array1<f64> = free.iter().map(|&at| here.gradient[at]).collect();
        let mut step = vec![0.0; size];
        if let Ok(solved) = hessian.solvec_into(gradient.insert_axis(ndarray::Axis(1))) {
            (free.iter().zip(solved)).for_each(|(&at, value)| step[at] = value);
        }
        step
    }

    fn evaluate(&self, point: &[f64]) -> Evaluated {
        let (size, models, classes) = (point.len(), self.models.len(), self.classes);
        let (weights, intercepts) = point.split_at(models);
        let mut losses = Vec::with_capacity(self.labels.len());
        let (mut gradient, mut hessian) = (vec![0.0; size], vec![0.0; size * size]);
        let mut probs = intercepts.to_vec();
        // Each model's logits, less their mean under the stacked probabilities.
        let mut centred = vec![0.0; models * classes];
        for (row, &label) in self.labels.iter().enumerate() {
            let of = |model: usize| &self.models[model].values[row * classes..][..classes];
            probs.copy_from_slice(intercepts);
            for (model, weight) in weights.iter().enumerate() {
                (probs.iter_mut().zip(of(model))).for_each(|(sum, value)| *sum += weight * value);
            }
            softmax(&mut probs[..]);
            losses.push(-probs[label].max(f64::MIN_POSITIVE).ln());
            for (model, own) in centred.chunks_exact_mut(classes).enumerate() {
                let mean: f64 = of(model).iter().zip(&probs).map(|(v, p)| v * p).sum();
                (own.iter_mut().zip(of(model))).for_each(|(own, value)| *own = value - mean);
                gradient[model] -= own[label];
            }
            for (model, own) in centred.chunks_exact(classes).enumerate() {
                for (other, theirs) in centred.chunks_exact(classes).take(model + 1).enumerate() {
                    let products = own.iter().zip(theirs).zip(&probs);
                    hessian[model * size + other] +=
                        products.map(|((a, b), p)| a * b * p).sum::<f64>();
                }
            }
            for (class, &prob) in probs.iter().enumerate() {
                gradient[models + class] += prob - f64::from(class == label);
                let line = &mut hessian[(models + class) * size..][..models + class + 1];
                let (with_models, with_classes) = line.split_at_mut(models);
                for (cell, own) in with_models.iter_mut().zip(centred.chunks_exact(classes)) {
                    *cell += prob * own[class];
                }
                (with_classes.iter_mut().zip(&probs)).for_each(|(cell, p)| *cell -= prob * p);
                with_classes[class] += prob;
            }
        }
        let mut objective: f64 = losses.iter().sum();
        for (at, prior) in self.priors.iter().enumerate() {
            let offset = point[at] - prior.mean;
            objective += prior.precision * offset * offset / 2.0;
            gradient[at] += prior.precision * offset;
            hessian[at * size + at] += prior.precision;
        }
        Evaluated {
            objective,
            losses,
            gradient,
            hessian,
        }
    }
}
