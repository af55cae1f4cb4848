//! Keeps a check from passing on a value that the student's cell no longer gives.
//!
//! A variable or a function outlives the cell that defined it. So the last right answer is still
//! there after its cell was edited into one that does not compile.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::plan::Names;

/// What the front end says of the cell that it sends. A console says nothing.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Origin {
    id: Option<String>,
    is_solution: bool,
    /// The cells that were deleted since the last one ran.
    deleted: Vec<String>,
}

/// Why a definition is not the student's present answer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Stale {
    Failed,
    Removed,
    Solution,
}

struct Definition {
    cell: Option<String>,
    stale: Option<Stale>,
}

#[derive(Default)]
pub struct Answers {
    definitions: BTreeMap<String, Definition>,
    latest: Names,
}

impl Answers {
    pub fn note_deletions(&mut self, origin: &Origin) {
        for cell in &origin.deleted {
            self.outdate_cell(cell, Stale::Removed);
        }
    }

    /// The first of the names that a check must not judge.
    pub fn stale(&self, names: Names) -> Option<(String, Stale)> {
        names.into_iter().find_map(|name| {
            let why = self.definitions.get(&name)?.stale?;
            Some((name, why))
        })
    }

    pub fn note_success(&mut self, origin: &Origin, defined: Names) {
        if let Some(cell) = &origin.id {
            self.outdate_cell(cell, Stale::Removed);
        }
        for name in &defined {
            let definition = Definition {
                cell: origin.id.clone(),
                stale: origin.is_solution.then_some(Stale::Solution),
            };
            self.definitions.insert(name.clone(), definition);
        }
        if !defined.is_empty() {
            self.latest = defined;
        }
    }

    pub fn note_failure(&mut self, origin: &Origin, mut attempted: Names) {
        match &origin.id {
            Some(cell) => self.outdate_cell(cell, Stale::Failed),
            // With nothing to go by, it is taken for an edit of the last cell that defined a name.
            None if attempted.is_empty() => attempted.clone_from(&self.latest),
            None => {}
        }
        for name in attempted {
            (self.definitions.entry(name)).and_modify(|it| it.stale = Some(Stale::Failed));
        }
    }

    fn outdate_cell(&mut self, cell: &str, why: Stale) {
        for definition in self.definitions.values_mut() {
            if definition.cell.as_deref() == Some(cell) {
                definition.stale = Some(why);
            }
        }
    }
}
