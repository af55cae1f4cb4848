//! The standardised features of a linear model, as dense tiles and listed flags.

use ndarray::Array2;

use super::flags::Flags;
use super::tiles::{Tiles, columns};
use crate::prep::Scaler;

pub(crate) struct Design<'a> {
    pub(super) tiles: Tiles<'a>,
    pub(super) flags: Flags,
    /// Where each lane belongs in a point. The last is the intercept.
    dense: Vec<usize>,
    /// Each flag's mean, and the factor that standardises it.
    scaling: Vec<(f64, f64)>,
}

/// What a pass adds up over the features, as parts of one list.
pub(super) struct Sums<'a> {
    pub(super) dense_slopes: &'a mut [f64],
    pub(super) flag_slopes: &'a mut [f64],
    /// Empty without a Hessian, as is the next.
    pub(super) dense_curvatures: &'a mut [f64],
    pub(super) flag_curvatures: &'a mut [f64],
}

impl<'a> Design<'a> {
    pub(crate) fn new(records: &'a Array2<f64>, scaler: &Scaler) -> Self {
        let flags = Flags::among(&columns(records));
        let is_dense = |at: &usize| flags.features.binary_search(at).is_err();
        let scaling = (flags.features.iter()).map(|&at| scaler.shift_and_factor(at));
        Self {
            tiles: Tiles::new(records, scaler).only(is_dense),
            dense: (0..=records.ncols()).filter(is_dense).collect(),
            scaling: scaling.collect(),
            flags,
        }
    }

    /// The features and the intercept.
    pub(super) fn width(&self) -> usize {
        self.dense.len() + self.scaling.len()
    }

    pub(super) fn lanes(&self) -> usize {
        self.dense.len()
    }

    /// The length of a flag's line of curvatures.
    pub(super) fn line(&self) -> usize {
        Flags::padded(self.lanes()) + Flags::padded(self.flags.width())
    }

    pub(super) fn sums_length(&self, with_hessian: bool) -> usize {
        let curvatures = self.lanes().pow(2) + self.flags.width() * self.line();
        self.lanes() + self.flags.width() + if with_hessian { curvatures } else { 0 }
    }

    pub(super) fn parts<'s>(&self, sums: &'s mut [f64]) -> Sums<'s> {
        let (dense_slopes, rest) = sums.split_at_mut(self.lanes());
        let (flag_slopes, rest) = rest.split_at_mut(self.flags.width());
        let (dense_curvatures, flag_curvatures) =
            rest.split_at_mut(rest.len().min(self.lanes().pow(2)));
        Sums {
            dense_slopes,
            flag_slopes,
            dense_curvatures,
            flag_curvatures,
        }
    }

    /// A point as weights for the lanes, and for the flags' plain 0 and 1.
    pub(super) fn weights(&self, point: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut dense: Vec<f64> = self.dense.iter().map(|&at| point[at]).collect();
        let mut flags = vec![0.0; self.flags.width()];
        for (flag, &(mean, factor)) in self.scaling.iter().enumerate() {
            flags[flag] = point[self.flags.features[flag]] * factor;
            dense[self.lanes() - 1] -= flags[flag] * mean;
        }
        (dense, flags)
    }

    pub(super) fn gradient(&self, sums: &Sums) -> Vec<f64> {
        let mut gradient = vec![0.0; self.width()];
        for (&at, &slope) in self.dense.iter().zip(&*sums.dense_slopes) {
            gradient[at] = slope;
        }
        let total = sums.dense_slopes[self.lanes() - 1];
        for (flag, &(mean, factor)) in self.scaling.iter().enumerate() {
            gradient[self.flags.features[flag]] = factor * (sums.flag_slopes[flag] - mean * total);
        }
        gradient
    }

    /// Row-major, and valid on and below the diagonal.
    pub(super) fn hessian(&self, sums: &Sums) -> Vec<f64> {
        let (width, lanes) = (self.width(), self.lanes());
        let mut hessian = vec![0.0; width * width];
        let mut set = |a: usize, b: usize, value: f64| hessian[a.max(b) * width + a.min(b)] = value;
        for (lane, line) in sums.dense_curvatures.chunks(lanes).enumerate() {
            (0..=lane).for_each(|other| set(self.dense[lane], self.dense[other], line[other]));
        }
        let with_ones = &sums.dense_curvatures[(lanes - 1) * lanes..];
        let line = |flag: usize| &sums.flag_curvatures[flag * self.line()..];
        let (ones, features) = (lanes - 1, &self.flags.features);
        for (flag, &(mean, factor)) in self.scaling.iter().enumerate() {
            let own = line(flag);
            for (lane, &at) in self.dense.iter().enumerate() {
                set(
                    features[flag],
                    at,
                    factor * (own[lane] - mean * with_ones[lane]),
                );
            }
            let centred = own[ones] - mean * with_ones[ones];
            for (other, &(its_mean, its_factor)) in self.scaling[..=flag].iter().enumerate() {
                let both = own[if other == flag {
                    ones
                } else {
                    Flags::padded(lanes) + other
                }];
                let value = both - mean * line(other)[ones] - its_mean * centred;
                set(features[flag], features[other], factor * its_factor * value);
            }
        }
        hessian
    }
}
