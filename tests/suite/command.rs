//! The `cotejo` command, run as a user runs it.

use std::fmt::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::toy;

/// An empty folder to run in, with no bank data and no network.
pub struct Workspace(TempDir);

pub struct Reply {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Workspace {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `clients.csv`, whose label is `=1+1` or `no`.
    fn with_clients(rows: usize) -> Self {
        let table = toy::table(toy::slope(rows));
        let [a, b, y] = ["a", "b", "y"].map(|name| table.texts(name).unwrap());
        let mut csv = "a,<script>,day,y\n".to_owned();
        for row in 0..rows {
            writeln!(
                csv,
                "{},{},{},{}",
                a[row],
                b[row],
                row / 10,
                y[row].replace("yes", "=1+1")
            )
            .unwrap();
        }
        let workspace = Self::new();
        workspace.write("clients.csv", &csv);
        workspace
    }

    pub fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cotejo"));
        command
            .args(line.split_whitespace())
            .current_dir(self.0.path());
        command
            .env("COTEJO_OFFLINE", "1")
            .env("COTEJO_HOME", self.0.path());
        command.env_remove("COTEJO_DATA").env_remove("COTEJO_LANG");
        command
    }

    pub fn run(&self, line: &str) -> Reply {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Reply {
            code: output.status.code(),
            out,
            err,
        }
    }

    pub fn json(&self, line: &str) -> Value {
        let reply = self.run(&format!("{line} --json"));
        assert_eq!(reply.code, Some(0), "{}", reply.err);
        serde_json::from_str(&reply.out).unwrap()
    }
}

pub fn each<'a>(report: &'a Value, key: &str) -> Vec<&'a Value> {
    report["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(|result| &result[key])
        .collect()
}

#[test]
fn json_has_the_promised_keys() {
    let report = Workspace::with_clients(200).json("compare clients.csv --target y --runs 2");
    let counts = ["rows", "train_rows", "test_rows"].map(|key| report[key].as_u64().unwrap());
    assert_eq!(counts, [200, 140, 60]);
    assert_eq!(report["simulated"], false);
    assert_eq!(report["features"], json!(["a", "<script>", "day"]));
    assert_eq!(report["classes"], json!(["=1+1", "no"]));
    assert!(report["baseline_accuracy"].is_f64() && report["notices"].is_array());
    assert_eq!(each(&report, "model"), ["svm", "tree", "logistic", "mlp"]);
    for result in report["results"].as_array().unwrap() {
        let right = [0, 1].map(|class| result["confusion"][class][class].as_f64().unwrap());
        assert_eq!(result["accuracy"], (right[0] + right[1]) / 60.0);
        assert_eq!(result["fit_seconds"].as_array().unwrap().len(), 2);
        assert_eq!(result["engine"], "native");
        assert!(result["auc"].as_f64().unwrap() > 0.6 && result.get("variant").is_none());
    }
}

#[test]
fn flags_reach_the_comparison() {
    let workspace = Workspace::with_clients(300);
    let run = |flags: &str| {
        workspace.json(&format!(
            "compare clients.csv --target y --models logistic {flags}"
        ))
    };
    assert_eq!(
        run("--features a,day --without day")["features"],
        json!(["a"])
    );
    assert_eq!(
        run("--time-column day")["features"],
        json!(["a", "<script>"])
    );
    assert_eq!(run("--positive no")["positive"], "no");
    assert_eq!(run("--balanced")["metric"], "balanced_accuracy");
    assert_eq!(run("--metric auc")["test"], "bootstrap");
    assert_eq!(
        run("--folds 3 --repeats 2")["standings"][0]["fold_scores"]
            .as_array()
            .unwrap()
            .len(),
        6
    );
    assert!(run("--tune-threshold")["results"][0]["threshold"].is_f64());
    assert_eq!(run("--tune-threshold mcc")["metric"], "mcc");
    assert_eq!(
        run("--models svm --subsample 50")["results"][1]["fitted_rows"],
        50
    );
    assert_eq!(run("--seed 1")["standings"], run("--seed 1")["standings"]);
    assert_ne!(
        run("--seed 1")["results"][0]["auc"],
        run("--seed 2")["results"][0]["auc"]
    );
    let on_itself = run("--test clients.csv");
    assert_eq!(on_itself["test_rows"], 300);
    assert!(
        on_itself["notice_kinds"]
            .as_array()
            .unwrap()
            .contains(&json!("duplicates"))
    );
}

#[test]
fn on_linfa_the_svm_takes_a_subsample_and_the_mlp_is_reported() {
    let report =
        Workspace::with_clients(3000).json("compare clients.csv --target y --engine linfa");
    assert_eq!(each(&report, "fitted_rows"), [2000, 2100, 2100]);
    assert!(report["notices"].to_string().contains("subsample"));
    assert_eq!(report["failures"][0]["model"], "mlp");
}

#[test]
fn the_readers_flags_settle_a_file() {
    let workspace = Workspace::with_clients(100);
    let plain = workspace.read("clients.csv");
    workspace.write(
        "odd.txt",
        format!(
            "one~two~three~four\n{}",
            plain.replace(',', "~").replace('.', ",")
        ),
    );
    let flags = "--separator ~ --decimal , --header-line 2 --encoding utf-8 --day-first";
    let odd = workspace.json(&format!(
        "compare odd.txt --target y --models logistic {flags}"
    ));
    let clean = workspace.json("compare clients.csv --target y --models logistic");
    assert_eq!(each(&odd, "auc"), each(&clean, "auc"));
}

#[test]
fn a_reading_notice_is_printed_once_and_comes_first_in_the_json() {
    let workspace = Workspace::with_clients(100);
    workspace.write(
        "titled.csv",
        format!("Our clients\n{}", workspace.read("clients.csv")),
    );
    for command in ["compare --models tree", "auto"] {
        let reply = workspace.run(&format!("{command} titled.csv --target y --json"));
        let report: Value = serde_json::from_str(&reply.out).unwrap();
        assert_eq!(report["notice_kinds"][0], "reading", "{command}");
        for output in [reply.out, reply.err] {
            assert_eq!(output.matches("Our clients").count(), 1, "{output}");
        }
    }
}

#[test]
fn a_saved_model_predicts_a_file_with_its_columns_in_another_order() {
    let workspace = Workspace::with_clients(300);
    let saved = workspace
        .run("compare clients.csv --target y --models logistic --without day --save m.json");
    assert!(saved.out.contains("beats the baseline") && saved.err.contains("saved in m.json"));
    workspace.write("new.csv", "<script>,extra,a\n0.9,x,0.9\n-0.9,x,-0.9\n");
    let printed = workspace.run("predict m.json new.csv").out;
    let labels: Vec<_> = printed
        .lines()
        .map(|line| line.split(',').next().unwrap())
        .collect();
    assert_eq!(labels, ["prediction", "'=1+1", "no"]);

    assert_eq!(
        workspace
            .run("predict m.json new.csv --out answers.csv")
            .out,
        ""
    );
    assert!(workspace.read("answers.csv").ends_with(&printed));
}

#[test]
fn failures_name_their_cause_in_the_chosen_language() {
    let workspace = Workspace::with_clients(100);
    let cases = [
        ("compare gone.csv --target y", 1, "gone.csv"),
        ("compare clients.csv --target dya", 1, "day"),
        (
            "compare clients.csv --target y --runs 0 --lang es",
            1,
            "debe ser al menos 1",
        ),
        (
            "compare clients.csv --target y --models mlp --engine linfa",
            1,
            "No model could be fitted",
        ),
        (
            "compare clients.csv --target y --models tree --subsample 50",
            1,
            "--subsample is for the SVM",
        ),
        ("predict clients.csv clients.csv", 1, "clients.csv"),
        ("compare clients.csv", 2, "--target"),
        ("--lang=es compare clients.csv", 2, "falta --target"),
        (
            "compare clients.csv --target y --models jungle",
            2,
            "logistic",
        ),
        (
            "compare clients.csv --target y --seed x --lang es",
            2,
            "no es un valor válido",
        ),
        ("study d --lang es", 2, "a, b o c"),
        ("", 2, "compare"),
    ];
    for (line, code, cause) in cases {
        let reply = workspace.run(line);
        assert_eq!((reply.code, reply.out.as_str()), (Some(code), ""), "{line}");
        assert!(reply.err.contains(cause), "{line}: {}", reply.err);
    }
}

#[test]
fn help_and_results_follow_the_language() {
    let workspace = Workspace::with_clients(100);
    assert!(
        workspace
            .run("compare --help")
            .out
            .contains("The column to predict")
    );
    let help = workspace.run("compare --help --lang es").out;
    assert!(help.contains("Uso:") && help.contains("La columna que") && !help.contains("Options:"));
    let mut command = workspace.command("compare clients.csv --target y --models tree");
    let shown = command.env("COTEJO_LANG", "es").output().unwrap().stdout;
    assert!(
        String::from_utf8(shown)
            .unwrap()
            .contains("Exactitud balanceada")
    );
}

#[test]
fn a_closed_pipe_is_not_a_failure() {
    let workspace = Workspace::with_clients(100);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command =
        workspace.command("compare clients.csv --target y --models tree --save m.json");
    command
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .stdin(Stdio::null());
    assert!(command.status().unwrap().success());
    assert!(workspace.read("m.json").contains("tree"));
}

#[test]
fn a_decoder_that_panics_leaves_only_our_error() {
    let mut bytes = crate::read_formats::PARQUET.to_vec();
    // polars panics on this byte, with or without its debug assertions.
    bytes[73] = 0;
    let workspace = Workspace::new();
    workspace.write("bad.parquet", bytes);
    let reply = workspace.run("compare bad.parquet --target flag");
    assert_eq!(reply.code, Some(1));
    assert!(reply.err.contains("invalid data"), "{}", reply.err);
    assert!(!reply.err.contains("panicked"), "{}", reply.err);
}

#[test]
fn auto_saves_a_model_and_a_report_and_never_over_its_input() {
    let workspace = Workspace::with_clients(200);
    let reply = workspace.run("auto clients.csv --target y --json --save m.json --report r.html");
    let report: Value = serde_json::from_str(&reply.out).unwrap();
    assert_eq!(report["leader"], report["results"][0]["name"]);
    assert_eq!(report["metric"], "auc");
    assert!(!workspace.read("r.html").contains("<script>"));
    let answers = workspace.run("predict m.json clients.csv");
    assert_eq!(answers.out.lines().count(), 201);

    let page = workspace
        .run("auto clients.csv --target y --explain 200 --lang es")
        .out;
    assert!(page.contains("Veredicto") && page.contains("Esta fila recibe"));
    for (flags, words) in [
        ("--report clients.csv", "overwrite"),
        ("--save a.html --report a.html", "same file"),
        ("--explain 0", "from 1 to 200"),
        ("--budget -1", "budget"),
    ] {
        let reply = workspace.run(&format!("auto clients.csv --target y {flags}"));
        assert!(
            reply.code == Some(1) && reply.err.contains(words),
            "{}",
            reply.err
        );
    }
}

#[test]
fn splits_prints_each_run_and_the_means() {
    let workspace = Workspace::with_clients(200);
    let line = "compare clients.csv --target y --models tree,svm --splits 4";
    let reply = workspace.run(&format!("{line} --lang es --report runs.html"));
    assert_eq!(workspace.read("runs.html").matches("<img").count(), 3);
    assert_eq!(
        reply.out.matches("particiones nuevas").count(),
        2,
        "{}",
        reply.err
    );
    assert!(reply.out.contains("Medias de 4 corridas"));
    let report: Value =
        serde_json::from_str(&workspace.run(&format!("{line} --json")).out).unwrap();
    assert_eq!(
        (&report["splits"], &report["test"]),
        (&json!(4), &json!("corrected_t"))
    );
    assert_eq!(
        report["results"][1]["accuracies"].as_array().unwrap().len(),
        4
    );
}
