//! Errors and notices that several stages share.

use std::fmt::Display;

use crate::base::messages::listed;
use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};

/// A wide table could give one notice thousands of columns.
const MOST_LISTED: usize = 20;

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
        "No column is left to learn from. Add one to the file, or leave fewer out.",
        "No queda ninguna columna de la que aprender. Añade una al archivo o excluye menos columnas."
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

/// Each column comes with a spelling of it that was read as another, and that other.
pub(crate) fn spellings_merged(columns: &[(&str, &(String, String))]) -> Option<Notice> {
    let (_, (spelling, kept)) = columns.first()?;
    let names = quoted(columns.iter().map(|column| column.0));
    let message = text!("In ", "En ")
        + names
        + text!(
            ", values that differ only in case count as one: `{spelling}` is read as `{kept}`.",
            ", los valores que solo difieren en mayúsculas cuentan como uno: `{spelling}` se lee como `{kept}`."
        );
    Some(Notice::new(NoticeKind::Reading, message))
}

/// The items of each cause, in the order in which the causes first occur. One notice tells of each.
pub(crate) fn by_cause<C: PartialEq, T>(
    items: impl IntoIterator<Item = (C, T)>,
) -> Vec<(C, Vec<T>)> {
    let mut causes: Vec<(C, Vec<T>)> = Vec::new();
    for (cause, item) in items {
        match causes.iter_mut().find(|known| known.0 == cause) {
            Some((_, alike)) => alike.push(item),
            None => causes.push((cause, vec![item])),
        }
    }
    causes
}

/// "a, b and c", with only a count of those past the first twenty.
pub(crate) fn abridged(items: impl IntoIterator<Item = impl Into<Text>>) -> Text {
    let mut items: Vec<Text> = items.into_iter().map(Into::into).collect();
    if items.len() > MOST_LISTED + 1 {
        let more = items.drain(MOST_LISTED..).count();
        items.push(text!("{more} more", "{more} más"));
    }
    listed(items)
}

/// "`a`, `b` and `c`".
pub(crate) fn quoted(names: impl IntoIterator<Item = impl Display>) -> Text {
    abridged(names.into_iter().map(|name| format!("`{name}`")))
}

/// A flag with its values, which a shell passes on unchanged.
pub(crate) fn flag(name: &str, values: impl IntoIterator<Item = impl Display>) -> String {
    let values = Vec::from_iter(values.into_iter().map(|value| value.to_string()));
    if values.len() > MOST_LISTED + 1 {
        return format!("--{name}");
    }
    let values = values.join(",");
    let join = if values.starts_with('-') { '=' } else { ' ' };
    match (values.chars()).all(|letter| letter.is_alphanumeric() || "_.,=-".contains(letter)) {
        true => format!("--{name}{join}{values}"),
        false => format!("--{name}{join}'{}'", values.replace('\'', r"'\''")),
    }
}

/// Never "0%" for something that happens.
pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", (100.0 * share).max(0.1))
}
