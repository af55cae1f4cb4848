//! Shapley values of any model: how much each column moves a row's score from a typical row's.
//!
//! They are exact for trees, in the trees' own units, and for linear models. Other models are
//! sampled. `contributions` then carries them through the softmax and the stacker.

mod contributions;
mod explainer;
mod sampling;
#[cfg(test)]
mod tests;

pub(crate) use explainer::Explainer;
