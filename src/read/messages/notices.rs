//! What the reader skipped, renamed or had to decide.

use super::errors::{listed, quoted};
use crate::base::{Notice, NoticeKind, Text};
use crate::read::{Mark, Word};

pub(super) fn reading(message: Text) -> Notice {
    Notice::new(NoticeKind::Reading, message)
}

pub(crate) fn code_page(line: u64, word: &str) -> Notice {
    let word = quoted(word);
    reading(text!(
        "The file is not UTF-8, so it was read as Windows-1252. If {word} on line {line} looks wrong, set .encoding() or --encoding.",
        "El archivo no está en UTF-8, así que se leyó como Windows-1252. Si {word}, en la línea {line}, se ve mal, indica .encoding() o --encoding."
    ))
}

pub(crate) fn two_separators(chosen: char, rival: char) -> Notice {
    reading(text!(
        "Cells were cut at {chosen:?}, but {rival:?} fits as well. To use it, set .separator({rival:?}) or --separator.",
        "Las celdas se separaron en {chosen:?}, pero {rival:?} también encaja. Para usarlo, indica .separator({rival:?}) o --separator."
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

pub(crate) fn index_left_out(place: usize) -> Notice {
    reading(text!(
        "Column {place} has no name and only identifies the rows, so it was skipped. Give it a name to keep it.",
        "La columna {place} no tiene nombre y solo identifica las filas, así que se omitió. Ponle nombre para conservarla."
    ))
}

pub(crate) fn renamed(place: usize, given: &str, own: &str) -> Notice {
    let own = quoted(own);
    if given.is_empty() {
        return reading(text!(
            "Column {place} has no name, so it is called {own}.",
            "La columna {place} no tiene nombre, así que se llama {own}."
        ));
    }
    let given = quoted(given);
    reading(text!(
        "Column {place} repeats the name {given}, so it is called {own}.",
        "La columna {place} repite el nombre {given}, así que se llama {own}."
    ))
}

pub(crate) fn type_left_out(name: &str) -> Notice {
    let column = quoted(name);
    let message = text!(
        "Column {column} was left out: it holds lists, records or raw bytes. Give each value a column of its own to use it.",
        "Se omitió la columna {column}: contiene listas, registros o bytes. Para usarla, pon cada valor en su propia columna."
    );
    Notice::new(NoticeKind::ColumnLeftOut, message)
}

pub(crate) fn read_as_seconds(name: &str) -> Notice {
    let column = quoted(name);
    reading(text!(
        "Column {column} holds times or durations, which were read as seconds.",
        "La columna {column} contiene horas o duraciones, que se leyeron como segundos."
    ))
}

/// The remedy for any cell that the reader reinterpreted.
pub(super) fn unless_text(name: &str, message: Text) -> Notice {
    let remedy = text!(
        " To keep the column as it is written, set .text([{name:?}]) or --text.",
        " Para conservar la columna tal como está escrita, indica .text([{name:?}]) o --text."
    );
    reading(message + remedy)
}

pub(crate) fn read_as_number(name: &str, word: &Word, value: f64) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&word.text), word.line);
    let message = text!(
        "Column {column} was read as numbers: {cell} on line {line} is {value}.",
        "La columna {column} se leyó como números: {cell}, en la línea {line}, vale {value}."
    );
    unless_text(name, message)
}

pub(crate) fn read_as_missing(name: &str, words: &[&Word]) -> Notice {
    let (column, spellings) = (quoted(name), listed(words.iter().map(|word| &word.text)));
    let cells: usize = words.iter().map(|word| word.count).sum();
    let message = text!(
        "In column {column}, {spellings} was read as a missing value (cells: {cells}).",
        "En la columna {column}, {spellings} se leyó como valor faltante (celdas: {cells})."
    );
    unless_text(name, message)
}

pub(crate) fn na_kept(name: &str) -> Notice {
    let column = quoted(name);
    reading(text!(
        "In column {column}, \"NA\" was kept as a label. If it means a missing value, set .missing([\"NA\"]) or --missing NA.",
        "En la columna {column}, \"NA\" se conservó como etiqueta. Si significa valor faltante, indica .missing([\"NA\"]) o --missing NA."
    ))
}

pub(crate) fn cases_merged(name: &str, rare: &str, usual: &str) -> Notice {
    let (column, rare, usual) = (quoted(name), quoted(rare), quoted(usual));
    let message = text!(
        "In column {column}, labels that differ only in case are one label: {rare} was read as {usual}.",
        "En la columna {column}, las etiquetas que solo difieren en mayúsculas son una sola: {rare} se leyó como {usual}."
    );
    unless_text(name, message)
}

pub(crate) fn mark_guessed(name: &str, word: &Word, value: f64, mark: Mark) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&word.text), word.line);
    let other = mark.other().symbol();
    reading(text!(
        "In column {column}, {cell} on line {line} was read as {value}. If the decimal mark is {other:?}, set .decimal({other:?}) or --decimal.",
        "En la columna {column}, {cell} (línea {line}) se leyó como {value}. Si el signo decimal es {other:?}, indica .decimal({other:?}) o --decimal."
    ))
}

pub(crate) fn option_does_not_fit(name: &str, option: &str) -> Notice {
    let column = quoted(name);
    reading(text!(
        "Column {column} does not fit the `{option}` that was set, so it was read in the only way that fits.",
        "La columna {column} no encaja con el `{option}` indicado, así que se leyó de la única forma posible."
    ))
}

pub(crate) fn stray_among_numbers(name: &str, word: &Word, cells: usize) -> Notice {
    stray(name, word, cells, text!("numbers", "números"))
}

pub(crate) fn stray_among_dates(name: &str, word: &Word, cells: usize) -> Notice {
    stray(name, word, cells, text!("dates", "fechas"))
}

fn stray(name: &str, word: &Word, cells: usize, values: Text) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&word.text), word.line);
    let (en, es) = (values.en(), values.es());
    reading(text!(
        "Column {column} is mostly {en}, but was read as text because of {cell} on line {line} (cells that do not fit: {cells}). Correct it, or mark it as missing with .missing([{cell}]) or --missing.",
        "La columna {column} tiene sobre todo {es}, pero se leyó como texto a causa de {cell}, en la línea {line} (celdas que no encajan: {cells}). Corrígelo, o márcalo como faltante con .missing([{cell}]) o --missing."
    ))
}
