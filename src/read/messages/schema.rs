//! Messages about new rows that differ from the training file. A token's `line` is its data row.

use super::wording::{malformed, quoted, reading};
use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};
use crate::read::token::Token;

pub(crate) fn not_as_trained(name: &str, values: Text, token: &Token) -> Error {
    let (cell, row) = (quoted(&token.text), token.line);
    let message = phrase!(
        "Column `{name}` held {values} in training, but data row {row} has {cell}. Correct that value, or mark it as missing with .missing([{cell}]) or --missing.",
        "La columna `{name}` contenía {values} en el entrenamiento, pero la fila de datos {row} tiene {cell}. Corrige ese valor o márcalo como faltante con .missing([{cell}]) o --missing.",
        values
    );
    Error::new(ErrorKind::Data, message).in_column(name)
}

pub(crate) fn order_unknown(name: &str, token: &Token) -> Error {
    let (cell, row) = (quoted(&token.text), token.line);
    malformed(text!(
        "The date {cell} (column `{name}`, data row {row}) may start with the day or the month, and the training file does not show which. Load the file with .day_first(true) or .day_first(false), or --day-first or --month-first.",
        "La fecha {cell} (columna `{name}`, fila de datos {row}) puede empezar por el día o por el mes, y el archivo de entrenamiento no lo aclara. Carga el archivo con .day_first(true) o .day_first(false), o bien --day-first o --month-first."
    ))
    .in_column(name)
}

pub(crate) fn other_convention(name: &str, token: &Token, value: &str, dates: bool) -> Notice {
    let (cell, row) = (quoted(&token.text), token.line);
    let option = match dates {
        true => text!(
            ".day_first(), --day-first or --month-first",
            ".day_first(), --day-first o --month-first"
        ),
        false => text!(".decimal() or --decimal", ".decimal() o --decimal"),
    };
    reading(phrase!(
        "Column `{name}` is not written as in the training file, so its own format was used: {cell} in data row {row} is {value}. If that is wrong, correct the file or set {option}.",
        "La columna `{name}` no está escrita como en el archivo de entrenamiento, así que se usó su propio formato: {cell}, en la fila de datos {row}, es {value}. Si no es así, corrige el archivo o indica {option}.",
        option
    ))
}

pub(crate) fn other_unit(name: &str, token: &Token, cells: usize, trained: Option<&str>) -> Notice {
    let (cell, row) = (quoted(&token.text), token.line);
    let before = match trained.map(quoted) {
        Some(unit) => text!("was in {unit}", "estaba en {unit}"),
        None => text!("had no unit", "no tenía unidad"),
    };
    reading(phrase!(
        "Column `{name}` {before} in training, but data row {row} has {cell} (cells in another unit: {cells}). Nothing was converted: unless the units are the same, convert those values and predict again.",
        "La columna `{name}` {before} en el entrenamiento, pero la fila de datos {row} tiene {cell} (celdas en otra unidad: {cells}). No se convirtió nada: si las unidades no equivalen, convierte esos valores y vuelve a predecir.",
        before
    ))
}

pub(crate) fn new_invalid_values(name: &str, first: &Token, cells: usize) -> Notice {
    let (cell, row) = (quoted(&first.text), first.line);
    reading(text!(
        "In column `{name}`, {cell} in data row {row} is unlike the training values, so it was read as missing (cells that do not fit: {cells}).",
        "En la columna `{name}`, {cell} (fila de datos {row}) no es como los valores del entrenamiento, así que se leyó como valor faltante (celdas que no encajan: {cells})."
    ))
}

pub(crate) fn now_in_utc(name: &str) -> Notice {
    reading(text!(
        "Column `{name}` had local times in training, but these are in UTC. If the hour matters, write them with their local offset.",
        "La columna `{name}` tenía horas locales en el entrenamiento, pero estas están en UTC. Si la hora importa, escríbelas con su desfase local."
    ))
}

pub(crate) fn found_by_position(first_line_is_a_row: bool, absent: Option<&str>) -> Notice {
    let mut message = text!(
        "The training file had no header, so the columns were matched by position.",
        "El archivo de entrenamiento no tenía encabezado, así que las columnas se emparejaron por su posición."
    );
    if first_line_is_a_row {
        message = message
            + text!(
                " Line 1 was read as data.",
                " La línea 1 se leyó como datos."
            );
    }
    if let Some(target) = absent {
        message = message
            + text!(
                " This file has one column less, which was taken to be the target, `{target}`.",
                " Este archivo tiene una columna menos, que se supuso que es la variable objetivo, `{target}`."
            );
    }
    reading(message)
}

pub(crate) fn out_of_range(name: &str, rows: usize, first: usize, shown: &[String; 3]) -> Notice {
    let [value, low, high] = shown;
    let message = text!(
        "Rows whose `{name}` is far outside its range in the training table, {low} to {high}: {rows}. Data row {first} has {value}. Check the unit and how it is written, since the model saw nothing like it.",
        "Filas con `{name}` muy lejos de su rango en la tabla de entrenamiento, de {low} a {high}: {rows}. La fila de datos {first} tiene {value}. Revisa la unidad y cómo está escrito, pues el modelo no vio nada parecido."
    );
    Notice::new(NoticeKind::OutOfRange, message)
}

pub(crate) fn rows_without_prediction(rows: usize) -> Notice {
    let message = text!(
        "Empty rows get no prediction ({rows}), so the output does not line up with the file row by row. To match them, carry an identifier along with .keep() or --keep.",
        "Las filas vacías no reciben predicción ({rows}), así que la salida no coincide fila por fila con el archivo. Para emparejarlas, conserva un identificador con .keep() o --keep."
    );
    Notice::new(NoticeKind::RowsLeftOut, message)
}
