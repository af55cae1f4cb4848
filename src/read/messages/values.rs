//! What the reader made of values that are not plain numbers or dates.

use super::column::ColumnNotice;
use super::wording::{listed, offer_missing, quoted, set_decimal};
use crate::base::Error;
use crate::read::token::{Token, cells_of};

pub(crate) fn read_as_month(name: &str, token: &Token, date: &str) -> ColumnNotice {
    let (column, cell, line) = (quoted(name), quoted(&token.text), token.line);
    let message = text!(
        "Column {column} was read as dates: {cell} on line {line} is {date}.",
        "La columna {column} se leyó como fechas: {cell}, en la línea {line}, es {date}."
    );
    ColumnNotice::reading("read as month", name, message).unless_text()
}

pub(crate) fn invalid_as_missing(name: &str, first: &Token, cells: usize) -> ColumnNotice {
    let (column, cell, line) = (quoted(name), quoted(&first.text), first.line);
    let message = text!(
        "In column {column}, {cell} on line {line} is unlike the other values, so it was read as missing (cells that do not fit: {cells}).",
        "En la columna {column}, {cell} (línea {line}) no es como los demás valores, así que se leyó como valor faltante (celdas que no encajan: {cells})."
    );
    ColumnNotice::reading("invalid as missing", name, message).unless_text()
}

pub(crate) fn mixed_units(name: &str, usual: &Token, other: &Token) -> ColumnNotice {
    let (column, first, second) = (quoted(name), quoted(&usual.text), quoted(&other.text));
    let (first_line, second_line) = (usual.line, other.line);
    let message = text!(
        "Column {column} mixes units, so it was read as text: {first} on line {first_line}, but {second} on line {second_line}. Convert it to one unit to use it as numbers.",
        "La columna {column} mezcla unidades, así que se leyó como texto: {first} en la línea {first_line}, pero {second} en la {second_line}. Conviértela a una sola unidad para usarla como números."
    );
    ColumnNotice::reading("mixed units", name, message)
}

pub(crate) fn infinite(name: &str, cells: usize) -> ColumnNotice {
    let column = quoted(name);
    let message = move |cells: usize| {
        text!(
            "In column {column}, an infinite value (inf) was read as missing (cells: {cells}).",
            "En la columna {column}, un valor infinito (inf) se leyó como valor faltante (celdas: {cells})."
        )
    };
    ColumnNotice::counting("infinite", name, cells, message)
}

pub(crate) fn left_as_text(name: &str, error: &Error) -> ColumnNotice {
    let column = quoted(name);
    let lead = text!(
        "Column {column} stays text for now: only a trained model can use it, by reading it as in training. ",
        "La columna {column} queda como texto por ahora: solo puede usarla un modelo ya entrenado, que la lee como en el entrenamiento. "
    );
    let message = lead + error.message();
    ColumnNotice::reading("left as text", name, message)
}

pub(crate) fn read_as_seconds(name: &str) -> ColumnNotice {
    let column = quoted(name);
    let message = text!(
        "Column {column} holds times or durations, which were read as seconds.",
        "La columna {column} contiene horas o duraciones, que se leyeron como segundos."
    );
    ColumnNotice::reading("read as seconds", name, message)
}

pub(crate) fn read_as_number(name: &str, token: &Token, value: f64) -> ColumnNotice {
    let (column, cell, line) = (quoted(name), quoted(&token.text), token.line);
    let message = text!(
        "Column {column} was read as numbers: {cell} on line {line} is {value}.",
        "La columna {column} se leyó como números: {cell}, en la línea {line}, vale {value}."
    );
    ColumnNotice::reading("read as number", name, message).unless_text()
}

pub(crate) fn read_as_missing(name: &str, tokens: &[&Token]) -> ColumnNotice {
    let (column, spellings) = (quoted(name), listed(tokens.iter().map(|token| &token.text)));
    let cells = cells_of(tokens);
    let message = move |cells: usize| {
        text!(
            "In column {column}, {spellings} was read as a missing value (cells: {cells}).",
            "En la columna {column}, {spellings} se leyó como valor faltante (celdas: {cells})."
        )
    };
    ColumnNotice::counting("read as missing", name, cells, message).unless_text()
}

pub(crate) fn na_kept(name: &str) -> ColumnNotice {
    let column = quoted(name);
    let message = text!(
        "In column {column}, \"NA\" was kept as a category. If it means a missing value, set .missing([\"NA\"]) or --missing NA.",
        "En la columna {column}, \"NA\" se conservó como categoría. Si significa valor faltante, indica .missing([\"NA\"]) o --missing NA."
    );
    ColumnNotice::reading("na kept", name, message)
}

pub(crate) fn cases_merged(name: &str, rare: &str, usual: &str) -> ColumnNotice {
    let (column, rare, usual) = (quoted(name), quoted(rare), quoted(usual));
    let message = text!(
        "In column {column}, categories that differ only in case were merged: {rare} was read as {usual}.",
        "En la columna {column}, se unieron las categorías que solo difieren en mayúsculas y minúsculas: {rare} se leyó como {usual}."
    );
    // `--text` would not help, because models ignore case too.
    ColumnNotice::reading("cases merged", name, message)
}

pub(crate) fn mark_guessed(name: &str, token: &Token, value: f64, other: char) -> ColumnNotice {
    let (column, cell, line) = (quoted(name), quoted(&token.text), token.line);
    let option = set_decimal(other);
    let message = phrase!(
        "In column {column}, {cell} on line {line} was read as {value}. If the decimal mark is {other:?}, set {option}.",
        "En la columna {column}, {cell} (línea {line}) se leyó como {value}. Si el signo decimal es {other:?}, indica {option}.",
        option
    );
    ColumnNotice::reading("mark guessed", name, message)
}

pub(crate) fn option_does_not_fit(name: &str, option: &str) -> ColumnNotice {
    let column = quoted(name);
    let message = text!(
        "Column {column} does not fit the `{option}` that was set, so it was read in the only way that fits.",
        "La columna {column} no encaja con el `{option}` indicado, así que se leyó de la única forma posible."
    );
    ColumnNotice::reading("option does not fit", name, message)
}

pub(crate) fn mostly_values(name: &str, invalid: &[&Token], dates: bool) -> ColumnNotice {
    let (token, cells) = (invalid[0], cells_of(invalid));
    let (column, cell, line) = (quoted(name), quoted(&token.text), token.line);
    let (en, es) = match dates {
        true => ("dates", "fechas"),
        false => ("numbers", "números"),
    };
    let message = text!(
        "Column {column} is mostly {en}, but was read as text because of {cell} on line {line} (cells that do not fit: {cells}). Correct those cells.",
        "La columna {column} tiene sobre todo {es}, pero se leyó como texto a causa de {cell}, en la línea {line} (celdas que no encajan: {cells}). Corrige esas celdas."
    );
    ColumnNotice::reading("mostly values", name, message)
        .with_training_remedy(offer_missing(invalid))
}

pub(crate) fn read_as_time(name: &str, token: &Token, seconds: f64) -> ColumnNotice {
    let (column, cell, line) = (quoted(name), quoted(&token.text), token.line);
    let message = text!(
        "Column {column} holds times or durations, which were read as seconds: {cell} on line {line} is {seconds}.",
        "La columna {column} contiene horas o duraciones, que se leyeron como segundos: {cell}, en la línea {line}, vale {seconds}."
    );
    ColumnNotice::reading("read as time", name, message).unless_text()
}

pub(crate) fn spacing_merged(name: &str, other: &str, usual: &str) -> ColumnNotice {
    let (column, usual) = (quoted(name), quoted(usual));
    // The escapes show the difference, which is otherwise invisible.
    let other = quoted(&other.escape_debug().to_string());
    let message = text!(
        "In column {column}, categories that differ only in spaces, invisible characters or character width were merged: {other} was read as {usual}.",
        "En la columna {column}, se unieron las categorías que solo difieren en espacios, caracteres invisibles o ancho de los caracteres: {other} se leyó como {usual}."
    );
    ColumnNotice::reading("spacing merged", name, message).unless_text()
}

pub(crate) fn swapped_dates(name: &str, converted: &Token, text: &Token) -> ColumnNotice {
    let (column, date, cell) = (quoted(name), quoted(&converted.text), quoted(&text.text));
    let (date_line, line) = (converted.line, text.line);
    let message = text!(
        "In column {column}, some dates may have their day and month swapped. The column mixes text such as {cell} (line {line}) with dates such as {date} (line {date_line}), and none of those dates has a day past 12. A spreadsheet does this when it expects the other order. Load the original file, or import it again with that column as text.",
        "En la columna {column}, puede que algunas fechas tengan el día y el mes intercambiados. La columna mezcla texto como {cell} (línea {line}) con fechas como {date} (línea {date_line}), y ninguna de esas fechas pasa del día 12. Esto ocurre cuando una hoja de cálculo espera el orden contrario. Carga el archivo original, o vuelve a importarlo con esa columna como texto."
    );
    ColumnNotice::reading("swapped dates", name, message).about_file()
}
