//! Random draws for the innermost loops.

use rand::Rng;

/// A whole number under `count`. Unlike `gen_range`, it never draws again.
#[inline(always)]
pub(crate) fn below(random: &mut impl Rng, count: usize) -> usize {
    ((u128::from(random.next_u64()) * count as u128) >> 64) as usize
}
