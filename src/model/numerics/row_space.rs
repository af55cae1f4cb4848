//! A short, wide table in a basis of its row space: rows × features becomes rows × rank.
//!
//! Weights outside the row space change no training score, so an L2 penalty leaves them at zero.
//! An orthonormal basis keeps every length and dot product, and so the objective and its minimum.
//! It comes from a pivoted Cholesky factorisation of the Gram matrix.

use ndarray::linalg::general_mat_mul;
use ndarray::{Array1, Array2, ShapeBuilder, aview1, s};

use crate::base::interrupt::checkpoint;
use crate::prep::{Records, Scaler};

/// Narrower tables are quick as they are, and past `MAX_ROWS` rotating costs more than it saves.
const MIN_FEATURES: usize = 400;
const MAX_ROWS: usize = 2_000;
/// Features are standardised this many at a time.
const BLOCK: usize = 256;
/// A squared length this small, relative to the longest row's, is rounding.
const NEGLIGIBLE: f64 = 1e-13;

/// The rows that a solver reads, and the way back from its weights to the features'.
pub(crate) struct RowSpace<'a> {
    records: &'a Records<'a>,
    scaler: &'a Scaler,
    rotated: Option<Rotated>,
}

struct Rotated {
    /// A column for each axis.
    coordinates: Records<'static>,
    /// The row that gave each axis. Its later coordinates are zero.
    pivots: Vec<usize>,
    unscaled: Scaler,
}

impl<'a> RowSpace<'a> {
    /// `may_rotate` is false under an L1 penalty, which depends on the axes.
    pub(crate) fn new(records: &'a Records<'a>, scaler: &'a Scaler, may_rotate: bool) -> Self {
        let (rows, features) = records.dim();
        let mut space = Self {
            records,
            scaler,
            rotated: None,
        };
        if may_rotate && rows <= MAX_ROWS && features >= MIN_FEATURES.max(2 * rows) {
            space.rotated = Rotated::from_gram(space.gram());
        }
        space
    }

    pub(crate) fn records(&self) -> &Records<'_> {
        (self.rotated.as_ref()).map_or(self.records, |rotated| &rotated.coordinates)
    }

    pub(crate) fn scaler(&self) -> &Scaler {
        (self.rotated.as_ref()).map_or(self.scaler, |rotated| &rotated.unscaled)
    }

    pub(crate) fn features(&self) -> usize {
        self.records().ncols()
    }

    fn standardised_blocks(&self) -> impl Iterator<Item = Array2<f64>> {
        let (rows, features) = self.records.dim();
        (0..features).step_by(BLOCK).map(move |first| {
            checkpoint();
            let mut block = self
                .records
                .block(0..rows, first..features.min(first + BLOCK));
            for (at, mut column) in block.columns_mut().into_iter().enumerate() {
                let (mean, factor) = self.scaler.shift_and_factor(first + at);
                column.mapv_inplace(|value| (value - mean) * factor);
            }
            block
        })
    }

    /// The Gram matrix: the dot product of each row with each.
    fn gram(&self) -> Array2<f64> {
        let mut gram = Array2::zeros([self.records.nrows(); 2]);
        for block in self.standardised_blocks() {
            general_mat_mul(1.0, &block, &block.t(), 1.0, &mut gram);
        }
        gram
    }

    /// From equations over these rows, each ending in its intercept, to the same over the
    /// standardised features.
    pub(crate) fn to_features(&self, equations: &[f64]) -> Vec<f64> {
        let Some(rotated) = &self.rotated else {
            return equations.to_vec();
        };
        let (equations, features) = (equations.chunks(self.features() + 1), self.records.ncols());
        let mut duals = Array2::zeros((equations.len(), self.records.nrows()));
        let mut weights = Array2::zeros((equations.len(), features + 1));
        for (at, equation) in equations.enumerate() {
            duals
                .row_mut(at)
                .assign(&rotated.dual_coefficients(equation));
            weights[(at, features)] = equation[self.features()];
        }
        for (block, first) in self.standardised_blocks().zip((0..).step_by(BLOCK)) {
            let mut part = weights.slice_mut(s![.., first..first + block.ncols()]);
            general_mat_mul(1.0, &duals, &block, 0.0, &mut part);
        }
        weights.into_iter().collect()
    }
}

impl Rotated {
    /// A Cholesky factor with pivots: the longest remaining row gives the next axis. None, if the
    /// rows have no length or too much.
    fn from_gram(gram: Array2<f64>) -> Option<Self> {
        let rows = gram.nrows();
        let mut residual = gram.diag().to_owned();
        let least = NEGLIGIBLE * residual.fold(0.0, |max: f64, &length| max.max(length));
        let (mut axes, mut pivots) = (Vec::<f64>::new(), Vec::new());
        while let Some(pivot) = (0..rows)
            .max_by(|&a, &b| residual[a].total_cmp(&residual[b]))
            .filter(|&pivot| residual[pivot] > least)
        {
            checkpoint();
            let mut axis = gram.row(pivot).to_owned();
            for earlier in axes.chunks(rows) {
                axis.scaled_add(-earlier[pivot], &aview1(earlier));
            }
            axis /= residual[pivot].sqrt();
            axis[pivot] = residual[pivot].sqrt();
            pivots.iter().for_each(|&row| axis[row] = 0.0);
            residual.zip_mut_with(&axis, |residual, along| *residual -= along * along);
            residual[pivot] = 0.0;
            axes.extend(axis);
            pivots.push(pivot);
        }
        let coordinates = Array2::from_shape_vec((rows, pivots.len()).f(), axes).ok()?;
        (!pivots.is_empty()).then(|| Self {
            unscaled: Scaler::identity(pivots.len()),
            coordinates: coordinates.into(),
            pivots,
        })
    }

    /// How much of each training row adds up to these weights on the axes.
    fn dual_coefficients(&self, weights: &[f64]) -> Array1<f64> {
        let mut dual = Array1::zeros(self.coordinates.nrows());
        for (at, &pivot) in self.pivots.iter().enumerate().rev() {
            let axis = self.coordinates.column(at);
            dual[pivot] = (weights[at] - aview1(&axis).dot(&dual)) / axis[pivot];
        }
        dual
    }
}
