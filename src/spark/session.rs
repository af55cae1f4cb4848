//! The process's one Spark, started on first use.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Value, json};

use super::driver::Driver;
use super::{Spark, SparkStatus, messages};
use crate::base::messages::{cannot_write, outside};
use crate::base::{Error, Result};
use crate::model::Problem;

const MAX_TIMEOUT_SECONDS: u64 = 86_400;
/// The driver gives a heartbeat every second.
const MIN_TIMEOUT_SECONDS: u64 = 3;

struct State {
    /// What the user last started.
    options: Option<Spark>,
    session: Option<Session>,
    /// A failed start is remembered for as long as it took, so that a comparison waits only once.
    failure: Option<(Error, Instant)>,
}

pub(super) struct Session {
    driver: Driver,
    pub(super) status: SparkStatus,
    /// The digest of the rows that Spark holds, and the seconds that sending them took.
    cached_rows: Option<(u64, f64)>,
}

fn state() -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State {
        options: None,
        session: None,
        failure: None,
    });
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives `work` the session to itself.
pub(super) fn with<T>(work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
    state().run(work)
}

impl Spark {
    /// Starts this Spark in place of any other, unless it runs already. Later fits use it.
    pub fn start(&self) -> Result<SparkStatus> {
        let (min, max) = (MIN_TIMEOUT_SECONDS, MAX_TIMEOUT_SECONDS);
        if !(min..=max).contains(&self.timeout.as_secs()) {
            return Err(outside("timeout", min, max, self.timeout.as_secs()));
        }
        let is_invalid = |key: &&String| !key.starts_with("spark.") || *key == "spark.master";
        if let Some(key) = self.conf.keys().find(is_invalid) {
            return Err(messages::bad_conf(key));
        }
        let mut state = state();
        if state.options.as_ref() != Some(self) {
            state.session = None;
            state.options = Some(self.clone());
        }
        state.failure = None;
        // One that died while idle is dropped by the first attempt, and replaced by the second.
        if state.session.is_some()
            && let Ok(status) = state.run(Session::refresh)
        {
            return Ok(status);
        }
        state.run(Session::refresh)
    }

    /// Ends Spark and frees its memory. The next fit starts it again.
    pub fn stop() {
        state().session = None;
    }
}

impl State {
    fn run<T>(&mut self, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let mut session = match self.session.take() {
            Some(session) => session,
            None => self.open()?,
        };
        let outcome = work(&mut session);
        if outcome.is_err() {
            // A lost executor takes its share of the rows with it.
            session.forget_rows();
        }
        self.session = session.driver.is_usable().then_some(session);
        outcome
    }

    fn open(&mut self) -> Result<Session> {
        let clock = Instant::now();
        if let Some((error, _)) = self.failure.as_ref().filter(|(_, until)| clock < *until) {
            return Err(error.clone());
        }
        Session::start(self.options.get_or_insert_default()).inspect_err(|error| {
            self.failure = Some((error.clone(), Instant::now() + clock.elapsed()));
        })
    }
}

impl Session {
    fn start(options: &Spark) -> Result<Self> {
        let clock = Instant::now();
        let mut driver = Driver::launch(options)?;
        let arguments = json!({"master": options.master, "conf": options.conf});
        let mut status: SparkStatus = driver.ask("start", arguments)?;
        crate::draw::record_spark(&status.version);
        status.master.clone_from(&options.master);
        status.startup_seconds = clock.elapsed().as_secs_f64();
        Ok(Self {
            driver,
            status,
            cached_rows: None,
        })
    }

    fn refresh(&mut self) -> Result<SparkStatus> {
        let now: SparkStatus = self.ask("status", json!({}))?;
        self.status.executors = now.executors;
        Ok(self.status.clone())
    }

    pub(super) fn ask<T: DeserializeOwned>(&mut self, action: &str, arguments: Value) -> Result<T> {
        self.driver.ask(action, arguments)
    }

    pub(super) fn forget_rows(&mut self) {
        self.cached_rows = None;
    }

    /// Makes these the training rows, unless they are already. Returns how long they took to send.
    pub(super) fn send_rows(&mut self, problem: &Problem) -> Result<f64> {
        let digest = digest(problem);
        if let Some((_, seconds)) = self.cached_rows.filter(|&(cached, _)| cached == digest) {
            return Ok(seconds);
        }
        let clock = Instant::now();
        let path = self.driver.scratch().join("rows.csv");
        write_rows(problem, &path).map_err(|cause| cannot_write(&path, cause))?;
        let arguments = json!({"path": path.to_string_lossy(), "features": problem.features()});
        let received: Result<IgnoredAny> = self.ask("receive", arguments);
        _ = std::fs::remove_file(&path);
        received?;
        let seconds = clock.elapsed().as_secs_f64();
        self.cached_rows = Some((digest, seconds));
        Ok(seconds)
    }
}

fn digest(problem: &Problem) -> u64 {
    let mut hasher = DefaultHasher::new();
    (problem.records.dim(), problem.labels).hash(&mut hasher);
    for column in problem
        .records
        .columns()
        .chain([problem.values.as_slice().into()])
    {
        column
            .iter()
            .for_each(|value| hasher.write_u64(value.to_bits()));
    }
    hasher.finish()
}

/// Each number has the digits that read back as exactly that number.
fn write_rows(problem: &Problem, path: &Path) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    for row in 0..problem.rows() {
        write!(file, "{}", problem.target_and_weight(row).0)?;
        for feature in 0..problem.features() {
            write!(file, ",{:?}", problem.records[(row, feature)])?;
        }
        writeln!(file)?;
    }
    file.flush()
}
