//! Shares a time limit between the race and the last fits.

use std::time::{Duration, Instant};

use crate::base::interrupt::Deadline;
use crate::base::{Result, messages};

/// The race may take this part of the budget.
const RACE: f64 = 0.5;
/// The last fits are sized to end by this part, which leaves time for the test rows.
const FITS: f64 = 0.85;
/// Times scaled up from a small sample are too long, and the deadline stops a stage that overruns.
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
        let limit = |seconds: f64| match seconds > 0.0 {
            true => {
                let race = Duration::from_secs_f64(RACE * seconds.min(LONGEST));
                Ok((seconds, Deadline::at(started + race)))
            }
            false => Err(messages::not_positive("budget", seconds)),
        };
        let limit = seconds.map(limit).transpose()?;
        Ok(Self { started, limit })
    }

    pub fn is_set(&self) -> bool {
        self.limit.is_some()
    }

    pub fn spent(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn left(&self, part: f64) -> f64 {
        (self.limit.as_ref()).map_or(f64::INFINITY, |(seconds, _)| part * seconds - self.spent())
    }

    pub fn can_race(&self, seconds: f64) -> bool {
        seconds < OVERESTIMATE * self.left(RACE)
    }

    /// `None` if the race's time ran out first.
    pub fn race<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Option<T> {
        match &self.limit {
            Some((_, deadline)) => deadline.run(work),
            None => Some(work()),
        }
    }

    /// The part of last fits of this many `seconds` that there is time for, from 0 to 1.
    pub fn affordable(&self, seconds: f64) -> f64 {
        (self.left(FITS) / seconds.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    }
}
