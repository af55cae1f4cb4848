//! Why a column is left out, and warnings about numbers.

use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};
use crate::prep::common::limits::MAX_CATEGORIES;
use crate::prep::common::messages::{abridged, by_cause, flag, quoted};
use crate::prep::common::unique;

/// Why a column is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DropReason {
    Empty,
    Constant,
    Identifier,
    Names,
    Emails,
    Links,
    Phones,
    Dates,
    FreeText,
    ManyValues,
    OrdersTheSplit,
    NamesTheGroups,
}

pub(super) fn too_many_categories(column: &str, distinct: usize) -> Error {
    let flag = flag("without", [column]);
    let message = text!(
        "Column `{column}` has {distinct} categories, and with `plain` or on Spark the limit is {MAX_CATEGORIES}. Merge categories, in the file or with `table.recode`, or leave the column out with `without` ({flag}).",
        "La columna `{column}` tiene {distinct} categorías y, con `plain` o en Spark, el límite es {MAX_CATEGORIES}. Agrupa categorías, en el archivo o con `table.recode`, o excluye la columna con `without` ({flag})."
    );
    Error::new(ErrorKind::Limit, message).in_column(column)
}

/// One notice for each reason.
pub(crate) fn columns_left_out<'a>(
    columns: impl IntoIterator<Item = (DropReason, &'a str)>,
) -> Vec<Notice> {
    let notice = |(why, columns): (DropReason, Vec<&str>)| left_out(&columns, why);
    by_cause(columns).into_iter().map(notice).collect()
}

fn left_out(columns: &[&str], why: DropReason) -> Notice {
    use DropReason::*;
    let (names, flag) = (quoted(columns), flag("with", columns));
    let remedy = match (why, columns) {
        (Empty | Constant | Dates | NamesTheGroups, _) => Text::default(),
        (_, [_]) => text!(
            " To keep it, name it in `with` ({flag}).",
            " Para conservarla, indícala en `with` ({flag})."
        ),
        _ => text!(
            " To keep them, name them in `with` ({flag}).",
            " Para conservarlas, indícalas en `with` ({flag})."
        ),
    };
    let why = match why {
        Empty => text!(
            "is empty in the training rows.",
            "está vacía en las filas de entrenamiento."
        ),
        Constant => text!(
            "has one value in all the training rows.",
            "tiene un solo valor en todas las filas de entrenamiento."
        ),
        Identifier => text!("looks like an identifier.", "parece un identificador."),
        Names => text!("seems to hold names.", "parece contener nombres."),
        Emails => text!("holds e-mail addresses.", "contiene direcciones de correo."),
        Links => text!("holds web addresses.", "contiene direcciones web."),
        Phones => text!(
            "seems to hold telephone numbers or similar codes.",
            "parece contener teléfonos o códigos similares."
        ),
        Dates => text!(
            "seems to hold dates or times, in a form that was read as text. Write them as 2024-03-31 or 2024-03-31 14:05.",
            "parece contener fechas u horas en un formato que se leyó como texto. Escríbelas como 2024-03-31 o 2024-03-31 14:05."
        ),
        FreeText => text!(
            "is free text, and its answers hardly repeat.",
            "es texto libre y sus respuestas casi no se repiten."
        ),
        ManyValues => text!(
            "has too many different values, with too few rows of each.",
            "tiene demasiados valores distintos, con muy pocas filas de cada uno."
        ),
        OrdersTheSplit => {
            text!("orders the split.", "sirve para ordenar la partición.")
        }
        NamesTheGroups => text!(
            "names the groups, whose rows stay together.",
            "define los grupos, cuyas filas no se separan."
        ),
    };
    let (en, es) = (names.en(), names.es());
    let what = match columns {
        [_] => text!(
            "Column {en} is left out: it ",
            "Se excluye la columna {es}: "
        ),
        _ => text!(
            "Columns {en} are left out: each one ",
            "Se excluyen las columnas {es}: cada una "
        ),
    };
    Notice::new(NoticeKind::ColumnLeftOut, what + why + remedy)
}

/// The sentinels of one column.
pub(crate) struct Sentinels {
    pub(crate) values: Vec<f64>,
    /// The training rows that hold them.
    pub(super) rows: usize,
    /// The range of the column's other values.
    pub(super) low: f64,
    pub(super) high: f64,
}

/// A doubt about a column of numbers, which is used as it is.
pub(crate) enum Warning {
    Codes,
    Sentinels(Sentinels),
}

/// One notice for the codes, one for the zeros and one for the other sentinels.
pub(crate) fn warnings<'a>(columns: impl IntoIterator<Item = (&'a str, Warning)>) -> Vec<Notice> {
    let (mut codes, mut found) = (Vec::new(), Vec::new());
    for (column, warning) in columns {
        match warning {
            Warning::Codes => codes.push(column),
            Warning::Sentinels(its) => found.push((its.values == [0.0], (column, its))),
        }
    }
    let codes = (!codes.is_empty()).then(|| codes_as_quantities(&codes));
    let found = by_cause(found).into_iter();
    let found = found.map(|(are_zeros, columns)| sentinels(&columns, are_zeros));
    found.chain(codes).collect()
}

fn sentinels(columns: &[(&str, Sentinels)], are_zeros: bool) -> Notice {
    let held = |(column, found): &(&str, Sentinels)| {
        let Sentinels {
            rows, low, high, ..
        } = found;
        let shown = Vec::from_iter(found.values.iter().map(f64::to_string)).join(", ");
        match columns {
            [_] => text!(
                "`{column}` holds {shown} (training rows: {rows}), while its other values run from {low} to {high}",
                "`{column}` contiene {shown} (filas de entrenamiento: {rows}), mientras que sus demás valores van de {low} a {high}"
            ),
            _ => text!(
                "`{column}` holds {shown} (training rows: {rows}; other values: {low} to {high})",
                "`{column}` contiene {shown} (filas de entrenamiento: {rows}; demás valores: de {low} a {high})"
            ),
        }
    };
    let pairs = || {
        columns
            .iter()
            .flat_map(|(name, its)| its.values.iter().map(move |it| (name, it)))
    };
    let in_each = flag(
        "missing-in",
        pairs().map(|(name, value)| format!("{name}={value}")),
    );
    let remedy = text!(
        ". If that is a sentinel, a code for a missing value, declare it with `missing_in` ({in_each}).",
        ". Si es un valor centinela, es decir, un código para los valores faltantes, decláralo con `missing_in` ({in_each})."
    );
    // Other columns are likely to have honest zeros.
    let values = Vec::from_iter(
        unique(pairs().map(|pair| pair.1))
            .iter()
            .map(f64::to_string),
    );
    let values = values.join(",");
    let in_all = (!are_zeros).then(|| {
        text!(
            " For every column at once, use `missing` (--missing={values}).",
            " Para todas las columnas a la vez, usa `missing` (--missing={values})."
        )
    });
    let message = abridged(columns.iter().map(held)) + remedy + in_all.unwrap_or_default();
    Notice::new(NoticeKind::Outlier, message)
}

fn codes_as_quantities(columns: &[&str]) -> Notice {
    let flag = flag("text", columns);
    let message = match columns {
        [_] => text!(
            " looks like a code, but it is being used as a quantity, as if a larger code meant more of something. To make its values categories, read it as `text` ({flag}).",
            " parece un código, pero se está usando como cantidad, como si un código mayor significara más de algo. Para que sus valores sean categorías, léela con `text` ({flag})."
        ),
        _ => text!(
            " look like codes, but they are being used as quantities, as if a larger code meant more of something. To make their values categories, read them as `text` ({flag}).",
            " parecen códigos, pero se están usando como cantidades, como si un código mayor significara más de algo. Para que sus valores sean categorías, léelas con `text` ({flag})."
        ),
    };
    Notice::new(NoticeKind::CodeAsQuantity, quoted(columns) + message)
}
