//! The shape of the source: the layers import downwards, and no folder holds a circle of imports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Lowest first.
const LAYERS: [&str; 12] = [
    "base", "draw", "read", "prep", "model", "eval", "inspect", "spark", "study", "auto", "show",
    "lesson",
];

type Module = Vec<String>;
/// The code of each module.
type Sources = BTreeMap<Module, String>;
/// For each part of a folder, the parts beside it that it imports.
type Needs = BTreeMap<String, BTreeSet<String>>;

fn sources() -> Sources {
    let mut found = Sources::new();
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    visit(&src, &[], &mut found);
    found
}

fn visit(folder: &Path, parent: &[String], found: &mut Sources) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let mut module = parent.to_vec();
        match path.file_stem().unwrap().to_str().unwrap() {
            "lib" if parent.is_empty() => continue,
            "mod" | "main" => {}
            name => module.push(name.to_owned()),
        }
        if path.is_dir() {
            visit(&path, &module, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.insert(module, std::fs::read_to_string(&path).unwrap());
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
                    "crate" => path.truncate(if module[0] == "bin" { 2 } else { 0 }),
                    "super" => _ = path.pop(),
                    _ => path.push(step.to_owned()),
                }
            }
            paths.push(path);
        }
    }
    paths
}

/// Every path through `crate` or `super`, with the module that holds it.
fn imports(sources: &Sources) -> Vec<(Module, Module)> {
    let mut found = Vec::new();
    for (module, source) in sources {
        let paths = paths_in(source, module).into_iter();
        found.extend(paths.map(|path| (module.clone(), path)));
    }
    found
}

/// The part of `folder` that `name` is, or that the folder re-exports `name` from.
fn part_named(sources: &Sources, folder: &[String], name: &str) -> Option<String> {
    let is_part = |name: &str| sources.contains_key(&[folder, &[name.to_owned()]].concat());
    if is_part(name) {
        return Some(name.to_owned());
    }
    sources.get(folder)?.split(';').find_map(|statement| {
        let (_, path) = statement.rsplit_once("use ")?;
        let words = path.split(|c: char| !c.is_alphanumeric() && c != '_');
        let mut words = words.filter(|word| !["", "self"].contains(word));
        let part = words.next().filter(|part| is_part(part))?;
        words.any(|word| word == name).then(|| part.to_owned())
    })
}

/// The imports between the parts of each folder.
fn needs_by_folder(sources: &Sources) -> BTreeMap<String, Needs> {
    let mut folders: BTreeMap<String, Needs> = BTreeMap::new();
    for (module, path) in imports(sources) {
        let shared = module.iter().zip(&path).take_while(|(a, b)| a == b).count();
        let folder = &module[..shared];
        if let (Some(part), Some(name)) = (module.get(shared), path.get(shared))
            && let Some(needed) = part_named(sources, folder, name)
            && *part != needed
        {
            let needs = folders.entry(folder.join("/")).or_default();
            needs.entry(part.clone()).or_default().insert(needed);
        }
    }
    folders
}

/// The parts that can reach themselves, with what they import from one another.
fn circles(needs: &Needs) -> Needs {
    let reaches = |from: &String, to: &String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(part) = pending.pop() {
            let needed = needs.get(part).into_iter().flatten();
            pending.extend(needed.filter(|needed| seen.insert(*needed)));
        }
        seen.contains(to)
    };
    let mut inside = needs.clone();
    inside.retain(|part, needed| {
        needed.retain(|needed| reaches(needed, part));
        !needed.is_empty()
    });
    inside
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
    let library = imports(&sources()).into_iter();
    for (module, path) in library.filter(|(module, _)| module[0] != "bin") {
        let (from, to) = (module.join("::"), path.join("::"));
        let own = height(&module).unwrap_or_else(|| panic!("{from} is in no layer"));
        let other = height(&path).unwrap_or_else(|| panic!("{from} must name the owner of {to}"));
        assert!(other <= own, "{from} imports {to}, which lies above it");
        seen.insert(own);
    }
    assert_eq!(seen.len(), LAYERS.len());
}

#[test]
fn a_circle_is_found_in_a_nested_folder_and_through_a_re_export() {
    let files = [
        ("x/y", "mod a;\nmod b;\nmod c;\npub use a::{A, make};"),
        ("x/y/a", "use super::b::B;"),
        ("x/y/b", "use crate::x::y::make;"),
        ("x/y/c", "use super::A;"),
    ];
    let module = |path: &str| path.split('/').map(str::to_owned).collect();
    let sources = files.map(|(path, code)| (module(path), code.to_owned()));
    let needs = &needs_by_folder(&Sources::from(sources))["x/y"];
    assert_eq!(Vec::from_iter(needs.keys()), ["a", "b", "c"]);
    assert_eq!(Vec::from_iter(circles(needs).keys()), ["a", "b"]);
}

#[test]
fn no_folder_holds_a_circle_of_imports() {
    let folders = needs_by_folder(&sources());
    assert!(folders["model"]["kinds"].contains("svm"));
    let found = folders.iter().flat_map(|(folder, needs)| {
        let parts = circles(needs).into_iter();
        parts.map(move |(part, needed)| format!("{folder}/{part} imports {needed:?}"))
    });
    let found: Vec<String> = found.collect();
    assert!(found.is_empty(), "circles:\n{}", found.join("\n"));
}
