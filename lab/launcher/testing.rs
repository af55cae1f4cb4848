//! `cargo lab test`. The Rust tests reuse the kernel's builds of polars and evcxr.

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};

use super::{Result, Session, engine, files, helper, messages, python};

/// Cotejo itself is built as `cargo test` would build it, with every check on.
const CHECKED: [&str; 3] = [
    "--config=profile.release.package.cotejo.opt-level=1",
    "--config=profile.release.package.cotejo.debug-assertions=true",
    "--config=profile.release.package.cotejo.overflow-checks=true",
];

/// The quick part starts no Spark, no kernel and no browser. No test may download data.
pub fn run(session: &Session, notebooks: &Path, is_quick: bool) -> Result<ExitCode> {
    let offline = |program: &Path| -> Result<Command> {
        let mut command = session.command(notebooks, program.as_ref())?;
        command
            .env("COTEJO_OFFLINE", "1")
            .current_dir(&session.root);
        Ok(command)
    };
    let cargo = || offline("cargo".as_ref());
    if !crate_passes(session, cargo, is_quick)? || !is_quick && !lab_passes(session, cargo()?)? {
        return Ok(ExitCode::FAILURE);
    }
    let mut pytest = offline(&python::program(&session.home))?;
    pytest.args(["-m", "pytest"]);
    if is_quick {
        pytest.args(["-m", "not kernel and not browser"]);
    }
    session.hand_over(pytest)
}

fn crate_passes(
    session: &Session,
    cargo: impl Fn() -> Result<Command>,
    is_quick: bool,
) -> Result<bool> {
    let Session {
        home, root, rust, ..
    } = session;
    let target = home.join("target");
    let cargo = |order: &str| -> Result<Command> {
        let mut cargo = cargo()?;
        cargo
            .env("RUSTUP_TOOLCHAIN", &rust.sysroot)
            .env("CARGO_TARGET_DIR", &target);
        cargo
            .env("CARGO_BUILD_BUILD_DIR", &target)
            .args([order, "--release"]);
        Ok(cargo)
    };
    let _lock = home.lock("tests")?;
    // cargo goes by dates, so it could take another checkout's build for this one's.
    let last_tested = target.join("last-tested");
    let this = root.as_os_str().as_encoded_bytes();
    if fs::read(&last_tested).is_ok_and(|last| last != this) {
        let _lock = home.lock("cotejo")?;
        succeeds(cargo("clean")?.args(["--quiet", "--package=cotejo"]))?;
    }
    files::write(&last_tested, this)?;
    let mut test = cargo("test")?;
    test.args(CHECKED).args(helper::features(home));
    if is_quick {
        test.args(["--lib", "--test=suite", "--", "--skip=spark"]);
    }
    succeeds(&mut test)
}

/// The unit tests of the launcher and of the engine.
fn lab_passes(session: &Session, mut launcher: Command) -> Result<bool> {
    let Session {
        home, root, rust, ..
    } = session;
    let _lock = home.lock("engine")?;
    let mut engine = engine::workspace(home, rust, &engine::source(root)?)?.cargo();
    Ok(
        succeeds(launcher.args(["test", "--manifest-path=lab/checkout/Cargo.toml"]))?
            && succeeds(engine.args(["test", "--release", "--locked"]))?,
    )
}

fn succeeds(cargo: &mut Command) -> Result<bool> {
    let status = cargo.status().map_err(|_| messages::no_rust("cargo"))?;
    Ok(status.success())
}
