//! Encoded rows, of shape `(rows, features)`. A one-hot column is stored as one code for each row,
//! so memory follows the columns and not their categories.

use std::borrow::Cow;
use std::ops::{Index, Range};

use ndarray::{Array2, ShapeBuilder, s};

use crate::prep::resampling::take;

#[derive(Clone)]
pub(crate) struct Records<'a> {
    /// The features that are not one-hot, column-major.
    numbers: Cow<'a, Array2<f64>>,
    /// For each one-hot column and each row: 1 if its first feature is set, and so on. 0 if none is.
    codes: Vec<Vec<u16>>,
    /// One for each feature.
    places: Vec<Place>,
}

#[derive(Clone, Copy)]
enum Place {
    Number(usize),
    /// A list of `codes`, and the code that sets this feature.
    Indicator(usize, u16),
}

/// One feature of every row.
#[derive(Clone, Copy)]
pub(crate) enum Feature<'a> {
    Numbers(&'a [f64]),
    /// It is 1 where a row's code is this one.
    Indicator(&'a [u16], u16),
}

/// What is stored: a single feature, or all those of a one-hot column.
#[derive(Clone, Copy)]
pub(crate) enum Stored<'a> {
    Numbers(&'a [f64]),
    Codes(&'a [u16]),
}

/// Where an encoder writes one column. It starts as zeros.
pub(super) enum Block<'a> {
    /// Column-major, of shape `(rows, features of the column)`.
    Numbers(&'a mut [f64]),
    Codes(&'a mut [u16]),
}

impl<'a> Feature<'a> {
    #[inline]
    pub(crate) fn value(self, row: usize) -> f64 {
        match self {
            Self::Numbers(all) => all[row],
            Self::Indicator(codes, own) => f64::from(codes[row] == own),
        }
    }

    pub(crate) fn values(self, rows: Range<usize>) -> Cow<'a, [f64]> {
        match self {
            Self::Numbers(all) => Cow::Borrowed(&all[rows]),
            Self::Indicator(codes, own) => {
                codes[rows].iter().map(|&it| f64::from(it == own)).collect()
            }
        }
    }
}

impl Stored<'_> {
    /// A row's number, or its code.
    pub(crate) fn value(self, row: usize) -> f64 {
        match self {
            Self::Numbers(all) => all[row],
            Self::Codes(all) => all[row].into(),
        }
    }
}

impl<'a> From<&'a Array2<f64>> for Records<'a> {
    fn from(matrix: &'a Array2<f64>) -> Self {
        Self::dense(Cow::Borrowed(matrix))
    }
}

impl From<Array2<f64>> for Records<'_> {
    fn from(matrix: Array2<f64>) -> Self {
        Self::dense(Cow::Owned(matrix))
    }
}

impl Index<(usize, usize)> for Records<'_> {
    type Output = f64;

    #[inline]
    fn index(&self, (row, feature): (usize, usize)) -> &f64 {
        match self.places[feature] {
            Place::Number(at) => &self.numbers[(row, at)],
            Place::Indicator(at, own) if self.codes[at][row] == own => &1.0,
            Place::Indicator(..) => &0.0,
        }
    }
}

impl<'a> Records<'a> {
    fn dense(mut numbers: Cow<'a, Array2<f64>>) -> Self {
        if !numbers.t().is_standard_layout() {
            numbers = Cow::Owned(
                numbers
                    .t()
                    .as_standard_layout()
                    .into_owned()
                    .reversed_axes(),
            );
        }
        Self {
            places: (0..numbers.ncols()).map(Place::Number).collect(),
            codes: Vec::new(),
            numbers,
        }
    }

    /// `columns` has each column's number of features, and whether they are one-hot.
    pub(super) fn zeros(rows: usize, columns: &[(usize, bool)]) -> Self {
        let (mut places, mut codes, mut numbers) = (Vec::new(), Vec::new(), 0);
        for &(width, is_one_hot) in columns {
            if is_one_hot {
                places.extend((1..=width as u16).map(|code| Place::Indicator(codes.len(), code)));
                codes.push(vec![0; rows]);
            } else {
                places.extend((numbers..numbers + width).map(Place::Number));
                numbers += width;
            }
        }
        let numbers = Cow::Owned(Array2::zeros((rows, numbers).f()));
        Self {
            numbers,
            codes,
            places,
        }
    }

    /// One for each of the `columns` that [`zeros`](Self::zeros) was given.
    pub(super) fn blocks(&mut self, columns: &[(usize, bool)]) -> Vec<Block<'_>> {
        let (rows, mut codes) = (self.nrows(), self.codes.iter_mut());
        let mut rest = self
            .numbers
            .to_mut()
            .as_slice_memory_order_mut()
            .unwrap_or_default();
        let block = |&(width, is_one_hot): &(usize, bool)| match is_one_hot {
            true => codes.next().map(|own| Block::Codes(own)),
            false => rest.split_off_mut(..width * rows).map(Block::Numbers),
        };
        columns.iter().filter_map(block).collect()
    }

    pub(crate) fn nrows(&self) -> usize {
        self.numbers.nrows()
    }

    pub(crate) fn ncols(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn dim(&self) -> (usize, usize) {
        (self.nrows(), self.ncols())
    }

    /// How many features are stored as codes.
    pub(crate) fn one_hot_features(&self) -> usize {
        self.ncols() - self.numbers.ncols()
    }

    pub(crate) fn feature(&self, feature: usize) -> Feature<'_> {
        match self.places[feature] {
            Place::Number(at) => {
                Feature::Numbers(self.numbers.column(at).to_slice().unwrap_or_default())
            }
            Place::Indicator(at, own) => Feature::Indicator(&self.codes[at], own),
        }
    }

    pub(crate) fn features(&self) -> Vec<Feature<'_>> {
        (0..self.ncols()).map(|at| self.feature(at)).collect()
    }

    pub(crate) fn column(&self, feature: usize) -> Cow<'_, [f64]> {
        self.feature(feature).values(0..self.nrows())
    }

    /// One at a time, so that the one-hot features are never all in memory.
    pub(crate) fn columns(&self) -> impl Iterator<Item = Cow<'_, [f64]>> {
        (0..self.ncols()).map(|feature| self.column(feature))
    }

    /// The codes of the one-hot column that has these `features`, also if they came as numbers.
    pub(crate) fn codes(&self, features: Range<usize>) -> Cow<'_, [u16]> {
        if let Feature::Indicator(codes, _) = self.feature(features.start) {
            return Cow::Borrowed(codes);
        }
        let mut codes = vec![0; self.nrows()];
        for (own, feature) in (1..).zip(features) {
            for (code, &value) in codes.iter_mut().zip(&*self.column(feature)) {
                *code = if value > 0.5 { own } else { *code };
            }
        }
        Cow::Owned(codes)
    }

    /// What is stored of these `features`, each after its first feature. They must be whole columns.
    pub(crate) fn stored(
        &self,
        features: Range<usize>,
    ) -> impl Iterator<Item = (usize, Stored<'_>)> {
        features.filter_map(|at| match self.feature(at) {
            Feature::Numbers(all) => Some((at, Stored::Numbers(all))),
            Feature::Indicator(codes, own) => (own == 1).then_some((at, Stored::Codes(codes))),
        })
    }

    /// The matrix, unless it would have to be built.
    pub(crate) fn as_matrix(&self) -> Option<&Array2<f64>> {
        self.codes.is_empty().then_some(&self.numbers)
    }

    /// Every feature as a number, column-major.
    pub(crate) fn matrix(&self) -> Cow<'_, Array2<f64>> {
        let built = || Cow::Owned(self.block(0..self.nrows(), 0..self.ncols()));
        self.as_matrix().map_or_else(built, Cow::Borrowed)
    }

    /// A part of the [`matrix`](Self::matrix).
    pub(crate) fn block(&self, rows: Range<usize>, features: Range<usize>) -> Array2<f64> {
        let mut block = Array2::zeros((rows.len(), features.len()).f());
        for (mut column, at) in block.columns_mut().into_iter().zip(features) {
            column.assign(&ndarray::aview1(&self.feature(at).values(rows.clone())));
        }
        block
    }

    pub(crate) fn select(&self, rows: &[usize]) -> Records<'static> {
        let shape = (rows.len(), self.numbers.ncols()).f();
        let numbers = Array2::from_shape_fn(shape, |(row, at)| self.numbers[(rows[row], at)]);
        Records {
            numbers: Cow::Owned(numbers),
            codes: self.codes.iter().map(|all| take(all, rows)).collect(),
            places: self.places.clone(),
        }
    }

    /// With `count` more features at the end. `fill` is given the values of each, as zeros.
    pub(crate) fn widened(
        &self,
        count: usize,
        fill: impl FnOnce(Vec<&mut [f64]>),
    ) -> Records<'static> {
        let (rows, before) = self.numbers.dim();
        let mut numbers = Array2::zeros((rows, before + count).f());
        numbers.slice_mut(s![.., ..before]).assign(&self.numbers);
        let added = numbers.columns_mut().into_iter().skip(before);
        fill(added.filter_map(|column| column.into_slice()).collect());
        let added = (before..before + count).map(Place::Number);
        Records {
            numbers: Cow::Owned(numbers),
            codes: self.codes.clone(),
            places: self.places.iter().copied().chain(added).collect(),
        }
    }

    /// Gives each row, in the `features` of one column, the values of its row in `rows` of `source`.
    pub(crate) fn copy_from(&mut self, source: &Records, features: Range<usize>, rows: &[usize]) {
        for (first, _) in source.stored(features) {
            match self.places[first] {
                Place::Indicator(at, _) => self.codes[at] = take(&source.codes[at], rows),
                Place::Number(at) => {
                    let values = take(&source.column(first), rows);
                    self.numbers
                        .to_mut()
                        .column_mut(at)
                        .assign(&ndarray::aview1(&values));
                }
            }
        }
    }

    /// Gives every row this value of one feature.
    pub(crate) fn fill(&mut self, feature: usize, value: f64) {
        match self.places[feature] {
            Place::Number(at) => self.numbers.to_mut().column_mut(at).fill(value),
            Place::Indicator(at, own) if value != 0.0 => self.codes[at].fill(own),
            Place::Indicator(at, own) => {
                (self.codes[at].iter_mut()).for_each(|code| *code *= u16::from(*code != own))
            }
        }
    }
}
