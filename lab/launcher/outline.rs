//! What evcxr's type inference and completion read in place of the real dependency tree.
//!
//! evcxr hands rust-analyzer every crate that a cell depends on, which for polars is two hundred.
//! The outline is the source of the few whose types a notebook can hold. It is never compiled.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};

use super::{Result, files};

const OUTLINED: &[&str] = &[
    "linfa",
    "linfa-kernel",
    "linfa-logistic",
    "linfa-svm",
    "linfa-trees",
    "ndarray",
    "num-traits",
    "polars",
    "polars-core",
    "polars-error",
    "polars-ops",
    "polars-schema",
    "polars-utils",
];

/// The crate that cells depend on. The compiler is given `--cfg prebuilt` and the shared library;
/// rust-analyzer is not, and so follows the outline.
const FRONT_MANIFEST: &str = r#"[package]
name = "cotejo-kernel"
version = "0.0.0"
edition = "2024"

[lib]
name = "cotejo"
path = "lib.rs"

[target.'cfg(not(prebuilt))'.dependencies]
helper = { package = "cotejo", path = "../cotejo" }
"#;

/// Writes the outline of `graph`, which is what `cargo metadata` printed.
pub fn write(graph: &Value, folder: &Path) -> Result<()> {
    files::write(&folder.join("front/Cargo.toml"), FRONT_MANIFEST)?;
    files::write(&folder.join("front/lib.rs"), "pub use helper::*;\n")?;
    write_crate(
        graph,
        &graph["resolve"]["root"],
        folder,
        &mut BTreeSet::new(),
    )
}

fn write_crate<'a>(
    graph: &'a Value,
    id: &Value,
    outline: &Path,
    written: &mut BTreeSet<&'a str>,
) -> Result<()> {
    let package = with_id(&graph["packages"], id);
    let node = with_id(&graph["resolve"]["nodes"], id);
    let name = text(&package["name"]);
    if !written.insert(name) {
        return Ok(());
    }
    // JSON's strings and lists of strings are also TOML's.
    let mut manifest = format!(
        "[package]\nname = {}\nversion = {}\nedition = {}\n\n[features]\n",
        package["name"], package["version"], package["edition"]
    );
    let features: Vec<&Value> = items(&node["features"])
        .filter(|f| *f != "default")
        .collect();
    manifest += &format!("default = {}\n", json!(features));
    for feature in features {
        manifest += &format!("{feature} = []\n");
    }
    manifest += "\n[dependencies]\n";
    for edge in items(&node["deps"]) {
        let other = text(&with_id(&graph["packages"], &edge["pkg"])["name"]);
        let is_normal = items(&edge["dep_kinds"]).any(|used| used["kind"].is_null());
        if is_normal && OUTLINED.contains(&other) {
            let alias = &edge["name"];
            manifest += &format!("{alias} = {{ package = \"{other}\", path = \"../{other}\" }}\n");
            write_crate(graph, &edge["pkg"], outline, written)?;
        }
    }
    let folder = outline.join(name);
    files::write(&folder.join("Cargo.toml"), manifest)?;
    let source = Path::new(text(&package["manifest_path"])).with_file_name("src");
    for file in files::list(&source)? {
        files::link(&source.join(&file), &folder.join("src").join(file))?;
    }
    Ok(())
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn with_id<'a>(list: &'a Value, id: &Value) -> &'a Value {
    items(list)
        .find(|item| item["id"] == *id)
        .unwrap_or(&Value::Null)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
