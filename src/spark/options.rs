use std::collections::BTreeMap;
use std::time::Duration;

use serde::Deserialize;

const DEFAULT_MASTER: &str = "local[*]";
const DEFAULT_TIMEOUT_SECONDS: u64 = 90;

/// Which Spark [`Engine::Spark`](crate::Engine::Spark) fits on.
///
/// A process has one Spark. The first fit starts it with the defaults, so you need this type only
/// to choose another, or to learn beforehand whether it starts. It ends with the process.
///
/// ```no_run
/// use cotejo::prelude::*;
///
/// Spark::new().master("local[2]").conf("spark.driver.memory", "8g").start()?;
/// let data = prep(&wine()?, "quality")?;
/// let model = train(&data, tree().engine(Engine::Spark))?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
#[must_use]
pub struct Spark {
    pub(super) master: String,
    pub(super) conf: BTreeMap<String, String>,
    pub(super) timeout: Duration,
}

impl Default for Spark {
    fn default() -> Self {
        let master = std::env::var("COTEJO_SPARK_MASTER").ok();
        Self {
            master: (master.filter(|url| !url.is_empty())).unwrap_or(DEFAULT_MASTER.to_owned()),
            conf: BTreeMap::new(),
            timeout: Duration::from_secs(DEFAULT_TIMEOUT_SECONDS),
        }
    }
}

// The values of `conf` may be secrets.
impl std::fmt::Debug for Spark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Spark")
            .field("master", &self.master)
            .field("conf", &self.conf.keys())
            .field("timeout", &self.timeout)
            .finish()
    }
}

impl Spark {
    /// The master in `COTEJO_SPARK_MASTER`, or else this machine's cores, on loopback.
    pub fn new() -> Self {
        Self::default()
    }

    /// Any master URL that Spark accepts, such as `local[2]` or `spark://host:7077`.
    pub fn master(mut self, url: &str) -> Self {
        self.master = url.to_owned();
        self
    }

    /// Sets one of Spark's properties, such as `spark.executor.memory`.
    pub fn conf(mut self, key: &str, value: &str) -> Self {
        self.conf.insert(key.to_owned(), value.to_owned());
        self
    }

    /// How long Spark may take to start, and later how long it may go without answering or without
    /// an executor. The default is 90 seconds. It does not limit a fit.
    pub fn timeout(mut self, seconds: u64) -> Self {
        self.timeout = Duration::from_secs(seconds);
        self
    }
}

/// A running Spark, as [`Spark::start`] found it.
#[derive(Clone, Deserialize)]
#[non_exhaustive]
pub struct SparkStatus {
    /// Spark's version.
    pub version: String,
    /// Its master URL.
    #[serde(skip)]
    pub master: String,
    /// From launching it to the end of its first task.
    #[serde(skip)]
    pub startup_seconds: f64,
    /// Who does the work. On a local master, the driver alone.
    pub executors: Vec<SparkExecutor>,
}

/// One of the processes that run Spark's tasks.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct SparkExecutor {
    /// Spark's name for it.
    pub name: String,
    /// How many tasks it runs at once.
    pub cores: usize,
    /// The tasks that it has finished.
    pub tasks: usize,
}
