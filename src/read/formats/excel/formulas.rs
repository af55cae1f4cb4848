//! Formulas with no saved result. Libraries that write workbooks do not compute them.

use std::collections::BTreeMap;

use calamine::{DataRef, XlsxError};

use super::cells::Workbook;
use super::markup::Markup;
use crate::base::Result;
use crate::read::messages;

pub(super) struct Unsaved {
    /// The sheet's column, from 0.
    pub(super) column: u32,
    pub(super) cells: usize,
    /// Whether their results were saved as 0, as XlsxWriter does, and not left empty.
    pub(super) as_zeros: bool,
}

#[derive(Default)]
struct Results {
    empty: usize,
    zeros: usize,
    others: usize,
}

pub(super) fn unsaved(
    workbook: &mut Workbook,
    sheet: &str,
    markup: &Markup,
    file: &str,
) -> Result<Vec<Unsaved>> {
    let damaged = |cause: XlsxError| messages::damaged(file, cause);
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut by_column: BTreeMap<u32, Results> = BTreeMap::new();
    // The values are read already, so a formula that cannot be parsed only ends the search.
    while let Ok(Some(cell)) = cells.next_cell_with_formula_metadata() {
        if cell.formula.is_some() {
            let results = by_column.entry(cell.pos.1).or_default();
            match cell.value {
                DataRef::Empty => results.empty += 1,
                DataRef::Float(0.0) => results.zeros += 1,
                _ => results.others += 1,
            }
        }
    }
    let unsaved = |(column, results): (u32, Results)| {
        let as_zeros = markup.needs_recalculation && results.empty + results.others == 0;
        let cells = if as_zeros {
            results.zeros
        } else {
            results.empty
        };
        (cells > 0).then_some(Unsaved {
            column,
            cells,
            as_zeros,
        })
    };
    Ok(by_column.into_iter().filter_map(unsaved).collect())
}
