//! A count out of a total, and Fisher's exact test of two such shares.

use statrs::function::factorial::ln_binomial;

#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub(crate) hits: usize,
    pub(crate) rows: usize,
}

impl Share {
    pub(crate) fn new(hits: usize, rows: usize) -> Self {
        let hits = hits.min(rows);
        Self { hits, rows }
    }

    pub(crate) fn value(self) -> f64 {
        self.hits as f64 / self.rows.max(1) as f64
    }

    /// With a decimal where rounding would say none, or all.
    pub(crate) fn percent(self) -> String {
        let percent = 100.0 * self.value();
        match (1.0..=99.0).contains(&percent) || self.hits == 0 || self.hits == self.rows {
            true => format!("{percent:.0}%"),
            false => format!("{:.1}%", percent.clamp(0.1, 99.9)),
        }
    }

    /// The same share of fewer rows, for rows that come in groups and so are not independent.
    pub(crate) fn per(self, rows_per_group: f64) -> Self {
        let scaled = |count: usize| (count as f64 / rows_per_group).round() as usize;
        Self::new(scaled(self.hits), scaled(self.rows))
    }

    /// The one-sided p-value of Fisher's exact test, in the direction that was observed.
    // statrs' hypergeometric distribution sums from zero, which is slow on a million rows.
    pub(crate) fn fisher_tail(self, other: Self) -> f64 {
        let (low, high) = match self.value() <= other.value() {
            true => (self, other),
            false => (other, self),
        };
        let ways = |it: Self| ln_binomial(it.rows as u64, it.hits as u64);
        let both = Self::new(low.hits + high.hits, low.rows + high.rows);
        let mut term = (ways(low) + ways(high) - ways(both)).exp();
        let mut tail = term;
        for (below, above) in (1..=low.hits).rev().zip(high.hits..high.rows) {
            term *= below as f64 / (low.rows - below + 1) as f64;
            term *= (high.rows - above) as f64 / (above + 1) as f64;
            tail += term;
            if term <= tail * f64::EPSILON {
                break;
            }
        }
        tail.min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{DiscreteCDF, Hypergeometric};

    use super::Share;

    #[test]
    fn the_tail_is_that_of_the_hypergeometric_distribution() {
        for [a, rows, b, others] in [[0, 14, 310, 547], [40, 100, 55, 100], [3, 9, 20, 20]] {
            let exact = Hypergeometric::new(rows + others, a + b, rows).unwrap();
            let [low, high] = [(a, rows), (b, others)].map(|it| Share::new(it.0 as _, it.1 as _));
            assert!((low.fisher_tail(high) / exact.cdf(a) - 1.0).abs() < 1e-9);
            assert_eq!(low.fisher_tail(high), high.fisher_tail(low));
        }
    }
}
