//! For tests of what belongs to the whole process: the language and the record of sources.

use std::process::Command;

const ALONE: &str = "COTEJO_TEST_ALONE";

/// Runs the calling test again in a process of its own for each language, and requires it to
/// pass. Returns false inside those processes, where the test should go on to its checks.
pub(crate) fn run_alone(languages: &[&str]) -> bool {
    if std::env::var_os(ALONE).is_some() {
        return false;
    }
    for language in languages {
        let run = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", std::thread::current().name().unwrap()])
            .envs([(ALONE, "1"), ("COTEJO_LANG", language)])
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&run.stdout);
        assert!(report.contains(" 1 passed"), "in {language}: {report}");
    }
    true
}
