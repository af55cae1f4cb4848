//! One long command of the set-up, with its log and its progress.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::files::{self, At};
use super::messages::{self, Message};
use super::{Home, Result};

const PROGRESS_EVERY: Duration = Duration::from_secs(30);
const LOG_LINES_SHOWN: usize = 30;

pub struct Step {
    name: &'static str,
    log: PathBuf,
    started: Instant,
}

impl Step {
    pub fn start(home: &Home, name: &'static str, announcement: &Message) -> Self {
        eprintln!("{}", announcement.labelled(name));
        Self {
            name,
            log: home.join("logs").join(name).with_extension("log"),
            started: Instant::now(),
        }
    }

    /// Runs a command to its end and returns its standard output. The rest goes to the log.
    pub fn run(&self, command: &mut Command) -> Result<Vec<u8>> {
        let program = PathBuf::from(command.get_program());
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(files::create(&self.log)?)
            .spawn()
            .map_err(|cause| messages::cannot_start(&program, &cause))?;
        let mut output = Vec::new();
        let (working, finished) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                while finished.recv_timeout(PROGRESS_EVERY) == Err(RecvTimeoutError::Timeout) {
                    self.show_progress();
                }
            });
            let read = child
                .stdout
                .take()
                .map(|mut pipe| pipe.read_to_end(&mut output));
            drop(working);
            read.transpose().at(&program)
        })?;
        if child.wait().at(&program)?.success() {
            return Ok(output);
        }
        let log = read_log(&self.log);
        let lines: Vec<&str> = log.lines().collect();
        for line in &lines[lines.len().saturating_sub(LOG_LINES_SHOWN)..] {
            eprintln!("[{}] {line}", self.name);
        }
        Err(messages::step_failed(self.name, &self.log))
    }

    pub fn finish(self) {
        eprintln!(
            "{}",
            messages::done(self.started.elapsed()).labelled(self.name)
        );
    }

    fn show_progress(&self) {
        let log = read_log(&self.log);
        let crates: Vec<&str> = log
            .lines()
            .filter_map(|line| {
                line.trim_start()
                    .strip_prefix("Compiling ")?
                    .split(' ')
                    .next()
            })
            .collect();
        let progress = messages::progress(self.started.elapsed(), &crates);
        eprintln!("{}", progress.labelled(self.name));
    }
}

fn read_log(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

/// What a quick command prints, if it exists and succeeds.
pub fn answer(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.trim().to_owned())
}
