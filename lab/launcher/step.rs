//! One long command of the set-up, with its log.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{fs, thread};

use super::files::{self, At};
use super::messages::{self, Message};
use super::{Home, Result};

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

    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Runs a command to its end and returns its standard output. The rest goes to the log.
    pub fn run(&self, command: &mut Command) -> Result<String> {
        self.watch(command, |_| {})
    }

    /// The same, showing `observer` each line of either stream as it comes.
    pub fn watch(&self, command: &mut Command, observer: impl Fn(&str) + Sync) -> Result<String> {
        let program = PathBuf::from(command.get_program());
        let mut log = files::create(&self.log)?;
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(|cause| messages::cannot_start(&program, &cause))?;
        let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
        let output = thread::scope(|scope| {
            scope.spawn(|| {
                for line in lines(stderr).inspect(|line| observer(line)) {
                    // A full disk fails the command too, which is the error worth showing.
                    _ = writeln!(log, "{line}");
                }
            });
            let printed = lines(stdout).inspect(|line| observer(line));
            printed.map(|line| line + "\n").collect()
        });
        if child.wait().at(&program)?.success() {
            return Ok(output);
        }
        let log = fs::read_to_string(&self.log).unwrap_or_default();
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
}

fn lines(pipe: Option<impl Read>) -> impl Iterator<Item = String> {
    let lines = pipe
        .into_iter()
        .flat_map(|pipe| BufReader::new(pipe).split(b'\n'));
    lines.map_while(|line| Some(String::from_utf8_lossy(&line.ok()?).into_owned()))
}

/// What a quick command prints, if it exists and succeeds.
pub fn answer(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.trim().to_owned())
}
