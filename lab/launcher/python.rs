//! The private Python environment, and the groups of pinned packages in `lab/requirements`.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::files::{self, At};
use super::step::{Step, answer};
use super::{Home, Result, home, messages};

const OPTIONAL_GROUPS: [&str; 3] = ["test", "bench", "spark"];
const INTERPRETERS: [&str; 7] = [
    "python3",
    "python",
    "python3.15",
    "python3.14",
    "python3.13",
    "python3.12",
    "python3.11",
];

pub fn optional_group(name: &OsStr) -> Result<&'static str> {
    let group = OPTIONAL_GROUPS.into_iter().find(|group| name == *group);
    group.ok_or_else(|| messages::unknown_group(name, &OPTIONAL_GROUPS))
}

/// The folder of the environment's commands.
pub fn commands(home: &Home) -> PathBuf {
    home.join("python/bin")
}

pub fn program(home: &Home) -> PathBuf {
    commands(home).join("python")
}

/// Written last, so that its presence proves that the work was finished.
fn receipt(home: &Home, name: &str) -> PathBuf {
    home.join("python/receipts").join(name)
}

fn exists(home: &Home) -> bool {
    receipt(home, "environment").exists() && program(home).exists()
}

/// Names a missing Python now, not after minutes of building.
pub fn check(home: &Home) -> Result<()> {
    if !exists(home) {
        interpreter()?;
    }
    Ok(())
}

/// The system's Python.
pub fn interpreter() -> Result<&'static str> {
    let passes = |name: &str, test: &str| answer(Command::new(name).args(["-c", test])).is_some();
    let mut problem = messages::no_python();
    for name in INTERPRETERS {
        if passes(name, "import sys; sys.exit(sys.version_info < (3, 11))") {
            if passes(name, "import venv, ensurepip") {
                return Ok(name);
            }
            problem = messages::no_venv(name);
        }
    }
    Err(problem)
}

/// The arguments that make Python run a package in `folder`, whatever the user's settings.
pub fn module(folder: &Path, package: &str) -> Vec<OsString> {
    // `folder` may be reached by a link, which a new build moves while the package runs.
    let start = "import os, runpy, sys; sys.path.insert(0, os.path.realpath(sys.argv.pop(1))); \
                 runpy.run_module(sys.argv.pop(1))";
    let words: [&OsStr; 5] = [
        "-IXutf8".as_ref(),
        "-c".as_ref(),
        start.as_ref(),
        folder.as_ref(),
        package.as_ref(),
    ];
    words.map(OsStr::to_owned).into()
}

pub fn install(home: &Home, root: &Path, groups: &[&str]) -> Result<()> {
    let _lock = home.lock("python")?;
    let is_new = !exists(home);
    let mut missing = Vec::new();
    for &group in groups {
        let file = root.join(format!("lab/requirements/{group}.txt"));
        let pins = fs::read(&file).at(&file)?;
        if is_new || fs::read(receipt(home, group)).ok().as_ref() != Some(&pins) {
            missing.push((group, file, pins));
        }
    }
    if missing.is_empty() {
        return Ok(());
    }
    let names: Vec<&str> = missing.iter().map(|(group, ..)| *group).collect();
    let step = Step::start(home, "python", &messages::installing_packages(&names));
    if is_new {
        let mut venv = Command::new(interpreter()?);
        step.run(
            venv.args(["-I", "-m", "venv", "--clear"])
                .arg(home.join("python")),
        )?;
        files::write(&receipt(home, "environment"), "")?;
    }
    let mut pip = Command::new(program(home));
    pip.args([
        "-I",
        "-m",
        "pip",
        "install",
        "--no-user",
        // Most of these modules are never imported, and Python compiles the others as it goes.
        "--no-compile",
        "--disable-pip-version-check",
    ]);
    // An interrupted pip can leave a package half written, yet listed as installed.
    let unfinished = receipt(home, "unfinished");
    if unfinished.exists() {
        pip.arg("--force-reinstall");
    }
    for (_, file, _) in &missing {
        pip.arg("--requirement").arg(file);
    }
    files::write(&unfinished, "")?;
    step.run(&mut pip)?;
    for (group, _, pins) in &missing {
        files::write(&receipt(home, group), pins)?;
    }
    fs::remove_file(&unfinished).at(&unfinished)?;
    step.finish();
    Ok(())
}

/// Looks for Java where Spark will: in `JAVA_HOME` if that is set, else on the search path.
pub fn check_java() -> Result<()> {
    let java_home = home::variable("JAVA_HOME");
    let java = java_home
        .as_ref()
        .map_or("java".into(), |folder| folder.join("bin/java"));
    answer(Command::new(java).arg("-version"))
        .map(drop)
        .ok_or_else(|| messages::no_java(java_home.as_deref()))
}

/// Asks the Spark engine's own search, which knows the versions that the installed Spark runs on.
pub fn check_java_version(home: &Home, root: &Path) -> Result<()> {
    let search = root.join("src/spark/python/java.py");
    match answer(Command::new(program(home)).arg("-IXutf8").arg(search)) {
        Some(java) if !java.is_empty() => Err(messages::wrong_java(&java)),
        _ => Ok(()),
    }
}
