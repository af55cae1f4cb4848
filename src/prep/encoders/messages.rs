//! Errors of encoding, and notices that name the method used on a column.

use super::counts::MissingAndUnseen;
use super::encoding::{ColumnEncoder, Encoding};
use super::numeric::TimePart;
use super::tokenizer::Tokenizer;
use crate::base::messages::listed;
use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};
use crate::prep::common::limits::{MAX_CATEGORIES, MAX_CELLS, MAX_FEATURES, MAX_WIDE_CELLS, WIDE};
use crate::prep::common::messages::data_error;

const EXAMPLES: usize = 3;

pub(super) fn too_wide(rows: usize, features: usize, widest: &str) -> Error {
    let message = text!(
        "Encoding would give {rows} rows of {features} features; the limits are {MAX_FEATURES} features and {MAX_CELLS} values, or {MAX_WIDE_CELLS} values past {WIDE} features. Leave out columns with `without` (--without): `{widest}` gives the most features.",
        "La codificación daría {rows} filas de {features} variables; los límites son {MAX_FEATURES} variables y {MAX_CELLS} valores, o {MAX_WIDE_CELLS} valores con más de {WIDE} variables. Excluye columnas con `without` (--without): `{widest}` es la que más variables genera."
    );
    Error::new(ErrorKind::Limit, message).in_column(widest)
}

pub(crate) fn not_finite(feature: usize) -> Error {
    data_error(text!(
        "Feature {feature} has a value that is missing, infinite or too large to compute with. Correct or rescale it.",
        "La variable {feature} tiene un valor faltante, infinito o demasiado grande para operar con él. Corrígelo o cambia su escala."
    ))
}

pub(crate) fn wrong_width(expected: usize, got: usize) -> Error {
    data_error(text!(
        "The rows must have {expected} features, but they have {got}. Give the features that were fitted, in the same order.",
        "Las filas deben tener {expected} variables, pero tienen {got}. Usa las variables del ajuste, en el mismo orden."
    ))
}

/// How a column was encoded, unless it is a plain number or one-hot encoded.
pub(crate) fn method_notice(of: &ColumnEncoder) -> Option<Notice> {
    let column = &of.column;
    let what = match &of.encoding {
        Encoding::Number { parts, .. } if !parts.is_empty() => {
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
        Encoding::MultiHot(encoder) => {
            let count = encoder.vocabulary.len();
            let what = match encoder.tokenizer {
                Tokenizer::Separator(_) => text!(
                    "`{column}` holds several answers in one cell, so it is multi-hot encoded. Each of its {count} options becomes a 0/1 feature, such as ",
                    "`{column}` contiene varias respuestas por celda, así que se le aplica la codificación multi-hot. Cada una de sus {count} opciones pasa a ser una variable de 0 o 1, como "
                ),
                Tokenizer::Words => text!(
                    "`{column}` is free text, so it is encoded as a bag of words. Its common words ({count}) become 0/1 features, such as ",
                    "`{column}` es texto libre, así que se codifica como una bolsa de palabras. Sus palabras frecuentes ({count}) pasan a ser variables de 0 o 1, como "
                ),
            };
            let examples = of.features().into_iter().take(EXAMPLES.min(count));
            what + listed(examples.map(|name| format!("`{name}`")))
        }
        Encoding::Target(encoder) => {
            let (count, name) = (encoder.categories.len(), of.features().swap_remove(0));
            text!(
                "`{column}` has {count} categories, too many for one-hot encoding, so it is target encoded. Each category is replaced by the share of a class among its training rows, as in `{name}`. Cross-fitting keeps a row's own label out of its share",
                "`{column}` tiene {count} categorías, demasiadas para la codificación one-hot, así que se le aplica la codificación por objetivo. Cada categoría se sustituye por la proporción de una clase entre sus filas de entrenamiento, como en `{name}`. El ajuste cruzado evita que la etiqueta de una fila cuente en su propia proporción"
            )
        }
        _ => return None,
    };
    let undo = match of.encoding {
        Encoding::Target(_) => text!(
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

/// What became of a column's missing values, and of the values that training never saw.
pub(super) fn missing_and_unseen(
    of: &ColumnEncoder,
    counts: &MissingAndUnseen,
    training: bool,
) -> impl Iterator<Item = Notice> {
    let missing = (counts.missing > 0).then(|| missing(of, counts.missing, training));
    // Among the training rows these are only the options that were too rare for a feature.
    let first = counts.first_unseen.as_ref().filter(|_| !training);
    let unseen = first.map(|first| unseen(of, counts.unseen, first));
    missing.into_iter().chain(unseen)
}

fn missing(of: &ColumnEncoder, count: usize, training: bool) -> Notice {
    let column = &of.column;
    let found = match training {
        true => text!(
            "Missing values of `{column}` in the training rows: {count}. ",
            "Valores faltantes de `{column}` en las filas de entrenamiento: {count}. "
        ),
        false => text!(
            "Missing values of `{column}` in the rows to predict: {count}. ",
            "Valores faltantes de `{column}` en las filas por predecir: {count}. "
        ),
    };
    let done = match &of.encoding {
        Encoding::Number {
            imputed: median, ..
        } => text!(
            "They are imputed with the training median, {median}.",
            "Se imputan con la mediana del entrenamiento, {median}."
        ),
        Encoding::OneHot {
            categories,
            imputed: Some(at),
        } => {
            let category = &categories[*at];
            text!(
                "They are imputed with the most frequent training category, `{category}`.",
                "Se imputan con la categoría más frecuente del entrenamiento, `{category}`."
            )
        }
        Encoding::MultiHot(_) => text!(
            "They count as empty answers.",
            "Cuentan como respuestas vacías."
        ),
        _ => text!(
            "They count as a category of their own.",
            "Cuentan como una categoría aparte."
        ),
    };
    let indicator = match of.missing_indicator() {
        Some(name) => text!(
            " The missing indicator `{name}` is 1 in those rows.",
            " El indicador de valor faltante `{name}` vale 1 en esas filas."
        ),
        None => Text::from(""),
    };
    Notice::new(NoticeKind::Imputed, found + done + indicator)
}

fn unseen(of: &ColumnEncoder, count: usize, first: &str) -> Notice {
    let column = &of.column;
    let found = text!(
        "Rows whose `{column}` never occurs in training, such as `{first}`: {count}. ",
        "Filas con un valor de `{column}` que no aparece en el entrenamiento, como `{first}`: {count}. "
    );
    let message = match of.encoding {
        Encoding::MultiHot(_) => text!(
            "Rows whose `{column}` has an option that has no feature, such as `{first}`: {count}. Only their other options count.",
            "Filas con una opción de `{column}` que no tiene variable, como `{first}`: {count}. Solo cuentan sus demás opciones."
        ),
        Encoding::Target(_) => {
            found
                + text!(
                    "They are kept. Their target encoding is the share of the class among all the training rows.",
                    "Se conservan. Su codificación por objetivo es la proporción de la clase entre todas las filas de entrenamiento."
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
