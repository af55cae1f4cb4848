//! Errors and notices that several stages share.

use std::fmt::Display;

use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};

/// A wide table could give thousands of notices of one kind.
const MOST_OF_A_KIND: usize = 20;

pub(crate) fn data_error(message: Text) -> Error {
    Error::new(ErrorKind::Data, message)
}

pub(crate) fn no_rows() -> Error {
    data_error(text!(
        "The table has no rows. Give one with at least two rows of each class.",
        "La tabla no tiene filas. Usa una con al menos dos filas de cada clase."
    ))
}

pub(crate) fn no_features(left_out: &[Notice]) -> Error {
    let cause = text!(
        "No column is left to learn from. Add one, or name the columns with `features` (--features).",
        "No queda ninguna columna de la que aprender. Añade una o indica las columnas con `features` (--features)."
    );
    let reasons = left_out.iter().take(3);
    data_error(reasons.fold(cause, |text, why| text + " " + why.message()))
}

pub(crate) fn not_a_number(column: &str, row: usize, value: impl Display) -> Error {
    data_error(text!(
        "Column `{column}` must hold finite numbers, but data row {row} has `{value}`. Correct that value or leave it empty.",
        "La columna `{column}` debe contener números finitos, pero la fila de datos {row} tiene `{value}`. Corrige ese valor o déjalo vacío."
    ))
    .in_column(column)
}

pub(crate) fn missing_value(column: &str, row: usize) -> Error {
    data_error(text!(
        "Column `{column}` has a missing value in data row {row}. Enter the value, or use `prep`, which handles missing values.",
        "La columna `{column}` tiene un valor faltante en la fila de datos {row}. Complétalo o usa `prep`, que se ocupa de los valores faltantes."
    ))
    .in_column(column)
}

pub(crate) fn not_a_feature(column: &str) -> Error {
    let message = text!(
        "`{column}` is not among the features. Assemble it with the others, or use `Prep`.",
        "`{column}` no está entre las variables. Inclúyela al ensamblarlas o usa `Prep`."
    );
    Error::new(ErrorKind::Column, message).in_column(column)
}

pub(super) fn spellings_merged(column: &str, spelling: &str, kept: &str) -> Notice {
    let message = text!(
        "In `{column}`, values that differ only in case count as one: `{spelling}` is read as `{kept}`.",
        "En `{column}`, los valores que solo difieren en mayúsculas cuentan como uno: `{spelling}` se lee como `{kept}`."
    );
    Notice::new(NoticeKind::Reading, message)
}

/// The first notices of each kind, and a count of the others.
pub(crate) fn abridged(notices: impl IntoIterator<Item = Notice>) -> Vec<Notice> {
    let mut kinds: Vec<Vec<Notice>> = Vec::new();
    for notice in notices {
        match kinds.iter_mut().find(|all| all[0].kind() == notice.kind()) {
            Some(alike) => alike.push(notice),
            None => kinds.push(vec![notice]),
        }
    }
    let too_many = |all: &&mut Vec<Notice>| all.len() > MOST_OF_A_KIND + 1;
    for alike in kinds.iter_mut().filter(too_many) {
        let more = alike.drain(MOST_OF_A_KIND..).count();
        let message = text!(
            "{more} more columns have a notice like those above.",
            "Otras {more} columnas tienen un aviso como los anteriores."
        );
        alike.push(Notice::new(alike[0].kind(), message));
    }
    kinds.concat()
}

/// Never "0%" for something that happens.
pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", (100.0 * share).max(0.1))
}
