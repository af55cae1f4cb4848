//! The search and the download, on stand-in files and a server on loopback.

use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;
use std::path::Path;
use std::time::Duration;

use tempfile::TempDir;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::*;
use crate::base::{ErrorKind, NoticeKind};

const CSV: &[u8] = b"age;y\n30;no\n41;yes\n";
const EDITED: &[u8] = b"age;y\n30;no\n42;yes\n";

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        let options = SimpleFileOptions::default();
        writer.start_file(*name, options).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Laid out like the published one, with `small` as bank.csv.
pub(super) fn outer_zip(small: &[u8]) -> Vec<u8> {
    let original = zip(&[("bank-full.csv", CSV), ("bank.csv", small)]);
    let additional = zip(&[
        ("bank-additional/bank-additional-full.csv", CSV),
        ("bank-additional/bank-additional.csv", CSV),
    ]);
    zip(&[
        ("bank.zip", &original),
        ("bank-additional.zip", &additional),
    ])
}

/// Answers one request with these bytes, then waits for the client to hang up.
fn serve(answer: Vec<u8>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/bank.zip", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let (stream, _) = listener.accept().unwrap();
        let mut lines = BufReader::new(&stream).lines().map_while(Result::ok);
        lines.find(String::is_empty);
        _ = (&stream).write_all(&answer);
        lines.count()
    });
    url
}

pub(super) fn answer(status: &str, body: &[u8]) -> Vec<u8> {
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n",
        body.len()
    );
    [head.as_bytes(), body].concat()
}

struct Machine {
    root: TempDir,
    url: Option<String>,
    timeout: Duration,
    failed_download: OnceLock<Notice>,
}

impl Machine {
    fn offline() -> Self {
        Self {
            root: TempDir::new().unwrap(),
            url: None,
            timeout: Duration::from_secs(60),
            failed_download: OnceLock::new(),
        }
    }

    fn answered_with(answer: Vec<u8>) -> Self {
        Self {
            url: Some(serve(answer)),
            ..Self::offline()
        }
    }

    fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.root.path().join(path)
    }

    fn with(self, path: &str, bytes: &[u8]) -> Self {
        crate::base::atomic::write(&self.path(path), bytes).unwrap();
        self
    }

    fn bank(&self, file: Bank) -> Result<Table> {
        let sha256 = &sha256(CSV);
        let download = |url| Download {
            url,
            proxy: None,
            timeout: self.timeout,
        };
        let sources = Sources {
            files: &FILES.map(|file| Published { sha256, ..file }),
            chosen: Some(self.path("chosen")),
            usual: [self.path("data"), self.path("above")],
            download: self.url.clone().map(download),
            failed_download: &self.failed_download,
        };
        sources.table(file)
    }

    fn assert_real(&self, file: Bank) {
        let table = self.bank(file).unwrap();
        assert!(!table.is_simulated());
        assert_eq!(table.numbers("age").unwrap(), [30.0, 41.0]);
    }

    fn assert_simulated_because(&self, cause: &str) {
        let table = self.bank(Bank::Small).unwrap();
        assert!(table.is_simulated());
        assert_eq!(table.notices()[0].kind(), NoticeKind::Simulated);
        let said = |notice: &Notice| notice.message().en().contains(cause);
        assert!(table.notices().iter().any(said), "{:?}", table.notices());
    }
}

#[test]
fn finds_the_zip_an_inner_zip_or_the_csv_in_each_place() {
    for place in ["chosen", "data", "above"] {
        for (name, bytes) in [
            ("bank+marketing.zip", outer_zip(CSV)),
            ("bank.zip", zip(&[("bank.csv", CSV)])),
            ("bank.csv", CSV.to_vec()),
            ("bank+marketing/bank/bank.csv", CSV.to_vec()),
        ] {
            let machine = Machine::offline().with(&format!("{place}/{name}"), &bytes);
            machine.assert_real(Bank::Small);
        }
    }
}

#[test]
fn the_chosen_folder_comes_first() {
    let machine = Machine::offline().with("chosen/bank.csv", CSV);
    machine
        .with("data/bank.csv", EDITED)
        .assert_real(Bank::Small);
}

#[test]
fn an_edited_or_damaged_copy_is_an_error() {
    for (path, bytes, cause) in [
        ("data/bank.csv", EDITED.to_vec(), "checksum"),
        ("data/bank+marketing.zip", outer_zip(EDITED), "checksum"),
        (
            "data/bank+marketing.zip",
            outer_zip(CSV)[..90].to_vec(),
            "damaged",
        ),
    ] {
        let machine = Machine::offline().with(path, &bytes);
        let error = machine.bank(Bank::Small).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Format);
        assert!(error.message().en().contains(cause), "{error}");
    }
}

#[test]
fn no_copy_and_no_network_gives_a_simulation() {
    Machine::offline().assert_simulated_because("does not exist");
}

#[test]
fn one_download_saves_all_four_files() {
    let mut machine = Machine::answered_with(answer("200 OK", &outer_zip(CSV)));
    machine.assert_real(Bank::AdditionalFull);
    machine.url = None;
    for file in [
        Bank::AdditionalFull,
        Bank::Additional,
        Bank::Full,
        Bank::Small,
    ] {
        assert!(machine.path("data").join(file.file_name()).is_file());
        machine.assert_real(file);
    }
}

#[test]
fn a_download_overwrites_nothing() {
    let machine = Machine::answered_with(answer("200 OK", &outer_zip(CSV)));
    let machine = machine.with("data/bank.csv", EDITED);
    machine.assert_real(Bank::Full);
    assert_eq!(
        std::fs::read(machine.path("data/bank.csv")).unwrap(),
        EDITED
    );
}

#[test]
fn a_download_that_cannot_be_saved_is_still_used() {
    let machine = Machine::answered_with(answer("200 OK", &outer_zip(CSV))).with("data", b"a file");
    let table = machine.bank(Bank::Small).unwrap();
    assert_eq!(table.rows(), 2);
    let said = |notice: &Notice| notice.message().en().contains("not saved");
    assert!(table.notices().iter().any(said));
}

#[test]
fn a_download_with_a_wrong_checksum_is_an_error_and_is_not_saved() {
    let machine = Machine::answered_with(answer("200 OK", &outer_zip(EDITED)));
    let error = machine.bank(Bank::Full).unwrap_err();
    assert!(error.message().en().contains(&sha256(EDITED)), "{error}");
    assert!(!machine.path("data").exists());
}

#[test]
fn a_failed_download_gives_a_simulation_and_is_not_tried_again() {
    for (status, body, cause) in [
        ("404 Not Found", "", "404"),
        ("200 OK", "Sign in", "not a zip"),
    ] {
        let machine = Machine::answered_with(answer(status, body.as_bytes()));
        // The server answers once, so a second try would fail for another reason.
        machine.assert_simulated_because(cause);
        machine.assert_simulated_because(cause);
    }
}

#[test]
fn a_server_that_stalls_times_out() {
    for sent in [0, 100] {
        let mut machine =
            Machine::answered_with(answer("200 OK", &outer_zip(CSV))[..sent].to_vec());
        machine.timeout = Duration::from_millis(300);
        machine.assert_simulated_because("did not answer in time");
    }
}

#[test]
fn https_has_a_crypto_provider() {
    // Without one, ureq panics before the handshake. This server never completes it.
    let mut machine = Machine::answered_with(Vec::new());
    machine.url = machine.url.map(|url| url.replace("http:", "https:"));
    machine.timeout = Duration::from_secs(1);
    machine.assert_simulated_because("could not be downloaded");
}
