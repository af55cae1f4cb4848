//! Intervals and paired tests, and the ranking that they give.

mod estimates;
mod hypotheses;
mod intervals;
mod paired;
mod permutation;
mod ranking;
mod standing;
mod testing;

pub(crate) use estimates::{ALPHA, AucTest, corrected_t, mcnemar};
#[cfg(test)]
pub(crate) use estimates::{holm, wilson};
pub(crate) use hypotheses::Hypotheses;
pub(crate) use intervals::Counted;
pub use ranking::Outcome;
pub(crate) use ranking::{Method, Ranking};
pub use standing::{Difference, Standing};
pub(crate) use testing::TestResult;
