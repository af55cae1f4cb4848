//! The code that evcxr generates, cut down to what its cell uses.
//!
//! evcxr's code holds every item and variable of the notebook, in no fixed order, under a new
//! function name each time. What is left here is the same whenever the cell would do the same,
//! which is what lets [`cache`](crate::cache) recognise it.

use std::collections::BTreeMap;

use ra_ap_syntax::ast::{self, AstNode, HasAttrs, HasModuleItem};
use ra_ap_syntax::{Edition, SourceFile};

use crate::cell::LINE_MARK;
use crate::items::{Item, Items};
use crate::names;
use crate::plan::{ANY_TYPE, Names, Plan};

pub const PRELUDE: &str = "cotejo::prelude";
const STORE: &str = "evcxr_variable_store";
const FUNCTION: &str = "#[unsafe(no_mangle)]\npub extern \"C\" fn run_user_code_";
const RUNTIME: &str = "mod evcxr_internal_runtime {\n";
const ERROR_TYPE: &str = "            struct EvcxrUserCodeError {}\n";
const PUT: &str = "evcxr_variable_store.put_variable::<";
const TAKE: &str = " = evcxr_variable_store.take_variable::<";
const TYPE_CHECKS: [&str; 3] = [
    "{let mut vars_ok = true;",
    "vars_ok &= evcxr_variable_store",
    "if !vars_ok {return evcxr_variable_store",
];

/// A line of code, and the line of evcxr's that it came from.
type Line = (usize, String);

/// evcxr's code, in its parts.
pub struct Generated {
    attributes: Vec<Line>,
    pub items: Items,
    /// What `?` turns an error into.
    error_type: Line,
    function: Vec<Line>,
}

/// What the program must allow for. All but the first two are learned from the compiler's errors.
#[derive(Clone, Default, PartialEq)]
pub struct Adjustments {
    pub has_prelude: bool,
    /// Earlier variables that must not be loaded.
    pub outdated: Names,
    /// New variables that cannot be kept.
    pub unkept: Names,
    /// Earlier variables that the cell moves, with the statement that does it, from 0.
    pub moved: BTreeMap<String, usize>,
    /// Names that two glob imports offer, with the module to take each from.
    pub imports: BTreeMap<String, String>,
    /// The unstable features that it takes to write the type of an earlier variable.
    pub features: Names,
}

#[derive(Default)]
pub struct Program {
    pub source: String,
    origins: Vec<usize>,
    /// The lines that keep the cell's new variables.
    keeps: BTreeMap<usize, String>,
    /// The lines that put earlier variables back.
    restores: BTreeMap<usize, String>,
    /// The line before each of the cell's statements.
    statements: Vec<usize>,
}

impl Generated {
    pub fn parse(code: &str) -> Self {
        let function = code.rfind(FUNCTION).unwrap_or(code.len());
        let runtime = code[..function].rfind(RUNTIME).unwrap_or(function);
        let error_type = code[..runtime].rfind(ERROR_TYPE).unwrap_or(runtime);
        let line_at = |byte: usize| code[..byte].matches('\n').count() + 1;
        let file = SourceFile::parse(&code[..error_type], Edition::Edition2024).tree();
        let items = file.items().map(|item: ast::Item| {
            let start = usize::from(item.syntax().text_range().start());
            let column = code[..start].chars().rev().take_while(|it| *it != '\n');
            Item::new(&item, line_at(start), column.count())
        });
        let mut attributes: Vec<Line> = (file.attrs())
            .map(|it| {
                (
                    line_at(it.syntax().text_range().start().into()),
                    it.to_string(),
                )
            })
            .collect();
        attributes.sort_by(|a, b| a.1.cmp(&b.1));
        Self {
            attributes,
            items: Items::new(items.collect()),
            error_type: (line_at(error_type), reporting(&code[error_type..runtime])),
            function: (line_at(function)..)
                .zip(code[function..].split_terminator('\n').map(str::to_owned))
                .collect(),
        }
    }

    /// The variables whose type is no longer what it was when they were made.
    pub fn outdated(&self, plan: &Plan) -> Names {
        (plan.variables.iter())
            .filter(|(_, kept)| kept.definition != self.items.definition_of(&kept.name))
            .map(|(name, _)| name.clone())
            .collect()
    }

    pub fn program(&self, plan: &Plan, adjustments: &Adjustments) -> Program {
        let outdated = &adjustments.outdated;
        let loaded: BTreeMap<&str, &str> = (self.function.iter())
            .filter_map(|(_, line)| plan.variables.get_key_value(variable(line, TAKE)?))
            .filter(|(name, _)| plan.reads.contains(*name) && !outdated.contains(*name))
            .map(|(name, kept)| (name.as_str(), kept.name.as_str()))
            .collect();
        let mut program = Program::default();
        for feature in &adjustments.features {
            program.push(1, &format!("#![feature({feature})]"));
        }
        for (origin, attribute) in &self.attributes {
            program.push(*origin, attribute);
        }
        let mut words = plan.words.clone();
        words.extend(
            loaded
                .values()
                .flat_map(|it| names::in_text(it))
                .map(str::to_owned),
        );
        let items = self.items.needed_by(words);
        for item in &items {
            program.push(item.line, &item.text);
        }
        let prelude = format!("use {PRELUDE}::*;");
        if adjustments.has_prelude && items.iter().all(|item| item.text != prelude) {
            program.push(1, &prelude);
        }
        for (name, module) in &adjustments.imports {
            program.push(1, &format!("use {module}::{name};"));
        }
        program.push(1, "use cotejo::in_cell as evcxr_internal_runtime;");
        for name in loaded
            .values()
            .flat_map(|it| unreachable_crates(it))
            .collect::<Names>()
        {
            let is_module = |item: &&Item| item.text.contains(&format!("mod {name}"));
            if !items.iter().any(is_module) && !program.source.contains(&format!("crate {name};")) {
                program.push(1, &format!("extern crate {name};"));
            }
        }
        program.push(self.error_type.0, &self.error_type.1);
        self.add_function(&mut program, plan, adjustments, &loaded);
        program
    }

    /// `loaded` has the type of each earlier variable that the cell may use.
    fn add_function(
        &self,
        program: &mut Program,
        plan: &Plan,
        adjustments: &Adjustments,
        loaded: &BTreeMap<&str, &str>,
    ) {
        let mut hand_overs = Vec::new();
        for run in self
            .function
            .chunk_by(|a, b| kind(&a.1).is_some() && kind(&a.1) == kind(&b.1))
        {
            let mut run: Vec<&Line> = run.iter().collect();
            run.sort_by_key(|(_, line)| line);
            for (origin, line) in run {
                match (variable(line, TAKE), variable(line, PUT)) {
                    (_, Some(name)) if plan.defines.contains(name) => {
                        if !adjustments.unkept.contains(name) {
                            program.keep(*origin, name);
                        }
                    }
                    (_, Some(_)) => {}
                    (Some(name), _) => {
                        if let Some(type_name) = loaded.get(name) {
                            program.push(*origin, &line.replace(ANY_TYPE, type_name));
                            let moved = adjustments.moved.get(name);
                            hand_overs.extend(moved.map(|&at| (at, hand_over(line, name))));
                        }
                    }
                    _ if line.trim_start().starts_with(LINE_MARK) => {
                        let due = hand_overs
                            .iter()
                            .filter(|it| it.0 == program.statements.len());
                        let due: String = due.map(|(_, code)| code.as_str()).collect();
                        program.push(*origin, &format!("{line}{due}"));
                        program.statements.push(program.origins.len());
                    }
                    _ if line == STORE => {
                        for name in loaded.keys() {
                            program.restore(*origin, name, plan.defines.contains(*name));
                        }
                        program.push(*origin, line);
                    }
                    _ => program.push(*origin, &adapted(line)),
                }
            }
        }
    }
}

impl Program {
    fn push(&mut self, origin: usize, text: &str) {
        for (origin, line) in (origin..).zip(text.split_inclusive('\n')) {
            self.source.extend([line.trim_end_matches('\n'), "\n"]);
            self.origins.push(origin);
        }
    }

    /// rustc warns that dropping a reference does nothing, and its warning names the type.
    fn keep(&mut self, origin: usize, name: &str) {
        let line = format!("::std::mem::drop(&{name}); {PUT}_>(stringify!({name}), {name});");
        self.push(origin, &line);
        self.keeps.insert(self.origins.len(), name.to_owned());
    }

    /// The new variable that this line keeps.
    pub fn kept_at(&self, line: usize) -> Option<&String> {
        self.keeps.get(&line)
    }

    fn restore(&mut self, origin: usize, name: &str, redefines: bool) {
        let line = format!("{STORE}.restore(stringify!({name}), {name}, {redefines});");
        self.push(origin, &line);
        self.restores.insert(self.origins.len(), name.to_owned());
    }

    /// The earlier variable that this line puts back.
    pub fn restored_at(&self, line: usize) -> Option<&String> {
        self.restores.get(&line)
    }

    /// Whether this line takes an earlier variable from the store, by the name of its type.
    pub fn loads_at(&self, line: usize) -> bool {
        let text = self.source.lines().nth(line.saturating_sub(1));
        text.is_some_and(|text| text.contains(TAKE))
    }

    /// The cell's statement that holds this line, from 0.
    pub fn statement_at(&self, line: usize) -> usize {
        (self.statements.partition_point(|&mark| mark <= line)).saturating_sub(1)
    }

    /// The line of evcxr's code that this one came from.
    pub fn origin(&self, line: usize) -> usize {
        let origin = self.origins.get(line.saturating_sub(1));
        origin.or(self.origins.last()).copied().unwrap_or(1)
    }
}

/// Binds a variable anew, as the line that took it from the store does.
fn hand_over(taking: &str, name: &str) -> String {
    let binding = taking.split(TAKE).next().unwrap_or_default();
    format!("{binding} = unsafe {{ {STORE}.hand_over(stringify!({name}), &{name}) }};")
}

fn kind(line: &str) -> Option<&'static str> {
    [TAKE, PUT]
        .into_iter()
        .find(|call| variable(line, call).is_some())
}

/// The variable that a generated line takes from the store, or puts there.
fn variable<'a>(line: &'a str, call: &str) -> Option<&'a str> {
    let rest = line.split_once(call)?.1.strip_prefix(ANY_TYPE)?;
    Some(rest.strip_prefix(">(stringify!(")?.split_once(')')?.0)
}

/// Makes a failed `?` tell the kernel its error and its line, instead of printing.
fn reporting(error_type: &str) -> String {
    error_type
        .replace("fn from(", "#[track_caller] fn from(")
        .replace("eprintln!(", "evcxr_internal_runtime::failed(format_args!(")
        .replace(", error);", ", error));")
        .replace(
            "println!(\"{}\", evcxr_internal_runtime::USER_ERROR_OCCURRED);",
            "",
        )
}

/// Any other line of the function. An empty one is left out.
fn adapted(line: &str) -> String {
    let code = line.trim();
    if code.starts_with("pub extern \"C\" fn run_user_code_") {
        "pub extern \"C\" fn run_cell(".into()
    } else if code == "println!(\"EVCXR_PANIC_NOTIFICATION\");" {
        "evcxr_internal_runtime::panicked();".into()
    } else if TYPE_CHECKS.iter().any(|start| code.starts_with(start)) {
        String::new()
    } else if code.starts_with("let ") && code.contains(&format!(": {ANY_TYPE} = ();")) {
        // A comment may follow it.
        line.split_once("= ();")
            .map(|(_, rest)| rest.to_owned())
            .unwrap_or_default()
    } else {
        format!("{line}\n")
    }
}

/// The crates that a type's paths start from, other than those that every cell can name. rustc
/// prints such a path when Cotejo does not re-export the type.
fn unreachable_crates(type_name: &str) -> impl Iterator<Item = String> {
    let paths = type_name.split(|it: char| !it.is_alphanumeric() && !"_:".contains(it));
    paths
        .filter_map(|path| Some(path.split_once("::")?.0.to_owned()))
        .filter(|name| !["", "std", "core", "cotejo"].contains(&name.as_str()))
}
