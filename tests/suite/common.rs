//! What several test modules need.

use std::io::Write;

use cotejo::{Bank, Table};

/// The real bank table. Without a copy it says that `check` did not run, and returns `None`;
/// with `COTEJO_REQUIRE_DATA=1` it fails.
pub fn real_bank(file: Bank, check: &str) -> Option<Table> {
    // Tests never download, so `bank` is called only when it cannot.
    let offline = std::env::var_os("COTEJO_OFFLINE").is_some_and(|value| value == "1");
    let table = offline.then(|| cotejo::bank(file).unwrap());
    let real = table.filter(|table| !table.is_simulated());
    if real.is_none() {
        let is_required = std::env::var_os("COTEJO_REQUIRE_DATA").is_some_and(|value| value == "1");
        assert!(
            !is_required,
            "{check} needs {} in COTEJO_DATA",
            file.file_name()
        );
        // libtest captures eprintln!, but not the stream itself.
        let line = format!(
            "NOT RUN: {check} (needs {} in COTEJO_DATA, and COTEJO_OFFLINE=1)\n",
            file.file_name()
        );
        std::io::stderr().write_all(line.as_bytes()).unwrap();
    }
    real
}
