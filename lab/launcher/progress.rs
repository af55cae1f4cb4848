//! How much of the builds is done, and how long the rest will take at this machine's pace.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The work of the largest crates, where an ordinary one counts 1. Only the proportions matter.
const LARGE: &[(&str, f64)] = &[
    ("cotejo", 150.0),
    ("polars-arrow", 17.0),
    ("polars-compute", 16.0),
    ("polars-core", 66.0),
    ("polars-expr", 25.0),
    ("polars-ops", 15.0),
    ("polars-parquet", 12.0),
    ("polars-plan", 50.0),
    ("ra_ap_hir_def", 22.0),
    ("ra_ap_hir_ty", 42.0),
    ("ra_ap_ide_assists", 15.0),
    ("ra_ap_syntax", 30.0),
    ("salsa", 17.0),
    ("syn", 15.0),
    ("zstd-sys", 15.0),
];
/// A pace taken from less work than this is mostly noise.
const LEAST_WORK: f64 = 15.0;

#[derive(Clone, Copy)]
enum Stage {
    Waiting,
    Begun(Duration),
    Took(Duration),
}

pub struct Progress {
    started: Instant,
    crates: Mutex<BTreeMap<(&'static str, String), Stage>>,
}

pub struct Estimate {
    pub share: f64,
    pub left: Duration,
}

impl Progress {
    pub fn new() -> Self {
        Self {
            started: Instant::now(),
            crates: Mutex::default(),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn expect<'a>(&self, build: &'static str, names: impl Iterator<Item = &'a str>) {
        self.crates()
            .extend(names.map(|name| ((build, name.to_owned()), Stage::Waiting)));
    }

    pub fn begin(&self, build: &'static str, name: &str) {
        self.crates()
            .insert((build, name.to_owned()), Stage::Begun(self.elapsed()));
    }

    /// A crate that an earlier build left `fresh` is no part of this one's work.
    pub fn end(&self, build: &'static str, name: &str, fresh: bool) {
        let (mut crates, key) = (self.crates(), (build, name.to_owned()));
        match crates.get(&key).copied() {
            Some(Stage::Begun(at)) => crates.insert(key, Stage::Took(self.elapsed() - at)),
            Some(Stage::Waiting) if fresh => crates.remove(&key),
            _ => None,
        };
    }

    pub fn estimate(&self) -> Option<Estimate> {
        let crates = self.crates();
        let stages = crates
            .iter()
            .map(|((_, name), stage)| (weight(name), *stage));
        estimate(&stages.collect::<Vec<_>>(), self.elapsed())
    }

    fn crates(&self) -> MutexGuard<'_, BTreeMap<(&'static str, String), Stage>> {
        self.crates.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn weight(name: &str) -> f64 {
    let large = LARGE.iter().find(|(known, _)| *known == name);
    large.map_or(1.0, |(_, weight)| *weight)
}

fn estimate(crates: &[(f64, Stage)], elapsed: Duration) -> Option<Estimate> {
    let (mut finished, mut seconds) = (0.0, 0.0);
    for (weight, stage) in crates {
        if let Stage::Took(time) = stage {
            finished += weight;
            seconds += time.as_secs_f64();
        }
    }
    if finished < LEAST_WORK {
        return None;
    }
    // A large crate takes minutes, so it counts for the time that it has had so far.
    let under_way = crates.iter().map(|(weight, stage)| match stage {
        Stage::Begun(at) => {
            (elapsed.saturating_sub(*at).as_secs_f64() * finished / seconds).min(0.9 * weight)
        }
        _ => 0.0,
    });
    let total: f64 = crates.iter().map(|(weight, _)| weight).sum();
    let share = ((finished + under_way.sum::<f64>()) / total).min(0.99);
    let left = elapsed.mul_f64((1.0 - share) / share);
    Some(Estimate { share, left })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slower_machine_is_promised_a_longer_wait() {
        for slowness in [1, 3] {
            let seconds = |count: u64| Duration::from_secs(count * slowness);
            let crates = [
                (20.0, Stage::Took(seconds(20))),
                (40.0, Stage::Begun(seconds(20))),
                (60.0, Stage::Waiting),
            ];
            let Estimate { share, left } = estimate(&crates, seconds(30)).unwrap();
            assert_eq!((share, left), (0.25, seconds(90)));
        }
    }

    #[test]
    fn nothing_is_promised_before_there_is_a_pace() {
        let crates = [
            (1.0, Stage::Took(Duration::from_secs(1))),
            (90.0, Stage::Waiting),
        ];
        assert!(estimate(&crates, Duration::from_secs(5)).is_none());
    }
}
