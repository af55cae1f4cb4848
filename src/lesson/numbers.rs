//! Numbers in whatever holds them, and random ones.

use ndarray::{ArrayBase, Data, Dimension};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const NEAR: f64 = 1e-6;

/// A number, or an array, slice, vector, pair or `Option` of them, to any depth.
///
/// ```
/// use cotejo::lesson::Numbers;
///
/// assert_eq!([vec![1, 2], vec![3]].flat(), [1.0, 2.0, 3.0]);
/// ```
pub trait Numbers {
    /// Every number, row by row. `None` is NaN, and `true` is 1.
    fn flat(&self) -> Vec<f64>;
}

macro_rules! numbers_from {
    ($($source:ty),+ => |$value:ident| $flat:expr) => {$(
        impl Numbers for $source {
            fn flat(&self) -> Vec<f64> {
                let $value = *self;
                $flat
            }
        }
    )+};
}

numbers_from!(f64 => |value| vec![value]);
numbers_from!(i32, u32, bool => |value| vec![f64::from(value)]);
numbers_from!(usize, i64, u64 => |value| vec![value as f64]);

impl<T: Numbers + ?Sized> Numbers for &T {
    fn flat(&self) -> Vec<f64> {
        (**self).flat()
    }
}

impl<T: Numbers> Numbers for [T] {
    fn flat(&self) -> Vec<f64> {
        self.iter().flat_map(T::flat).collect()
    }
}

impl<T: Numbers, const N: usize> Numbers for [T; N] {
    fn flat(&self) -> Vec<f64> {
        self.as_slice().flat()
    }
}

impl<T: Numbers> Numbers for Vec<T> {
    fn flat(&self) -> Vec<f64> {
        self.as_slice().flat()
    }
}

impl<T: Numbers> Numbers for Option<T> {
    fn flat(&self) -> Vec<f64> {
        self.as_ref().map_or(vec![f64::NAN], T::flat)
    }
}

impl<A: Numbers, B: Numbers> Numbers for (A, B) {
    fn flat(&self) -> Vec<f64> {
        [self.0.flat(), self.1.flat()].concat()
    }
}

impl<S: Data<Elem: Numbers>, D: Dimension> Numbers for ArrayBase<S, D> {
    fn flat(&self) -> Vec<f64> {
        self.iter().flat_map(Numbers::flat).collect()
    }
}

/// Whether both hold as many numbers, each within a millionth of its partner. NaN is near nothing.
/// Lend a vector with `&`, or it is used up.
///
/// ```
/// use cotejo::lesson::near;
///
/// assert!(near(0.1 + 0.2, 0.3) && !near(&vec![1.0, 2.0], [1.0]));
/// ```
pub fn near(a: impl Numbers, b: impl Numbers) -> bool {
    within(a, b, NEAR)
}

/// [`near`], with a tolerance of your own.
///
/// ```
/// assert!(cotejo::lesson::within([0.33, 0.67], [1.0 / 3.0, 2.0 / 3.0], 0.005));
/// ```
pub fn within(a: impl Numbers, b: impl Numbers, tolerance: f64) -> bool {
    all_within(&a.flat(), &b.flat(), tolerance)
}

fn all_within(a: &[f64], b: &[f64], tolerance: f64) -> bool {
    let close = |(a, b): (&f64, &f64)| a == b || (a - b).abs() <= tolerance;
    a.len() == b.len() && a.iter().zip(b).all(close)
}

/// The mean, or NaN of nothing.
///
/// ```
/// assert_eq!(cotejo::lesson::mean([1.0, 2.0, 6.0]), 3.0);
/// ```
pub fn mean(values: impl Numbers) -> f64 {
    let values = values.flat();
    values.iter().sum::<f64>() / values.len() as f64
}

/// Random draws that one seed always repeats.
///
/// ```
/// let mut random = cotejo::lesson::Random::new(7);
/// assert!(random.below(6) < 6 && random.share() < 1.0 && random.normal().is_finite());
/// assert_eq!(random.pick(2, 5).len(), 2);
/// ```
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// Starts from `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A whole number from 0 to `count - 1`, or 0 if `count` is.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.gen_range(0..count.max(1) as u64) as usize
    }

    /// A number from 0 up to 1.
    pub fn share(&mut self) -> f64 {
        self.0.gen_range(0.0..1.0)
    }

    /// A number from the normal distribution with mean 0 and standard deviation 1.
    pub fn normal(&mut self) -> f64 {
        let radius = (-2.0 * (1.0 - self.share()).ln()).sqrt();
        radius * (std::f64::consts::TAU * self.share()).cos()
    }

    /// `count` different whole numbers below `among`, or all of them, in random order.
    pub fn pick(&mut self, count: usize, among: usize) -> Vec<usize> {
        rand::seq::index::sample(&mut self.0, among, count.min(among)).into_vec()
    }
}
