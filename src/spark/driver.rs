//! The Python process: JSON requests on its stdin, JSON replies on its stdout.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Spark, messages};
use crate::base::messages::cannot_write;
use crate::base::{Error, Result, interrupt};
use crate::model::messages::fit_overflowed;

const SOURCES: [(&str, &str); 9] = [
    ("driver.py", include_str!("python/driver.py")),
    ("files.py", include_str!("python/files.py")),
    ("fitting.py", include_str!("python/fitting.py")),
    ("java.py", include_str!("python/java.py")),
    ("opening.py", include_str!("python/opening.py")),
    ("preparing.py", include_str!("python/preparing.py")),
    ("session.py", include_str!("python/session.py")),
    ("storage.py", include_str!("python/storage.py")),
    ("vectors.py", include_str!("python/vectors.py")),
];
const LOG: &str = "spark.log";
/// A little longer than the driver gives the JVM.
const SHUTDOWN: Duration = Duration::from_secs(10);

pub(super) struct Driver {
    process: Child,
    replies: Receiver<String>,
    options: Spark,
    /// Why it takes no more requests: a late reply would pass for the next one's.
    broken: Option<Error>,
    scratch: TempDir,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Reply<T> {
    Heartbeat(()),
    Done(T),
    Error { cause: Cause, detail: String },
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Cause {
    NoPyspark,
    OldSpark,
    NoJava,
    WrongJava,
    Unreachable,
    Stopped,
    Failed,
    NotFinite,
    NoFile,
    NoData,
    BadName,
    Archive,
    UnknownEncoding,
    HeadersDiffer,
}

impl Cause {
    fn leaves_no_spark(&self) -> bool {
        use Cause::{NoJava, NoPyspark, OldSpark, Stopped, Unreachable, WrongJava};
        matches!(
            self,
            NoPyspark | OldSpark | NoJava | WrongJava | Unreachable | Stopped
        )
    }
}

impl Driver {
    pub(super) fn launch(options: &Spark) -> Result<Self> {
        let (scratch, log) =
            unpack().map_err(|cause| cannot_write(&std::env::temp_dir(), cause))?;
        let python = python();
        let mut command = Command::new(&python);
        // An interrupt of other work must not end Spark.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut process = command
            .arg(scratch.path().join(SOURCES[0].0))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(log)
            .spawn()
            .map_err(|cause| messages::no_python(&python, cause))?;
        let (sender, replies) = channel();
        if let Some(stdout) = process.stdout.take() {
            let mut lines = BufReader::new(stdout).lines().map_while(io::Result::ok);
            std::thread::spawn(move || lines.try_for_each(|line| sender.send(line)));
        }
        Ok(Self {
            process,
            replies,
            options: options.clone(),
            broken: None,
            scratch,
        })
    }

    pub(super) fn is_usable(&self) -> bool {
        self.broken.is_none()
    }

    pub(super) fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    pub(super) fn ask<T: DeserializeOwned>(&mut self, action: &str, arguments: Value) -> Result<T> {
        if let Some(error) = &self.broken {
            return Err(error.clone());
        }
        let request = format!("{}\n", json!({"action": action, "arguments": arguments}));
        if let Some(stdin) = &mut self.process.stdin {
            // A driver that has died is noticed below, where its log can say why.
            _ = stdin.write_all(request.as_bytes());
        }
        let reply = self.reply();
        self.broken = reply.as_ref().err().cloned();
        reply?
    }

    /// Waits for as long as Spark sends heartbeats. After the inner error, Spark is still usable.
    fn reply<T: DeserializeOwned>(&self) -> Result<Result<T>> {
        let Spark {
            master, timeout, ..
        } = &self.options;
        loop {
            let line = match interrupt::receive(&self.replies, *timeout) {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) => {
                    return Err(messages::timed_out(master, *timeout));
                }
                Err(RecvTimeoutError::Disconnected) => return Err(self.stopped("")),
            };
            match serde_json::from_str(&line)
                .map_err(|cause| messages::failed(&cause.to_string()))?
            {
                Reply::Heartbeat(()) => {}
                Reply::Done(response) => return Ok(Ok(response)),
                Reply::Error { cause, detail } => {
                    let error = self.explain(&cause, &detail);
                    return if cause.leaves_no_spark() {
                        Err(error)
                    } else {
                        Ok(Err(error))
                    };
                }
            }
        }
    }

    fn explain(&self, cause: &Cause, detail: &str) -> Error {
        match cause {
            Cause::NoPyspark => messages::no_pyspark(&python(), detail),
            Cause::OldSpark => messages::old_spark(&python(), detail),
            Cause::NoJava => messages::no_java(detail),
            Cause::WrongJava => messages::wrong_java(detail),
            Cause::Unreachable => messages::unreachable(&self.options.master, detail),
            Cause::Stopped => self.stopped(detail),
            Cause::Failed => messages::failed(detail),
            Cause::NotFinite => fit_overflowed(),
            Cause::NoFile => messages::no_file(detail),
            Cause::NoData => messages::no_data(detail),
            Cause::BadName => messages::bad_name(detail),
            Cause::Archive => messages::archive(detail),
            Cause::UnknownEncoding => messages::unknown_encoding(detail),
            Cause::HeadersDiffer => messages::headers_differ(detail),
        }
    }

    /// When the JVM itself is gone, only the log knows why.
    fn stopped(&self, detail: &str) -> Error {
        let log = std::fs::read(self.scratch().join(LOG)).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let is_informative = |line: &&str| {
            // A JVM that refuses an option names it, and then says only that it failed.
            let refusal = line.starts_with("Invalid") || line.starts_with("Unrecognized");
            let vague = line.starts_with("Error: ")
                && (line.contains("fatal") || line.contains("Virtual Machine"));
            let thrown = line.contains("Error") || line.contains("Exception");
            refusal || (thrown && !vague && !line.starts_with(char::is_whitespace))
        };
        let logged = log.lines().rfind(is_informative).unwrap_or(detail);
        let uninformed = detail.is_empty() || detail.contains("JAVA_GATEWAY_EXITED");
        messages::stopped(
            &self.options.master,
            if uninformed { logged } else { detail },
        )
    }
}

impl Drop for Driver {
    /// The driver ends Spark when its stdin closes, which also happens if this process is killed.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        // An interrupted cell has no time to wait.
        if std::thread::panicking() {
            return;
        }
        let clock = Instant::now();
        while matches!(self.process.try_wait(), Ok(None)) && clock.elapsed() < SHUTDOWN {
            std::thread::sleep(Duration::from_millis(20));
        }
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// A private folder with the driver's code, and a log in it.
fn unpack() -> io::Result<(TempDir, File)> {
    let mut folder = tempfile::Builder::new();
    #[cfg(unix)]
    folder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    let scratch = folder.prefix("cotejo-spark-").tempdir()?;
    for (name, source) in SOURCES {
        std::fs::write(scratch.path().join(name), source)?;
    }
    let log = File::create(scratch.path().join(LOG))?;
    Ok((scratch, log))
}

fn variable(name: &str) -> Option<PathBuf> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty());
    value.map(PathBuf::from)
}

/// `COTEJO_PYTHON`, else the launcher's private Python, else the one on the search path.
fn python() -> PathBuf {
    let (private, usual) = match cfg!(windows) {
        true => ("python/Scripts/python.exe", "python"),
        false => ("python/bin/python", "python3"),
    };
    let home = variable("COTEJO_HOME").or_else(|| Some(cache_folder()?.join("cotejo")));
    let private = home
        .map(|home| home.join(private))
        .filter(|path| path.exists());
    variable("COTEJO_PYTHON")
        .or(private)
        .unwrap_or(usual.into())
}

fn cache_folder() -> Option<PathBuf> {
    if cfg!(windows) {
        variable("LOCALAPPDATA")
    } else if cfg!(target_os = "macos") {
        Some(std::env::home_dir()?.join("Library/Caches"))
    } else {
        variable("XDG_CACHE_HOME").or_else(|| Some(std::env::home_dir()?.join(".cache")))
    }
}
