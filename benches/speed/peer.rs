//! The Python process that runs benches/peers.py, or a script like it.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use cotejo::{Data, lesson};
use serde_json::{Value, json};

use crate::{Outcome, THREADS};

const NO_ANSWER: &str = "The Python side did not answer. Run `cargo lab setup bench`, then `cargo lab run cargo bench`.";

pub struct Peer {
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
    pub folder: tempfile::TempDir,
}

impl Peer {
    pub fn start() -> Outcome<Self> {
        Self::running(
            std::env::var_os("COTEJO_PYTHON").ok_or(NO_ANSWER)?,
            "peers.py",
        )
    }

    pub fn running(python: OsString, script: &str) -> Outcome<Self> {
        let mut child = Command::new(python)
            .arg(
                Path::new(env!("CARGO_MANIFEST_DIR"))
                    .join("benches")
                    .join(script),
            )
            .envs(
                ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|name| (name, THREADS.to_string())),
            )
            // These would hold OpenBLAS to an older processor's code.
            .env_remove("OPENBLAS_CORETYPE")
            .env_remove("OPENBLAS_L2_SIZE")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let requests = child.stdin.take().ok_or(NO_ANSWER)?;
        let answers = BufReader::new(child.stdout.take().ok_or(NO_ANSWER)?);
        Ok(Self {
            child,
            requests,
            answers,
            folder: tempfile::tempdir()?,
        })
    }

    pub fn ask(&mut self, request: Value) -> Outcome<Value> {
        writeln!(self.requests, "{request}").map_err(|_| NO_ANSWER)?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer)?;
        Ok(serde_json::from_str(&answer).map_err(|_| NO_ANSWER)?)
    }

    /// Hands over exactly the rows that Cotejo fits and tests on.
    pub fn send(&mut self, data: &Data) -> Outcome {
        let [train, test] = ["train", "test"].map(|name| self.folder.path().join(name));
        for (path, (records, targets)) in [
            (&train, lesson::training_rows(data)),
            (&test, lesson::test_rows(data)),
        ] {
            let rows = records.into_iter().zip(targets);
            let values = rows.flat_map(|(row, target)| row.into_iter().chain([target]));
            std::fs::write(path, values.flat_map(f64::to_ne_bytes).collect::<Vec<u8>>())?;
        }
        self.ask(
            json!({"do": "rows", "train": train, "test": test, "width": data.features().len()}),
        )?;
        Ok(())
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub fn number(answer: &Value, key: &str) -> f64 {
    answer[key].as_f64().unwrap_or(f64::NAN)
}
