//! `cargo lab cotejo`: the command, linked against the kernel's library.
//!
//! It is compiled at its first use, so the first set-up does not wait for it.

use std::fs;
use std::path::PathBuf;

use super::files::{self, At};
use super::step::Step;
use super::{Result, Session, messages};

pub fn build(session: &Session) -> Result<PathBuf> {
    let Session {
        home, root, kernel, ..
    } = session;
    let source = files::digest(&files::read(root, &["src/bin"])?);
    // In a folder of its own, since its help shows its file's name.
    let program = kernel.folder.join("commands").join(source).join("cotejo");
    if program.exists() {
        return Ok(program);
    }
    let _lock = home.lock("command")?;
    if !program.exists() {
        let step = Step::start(home, "command", &messages::building_command());
        let draft = files::make_parent(&program)?.join("draft");
        let main = root.join("src/bin/cotejo/main.rs");
        let mut link = kernel.setup_step(&session.rust, "command")?;
        step.run(link.args([&main, &kernel.folder, &draft]))?;
        fs::rename(&draft, &program).at(&program)?;
        step.finish();
    }
    Ok(program)
}
