//! The random generator, and simple statistics.

/// The seed used when none is given: the studies' own.
pub(crate) const DEFAULT_SEED: u64 = 1234;

pub(crate) fn seeded(seed: u64) -> rand_xoshiro::Xoshiro256PlusPlus {
    rand::SeedableRng::seed_from_u64(seed)
}

/// The position of the greatest count; the first, in a tie.
pub(crate) fn commonest(counts: &[usize]) -> usize {
    (0..counts.len())
        .rev()
        .max_by_key(|&at| counts[at])
        .unwrap_or(0)
}

/// The distinct values in rising order, as NumPy's `unique`.
pub(crate) fn unique<'a>(values: impl IntoIterator<Item = &'a f64>) -> Vec<f64> {
    // Adding zero turns -0 into 0.
    let mut distinct = Vec::from_iter(values.into_iter().map(|value| value + 0.0));
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    distinct
}

/// Reorders `values`.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    if values.is_empty() {
        return f64::NAN;
    }
    let even = values.len().is_multiple_of(2);
    let (below, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    match even {
        true => middle.midpoint(below.iter().copied().fold(f64::MIN, f64::max)),
        false => middle,
    }
}

/// Adds a word to a 64-bit hash.
pub(crate) fn mix_hash(hash: u64, word: u64) -> u64 {
    let fold = |value: u64| {
        let product = u128::from(value) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    // After one round, sums of the hashes of round numbers would collide.
    fold(fold(hash ^ word))
}

/// The values that are not missing, in rising order.
pub(crate) fn sorted_present(values: &[f64]) -> Vec<f64> {
    let mut present = values.to_vec();
    present.retain(|value| !value.is_nan());
    present.sort_unstable_by(f64::total_cmp);
    present
}

/// The highest value of each of at most `bins` bins of like size, but the last. Equal values share
/// a bin.
pub(crate) fn quantile_edges(sorted: &[f64], bins: usize) -> Vec<f64> {
    let edge = |bin: usize| {
        let wanted = bin * sorted.len() / bins;
        let value = *sorted.get(wanted)?;
        let first = sorted.partition_point(|&other| other < value);
        let past = sorted.partition_point(|&other| other <= value);
        let inside = [first, past].into_iter();
        let inside = inside.filter(|end| (1..sorted.len()).contains(end));
        Some(sorted[inside.min_by_key(|end| end.abs_diff(wanted))? - 1])
    };
    let mut edges = Vec::from_iter((1..bins).filter_map(edge));
    edges.dedup();
    edges
}
