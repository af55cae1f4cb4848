//! Learns from out-of-fold scores how far to trust each model. It is a logistic regression on the
//! models' evidence, whose weights cannot be negative.

use linfa_linalg::cholesky::SolveCInplace;
use ndarray::{Array1, Array2};

use crate::model::{Pool, Voice, evidence, softmax};

const MOST_STEPS: usize = 30;
/// A gain in the summed loss too small to matter.
const SETTLED: f64 = 1e-2;
/// How firmly a lone model is presumed to be calibrated already, and the shifts to be zero.
const LOOSELY: f64 = 0.5;
/// How firmly the members of a blend are presumed to deserve equal shares. On few rows, free
/// weights would follow the noise.
const EVENLY: f64 = 25.0;
/// Even a model that knows nothing keeps its order of the rows.
const LEAST_WEIGHT: f64 = 1e-3;

/// One model's evidence for each row and class, a row after another.
pub(super) struct Evidence {
    values: Vec<f64>,
    floor: Option<f64>,
}

impl Evidence {
    pub fn new(scores: &Array2<f64>, floor: Option<f64>) -> Self {
        let values = scores.iter().map(|&score| evidence(score, floor)).collect();
        Self { values, floor }
    }
}

/// A pool, and how it does on the rows that it was learned from.
#[derive(Clone)]
pub(super) struct Weighed {
    pub pool: Pool,
    /// Each row's log loss.
    pub losses: Vec<f64>,
}

impl Weighed {
    pub fn loss(&self) -> f64 {
        self.losses.iter().sum::<f64>() / self.losses.len() as f64
    }

    pub fn weight(&self, voice: usize) -> f64 {
        self.pool.voices[voice].weight
    }
}

/// What a weight or a shift is presumed to be.
#[derive(Clone, Copy)]
struct Belief {
    centre: f64,
    firmness: f64,
    least: f64,
}

pub(super) fn calibrate(model: &Evidence, truth: &[usize]) -> Weighed {
    let belief = Belief {
        centre: 1.0,
        firmness: LOOSELY,
        least: LEAST_WEIGHT,
    };
    Regression::new(vec![model], vec![belief], truth).solve()
}

/// Each model comes with the weight that calibrates it alone.
pub(super) fn blend(models: &[(&Evidence, f64)], truth: &[usize]) -> Weighed {
    let belief = |&(_, alone): &(&Evidence, f64)| Belief {
        centre: alone / models.len() as f64,
        firmness: EVENLY / (alone * alone),
        least: 0.0,
    };
    let evidence = models.iter().map(|model| model.0).collect();
    Regression::new(evidence, models.iter().map(belief).collect(), truth).solve()
}

/// A point holds a weight for each model, then a shift for each class.
struct Regression<'a> {
    models: Vec<&'a Evidence>,
    beliefs: Vec<Belief>,
    truth: &'a [usize],
    classes: usize,
}

struct Measured {
    objective: f64,
    losses: Vec<f64>,
    gradient: Vec<f64>,
    /// Only its lower triangle is filled.
    curvature: Vec<f64>,
}

impl<'a> Regression<'a> {
    fn new(models: Vec<&'a Evidence>, mut beliefs: Vec<Belief>, truth: &'a [usize]) -> Self {
        let classes = models[0].values.len() / truth.len();
        let shift = Belief {
            centre: 0.0,
            firmness: LOOSELY,
            least: f64::MIN,
        };
        beliefs.extend(vec![shift; classes]);
        Self {
            models,
            beliefs,
            truth,
            classes,
        }
    }

    /// Newton's method, halving a step until it helps.
    fn solve(&self) -> Weighed {
        let mut point: Vec<f64> = self.beliefs.iter().map(|belief| belief.centre).collect();
        let mut here = self.measure(&point);
        for _ in 0..MOST_STEPS {
            let step = self.newton_step(&point, &here);
            let promise: f64 = step.iter().zip(&here.gradient).map(|(s, g)| s * g).sum();
            if promise < SETTLED {
                break;
            }
            let better = (0..MOST_STEPS as i32).find_map(|halvings| {
                let moves = point.iter().zip(&step).zip(&self.beliefs);
                let next: Vec<f64> = moves
                    .map(|((at, step), belief)| (at - step / 2f64.powi(halvings)).max(belief.least))
                    .collect();
                let there = self.measure(&next);
                (there.objective < here.objective).then_some((next, there))
            });
            let Some(better) = better else { break };
            (point, here) = better;
        }
        let shifts = point.split_off(self.models.len());
        let voice = |(weight, model): (f64, &&Evidence)| Voice {
            weight,
            floor: model.floor,
        };
        let voices = point.into_iter().zip(&self.models).map(voice).collect();
        Weighed {
            pool: Pool { voices, shifts },
            losses: here.losses,
        }
    }

    /// A weight that rests on its bound and would go lower stays out of the step.
    fn newton_step(&self, point: &[f64], here: &Measured) -> Vec<f64> {
        let size = point.len();
        let is_free = |&at: &usize| point[at] > self.beliefs[at].least || here.gradient[at] < 0.0;
        let free: Vec<usize> = (0..size).filter(is_free).collect();
        let mut curvature = Array2::from_shape_fn((free.len(), free.len()), |(a, b)| {
            here.curvature[free[a.max(b)] * size + free[a.min(b)]]
        });
        let gradient: Array1<f64> = free.iter().map(|&at| here.gradient[at]).collect();
        let mut step = vec![0.0; size];
        if let Ok(solved) = curvature.solvec_into(gradient.insert_axis(ndarray::Axis(1))) {
            (free.iter().zip(solved)).for_each(|(&at, value)| step[at] = value);
        }
        step
    }

    fn measure(&self, point: &[f64]) -> Measured {
        let (size, models, classes) = (point.len(), self.models.len(), self.classes);
        let (weights, shifts) = point.split_at(models);
        let mut losses = Vec::with_capacity(self.truth.len());
        let (mut gradient, mut curvature) = (vec![0.0; size], vec![0.0; size * size]);
        let mut chances = shifts.to_vec();
        // Each model's evidence, less its mean under the pooled chances.
        let mut centred = vec![0.0; models * classes];
        for (row, &truth) in self.truth.iter().enumerate() {
            let of = |model: usize| &self.models[model].values[row * classes..][..classes];
            chances.copy_from_slice(shifts);
            for (model, weight) in weights.iter().enumerate() {
                (chances.iter_mut().zip(of(model))).for_each(|(sum, value)| *sum += weight * value);
            }
            softmax(&mut chances);
            losses.push(-chances[truth].max(f64::MIN_POSITIVE).ln());
            for (model, own) in centred.chunks_exact_mut(classes).enumerate() {
                let mean: f64 = of(model).iter().zip(&chances).map(|(v, p)| v * p).sum();
                (own.iter_mut().zip(of(model))).for_each(|(own, value)| *own = value - mean);
                gradient[model] -= own[truth];
            }
            for (model, own) in centred.chunks_exact(classes).enumerate() {
                for (other, theirs) in centred.chunks_exact(classes).take(model + 1).enumerate() {
                    let products = own.iter().zip(theirs).zip(&chances);
                    curvature[model * size + other] +=
                        products.map(|((a, b), p)| a * b * p).sum::<f64>();
                }
            }
            for (class, &chance) in chances.iter().enumerate() {
                gradient[models + class] += chance - f64::from(class == truth);
                let line = &mut curvature[(models + class) * size..][..models + class + 1];
                let (with_models, with_classes) = line.split_at_mut(models);
                for (cell, own) in with_models.iter_mut().zip(centred.chunks_exact(classes)) {
                    *cell += chance * own[class];
                }
                (with_classes.iter_mut().zip(&chances)).for_each(|(cell, p)| *cell -= chance * p);
                with_classes[class] += chance;
            }
        }
        let mut objective: f64 = losses.iter().sum();
        for (at, belief) in self.beliefs.iter().enumerate() {
            let away = point[at] - belief.centre;
            objective += belief.firmness * away * away / 2.0;
            gradient[at] += belief.firmness * away;
            curvature[at * size + at] += belief.firmness;
        }
        Measured {
            objective,
            losses,
            gradient,
            curvature,
        }
    }
}
