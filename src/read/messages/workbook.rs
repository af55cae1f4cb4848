//! Notices about what a workbook shows differently from what it stores.

use super::column::ColumnNotice;
use super::wording::{quoted, reading};
use crate::base::Notice;

pub(crate) fn hidden_rows(rows: usize, first_line: u64) -> Notice {
    reading(text!(
        "Rows that are hidden in the sheet, by a filter or by hand, were read like the others: {rows}. The first is line {first_line}. To leave them out, copy the visible rows to a new workbook and load that.",
        "Las filas ocultas de la hoja, por un filtro o a mano, se leyeron como las demás: {rows}. La primera es la línea {first_line}. Para excluirlas, copia las filas visibles a un libro nuevo y carga ese libro."
    ))
}

/// With `as_zeros`, the program that wrote the workbook saved 0 in place of each result.
pub(crate) fn unsaved_formulas(name: &str, cells: usize, as_zeros: bool) -> ColumnNotice {
    let column = quoted(name);
    let value = match as_zeros {
        true => text!("0", "0"),
        false => text!("missing values", "valores faltantes"),
    };
    let message = phrase!(
        "Column {column} holds formulas with no saved result, which were read as {value} (cells: {cells}). Open the workbook in a spreadsheet program, recalculate it and save it.",
        "La columna {column} contiene fórmulas sin resultado guardado, que se leyeron como {value} (celdas: {cells}). Abre el libro en un programa de hojas de cálculo, recalcúlalo y guárdalo.",
        value
    );
    ColumnNotice::reading("unsaved formulas", name, message).about_file()
}
