//! Notices of what the columns became.

use super::MAX_CATEGORIES;
use super::pieces::Cut;
use super::rule::{ColumnRule, Gaps, Rule, TimePart};
use crate::base::messages::listed;
use crate::base::{Notice, NoticeKind, Text};

/// A wide table could give thousands of notices of one kind.
const MOST_OF_A_KIND: usize = 20;
const EXAMPLES: usize = 3;

/// The first notices of each kind, and a count of the others.
pub(super) fn abridged(notices: impl IntoIterator<Item = Notice>) -> Vec<Notice> {
    let mut kinds: Vec<Vec<Notice>> = Vec::new();
    for notice in notices {
        match kinds.iter_mut().find(|all| all[0].kind() == notice.kind()) {
            Some(alike) => alike.push(notice),
            None => kinds.push(vec![notice]),
        }
    }
    for alike in kinds
        .iter_mut()
        .filter(|all| all.len() > MOST_OF_A_KIND + 1)
    {
        let more = alike.drain(MOST_OF_A_KIND..).count();
        let message = text!(
            "{more} more columns have a notice like those above.",
            "Otras {more} columnas tienen un aviso como los anteriores."
        );
        alike.push(Notice::new(alike[0].kind(), message));
    }
    kinds.concat()
}

fn quoted(names: impl IntoIterator<Item = impl std::fmt::Display>) -> Text {
    listed(names.into_iter().map(|name| format!("`{name}`")))
}

/// What a column became, if that is more than its numbers or its categories.
pub(super) fn derived(of: &ColumnRule) -> Option<Notice> {
    let column = &of.column;
    let what = match &of.rule {
        Rule::Number { parts, .. } if !parts.is_empty() => {
            let explained = |part: &TimePart| {
                let name = part.name(column);
                match part {
                    TimePart::Hour => text!("its hour in `{name}`", "su hora en `{name}`"),
                    TimePart::Weekday => text!(
                        "its day of the week in `{name}`, where Monday is 1",
                        "su día de la semana en `{name}`, donde el lunes es 1"
                    ),
                }
            };
            text!(
                "Besides the date, `{column}` gives ",
                "Además de la fecha, `{column}` aporta "
            ) + listed(parts.iter().map(explained))
        }
        Rule::Pieces { cut, pieces, .. } => {
            let count = pieces.len();
            let what = match cut {
                Cut::Ticks(_) => text!(
                    "`{column}` holds several answers in one cell. Each of its {count} options becomes a 0/1 feature, such as ",
                    "`{column}` contiene varias respuestas por celda. Cada una de sus {count} opciones pasa a ser una variable de 0 o 1, como "
                ),
                Cut::Words => text!(
                    "`{column}` is free text. Its common words ({count}) become 0/1 features, such as ",
                    "`{column}` es texto libre. Sus palabras frecuentes ({count}) pasan a ser variables de 0 o 1, como "
                ),
            };
            what + quoted(of.features().iter().take(EXAMPLES.min(count)))
        }
        Rule::Rates(rates) => {
            let (count, name) = (rates.categories.len(), of.features().swap_remove(0));
            text!(
                "`{column}` has {count} categories, too many for a feature each. A category becomes the share of a class among its training rows, as in `{name}`, and no row's own label counts towards its share",
                "`{column}` tiene {count} categorías, demasiadas para dar una variable a cada una. Cada categoría se sustituye por la proporción de una clase entre sus filas de entrenamiento, como en `{name}`, sin contar nunca la etiqueta de la propia fila"
            )
        }
        _ => return None,
    };
    let undo = match of.rule {
        Rule::Rates(_) => text!(
            ". To turn this off, name the column in `without` (--without) or, up to {MAX_CATEGORIES} categories, in `plain` (--plain).",
            ". Para evitarlo, indica la columna en `without` (--without) o, si no pasa de {MAX_CATEGORIES} categorías, en `plain` (--plain)."
        ),
        _ => text!(
            ". To turn this off, name the column in `plain` (--plain).",
            ". Para evitarlo, indica la columna en `plain` (--plain)."
        ),
    };
    Some(Notice::new(NoticeKind::Derived, what + undo))
}

/// What became of a column's gaps, and of the values that training never saw.
pub(super) fn gaps(of: &ColumnRule, gaps: &Gaps, training: bool) -> impl Iterator<Item = Notice> {
    let missing = (gaps.missing > 0).then(|| missing(of, gaps.missing, training));
    let first = gaps.first_unseen.as_ref();
    // Among the training rows these are only the options that were too rare for a feature.
    let first = first.filter(|_| !training);
    let unseen = first.map(|first| unseen(of, gaps.unseen, first));
    missing.into_iter().chain(unseen)
}

fn missing(of: &ColumnRule, count: usize, training: bool) -> Notice {
    let (column, mark) = (&of.column, of.gap_name());
    let found = match training {
        true => text!(
            "Gaps in `{column}` among the training rows: {count}. ",
            "Huecos de `{column}` en las filas de entrenamiento: {count}. "
        ),
        false => text!(
            "Gaps in `{column}` among the rows to predict: {count}. ",
            "Huecos de `{column}` en las filas por predecir: {count}. "
        ),
    };
    let filled = |fill: &dyn std::fmt::Display| match training {
        true => text!(
            "They are filled with its typical value, {fill}",
            "Se rellenan con su valor típico, {fill}"
        ),
        false => text!(
            "They are filled with its typical training value, {fill}",
            "Se rellenan con su valor típico en el entrenamiento, {fill}"
        ),
    };
    let (done, marked) = match &of.rule {
        Rule::Number { fill, marked, .. } => (filled(fill), *marked),
        Rule::OneHot {
            categories,
            fill: Some(fill),
        } => (filled(&categories[*fill]), false),
        Rule::Pieces { marked, .. } => (
            text!(
                "They count as empty answers",
                "Cuentan como respuestas vacías"
            ),
            *marked,
        ),
        _ => (
            text!(
                "They count as a category of their own",
                "Cuentan como una categoría aparte"
            ),
            false,
        ),
    };
    let end = match marked {
        true => text!(", and `{mark}` marks them.", ", y `{mark}` los señala."),
        false => Text::from("."),
    };
    Notice::new(NoticeKind::Imputed, found + done + end)
}

fn unseen(of: &ColumnRule, count: usize, first: &str) -> Notice {
    let column = &of.column;
    let found = text!(
        "Rows whose `{column}` never occurs in training, such as `{first}`: {count}. ",
        "Filas con un valor de `{column}` que no aparece en el entrenamiento, como `{first}`: {count}. "
    );
    let message = match of.rule {
        Rule::Pieces { .. } => text!(
            "Rows whose `{column}` has an option that has no feature, such as `{first}`: {count}. Only their other options count.",
            "Filas con una opción de `{column}` que no tiene variable, como `{first}`: {count}. Solo cuentan sus demás opciones."
        ),
        Rule::Rates(_) => {
            found
                + text!(
                    "They are kept, with the shares of all the training rows.",
                    "Se conservan, con las proporciones de todas las filas de entrenamiento."
                )
        }
        _ => {
            found
                + text!(
                    "They are kept, with 0 in each of its features.",
                    "Se conservan, con 0 en cada una de sus variables."
                )
        }
    };
    Notice::new(NoticeKind::UnseenCategory, message)
}

pub(super) fn sentinel(column: &str, values: &[f64], rows: usize, low: f64, high: f64) -> Notice {
    let values = Vec::from_iter(values.iter().map(f64::to_string));
    let (shown, flag) = (values.join(", "), values.join(","));
    let message = text!(
        "`{column}` holds {shown} (training rows: {rows}), while its other values run from {low} to {high}. If that is a code for \"no value\", declare it with `missing` (--missing={flag}), which applies to every column.",
        "`{column}` contiene {shown} (filas de entrenamiento: {rows}), mientras que sus demás valores van de {low} a {high}. Si es un código de «sin dato», decláralo con `missing` (--missing={flag}), que se aplica a todas las columnas."
    );
    Notice::new(NoticeKind::Outlier, message)
}

pub(super) fn code_as_quantity(column: &str) -> Notice {
    let message = text!(
        "`{column}` looks like a code, but it is being used as a quantity, as if a larger code meant more of something. To make its values categories, read it as `text` (--text).",
        "`{column}` parece un código, pero se está usando como cantidad, como si un código mayor significara más de algo. Para que sus valores sean categorías, léela con `text` (--text)."
    );
    Notice::new(NoticeKind::CodeAsQuantity, message)
}
