use crate::base::{Error, ErrorKind, Text};

pub(super) fn explaining() -> Text {
    text!("Finding the reasons", "Buscando las razones")
}

pub(super) fn no_such_row(row: usize, rows: usize) -> Error {
    let message = text!(
        "There is no row {row} to explain: the table has {rows} rows, counted from 0. Choose a lower number.",
        "No existe la fila {row} que quieres explicar: la tabla tiene {rows} filas, contadas desde 0. Elige un número menor."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(super) fn column_not_used(column: &str, used: &[String]) -> Error {
    let some = used[..used.len().min(10)].join(", ");
    let message = text!(
        "The model does not use `{column}`, so that column has no effect. Choose one that it uses, such as: {some}.",
        "El modelo no usa `{column}`, así que esa columna no tiene ningún efecto. Elige una de las que usa, por ejemplo: {some}."
    );
    Error::new(ErrorKind::Column, message)
}
