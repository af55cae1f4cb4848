//! The standard library's source, which completion reads.
//!
//! rustup installs it only on request, but does install the documentation, whose pages hold the
//! same text. Reading it from there needs no download and leaves the toolchain as it is.

use std::fs;
use std::path::{Path, PathBuf};

use super::files::{self, At};
use super::{Home, Result, Toolchain, home, messages};

/// Half of the text, and no use to a notebook.
const LEFT_OUT: [&str; 3] = ["stdarch", "portable-simd", "backtrace"];
/// Macros here repeat their long docs for every kind of number, which slows the first completion.
const REPEATED: [&str; 2] = ["num", "sync/atomic.rs.html"];

pub fn find(home: &Home, toolchain: &Toolchain) -> Result<PathBuf> {
    if own_copy(home, toolchain).exists() {
        return Ok(own_copy(home, toolchain));
    }
    let pages = toolchain.sysroot.join("share/doc/rust/html/src");
    if pages.join("core").is_dir() {
        return recover(home, toolchain, &pages);
    }
    let component = toolchain.sysroot.join("lib/rustlib/src/rust/library");
    let mut places = home::variable("RUST_SRC_PATH")
        .into_iter()
        .chain([component]);
    let found = places.find(|folder| folder.join("core").is_dir());
    files::absolute(&found.ok_or_else(messages::no_std_source)?)
}

/// Where it is once it has been recovered, or has come in a pack.
pub fn own_copy(home: &Home, toolchain: &Toolchain) -> PathBuf {
    home.join("std").join(files::digest(&toolchain.version))
}

fn recover(home: &Home, toolchain: &Toolchain, pages: &Path) -> Result<PathBuf> {
    let folder = own_copy(home, toolchain);
    let _lock = home.lock("std")?;
    if folder.exists() {
        return Ok(folder);
    }
    let draft = folder.with_extension("draft");
    for name in ["core", "alloc", "std"] {
        for page in files::list(&pages.join(name))? {
            if !LEFT_OUT.iter().any(|part| page.starts_with(part)) {
                let path = pages.join(name).join(&page);
                let mut source = source_in(&fs::read_to_string(&path).at(&path)?);
                if REPEATED.iter().any(|part| page.starts_with(part)) {
                    source = with_short_docs(&source);
                }
                files::write(
                    &draft.join(name).join("src").join(page.with_extension("")),
                    source,
                )?;
            }
        }
    }
    fs::rename(&draft, &folder).at(&folder)?;
    Ok(folder)
}

/// The code on one of rustdoc's source pages, without its markup and line numbers.
fn source_in(page: &str) -> String {
    let code = page
        .split_once(r#"<pre class="rust">"#)
        .unwrap_or_default()
        .1;
    let mut text = String::new();
    for piece in code.split('<') {
        match piece.split_once('>') {
            Some(("/pre", _)) => break,
            Some((tag, content)) if !tag.ends_with("data-nosnippet") => text.push_str(content),
            _ => {}
        }
    }
    [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&amp;", "&"),
    ]
    .iter()
    .fold(text, |text, (entity, character)| {
        text.replace(entity, character)
    })
}

/// Keeps the first paragraph of each doc comment.
fn with_short_docs(source: &str) -> String {
    let mut is_past_summary = false;
    let kept = source.split_inclusive('\n').filter(|line| {
        let line = line.trim();
        let is_doc = line.starts_with("///") || line.starts_with("#[doc =") && line.ends_with(']');
        is_past_summary = is_doc && (is_past_summary || line == "///");
        !is_past_summary
    });
    kept.collect()
}
