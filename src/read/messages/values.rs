//! What the reader made of values that are not plain numbers or dates.

use super::wording::{listed, quoted, reading, unless_text};
use crate::base::{Error, Notice};
use crate::read::token::Token;

pub(crate) fn read_as_month(name: &str, token: &Token, date: &str) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&token.text), token.line);
    let message = text!(
        "Column {column} was read as dates: {cell} on line {line} is {date}.",
        "La columna {column} se leyó como fechas: {cell}, en la línea {line}, es {date}."
    );
    unless_text(name, message)
}

pub(crate) fn invalid_as_missing(name: &str, first: &Token, cells: usize) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&first.text), first.line);
    let message = text!(
        "In column {column}, {cell} on line {line} is unlike the other values, so it was read as missing (cells that do not fit: {cells}).",
        "En la columna {column}, {cell} (línea {line}) no es como los demás valores, así que se leyó como valor faltante (celdas que no encajan: {cells})."
    );
    unless_text(name, message)
}

pub(crate) fn mixed_units(name: &str, usual: &Token, other: &Token) -> Notice {
    let (column, first, second) = (quoted(name), quoted(&usual.text), quoted(&other.text));
    let (first_line, second_line) = (usual.line, other.line);
    reading(text!(
        "Column {column} mixes units, so it was read as text: {first} on line {first_line}, but {second} on line {second_line}. Convert it to one unit to use it as numbers.",
        "La columna {column} mezcla unidades, así que se leyó como texto: {first} en la línea {first_line}, pero {second} en la {second_line}. Conviértela a una sola unidad para usarla como números."
    ))
}

pub(crate) fn infinite(name: &str, cells: usize) -> Notice {
    let column = quoted(name);
    reading(text!(
        "In column {column}, an infinite value (inf) was read as missing (cells: {cells}).",
        "En la columna {column}, un valor infinito (inf) se leyó como valor faltante (celdas: {cells})."
    ))
}

pub(crate) fn left_as_text(name: &str, error: &Error) -> Notice {
    let column = quoted(name);
    let lead = text!(
        "Column {column} stays text for now: only a trained model can use it, by reading it as in training. ",
        "La columna {column} queda como texto por ahora: solo puede usarla un modelo ya entrenado, que la lee como en el entrenamiento. "
    );
    reading(lead + error.message())
}

pub(crate) fn read_as_seconds(name: &str) -> Notice {
    let column = quoted(name);
    reading(text!(
        "Column {column} holds times or durations, which were read as seconds.",
        "La columna {column} contiene horas o duraciones, que se leyeron como segundos."
    ))
}

pub(crate) fn read_as_number(name: &str, token: &Token, value: f64) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&token.text), token.line);
    let message = text!(
        "Column {column} was read as numbers: {cell} on line {line} is {value}.",
        "La columna {column} se leyó como números: {cell}, en la línea {line}, vale {value}."
    );
    unless_text(name, message)
}

pub(crate) fn read_as_missing(name: &str, tokens: &[&Token]) -> Notice {
    let (column, spellings) = (quoted(name), listed(tokens.iter().map(|token| &token.text)));
    let cells: usize = tokens.iter().map(|token| token.count).sum();
    let message = text!(
        "In column {column}, {spellings} was read as a missing value (cells: {cells}).",
        "En la columna {column}, {spellings} se leyó como valor faltante (celdas: {cells})."
    );
    unless_text(name, message)
}

pub(crate) fn na_kept(name: &str) -> Notice {
    let column = quoted(name);
    reading(text!(
        "In column {column}, \"NA\" was kept as a category. If it means a missing value, set .missing([\"NA\"]) or --missing NA.",
        "En la columna {column}, \"NA\" se conservó como categoría. Si significa valor faltante, indica .missing([\"NA\"]) o --missing NA."
    ))
}

pub(crate) fn cases_merged(name: &str, rare: &str, usual: &str) -> Notice {
    let (column, rare, usual) = (quoted(name), quoted(rare), quoted(usual));
    let message = text!(
        "In column {column}, categories that differ only in case were merged: {rare} was read as {usual}.",
        "En la columna {column}, se unieron las categorías que solo difieren en mayúsculas y minúsculas: {rare} se leyó como {usual}."
    );
    unless_text(name, message)
}

pub(crate) fn mark_guessed(name: &str, token: &Token, value: f64, other: char) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&token.text), token.line);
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

pub(crate) fn mostly_values(name: &str, token: &Token, cells: usize, dates: bool) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&token.text), token.line);
    let (en, es) = match dates {
        true => ("dates", "fechas"),
        false => ("numbers", "números"),
    };
    reading(text!(
        "Column {column} is mostly {en}, but was read as text because of {cell} on line {line} (cells that do not fit: {cells}). Correct it, or mark it as missing with .missing([{cell}]) or --missing.",
        "La columna {column} tiene sobre todo {es}, pero se leyó como texto a causa de {cell}, en la línea {line} (celdas que no encajan: {cells}). Corrígelo, o márcalo como valor faltante con .missing([{cell}]) o --missing."
    ))
}
