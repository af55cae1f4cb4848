/// The seed used when none is given: the studies' own.
pub(crate) const DEFAULT_SEED: u64 = 1234;

pub(crate) fn seeded(seed: u64) -> rand_xoshiro::Xoshiro256PlusPlus {
    rand::SeedableRng::seed_from_u64(seed)
}
