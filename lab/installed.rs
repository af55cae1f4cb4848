//! `cotejo-lab`: the launcher as `cargo install` builds it, carrying every file it needs.

mod launcher;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use include_dir::{Dir, DirEntry, include_dir};
use launcher::files::{self, Files};
use launcher::{HANDOUT_TOOLS, Home, Project, Result};

static SOURCE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src");
static LAB: Dir = include_dir!("$CARGO_MANIFEST_DIR/lab");
static DOCS: Dir = include_dir!("$CARGO_MANIFEST_DIR/docs");
static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");
static NOTEBOOKS: Dir = include_dir!("$CARGO_MANIFEST_DIR/notebooks");

struct Installed;

impl Project for Installed {
    const COMMAND: &str = "cotejo-lab";

    fn root(&self, home: &Home) -> Result<PathBuf> {
        let mut carried = Files::from([
            ("Cargo.toml".into(), include_bytes!("../Cargo.toml").into()),
            ("Cargo.lock".into(), include_bytes!("../Cargo.lock").into()),
        ]);
        gather(&SOURCE, Path::new("src"), &mut carried);
        gather(&LAB, Path::new("lab"), &mut carried);
        let root = home.join("sources").join(files::digest(&carried));
        files::write_missing(&root, &carried)?;
        Ok(root)
    }

    fn notebooks(&self) -> Result<PathBuf> {
        let here = files::absolute(Path::new("."))?;
        let is_inside = here.ends_with("notebooks") || here.join(HANDOUT_TOOLS).is_dir();
        Ok(if is_inside {
            here
        } else {
            here.join("notebooks")
        })
    }

    fn unpack_notebooks(&self) -> Result<PathBuf> {
        let folder = self.notebooks()?;
        // A handout has the lessons that its teacher chose, and no solutions.
        if folder.join(HANDOUT_TOOLS).is_dir() {
            return Ok(folder);
        }
        let mut lessons = Files::new();
        gather(&NOTEBOOKS, Path::new(""), &mut lessons);
        files::write_missing(&folder, &lessons)?;
        // What the lessons link to, where their links expect it.
        let mut manual = Files::from([(
            "data/README.md".into(),
            include_bytes!("../data/README.md").into(),
        )]);
        gather(&DOCS, Path::new("docs"), &mut manual);
        gather(&EXAMPLES, Path::new("examples"), &mut manual);
        files::write_missing(folder.parent().unwrap_or(&folder), &manual)?;
        Ok(folder)
    }
}

fn gather(folder: &Dir, prefix: &Path, into: &mut Files) {
    for entry in folder.entries() {
        match entry {
            _ if files::is_clutter(entry.path()) => {}
            DirEntry::Dir(inner) => gather(inner, prefix, into),
            DirEntry::File(file) => {
                into.insert(prefix.join(file.path()), file.contents().into());
            }
        }
    }
}

fn main() -> ExitCode {
    launcher::main(&Installed)
}
