//! What the reader skipped, renamed or had to decide.

use super::column::ColumnNotice;
use super::wording::{listed, quoted, reading, set_separator};
use crate::base::{Error, Notice, NoticeKind};

pub(crate) fn code_page(line: u64, word: &str) -> Notice {
    let word = quoted(word);
    reading(text!(
        "The file is not UTF-8, so it was read as Windows-1252. If {word} on line {line} looks wrong, set .encoding() or --encoding.",
        "El archivo no está en UTF-8, así que se leyó como Windows-1252. Si {word}, en la línea {line}, se ve mal, indica .encoding() o --encoding."
    ))
}

pub(crate) fn ambiguous_separator(chosen: char, other: char) -> Notice {
    let option = set_separator(other);
    reading(phrase!(
        "Cells were split at {chosen:?}, but {other:?} fits as well. To use it, set {option}.",
        "Las celdas se separaron por {chosen:?}, pero {other:?} también encaja. Para usarlo, indica {option}.",
        option
    ))
}

pub(crate) fn titles_skipped(header_line: u64, first_row: &[String]) -> Notice {
    let title = quoted(first_row.join(" ").trim());
    reading(text!(
        "The column names were taken from line {header_line}, skipping what is above it ({title}). To choose another line, set .header_line() or --header-line.",
        "Los nombres de las columnas se tomaron de la línea {header_line} y se omitió lo anterior ({title}). Para elegir otra línea, indica .header_line() o --header-line."
    ))
}

pub(crate) fn units_skipped(line: u64) -> Notice {
    reading(text!(
        "Line {line} holds units and no values, so it was skipped.",
        "La línea {line} contiene unidades y ningún valor, así que se omitió."
    ))
}

pub(crate) fn total_skipped(line: u64) -> Notice {
    reading(text!(
        "Line {line} is a row of totals, so it was skipped.",
        "La línea {line} es una fila de totales, así que se omitió."
    ))
}

pub(crate) fn other_sheets(chosen: &str, others: &[String]) -> Notice {
    let (chosen, others) = (quoted(chosen), listed(others));
    reading(text!(
        "Sheet {chosen} was read because it has the most cells. To read another ({others}), set .sheet() or --sheet.",
        "Se leyó la hoja {chosen} porque es la que tiene más celdas. Para leer otra ({others}), indica .sheet() o --sheet."
    ))
}

pub(crate) fn empty_rows(rows: usize) -> Notice {
    reading(text!(
        "Empty rows skipped: {rows}.",
        "Filas vacías omitidas: {rows}."
    ))
}

pub(crate) fn empty_columns(columns: usize) -> Notice {
    reading(text!(
        "Columns skipped because they have no name and no values: {columns}.",
        "Columnas omitidas por no tener nombre ni valores: {columns}."
    ))
}

pub(crate) fn index_left_out(index: usize) -> Notice {
    reading(text!(
        "Column {index} has no name and only identifies the rows, so it was skipped. Give it a name to keep it.",
        "La columna {index} no tiene nombre y solo identifica las filas, así que se omitió. Ponle nombre para conservarla."
    ))
}

pub(crate) fn renamed(index: usize, given: &str, name: &str) -> ColumnNotice {
    let own = quoted(name);
    if given.is_empty() {
        let message = text!(
            "Column {index} has no name, so it is called {own}.",
            "La columna {index} no tiene nombre, así que se llama {own}."
        );
        return ColumnNotice::reading("unnamed", name, message);
    }
    let given = quoted(given);
    let message = text!(
        "Column {index} repeats the name {given}, so it is called {own}.",
        "La columna {index} repite el nombre {given}, así que se llama {own}."
    );
    ColumnNotice::reading("repeated name", name, message)
}

pub(crate) fn header_repeated(line: u64, lines: usize) -> Notice {
    reading(text!(
        "Line {line} repeats the header, so it was skipped (repeated header lines: {lines}).",
        "La línea {line} repite el encabezado, así que se omitió (líneas de encabezado repetidas: {lines})."
    ))
}

pub(crate) fn type_left_out(name: &str) -> ColumnNotice {
    let column = quoted(name);
    let message = text!(
        "Column {column} was left out: it holds lists, records or raw bytes. Give each value a column of its own to use it.",
        "Se omitió la columna {column}: contiene listas, registros o bytes. Para usarla, pon cada valor en su propia columna."
    );
    ColumnNotice::of(
        "type left out",
        name,
        Notice::new(NoticeKind::ColumnLeftOut, message),
    )
}

pub(crate) fn read_without_header(error: &Error) -> Notice {
    let result = text!(
        " For now the columns are called column_1, column_2 and so on.",
        " Por ahora las columnas se llaman column_1, column_2, etc."
    );
    reading(error.message().clone() + result)
}
