//! `register`: the kernel in a Jupyter that the launcher does not start.
//!
//! The kernelspec names a link in the home folder, and each new build of the same project moves
//! that link. So the kernelspec never changes, which matters because Jupyter remembers it.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::files::{self, At};
use super::{HANDOUT_TOOLS, Home, Result, Session, home, kernelspec, language, messages};

const FOLDER: &str = "registered";
const LINK: &str = "kernel";
const PROJECT: &str = "project";
/// Kept if they are set, since the other Jupyter may not start from this terminal.
const KEPT_SETTINGS: [&str; 4] = [
    "COTEJO_OFFLINE",
    "COTEJO_PYTHON",
    "COTEJO_SPARK_MASTER",
    "JAVA_HOME",
];

pub struct Options {
    prefix: Option<PathBuf>,
    pub is_removal: bool,
}

impl Options {
    pub fn parse(mut arguments: &[OsString]) -> Option<Self> {
        let (mut prefix, mut is_removal) = (None, false);
        while let [first, rest @ ..] = arguments {
            arguments = rest;
            match (first.to_str()?, rest) {
                ("--remove", _) => is_removal = true,
                ("--prefix", [folder, rest @ ..]) if folder != "--remove" => {
                    (prefix, arguments) = (Some(folder.into()), rest);
                }
                (option, _) => prefix = Some(option.strip_prefix("--prefix=")?.into()),
            }
        }
        let is_empty = prefix.as_ref().is_some_and(|it: &PathBuf| it == "");
        (!is_empty).then_some(Self { prefix, is_removal })
    }

    /// The kernelspec's file, where ipykernel would put its own.
    pub fn kernelspec(&self) -> Result<PathBuf> {
        let data = match &self.prefix {
            Some(prefix) => prefix.join("share/jupyter"),
            None => users_jupyter().ok_or_else(messages::no_jupyter_folder)?,
        };
        files::absolute(&data.join(kernelspec::FILE))
    }
}

fn users_jupyter() -> Option<PathBuf> {
    home::variable("JUPYTER_DATA_DIR").or_else(|| {
        if cfg!(target_os = "macos") {
            return Some(env::home_dir()?.join("Library/Jupyter"));
        }
        let shared = || Some(env::home_dir()?.join(".local/share"));
        Some((home::variable("XDG_DATA_HOME").or_else(shared)?).join("jupyter"))
    })
}

/// Fails now, not after minutes of building.
pub fn prepare(file: &Path) -> Result<()> {
    files::make_parent(file).map(drop)
}

pub fn add(session: &Session, notebooks: &Path, file: &Path) -> Result<()> {
    let Session {
        home, root, kernel, ..
    } = session;
    let data = match home::variable("COTEJO_DATA") {
        Some(folder) => files::absolute(&folder)?,
        None if notebooks.join(HANDOUT_TOOLS).is_dir() => notebooks.join("data"),
        None => notebooks.with_file_name("data"),
    };
    let mut variables = vec![
        ("COTEJO_LANG", language::current().into()),
        ("COTEJO_DATA", data.into()),
        ("COTEJO_NOTEBOOKS", notebooks.into()),
        ("COTEJO_RUST_VERSION", session.rust.number().into()),
    ];
    let setting = |name| Some((name, home::variable(name)?.into()));
    variables.extend(KEPT_SETTINGS.into_iter().filter_map(setting));

    let record = record_of(home, file);
    files::write(&record.join(PROJECT), project(home, root))?;
    files::link(&kernel.folder, &record.join(LINK))?;
    kernelspec::write(file, home, &record.join(LINK), &variables)?;
    eprintln!("{}", messages::registered(file, &root.join("lab")));
    Ok(())
}

pub fn remove(home: &Home, file: &Path) -> Result<()> {
    files::remove_folder(&record_of(home, file))?;
    if !fs::read_to_string(file).is_ok_and(|spec| spec.contains(kernelspec::PACKAGE)) {
        return Err(messages::not_registered(file));
    }
    fs::remove_file(file).at(file)?;
    // It stays if someone has put another file in it.
    _ = file.parent().map(fs::remove_dir);
    eprintln!("{}", messages::unregistered(file));
    Ok(())
}

/// Points the kernels that were registered from this project at its latest build.
pub fn follow(home: &Home, root: &Path, build: &Path) -> Result<()> {
    records(home)
        .filter(|record| fs::read(record.join(PROJECT)).is_ok_and(|it| it == project(home, root)))
        .try_for_each(|record| files::link(build, &record.join(LINK)))
}

pub fn names(home: &Home, build: &OsStr) -> bool {
    records(home).any(|record| fs::read_link(record.join(LINK)).is_ok_and(|to| to.ends_with(build)))
}

fn records(home: &Home) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(home.join(FOLDER)).into_iter().flatten();
    entries.flatten().map(|entry| entry.path())
}

/// The same record, however the kernelspec's path was spelled.
fn record_of(home: &Home, file: &Path) -> PathBuf {
    let folder = file.parent().and_then(|it| it.canonicalize().ok());
    home.join(FOLDER).join(files::digest(&folder))
}

/// Each version of `cotejo-lab` unpacks to another folder in the home, but they are one project.
fn project<'a>(home: &Home, root: &'a Path) -> &'a [u8] {
    match root.starts_with(home.join("sources")) {
        true => b"cotejo-lab",
        false => root.as_os_str().as_encoded_bytes(),
    }
}
