use crate::prep::{Examples, seeded};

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
pub(crate) fn sample(rows: &Examples, limit: usize, seed: u64) -> Examples {
    rows.select(&sample_indices(rows.rows(), limit, seed))
}
