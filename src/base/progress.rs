use std::io::Write;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::{Text, printable};

/// Work that ends sooner prints nothing.
const FIRST_REPORT: Duration = Duration::from_secs(2);
/// A log cannot redraw a line, so the interval between reports grows, up to this.
const MAX_INTERVAL: Duration = Duration::from_secs(30);

/// Our kernel shows a line with this prefix in place of the previous one, while the cell runs.
const KERNEL_PREFIX: &str = "\u{1d}COTEJO_PROGRESS ";

/// Says on stderr what is being waited for.
pub(crate) fn report_progress(report: &Text) {
    let in_kernel = std::env::var_os("COTEJO_KERNEL").is_some();
    let prefix = if in_kernel { KERNEL_PREFIX } else { "" };
    let line = format!("{prefix}{}\n", printable(&report.to_string()));
    // One write, so that the kernel never reads half of the prefix.
    _ = std::io::stderr().write_all(line.as_bytes());
}

/// Reports long work on stderr.
pub(crate) struct Progress {
    label: Text,
    started: Instant,
    state: Mutex<State>,
}

struct State {
    steps: usize,
    done: usize,
    next_report: Duration,
}

impl Progress {
    pub(crate) fn new(label: Text, steps: usize) -> Self {
        let state = Mutex::new(State {
            steps,
            done: 0,
            next_report: FIRST_REPORT,
        });
        Self {
            label,
            started: Instant::now(),
            state,
        }
    }

    /// Counts one step as done.
    pub(crate) fn step(&self) {
        super::interrupt::checkpoint();
        if let Some(report) = self.step_at(self.started.elapsed()) {
            report_progress(&report);
        }
    }

    /// Takes away steps that will not be needed.
    pub(crate) fn skip(&self, steps: usize) {
        if let Ok(mut state) = self.state.lock() {
            state.steps = state.steps.saturating_sub(steps);
        }
    }

    fn step_at(&self, elapsed: Duration) -> Option<Text> {
        let mut state = self.state.lock().ok()?;
        state.done += 1;
        let (done, steps) = (state.done, state.steps);
        let has_reported = state.next_report > FIRST_REPORT;
        let seconds = elapsed.as_secs_f64();
        let report = if done == steps && has_reported {
            text!(": done in {seconds:.0} s", ": listo en {seconds:.0} s")
        } else if done < steps && elapsed >= state.next_report {
            state.next_report = elapsed + elapsed.min(MAX_INTERVAL);
            let left = (seconds * (steps - done) as f64 / done as f64).ceil();
            text!(
                ": {done} of {steps}, about {left} s left",
                ": {done} de {steps}, faltan unos {left} s"
            )
        } else {
            return None;
        };
        Some(self.label.clone() + report)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reports(steps: u32, each: Duration) -> Vec<String> {
        let progress = Progress::new("Fitting".into(), steps as usize);
        let reports = (1..=steps).filter_map(|step| progress.step_at(each * step));
        reports.map(|report| report.en().to_owned()).collect()
    }

    #[test]
    fn quick_work_is_silent() {
        assert!(reports(100, Duration::from_millis(10)).is_empty());
    }

    #[test]
    fn long_work_reports_ever_less_often_and_says_when_it_ends() {
        let expected = [
            "Fitting: 2 of 10, about 8 s left",
            "Fitting: 4 of 10, about 6 s left",
            "Fitting: 8 of 10, about 2 s left",
            "Fitting: done in 10 s",
        ];
        assert_eq!(reports(10, Duration::from_secs(1)), expected);
    }
}
