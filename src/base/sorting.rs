//! Stable sorts that share their compiled code.
//!
//! Each call of `sort_by` is compiled anew, which lengthens the first set-up. Only a sort
//! inside a fit gains from that.

use std::cmp::Ordering;

pub(crate) trait SortShort<T> {
    fn sort_short_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn sort_short_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.sort_short_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> SortShort<T> for [T] {
    fn sort_short_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        for (a, b) in swaps(self.len(), &mut |a, b| compare(&self[a], &self[b])) {
            self.swap(a, b);
        }
    }
}

/// A stable sort of many rows by a whole number.
#[inline(never)]
pub(crate) fn sort_rows(rows: &mut [usize], key: &dyn Fn(usize) -> i64) {
    let mut keyed = Vec::from_iter(rows.iter().map(|&row| key(row)).zip(0_usize..));
    keyed.sort_unstable();
    let sorted = Vec::from_iter(keyed.iter().map(|&(_, at)| rows[at]));
    rows.copy_from_slice(&sorted);
}

/// The swaps that put `count` items in order.
#[inline(never)]
fn swaps(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::new();
    for start in 0..count {
        let mut at = start;
        while order[at] != start {
            swaps.push((at, order[at]));
            at = std::mem::replace(&mut order[at], at);
        }
        order[at] = at;
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::SortShort;

    #[test]
    fn it_agrees_with_the_standard_sort_also_in_ties() {
        for count in 0..60 {
            let mut ours = Vec::from_iter((0..count).map(|at| ((at * 37 + count) % 11, at)));
            let mut standard = ours.clone();
            ours.sort_short_by_key(|pair| pair.0);
            standard.sort_by_key(|pair| pair.0);
            assert_eq!(ours, standard);
        }
    }
}
