//! The shape of the source: folders import downwards, and the parts of `model` form no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Lowest first.
const LAYERS: [&str; 11] = [
    "base", "draw", "read", "prep", "model", "eval", "spark", "study", "auto", "show", "lesson",
];

type Module = Vec<String>;

/// Every path through `crate` or `super` in the library, with the module that holds it.
fn imports() -> Vec<(Module, Module)> {
    let mut found = Vec::new();
    visit(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        &[],
        &mut found,
    );
    found
}

fn visit(folder: &Path, parent: &[String], found: &mut Vec<(Module, Module)>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let mut module = parent.to_vec();
        match path.file_stem().unwrap().to_str().unwrap() {
            "bin" | "lib" if parent.is_empty() => continue,
            "mod" => {}
            name => module.push(name.to_owned()),
        }
        if path.is_dir() {
            visit(&path, &module, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let paths = paths_in(&std::fs::read_to_string(&path).unwrap(), &module);
            found.extend(paths.into_iter().map(|path| (module.clone(), path)));
        }
    }
}

/// The paths from the crate's root, with one for each name between braces.
fn paths_in(source: &str, module: &[String]) -> Vec<Module> {
    let code = source.lines().filter(|line| !line.trim().starts_with("//"));
    // In a file's own tests, `super` is that file.
    let mut in_tests = false;
    let code = code.map(|line| {
        in_tests |= line == "mod tests {";
        if in_tests {
            line.replace("super::", "")
        } else {
            line.to_owned()
        }
    });
    let code = code.collect::<Vec<_>>().join(" ");
    let in_path = |c: char| c.is_alphanumeric() || "_:$".contains(c);
    let starts = code
        .match_indices("crate::")
        .chain(code.match_indices("super::"));
    let mut paths = Vec::new();
    for (at, _) in starts.filter(|&(at, _)| !code[..at].ends_with(in_path)) {
        let rest = &code[at..];
        let (stem, rest) = rest.split_at(rest.find(|c| !in_path(c)).unwrap());
        let group = rest
            .strip_prefix('{')
            .and_then(|rest| rest.split('}').next());
        let names = group.map_or(vec![""], |group| {
            let names = group
                .split(',')
                .filter_map(|name| name.split_whitespace().next());
            names.collect()
        });
        for name in names {
            let mut path = module.to_vec();
            for step in format!("{stem}{name}").split("::") {
                match step {
                    "crate" => path.clear(),
                    "super" => _ = path.pop(),
                    _ => path.push(step.to_owned()),
                }
            }
            paths.push(path);
        }
    }
    paths
}

#[test]
fn the_scan_finds_every_way_of_writing_a_path() {
    let source =
        "use super::{a, b::C as D};\n// crate::no\nfn f() { crate::e::f(super::super::G) }";
    let paths = paths_in(source, &["x".into(), "y".into()]);
    let paths: Vec<String> = paths.iter().map(|path| path.join("::")).collect();
    assert_eq!(paths, ["e::f", "x::a", "x::b::C", "G"]);
}

#[test]
fn a_folder_imports_only_from_folders_below_it() {
    let height = |path: &Module| LAYERS.iter().position(|layer| *layer == path[0]);
    let mut seen = BTreeSet::new();
    for (module, path) in imports() {
        let (from, to) = (module.join("::"), path.join("::"));
        let own = height(&module).unwrap_or_else(|| panic!("{from} is in no layer"));
        let other = height(&path).unwrap_or_else(|| panic!("{from} must name the owner of {to}"));
        assert!(other <= own, "{from} imports {to}, which lies above it");
        seen.insert(own);
    }
    assert_eq!(seen.len(), LAYERS.len());
}

#[test]
fn the_parts_of_model_form_no_circle() {
    let mut needs: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (module, path) in imports() {
        if let ([folder, part, ..], [other, needed, ..]) = (&module[..], &path[..])
            && (folder, other) == (&"model".to_owned(), folder)
        {
            // A name taken from the folder's root would hide which part it comes from.
            let is_part = needed.starts_with(char::is_lowercase);
            assert!(is_part, "model::{part} must name the owner of {needed}");
            if part != needed {
                needs
                    .entry(part.clone())
                    .or_default()
                    .insert(needed.clone());
            }
        }
    }
    assert!(needs["kinds"].contains("svm"));
    let is_free = |needed: &BTreeSet<String>, left: &BTreeMap<_, _>| {
        !needed.iter().any(|part| left.contains_key(part))
    };
    while let Some(free) = needs
        .keys()
        .find(|part| is_free(&needs[*part], &needs))
        .cloned()
    {
        needs.remove(&free);
    }
    assert!(needs.is_empty(), "a circle runs through {needs:#?}");
}
