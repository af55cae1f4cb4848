//! The design matrix of a linear model, rows × (features + 1): dense tiles and sparse indicators.

use super::indicators::Indicators;
use super::tiles::Tiles;
use crate::prep::{Records, Scaler};

pub(crate) struct Design<'a> {
    pub(super) tiles: Tiles<'a>,
    pub(super) indicators: Indicators,
    /// Where each column belongs in a point. The last is the intercept.
    dense: Vec<usize>,
    /// Each indicator's mean, and the factor that standardises it.
    scaling: Vec<(f64, f64)>,
}

/// What a pass adds up over the features, as parts of one list.
pub(super) struct Sums<'a> {
    pub(super) dense_gradient: &'a mut [f64],
    pub(super) sparse_gradient: &'a mut [f64],
    /// Empty without a Hessian, as is the next.
    pub(super) dense_hessian: &'a mut [f64],
    pub(super) sparse_hessian: &'a mut [f64],
}

impl<'a> Design<'a> {
    pub(crate) fn new(records: &'a Records, scaler: &Scaler) -> Self {
        let indicators = Indicators::among(records);
        let is_dense = |at: &usize| indicators.features.binary_search(at).is_err();
        let scaling = (indicators.features.iter()).map(|&at| scaler.shift_and_factor(at));
        Self {
            tiles: Tiles::new(records, scaler).only(is_dense),
            dense: (0..=records.ncols()).filter(is_dense).collect(),
            scaling: scaling.collect(),
            indicators,
        }
    }

    /// The features and the intercept.
    pub(super) fn width(&self) -> usize {
        self.dense.len() + self.scaling.len()
    }

    pub(super) fn dense_width(&self) -> usize {
        self.dense.len()
    }

    /// The length of an indicator's row of the Hessian.
    pub(super) fn stride(&self) -> usize {
        Indicators::padded(self.dense_width()) + Indicators::padded(self.indicators.width())
    }

    pub(super) fn sums_length(&self, with_hessian: bool) -> usize {
        let hessian = self.dense_width().pow(2) + self.indicators.width() * self.stride();
        self.dense_width() + self.indicators.width() + if with_hessian { hessian } else { 0 }
    }

    pub(super) fn parts<'s>(&self, sums: &'s mut [f64]) -> Sums<'s> {
        let (dense_gradient, rest) = sums.split_at_mut(self.dense_width());
        let (sparse_gradient, rest) = rest.split_at_mut(self.indicators.width());
        let (dense_hessian, sparse_hessian) =
            rest.split_at_mut(rest.len().min(self.dense_width().pow(2)));
        Sums {
            dense_gradient,
            sparse_gradient,
            dense_hessian,
            sparse_hessian,
        }
    }

    /// A point as weights for the columns, and for the indicators' plain 0 and 1.
    pub(super) fn weights(&self, point: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut dense: Vec<f64> = self.dense.iter().map(|&at| point[at]).collect();
        let mut indicators = vec![0.0; self.indicators.width()];
        for (indicator, &(mean, factor)) in self.scaling.iter().enumerate() {
            indicators[indicator] = point[self.indicators.features[indicator]] * factor;
            dense[self.dense_width() - 1] -= indicators[indicator] * mean;
        }
        (dense, indicators)
    }

    pub(super) fn gradient(&self, sums: &Sums) -> Vec<f64> {
        let mut gradient = vec![0.0; self.width()];
        for (&at, &value) in self.dense.iter().zip(&*sums.dense_gradient) {
            gradient[at] = value;
        }
        let total = sums.dense_gradient[self.dense_width() - 1];
        for (indicator, &(mean, factor)) in self.scaling.iter().enumerate() {
            gradient[self.indicators.features[indicator]] =
                factor * (sums.sparse_gradient[indicator] - mean * total);
        }
        gradient
    }

    /// Row-major, and valid on and below the diagonal.
    pub(super) fn hessian(&self, sums: &Sums) -> Vec<f64> {
        let (width, dense) = (self.width(), self.dense_width());
        let mut hessian = vec![0.0; width * width];
        let mut set = |a: usize, b: usize, value: f64| hessian[a.max(b) * width + a.min(b)] = value;
        for (column, row) in sums.dense_hessian.chunks(dense).enumerate() {
            (0..=column).for_each(|other| set(self.dense[column], self.dense[other], row[other]));
        }
        let with_bias = &sums.dense_hessian[(dense - 1) * dense..];
        let row = |index: usize| &sums.sparse_hessian[index * self.stride()..];
        let (bias, features) = (dense - 1, &self.indicators.features);
        for (index, &(mean, factor)) in self.scaling.iter().enumerate() {
            let own = row(index);
            for (column, &at) in self.dense.iter().enumerate() {
                let value = own[column] - mean * with_bias[column];
                set(features[index], at, factor * value);
            }
            let centred = own[bias] - mean * with_bias[bias];
            for (other, &(its_mean, its_factor)) in self.scaling[..=index].iter().enumerate() {
                let pair = Indicators::padded(dense) + other;
                let both = own[if other == index { bias } else { pair }];
                let value = both - mean * row(other)[bias] - its_mean * centred;
                let scale = factor * its_factor;
                set(features[index], features[other], scale * value);
            }
        }
        hessian
    }
}
