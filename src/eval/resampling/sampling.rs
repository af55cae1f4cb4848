use crate::eval::metrics::Dataset;
use crate::prep::{seeded, select};

/// At most `limit` of `rows` indices, drawn without replacement, in rising order.
pub(crate) fn sample_indices(rows: usize, limit: usize, seed: u64) -> Vec<usize> {
    if rows <= limit {
        return (0..rows).collect();
    }
    let mut drawn = rand::seq::index::sample(&mut seeded(seed), rows, limit).into_vec();
    drawn.sort_unstable();
    drawn
}

/// A copy of at most `limit` rows, drawn at random.
pub(crate) fn sample(rows: &Dataset, limit: usize, seed: u64) -> Dataset {
    select(rows, &sample_indices(rows.targets().len(), limit, seed))
}
