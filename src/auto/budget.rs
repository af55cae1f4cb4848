//! Shares a time limit between the search and the refit on all the training rows.

use std::time::{Duration, Instant};

use crate::base::interrupt::Deadline;
use crate::base::{Result, messages};

/// The search may take this fraction of the budget.
const SEARCH: f64 = 0.5;
/// The refit is sized to end by this fraction, which leaves time for the test rows.
const REFIT: f64 = 0.85;
/// Times scaled up from a small sample are too long, and the deadline stops a rung that overruns.
const OVERESTIMATE: f64 = 2.5;
/// Any longer budget is as good as a year.
const LONGEST: f64 = 3e7;

pub(super) struct Budget {
    started: Instant,
    limit: Option<(f64, Deadline)>,
}

impl Budget {
    pub fn start(seconds: Option<f64>) -> Result<Self> {
        let started = Instant::now();
        if let Some(bad) = seconds.filter(|seconds| seconds.is_nan() || *seconds <= 0.0) {
            return Err(messages::not_positive("budget", bad));
        }
        let search = |seconds: f64| Duration::from_secs_f64(SEARCH * seconds.min(LONGEST));
        let limit = seconds.map(|seconds| (seconds, Deadline::at(started + search(seconds))));
        Ok(Self { started, limit })
    }

    pub fn is_set(&self) -> bool {
        self.limit.is_some()
    }

    pub fn spent(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn left(&self, fraction: f64) -> f64 {
        (self.limit.as_ref()).map_or(f64::INFINITY, |(seconds, _)| {
            fraction * seconds - self.spent()
        })
    }

    pub fn can_search(&self, seconds: f64) -> bool {
        seconds < OVERESTIMATE * self.left(SEARCH)
    }

    /// `None` if the search's time ran out first.
    pub fn run_search<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Option<T> {
        match &self.limit {
            Some((_, deadline)) => deadline.run(work),
            None => Some(work()),
        }
    }

    /// The fraction of a refit of this many `seconds` that there is time for, from 0 to 1.
    pub fn affordable(&self, seconds: f64) -> f64 {
        (self.left(REFIT) / seconds.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    }
}
