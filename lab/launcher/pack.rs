//! `pack` and `--from`: one machine builds, and others like it copy.

use std::path::Path;

use super::kernel::Sources;
use super::messages::{self, Message};
use super::step::Step;
use super::{Home, Result, Session, Toolchain, files, python, std_source, toolchain};

pub fn write(session: &Session, file: &Path) -> Result<()> {
    let Session {
        home,
        root,
        rust,
        kernel,
        std_source,
    } = session;
    let _lock = home.lock("python")?;
    let step = Step::start(home, "pack", &messages::packing(file));
    // The environment's own Python, whose version is the one that the packages need.
    let mut archiver = toolchain::command(python::program(home));
    archiver
        .args(python::module(&root.join("lab/python"), "cotejo_setup"))
        .arg("pack");
    archiver.args([
        &files::absolute(file)?,
        home.path(),
        std_source,
        &kernel.folder,
    ]);
    archiver.args([rust.host(), rust.name(), &kernel.sources.digest]);
    conclude(step, &mut archiver, file)
}

pub fn read(home: &Home, root: &Path, file: &Path) -> Result<()> {
    let rust = Toolchain::find(home)?;
    let mut archiver = toolchain::command(python::interpreter()?);
    let _locks = [
        home.lock("python")?,
        home.lock("cotejo")?,
        home.lock("std")?,
    ];
    let step = Step::start(home, "pack", &messages::unpacking(file));
    archiver
        .args(python::module(&root.join("lab/python"), "cotejo_setup"))
        .arg("unpack");
    archiver.args([file, home.path(), &std_source::own_copy(home, &rust)]);
    archiver.args([rust.host(), rust.name(), &Sources::read(root)?.digest]);
    conclude(step, &mut archiver, file)
}

fn conclude(step: Step, archiver: &mut std::process::Command, file: &Path) -> Result<()> {
    if let Some(reason) = Message::from_lines(&step.run(archiver)?) {
        return Err(messages::pack_refused(file, &reason));
    }
    step.finish();
    Ok(())
}
