//! Compiles a cell, and changes our own part of the program for as long as that part is at fault.
//!
//! Only the compiler knows which variables a cell moves or borrows, and which names clash.

use anyhow::Result;
use serde_json::Value;

use crate::compiler::{self, Compiled, SOURCE};
use crate::plan::{Names, Plan};
use crate::program::{Adjustments, Generated, PRELUDE, Program};

const MOVED: &str = "E0382";
const UNSTABLE: &str = "E0658";
/// rustc reports some clashes with a lint, and takes the first import.
const AMBIGUOUS: [&str; 2] = ["E0659", "ambiguous_glob_imports"];
const LIFETIMES: [&str; 8] = [
    "E0373", "E0499", "E0502", "E0505", "E0521", "E0597", "E0712", "E0716",
];

pub struct Attempt {
    pub adjustments: Adjustments,
    pub program: Program,
    pub compiled: Compiled,
}

/// The last attempt, and the new variables that cannot be kept because they borrow.
pub fn compile(generated: &Generated, plan: &Plan, start: Adjustments) -> Result<(Attempt, Names)> {
    let attempt = |adjustments: Adjustments| {
        let program = generated.program(plan, &adjustments);
        Ok(Attempt {
            compiled: compiler::compile(&program.source)?,
            program,
            adjustments,
        })
    };
    let first = attempt(start)?.with_unstable_types(&attempt)?;
    let (mut last, mut all_borrowing) = (first.without_clashes(&attempt)?, Names::new());
    loop {
        let (borrowing, mut next) = (last.borrowing(), last.adjustments.clone());
        all_borrowing.extend(borrowing.iter().cloned());
        if !borrowing.is_subset(&plan.uses) {
            break;
        }
        next.unkept.extend(borrowing);
        // Handing a variable over would hide any other error about it.
        if (last.errors()).all(|it| last.is_about_storing_a_moved_value(it)) {
            last.allow_moves(&mut next);
        }
        if next == last.adjustments {
            break;
        }
        last = attempt(next)?;
    }
    Ok((last, all_borrowing))
}

impl Attempt {
    fn errors(&self) -> impl Iterator<Item = &Value> {
        let all = self.compiled.diagnostics.iter();
        all.filter(|it| compiler::is_error(it))
    }

    /// Those that are not about storing a variable.
    fn own_errors(&self) -> usize {
        let keeps = |error: &Value| spans(error).any(|span| self.kept_by(span).is_some());
        let is_own = |error: &&Value| !keeps(error) && !self.is_about_storing_a_moved_value(error);
        self.errors().filter(is_own).count()
    }

    pub fn kept_by(&self, span: &Value) -> Option<&String> {
        self.program.kept_at(position(span, "line_start")?)
    }

    fn restored_by(&self, span: &Value) -> Option<&String> {
        self.program.restored_at(position(span, "line_start")?)
    }

    pub fn is_about_storing_a_moved_value(&self, error: &Value) -> bool {
        let stores = |span| self.kept_by(span).or(self.restored_by(span)).is_some();
        error["code"]["code"] == MOVED && primary(error).is_some_and(stores)
    }

    /// The new variables that the compiler will not let outlive the cell.
    fn borrowing(&self) -> Names {
        let is_about_lifetimes = |error: &&Value| {
            (error["code"]["code"].as_str()).is_none_or(|code| LIFETIMES.contains(&code))
        };
        (self.errors().filter(is_about_lifetimes))
            .filter_map(|error| {
                // If the owner is new too, the error is raised at the owner and points to the borrower.
                let keeps = spans(error).filter(|span| self.kept_by(span).is_some());
                let borrower = keeps.min_by_key(|span| span["is_primary"] == true)?;
                self.kept_by(borrower).cloned()
            })
            .collect()
    }

    /// A new variable that is moved is not kept. An earlier one stays ours until the statement
    /// that moves it, so that a failure before then does not lose it.
    fn allow_moves(&self, next: &mut Adjustments) {
        for error in self.errors().filter(|it| it["code"]["code"] == MOVED) {
            let Some(storing) = primary(error) else {
                continue;
            };
            next.unkept.extend(self.kept_by(storing).cloned());
            if let Some(name) = self.restored_by(storing) {
                let uses = spans(error).filter(|span| {
                    (span["label"].as_str()).is_some_and(|label| label.contains("due to use"))
                });
                let statements = uses.filter_map(|span| position(span, "line_start"));
                let first = statements.map(|line| self.program.statement_at(line)).min();
                let is_earlier = |first: &usize| next.moved.get(name).is_none_or(|at| first < at);
                let statement = first.filter(is_earlier).unwrap_or(0);
                next.moved.insert(name.clone(), statement);
            }
        }
    }

    /// rustc may print a stable type by an unstable name: `AtomicUsize` as `Atomic<usize>`.
    fn with_unstable_types(self, attempt: &dyn Fn(Adjustments) -> Result<Self>) -> Result<Self> {
        let feature = |error: &Value| {
            let line = position(primary(error)?, "line_start")?;
            let name = error["message"].as_str()?.split('`').nth(1)?;
            (error["code"]["code"] == UNSTABLE && self.program.loads_at(line)).then(|| name.into())
        };
        let features = Names::from_iter(self.errors().filter_map(feature));
        if features.is_empty() {
            return Ok(self);
        }
        attempt(Adjustments {
            features,
            ..self.adjustments
        })
    }

    /// Where Cotejo's prelude and another glob import offer one name, such as `Series`, the cell
    /// gets the one with which it compiles. If both do, it gets the other import's.
    fn without_clashes(self, attempt: &dyn Fn(Adjustments) -> Result<Self>) -> Result<Self> {
        let diagnostics = self.compiled.diagnostics.iter();
        let clashes = Vec::from_iter(diagnostics.filter_map(|it| self.clash(it)));
        if clashes.is_empty() || self.own_errors() == 0 {
            return Ok(self);
        }
        let mut adjustments = self.adjustments;
        adjustments.imports.extend(clashes);
        let mut best = attempt(adjustments.clone())?;
        for name in adjustments.imports.into_keys() {
            if best.own_errors() > 0 {
                let mut ours = best.adjustments.clone();
                ours.imports.insert(name, PRELUDE.into());
                let tried = attempt(ours)?;
                if tried.own_errors() <= best.own_errors() {
                    best = tried;
                }
            }
        }
        Ok(best)
    }

    /// The ambiguous name, and the module that offers it besides our prelude.
    fn clash(&self, error: &Value) -> Option<(String, String)> {
        let code = error["code"]["code"].as_str()?;
        let message = error["message"]
            .as_str()
            .filter(|_| AMBIGUOUS.contains(&code))?;
        let name = message.split('`').nth(1)?;
        let imports = error["children"].as_array()?.iter().flat_map(spans);
        let mut modules = Vec::from_iter(imports.filter_map(|span| {
            let [start, end] = ["byte_start", "byte_end"].map(|key| position(span, key));
            self.program.source.get(start?..end?)?.strip_suffix("::*")
        }));
        modules.remove(modules.iter().position(|module| *module == PRELUDE)?);
        Some((name.into(), (*modules.first()?).into()))
    }
}

pub fn spans(diagnostic: &Value) -> impl Iterator<Item = &Value> {
    diagnostic["spans"].as_array().into_iter().flatten()
}

fn primary(diagnostic: &Value) -> Option<&Value> {
    spans(diagnostic).find(|span| span["is_primary"] == true)
}

/// A position that a span gives, if the span is in the cell's program.
pub fn position(span: &Value, key: &str) -> Option<usize> {
    let number = span[key].as_u64().filter(|_| span["file_name"] == SOURCE);
    number?.try_into().ok()
}
