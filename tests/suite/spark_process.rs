//! The `cotejo` command with a Spark of its own: what it says, and what it leaves behind.
#![cfg(target_os = "linux")]

use std::fmt::Write;
use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

use crate::spark::{LIGHT_JVM, spark_turn};

/// Generous: it only keeps a broken build from hanging the tests.
const TIMEOUT: Duration = Duration::from_secs(300);

/// A folder with `rows.csv`. Its `tmp` marks every process that the command starts.
struct Workspace(TempDir);

impl Workspace {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut csv = "x;y\n".to_owned();
        for row in 0..1000 {
            writeln!(csv, "{row},5;{}", if row < 200 { 2 } else { 10 }).unwrap();
        }
        std::fs::write(folder.path().join("rows.csv"), csv).unwrap();
        std::fs::create_dir(folder.path().join("tmp")).unwrap();
        Self(folder)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cotejo"));
        command
            .args(line.split_whitespace())
            .current_dir(self.0.path());
        command
            .env("TMPDIR", self.0.path().join("tmp"))
            .env("COTEJO_LANG", "en");
        command.env("JAVA_TOOL_OPTIONS", LIGHT_JVM);
        command.env("COTEJO_SPARK_MASTER", "local[1]");
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn compare(&self, options: &str) -> Command {
        self.command(&format!(
            "compare rows.csv --target y --models tree {options}"
        ))
    }

    /// The processes of this workspace whose name starts with `name`.
    fn running(&self, name: &str) -> Vec<String> {
        let mark = format!("TMPDIR={}", self.0.path().join("tmp").display());
        let read = |id: &str, file: &str| {
            let bytes = std::fs::read(format!("/proc/{id}/{file}")).unwrap_or_default();
            String::from_utf8_lossy(&bytes).into_owned()
        };
        let entries = std::fs::read_dir("/proc").unwrap().flatten();
        entries
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .filter(|id| read(id, "comm").starts_with(name) && read(id, "environ").contains(&mark))
            .collect()
    }

    /// A command that has begun fitting, and would go on for hours.
    fn busy(&self) -> Child {
        let options = "--engine spark --runs 100000 --spark-timeout 300";
        let mut child = self.compare(options).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().starts_with("Comparing")));
        child
    }

    fn assert_nothing_is_left(&self) {
        wait_until("every process has ended", || self.running("").is_empty());
        assert_eq!(self.0.path().join("tmp").read_dir().unwrap().count(), 0);
    }
}

fn wait_until(what: &str, done: impl Fn() -> bool) {
    let clock = Instant::now();
    while !done() {
        assert!(clock.elapsed() < TIMEOUT, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}

fn signal(name: &str, id: &str) {
    let sent = Command::new("sh")
        .args(["-c", "kill -s $0 $1", name, id])
        .status();
    assert!(sent.unwrap().success());
}

fn error_output(child: Child) -> String {
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_file_is_compared_unloaded_and_its_model_predicts_without_spark() {
    let Some(_turn) = spark_turn("cotejo compare --no-load") else {
        return;
    };
    let workspace = Workspace::new();
    let options = "--no-load --decimal , --json --save m --spark-timeout 300 --spark-conf spark.driver.memory=1g";
    let output = workspace.compare(options).output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    workspace.assert_nothing_is_left();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["classes"], serde_json::json!(["2", "10"]));
    assert_eq!(
        (&report["train_rows"], &report["baseline_accuracy"]),
        (&700.into(), &0.8.into())
    );
    assert_eq!(report["results"][0]["engine"], "spark");
    assert!(report["results"][0]["accuracy"].as_f64().unwrap() > 0.95);
    assert!(report["spark_startup_seconds"].as_f64().unwrap() > 0.0);

    let mut predict = workspace.command("predict m rows.csv");
    let output = predict.env("COTEJO_PYTHON", "./absent").output().unwrap();
    let csv = String::from_utf8(output.stdout).unwrap();
    let labels: Vec<&str> = csv
        .lines()
        .filter_map(|line| line.split(',').next())
        .collect();
    assert_eq!((labels[1], labels[1000]), ("2", "10"));
}

#[test]
fn an_interrupt_leaves_no_jvm() {
    let Some(_turn) = spark_turn("interrupting Spark") else {
        return;
    };
    let workspace = Workspace::new();
    let mut child = workspace.busy();
    assert!(!workspace.running("java").is_empty());
    signal("INT", &child.id().to_string());
    // A shell starts its background jobs deaf to interrupts, and their children inherit that.
    std::thread::sleep(Duration::from_secs(1));
    child.kill().unwrap();
    child.wait().unwrap();
    workspace.assert_nothing_is_left();
}

#[test]
fn a_parent_killed_during_start_up_leaves_no_jvm() {
    let Some(_turn) = spark_turn("killing Spark's parent") else {
        return;
    };
    let workspace = Workspace::new();
    let mut child = workspace.compare("--engine spark").spawn().unwrap();
    wait_until("Java starts", || !workspace.running("java").is_empty());
    child.kill().unwrap();
    child.wait().unwrap();
    workspace.assert_nothing_is_left();
}

#[test]
fn a_spark_that_dies_is_reported() {
    let Some(_turn) = spark_turn("a Spark that dies") else {
        return;
    };
    let workspace = Workspace::new();
    let child = workspace.busy();
    workspace
        .running("java")
        .iter()
        .for_each(|id| signal("KILL", id));
    let said = error_output(child);
    assert!(said.contains("Spark (local[1]) stopped"), "{said}");
    workspace.assert_nothing_is_left();
}

#[test]
fn a_master_that_is_silent_or_gone_is_reported() {
    let Some(_turn) = spark_turn("an unreachable master") else {
        return;
    };
    let workspace = Workspace::new();
    let port = TcpListener::bind("127.0.0.1:0").unwrap();
    let master = format!("spark://{}", port.local_addr().unwrap());
    let said = |seconds: u64| {
        let options = format!("--engine spark --spark-master {master} --spark-timeout {seconds}");
        error_output(workspace.compare(&options).spawn().unwrap())
    };
    let silent = said(5);
    assert!(
        silent.contains(&master) && silent.contains("for 5 s"),
        "{silent}"
    );
    workspace.assert_nothing_is_left();
    drop(port);
    let gone = said(300);
    assert!(
        gone.contains(&format!("Cannot reach the Spark master at {master}")),
        "{gone}"
    );
}

#[test]
fn what_is_missing_is_named_with_its_remedy() {
    let workspace = Workspace::new();
    let with = |variable: &str| {
        error_output(
            workspace
                .compare("--engine spark")
                .env(variable, "./absent")
                .spawn()
                .unwrap(),
        )
    };
    assert!(with("COTEJO_PYTHON").contains("cargo lab spark"));
    let stray = error_output(workspace.compare("--spark-master local").spawn().unwrap());
    assert!(stray.contains("--engine spark"));
    if let Some(_turn) = spark_turn("the message for a missing Java") {
        assert!(with("JAVA_HOME").contains("Install Java 17"));
        let mut refused = workspace.compare("--engine spark --spark-conf spark.driver.memory=lots");
        assert!(error_output(refused.spawn().unwrap()).contains("-Xmxlots"));
    }
    workspace.assert_nothing_is_left();
}
