//! What happens when evcxr asks cargo to build a cell.

use std::process::ExitCode;
use std::{env, fs};

use anyhow::Result;
use serde_json::{Value, json};

use crate::compiler::{self, Compiled, SOURCE};
use crate::plan::{Findings, Names, Note, Plan, Type};
use crate::program::{Generated, Program};

/// evcxr answers this error, when it comes from keeping a variable, by not keeping it.
const MOVED: &str = "E0382";

pub fn run() -> Result<ExitCode> {
    let plan = Plan::read()?;
    let generated = Generated::parse(&fs::read_to_string(SOURCE)?);
    let mut findings = Findings {
        outdated: generated.outdated(&plan),
        items: generated.items.text(),
        ..Findings::default()
    };
    let (program, compiled) = loop {
        let program = generated.program(&plan, &findings.outdated, &findings.borrowing);
        let compiled = compiler::compile(&program.source)?;
        let borrowing = borrowing(&program, &compiled);
        let can_do_without = !borrowing.is_empty() && borrowing.is_subset(&plan.uses);
        findings.borrowing.extend(borrowing);
        if !can_do_without {
            break (program, compiled);
        }
    };
    for (variable, name) in types(&program, &compiled) {
        if name.contains('{') || name.contains("impl ") {
            findings.unnameable.insert(variable, name);
        } else {
            let definition = generated.items.definition_of(&name);
            findings.types.insert(variable, Type { name, definition });
        }
    }
    findings.source.clone_from(&program.source);
    findings.write()?;
    for mut error in compiled.diagnostics.into_iter().filter(compiler::is_error) {
        let hides_keeps = error["code"]["code"] != MOVED;
        in_evcxrs_lines(&mut error, &program, hides_keeps);
        println!("{}", json!({ "message": error }));
    }
    let is_pointless = findings.unnameable.keys().any(|it| !plan.uses.contains(it));
    if compiled.library.is_empty() || is_pointless {
        return Ok(ExitCode::FAILURE);
    }
    // A new file, because the loader knows a library by its inode and would reuse its statics.
    let library = env::current_dir()?.join("cell-library");
    fs::write(&library, compiled.library)?;
    fs::write(
        env::var("EVCXR_EXECUTION_SO_PATH")?,
        library.as_os_str().as_encoded_bytes(),
    )?;
    Ok(ExitCode::SUCCESS)
}

fn spans(diagnostic: &Value) -> impl Iterator<Item = &Value> {
    diagnostic["spans"].as_array().into_iter().flatten()
}

fn line(span: &Value, key: &str) -> Option<usize> {
    let number = span[key].as_u64().filter(|_| span["file_name"] == SOURCE);
    number?.try_into().ok()
}

fn kept_by<'a>(span: &Value, program: &'a Program) -> Option<&'a String> {
    program.kept_at(line(span, "line_start")?)
}

/// The new variables that the compiler will not let outlive the cell.
fn borrowing(program: &Program, compiled: &Compiled) -> Names {
    let is_about_lifetimes = |error: &&Value| match error["code"]["code"].as_str() {
        Some(code) => [
            "E0373", "E0499", "E0502", "E0505", "E0521", "E0597", "E0712", "E0716",
        ]
        .contains(&code),
        None => compiler::is_error(error),
    };
    (compiled.diagnostics.iter().filter(is_about_lifetimes))
        .filter_map(|error| {
            // If the owner is new too, the error is raised at the owner and points to the borrower.
            let keeps = spans(error).filter(|span| kept_by(span, program).is_some());
            kept_by(
                keeps.min_by_key(|span| span["is_primary"] == true)?,
                program,
            )
            .cloned()
        })
        .collect()
}

/// Each new variable, with its type from the warning that [`Program`] provokes.
fn types(program: &Program, compiled: &Compiled) -> Vec<(String, String)> {
    let warnings = compiled.diagnostics.iter();
    (warnings.filter(|it| it["code"]["code"] == "dropping_references"))
        .flat_map(spans)
        .filter_map(|span| {
            let name = span["label"]
                .as_str()?
                .split_once("`&")?
                .1
                .strip_suffix('`')?;
            Some((
                kept_by(span, program)?.clone(),
                name.replace("'_", "'static"),
            ))
        })
        .collect()
}

/// evcxr rewords an error that touches the keeping of a variable. Hidden from it, the compiler's
/// own words reach the user.
fn in_evcxrs_lines(part: &mut Value, program: &Program, hides_keeps: bool) {
    for key in ["line_start", "line_end"] {
        if let Some(number) = line(part, key) {
            part[key] = program.origin(number).into();
        }
    }
    let inner: Vec<&mut Value> = match part {
        Value::Object(fields) => fields.values_mut().collect(),
        Value::Array(list) => {
            list.retain(|span| !hides_keeps || kept_by(span, program).is_none());
            list.iter_mut().collect()
        }
        _ => return,
    };
    for value in inner {
        in_evcxrs_lines(value, program, hides_keeps);
    }
}
