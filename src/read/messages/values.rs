//! What the reader made of values that are not plain numbers or dates.

use super::errors::quoted;
use super::notices::{reading, unless_text};
use crate::base::{Error, Notice};
use crate::read::Word;

pub(crate) fn read_as_month(name: &str, word: &Word, date: &str) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&word.text), word.line);
    let message = text!(
        "Column {column} was read as dates: {cell} on line {line} is {date}.",
        "La columna {column} se leyó como fechas: {cell}, en la línea {line}, es {date}."
    );
    unless_text(name, message)
}

pub(crate) fn strays_as_gaps(name: &str, first: &Word, cells: usize) -> Notice {
    let (column, cell, line) = (quoted(name), quoted(&first.text), first.line);
    let message = text!(
        "In column {column}, {cell} on line {line} is unlike the other values, so it was read as missing (cells that do not fit: {cells}).",
        "En la columna {column}, {cell} (línea {line}) no es como los demás valores, así que se leyó como faltante (celdas que no encajan: {cells})."
    );
    unless_text(name, message)
}

pub(crate) fn mixed_units(name: &str, usual: &Word, other: &Word) -> Notice {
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
        "En la columna {column}, un valor infinito (inf) se leyó como faltante (celdas: {cells})."
    ))
}

pub(crate) fn left_in_doubt(name: &str, doubt: &Error) -> Notice {
    let column = quoted(name);
    let lead = text!(
        "Column {column} stays text for now: only a trained model can use it, by reading it as in training. ",
        "La columna {column} queda como texto por ahora: solo puede usarla un modelo ya entrenado, que la lee como en el entrenamiento. "
    );
    reading(lead + doubt.message())
}

pub(crate) fn read_without_header(doubt: &Error) -> Notice {
    let result = text!(
        " For now the columns are called column_1, column_2 and so on.",
        " Por ahora las columnas se llaman column_1, column_2, etc."
    );
    reading(doubt.message().clone() + result)
}
