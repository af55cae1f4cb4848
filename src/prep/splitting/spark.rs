//! Spark 2.4's `randomSplit`, bit for bit.

use crate::prep::resampling::Rows;

/// Spark's `XORShiftRandom`.
struct XorShift(u64);

impl XorShift {
    fn new(seed: u64) -> Self {
        let mut bytes = [0; 64];
        bytes[..8].copy_from_slice(&seed.to_be_bytes());
        // Reading from memory cannot fail.
        let hash = |seed| murmur3::murmur3_32(&mut bytes.as_slice(), seed).unwrap_or_default();
        let low = hash(0x3c07_4a61);
        Self(u64::from(hash(low)) << 32 | u64::from(low))
    }

    fn low_bits(&mut self, count: u32) -> u64 {
        self.0 ^= self.0 << 21;
        self.0 ^= self.0 >> 35;
        self.0 ^= self.0 << 4;
        self.0 & ((1 << count) - 1)
    }

    fn draw(&mut self) -> f64 {
        ((self.low_bits(26) << 27) + self.low_bits(27)) as f64 / (1u64 << 53) as f64
    }
}

/// Sorts each partition by `keys`, first to last, and draws once for each row.
pub(super) fn split(keys: &[Vec<f64>], partitions: &[usize], share: f64, seed: u64) -> Rows {
    let (mut train, mut test) = (Vec::new(), Vec::new());
    let mut start = 0;
    for (partition, &size) in partitions.iter().enumerate() {
        let mut rows: Vec<usize> = (start..start + size).collect();
        rows.sort_by(|&a, &b| {
            let mut orders = keys.iter().map(|key| key[a].total_cmp(&key[b]));
            orders
                .find(|order| order.is_ne())
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        let mut generator = XorShift::new(seed.wrapping_add(partition as u64));
        for row in rows {
            if generator.draw() < share {
                train.push(row)
            } else {
                test.push(row)
            }
        }
        start += size;
    }
    Rows::new(train, test)
}

#[cfg(test)]
mod tests {
    #[test]
    fn first_draws_are_sparks() {
        let mut generator = super::XorShift::new(1234);
        let draws = [generator.draw(), generator.draw(), generator.draw()];
        assert_eq!(
            draws,
            [0.9499610869333489, 0.8143991792483262, 0.8810587629684778]
        );
    }
}
