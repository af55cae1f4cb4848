//! Messages about new rows that differ from the training file. A token's `line` is its data row.

use super::column::ColumnNotice;
use super::wording::{malformed, offer_missing, quoted, reading};
use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};
use crate::read::token::{Token, cells_of};

pub(crate) fn not_as_trained(name: &str, values: Text, invalid: &[&Token]) -> Error {
    let (cell, row, cells) = (quoted(&invalid[0].text), invalid[0].line, cells_of(invalid));
    let message = phrase!(
        "Column `{name}` held {values} in training, but data row {row} has {cell} (cells that do not fit: {cells}). Correct those cells.",
        "La columna `{name}` contenía {values} en el entrenamiento, pero la fila de datos {row} tiene {cell} (celdas que no encajan: {cells}). Corrige esas celdas.",
        values
    );
    Error::new(ErrorKind::Data, message + offer_missing(invalid)).in_column(name)
}

pub(crate) fn yes_no_matched(name: &str, written: &str, trained: &str) -> ColumnNotice {
    let (written, trained) = (quoted(written), quoted(trained));
    let message = text!(
        "Column `{name}` spells yes and no differently from the training file, so {written} was read as {trained}.",
        "La columna `{name}` escribe el sí y el no de otra forma que el archivo de entrenamiento, así que {written} se leyó como {trained}."
    );
    ColumnNotice::reading("yes and no matched", name, message)
}

pub(crate) fn order_unknown(name: &str, token: &Token) -> Error {
    let (cell, row) = (quoted(&token.text), token.line);
    malformed(text!(
        "The date {cell} (column `{name}`, data row {row}) may start with the day or the month, and the training file does not show which. Load the file with .day_first(true) or .day_first(false), or --day-first or --month-first.",
        "La fecha {cell} (columna `{name}`, fila de datos {row}) puede empezar por el día o por el mes, y el archivo de entrenamiento no lo aclara. Carga el archivo con .day_first(true) o .day_first(false), o bien --day-first o --month-first."
    ))
    .in_column(name)
}

/// `option` sets the other convention, when the column fits both.
pub(crate) fn other_convention(
    name: &str,
    token: &Token,
    value: &str,
    option: Option<Text>,
) -> ColumnNotice {
    let (cell, row) = (quoted(&token.text), token.line);
    let remedy = match option {
        Some(option) => text!("set ", "indica ") + option,
        None => text!("correct the file", "corrige el archivo"),
    };
    let message = phrase!(
        "Column `{name}` is not written as in the training file, so its own format was used: {cell} in data row {row} is {value}. If that is wrong, {remedy}.",
        "La columna `{name}` no está escrita como en el archivo de entrenamiento, así que se usó su propio formato: {cell}, en la fila de datos {row}, es {value}. Si no es así, {remedy}.",
        remedy
    );
    ColumnNotice::reading("other convention", name, message)
}

pub(crate) fn other_unit(
    name: &str,
    token: &Token,
    cells: usize,
    trained: Option<&str>,
) -> ColumnNotice {
    let (cell, row) = (quoted(&token.text), token.line);
    let before = match trained.map(quoted) {
        Some(unit) => text!("was in {unit}", "estaba en {unit}"),
        None => text!("had no unit", "no tenía unidad"),
    };
    let column = name.to_owned();
    let message = move |cells: usize| {
        phrase!(
            "Column `{column}` {before} in training, but data row {row} has {cell} (cells in another unit: {cells}). Nothing was converted: unless the units are the same, convert those values and predict again.",
            "La columna `{column}` {before} en el entrenamiento, pero la fila de datos {row} tiene {cell} (celdas en otra unidad: {cells}). No se convirtió nada: si las unidades no equivalen, convierte esos valores y vuelve a predecir.",
            before
        )
    };
    ColumnNotice::counting("other unit", name, cells, message)
}

pub(crate) fn new_invalid_values(name: &str, first: &Token, cells: usize) -> ColumnNotice {
    let (cell, row) = (quoted(&first.text), first.line);
    let column = name.to_owned();
    let message = move |cells: usize| {
        text!(
            "In column `{column}`, {cell} in data row {row} is unlike the training values, so it was read as missing (cells that do not fit: {cells}).",
            "En la columna `{column}`, {cell} (fila de datos {row}) no es como los valores del entrenamiento, así que se leyó como valor faltante (celdas que no encajan: {cells})."
        )
    };
    ColumnNotice::counting("new invalid values", name, cells, message)
}

pub(crate) fn now_in_utc(name: &str) -> ColumnNotice {
    let message = text!(
        "Column `{name}` had local times in training, but these are in UTC. If the hour matters, write them with their local offset.",
        "La columna `{name}` tenía horas locales en el entrenamiento, pero estas están en UTC. Si la hora importa, escríbelas con su desfase local."
    );
    ColumnNotice::reading("now in utc", name, message)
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

pub(crate) fn extrapolated(
    name: &str,
    rows: usize,
    first: usize,
    shown: &[String; 3],
) -> ColumnNotice {
    let [value, low, high] = shown;
    let message = text!(
        "Rows whose `{name}` lies outside its range in the training table, {low} to {high}: {rows}. Data row {first} has {value}. The model must extrapolate there, so neither its prediction nor its interval can be trusted. Train it on rows that cover such values.",
        "Filas con `{name}` fuera de su rango en la tabla de entrenamiento, de {low} a {high}: {rows}. La fila de datos {first} tiene {value}. Ahí el modelo tiene que extrapolar, así que ni su predicción ni su intervalo son de fiar. Entrénalo con filas que abarquen esos valores."
    );
    ColumnNotice::of(
        "extrapolated",
        name,
        Notice::new(NoticeKind::OutOfRange, message),
    )
}

pub(crate) fn out_of_range(
    name: &str,
    rows: usize,
    first: usize,
    shown: &[String; 3],
) -> ColumnNotice {
    let [value, low, high] = shown;
    let message = text!(
        "Rows whose `{name}` is far outside its range in the training table, {low} to {high}: {rows}. Data row {first} has {value}. Check the unit and how it is written, since the model saw nothing like it.",
        "Filas con `{name}` muy lejos de su rango en la tabla de entrenamiento, de {low} a {high}: {rows}. La fila de datos {first} tiene {value}. Revisa la unidad y cómo está escrito, pues el modelo no vio nada parecido."
    );
    ColumnNotice::of(
        "out of range",
        name,
        Notice::new(NoticeKind::OutOfRange, message),
    )
}

pub(crate) fn rows_without_prediction(rows: usize) -> Notice {
    let message = text!(
        "Empty rows get no prediction ({rows}), so the output does not line up with the file row by row. To match them, copy an identifier to the output with .keep() on the predictions, or --keep in `cotejo predict`.",
        "Las filas vacías no reciben predicción ({rows}), así que la salida no coincide fila por fila con el archivo. Para emparejarlas, copia un identificador a la salida con .keep() en las predicciones, o con --keep en `cotejo predict`."
    );
    Notice::new(NoticeKind::RowsLeftOut, message)
}

pub(crate) fn too_many_rows_to_predict(table: &str, rows: usize) -> Error {
    let message = text!(
        "{table} has {rows} rows, which is too many for a model with so many features. Split it into smaller files, and predict each one.",
        "{table} tiene {rows} filas, demasiadas para un modelo con tantas variables. Divídelo en archivos más pequeños y predice cada uno."
    );
    Error::new(ErrorKind::Limit, message)
}
