//! Shares a time limit between the search, the refit, the test and the inspection of the columns.

use std::time::{Duration, Instant};

use crate::base::interrupt::Deadline;
use crate::base::{Result, messages};

/// The search may take this fraction of the budget.
const SEARCH: f64 = 0.5;
/// The refit and the test are sized to end by this fraction. A refit is stopped at the whole.
const REFIT: f64 = 0.85;
/// A candidate may take this fraction to score the test rows.
const TEST: f64 = 0.15;
/// The columns are inspected until this fraction, but for the second one at least.
const INSPECTION: f64 = 1.05;
const MIN_INSPECTION: f64 = 0.1;
/// The subgroups and a saved model's summary read every cell too, and take about twice as long.
const PREP_TIMES: f64 = 3.0;
/// A candidate may take this fraction for a last fit on all the rows.
const LAST_FIT: f64 = 0.3;
/// Times scaled up from a small sample are too long, and the deadline stops a rung that overruns.
const OVERESTIMATE: f64 = 2.5;
/// Any longer budget is as good as a year.
const LONGEST: f64 = 3e7;

pub(super) struct Budget {
    started: Instant,
    refits: bool,
    /// The seconds, and the deadlines of the search and of the refit.
    limit: Option<(f64, [Deadline; 2])>,
}

impl Budget {
    /// It sets time aside for the preparation, which took `prep_seconds`, and for a last fit on all the rows.
    pub fn start(seconds: Option<f64>, prep_seconds: f64, refits: bool) -> Result<Self> {
        let started = Instant::now();
        if let Some(bad) = seconds.filter(|seconds| seconds.is_nan() || *seconds <= 0.0) {
            return Err(messages::not_positive("budget", bad));
        }
        let seconds = seconds.map(|all| all - (PREP_TIMES * prep_seconds).min(all / 2.0));
        let seconds = seconds.map(|all| if refits { all / 2.0 } else { all });
        let deadline =
            |seconds: f64| Deadline::at(started + Duration::from_secs_f64(seconds.min(LONGEST)));
        let limit = seconds.map(|all| (all, [SEARCH * all, all].map(deadline)));
        Ok(Self {
            started,
            limit,
            refits,
        })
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

    /// The time that the columns' importances and effects may take, if there is a limit.
    pub fn for_inspection(&self) -> Option<f64> {
        let (seconds, _) = self.limit.as_ref()?;
        Some(
            self.left(INSPECTION)
                .max(MIN_INSPECTION * seconds)
                .min(LONGEST),
        )
    }

    pub fn can_search(&self, seconds: f64) -> bool {
        seconds < OVERESTIMATE * self.left(SEARCH)
    }

    /// `None` if the search's time ran out first.
    pub fn run_search<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Option<T> {
        self.run(0, work)
    }

    /// The same for the refit.
    pub fn run_refit<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Option<T> {
        self.run(1, work)
    }

    fn run<T: Send>(&self, stage: usize, work: impl FnOnce() -> T + Send) -> Option<T> {
        match &self.limit {
            Some((_, deadlines)) => deadlines[stage].run(work),
            None => Some(work()),
        }
    }

    /// Whether there is time for a candidate that takes these seconds to score the test rows, and
    /// these to fit all the rows.
    pub fn allows(&self, testing: f64, fitting: f64) -> bool {
        let fits = |all: f64| testing <= TEST * all && (!self.refits || fitting <= LAST_FIT * all);
        self.limit.as_ref().is_none_or(|(all, _)| fits(*all))
    }

    /// The fraction of a refit that there is time for, from 0 to 1. The whole of it would take
    /// `fitting` seconds, and its test `testing`.
    pub fn affordable(&self, fitting: f64, testing: f64) -> f64 {
        ((self.left(REFIT) - testing) / fitting.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    }
}
