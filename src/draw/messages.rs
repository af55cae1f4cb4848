//! The wording of tables and charts themselves.

use std::path::Path;

use crate::base::messages::bad_setting;
use crate::base::{Error, ErrorKind, Text};

pub(crate) fn simulated_label() -> Text {
    text!("simulated data", "datos simulados")
}

fn counted(count: usize, one: Text, many: Text) -> Text {
    Text::from(format!("{count} ")) + if count == 1 { one } else { many }
}

pub(crate) fn shape(rows: usize, columns: usize) -> Text {
    counted(rows, text!("row", "fila"), text!("rows", "filas"))
        + " × "
        + counted(
            columns,
            text!("column", "columna"),
            text!("columns", "columnas"),
        )
}

pub(crate) fn length(values: usize) -> Text {
    counted(values, text!("value", "valor"), text!("values", "valores"))
}

pub(crate) fn and_more(others: usize) -> Text {
    text!("and {others} more", "y {others} más")
}

pub(crate) fn first_rows(shown: usize, all: usize) -> Text {
    text!(
        "The first {shown} of {all} rows are shown.",
        "Se muestran las primeras {shown} filas de {all}."
    )
}

pub(crate) fn first_columns(shown: usize, all: usize) -> Text {
    text!(
        "The first {shown} of {all} columns are shown.",
        "Se muestran las primeras {shown} columnas de {all}."
    )
}

pub(crate) fn first_bars(shown: usize, all: usize) -> Text {
    text!(
        "The first {shown} of {all} bars are shown.",
        "Se muestran las primeras {shown} barras de {all}."
    )
}

pub(crate) fn some_points(shown: usize, all: usize) -> Text {
    text!(
        "An even sample of {shown} of the {all} points is drawn.",
        "Se dibuja una muestra uniforme de {shown} de los {all} puntos."
    )
}

pub(crate) fn commonest_classes(shown: usize, all: usize) -> Text {
    text!(
        "The {shown} commonest of {all} classes are shown.",
        "Se muestran las {shown} clases más frecuentes de {all}."
    )
}

pub(crate) fn counts_do_not_fit() -> Text {
    text!(
        "Counts too long for their cell are left out.",
        "Se omiten los conteos que no caben en su celda."
    )
}

pub(crate) fn deeper_levels(shown: usize) -> Text {
    text!(
        "The first {shown} levels are drawn; the tree goes on below each “…”.",
        "Se dibujan los primeros {shown} niveles; el árbol continúa debajo de cada «…»."
    )
}

pub(crate) fn values_left_out(count: usize, log: bool) -> Text {
    if log {
        text!(
            "Values not drawn (missing, infinite, or not positive on a log scale): {count}.",
            "Valores sin dibujar (faltantes, infinitos o no positivos en escala logarítmica): {count}."
        )
    } else {
        text!(
            "Values not drawn (missing or infinite): {count}.",
            "Valores sin dibujar (faltantes o infinitos): {count}."
        )
    }
}

pub(crate) fn nothing_to_draw() -> Text {
    text!(
        "There are no values to draw.",
        "No hay valores que dibujar."
    )
}

pub(crate) fn bad_range(name: &str, (from, to): (f64, f64), log: bool) -> Error {
    let allowed = if log {
        text!(
            "two positive numbers on a log scale, the smaller first",
            "un par de números positivos en escala logarítmica, con el menor primero"
        )
    } else {
        text!(
            "two finite numbers, the smaller first",
            "un par de números finitos, con el menor primero"
        )
    };
    bad_setting(name, allowed, format!("({from:?}, {to:?})"))
}

pub(crate) fn band_does_not_match(pairs: usize, points: usize) -> Error {
    let allowed = text!(
        "one (low, high) pair for each of the series' {points} points",
        "un par (mínimo, máximo) por cada uno de los {points} puntos de la serie"
    );
    bad_setting("band", allowed, pairs)
}

pub(crate) fn not_for_this_chart(method: &str, chart: &str) -> Error {
    Error::unsupported(text!(
        "This kind of chart cannot take `{method}`. Remove it, or start from `{chart}`.",
        "Este tipo de gráfica no admite `{method}`. Quítalo o empieza con `{chart}`."
    ))
}

pub(crate) fn names_do_not_match() -> Error {
    Error::new(
        ErrorKind::Data,
        text!(
            "The chart's names and numbers differ in size. Give one name for each row and column.",
            "La gráfica no tiene tantos nombres como filas y columnas. Da un nombre por cada fila y columna."
        ),
    )
}

pub(crate) fn drawing_failed(cause: &dyn std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Io,
        text!(
            "The chart could not be drawn: {cause}. Try it with fewer values.",
            "No se pudo dibujar la gráfica: {cause}. Inténtalo con menos valores."
        ),
    )
}

pub(crate) fn bad_slider(low: f64, high: f64, default: f64) -> Text {
    text!(
        "There is no slider, because its range must rise and hold its default. It is {low}..={high}, with {default} as the default.",
        "No hay deslizador, porque su rango debe ser creciente y contener el valor inicial. Es {low}..={high}, con {default} como valor inicial."
    )
}

/// `size` and `limit` are rows and columns.
pub(super) fn too_large_for_excel(
    path: &Path,
    size: (usize, usize),
    limit: (usize, usize),
) -> Error {
    let (path, (rows, columns), (max_rows, max_columns)) = (path.display(), size, limit);
    let message = text!(
        "{path} would have {rows} rows and {columns} columns. An Excel sheet holds at most {max_rows} rows and {max_columns} columns. End the name in .csv or .parquet.",
        "{path} tendría {rows} filas y {columns} columnas. En una hoja de Excel caben como máximo {max_rows} filas y {max_columns} columnas. Termina el nombre en .csv o .parquet."
    );
    Error::new(ErrorKind::Limit, message)
}

pub(super) fn too_long_for_excel(path: &Path, column: &str, row: u32, limit: usize) -> Error {
    let (path, name) = (path.display(), String::from_iter(column.chars().take(60)));
    let message = text!(
        "Cannot write {path}: row {row} of column `{name}` has more than the {limit} characters that an Excel cell holds. End the name in .csv or .parquet.",
        "No se puede escribir {path}: la fila {row} de la columna `{name}` supera los {limit} caracteres que caben en una celda de Excel. Termina el nombre en .csv o .parquet."
    );
    Error::new(ErrorKind::Limit, message).in_column(column)
}
