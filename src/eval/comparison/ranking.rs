//! Rankings of timed runs. Each function needs at least one result.

use crate::base::{Result, Text};
use crate::draw::Colour;
use crate::eval::evaluation::Runs;
use crate::eval::significance::{Hypotheses, Ranking};

impl Ranking {
    pub fn on_test_rows(results: &[Runs], hypotheses: &Hypotheses, seed: u64) -> Result<Self> {
        let tested = Vec::from_iter(results.iter().map(|runs| runs.evaluation().test_result()));
        Self::from_test_rows(names_and_colours(results), &tested, hypotheses, seed)
    }

    pub fn on_splits(results: &[Runs], scores: &[Vec<f64>], ratio: f64) -> Self {
        let summary = &results[0].evaluation().summary;
        Self::from_splits(names_and_colours(results), summary, scores, ratio)
    }
}

pub(super) fn names_and_colours(results: &[Runs]) -> Vec<(Text, Colour)> {
    let named = |runs: &Runs| (runs.name().clone(), runs.colour());
    results.iter().map(named).collect()
}
