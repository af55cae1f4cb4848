//! Errors of encoding, and notices that name the method used on a column.

use super::counts::MissingAndUnseen;
use super::encoding::{ColumnEncoder, Encoding};
use super::numeric::{DatePart, TimePart};
use crate::base::messages::listed;
use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};
use crate::prep::common::Tokenizer;
use crate::prep::common::limits::{MAX_CATEGORIES, MAX_CELLS, MAX_FEATURES, MAX_WIDE_CELLS, WIDE};
use crate::prep::common::messages::{abridged, by_cause, data_error, flag, quoted};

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

/// How a column was encoded, when it is no plain number and is not one-hot encoded.
#[derive(PartialEq)]
enum Method<'a> {
    DateParts(&'a [DatePart]),
    MultiHot,
    BagOfWords,
    Target,
}

/// One notice for each method.
pub(crate) fn method_notices(columns: &[ColumnEncoder]) -> Vec<Notice> {
    let methods = columns.iter().filter_map(|of| {
        let method = match &of.encoding {
            Encoding::Number { parts, .. } if !parts.is_empty() => Method::DateParts(parts),
            Encoding::MultiHot(it) if it.tokenizer == Tokenizer::Words => Method::BagOfWords,
            Encoding::MultiHot(_) => Method::MultiHot,
            Encoding::Target(_) => Method::Target,
            _ => return None,
        };
        Some((method, of))
    });
    let notice = |(method, alike): (Method, Vec<_>)| method_notice(&method, &alike);
    by_cause(methods).into_iter().map(notice).collect()
}

/// It explains the first column, and names the others.
fn method_notice(method: &Method, alike: &[&ColumnEncoder]) -> Notice {
    let (column, features) = (&alike[0].column, alike[0].features());
    let count = match &alike[0].encoding {
        Encoding::MultiHot(encoder) => encoder.vocabulary.len(),
        Encoding::Target(encoder) => encoder.categories.len(),
        _ => 0,
    };
    let (name, examples) = (
        &features[0],
        quoted(features.iter().take(EXAMPLES.min(count))),
    );
    let what = match method {
        Method::DateParts(parts) => {
            text!(
                "Besides the date, `{column}` gives ",
                "Además de la fecha, `{column}` aporta "
            ) + listed(parts.iter().map(|&part| date_part(column, part)))
        }
        Method::MultiHot => {
            text!(
                "`{column}` holds several answers in one cell, so it is multi-hot encoded. Each of its {count} options becomes a 0/1 feature, such as ",
                "`{column}` contiene varias respuestas por celda, así que se le aplica la codificación multi-hot. Cada una de sus {count} opciones pasa a ser una variable de 0 o 1, como "
            ) + examples
        }
        Method::BagOfWords => {
            text!(
                "`{column}` is free text, so it is encoded as a bag of words. Its common words ({count}) become 0/1 features, such as ",
                "`{column}` es texto libre, así que se codifica como una bolsa de palabras. Sus palabras frecuentes ({count}) pasan a ser variables de 0 o 1, como "
            ) + examples
        }
        Method::Target => text!(
            "`{column}` has {count} categories, too many for one-hot encoding, so it is target encoded. Each category is replaced by the mean target of its training rows, or their share of a class, as in `{name}`. Cross-fitting keeps a row's own target out of its encoding",
            "`{column}` tiene {count} categorías, demasiadas para la codificación one-hot, así que se le aplica la codificación por objetivo. Cada categoría se sustituye por la media de la variable objetivo en sus filas de entrenamiento, o por su proporción de una clase, como en `{name}`. El ajuste cruzado evita que la respuesta de una fila cuente en su propia codificación"
        ),
    };
    let names = || alike.iter().map(|of| &of.column);
    let others = (alike.len() > 1).then(|| {
        text!(". The same is done with ", ". Se hace lo mismo con ") + quoted(names().skip(1))
    });
    let (plain, without) = (flag("plain", names()), flag("without", names()));
    let undo = match method {
        Method::DateParts(_) => text!(
            ". To turn this off, use `plain` ({plain}).",
            ". Para evitarlo, usa `plain` ({plain})."
        ),
        _ => text!(
            ". To turn this off, use `without` ({without}) or, up to {MAX_CATEGORIES} different values, `plain` (--plain).",
            ". Para evitarlo, usa `without` ({without}) o, hasta {MAX_CATEGORIES} valores distintos, `plain` (--plain)."
        ),
    };
    Notice::new(
        NoticeKind::Derived,
        what + others.unwrap_or_default() + undo,
    )
}

fn date_part(column: &str, part: DatePart) -> Text {
    let name = part.name(column);
    match part {
        DatePart::Month => text!("its month in `{name}`", "su mes en `{name}`"),
        DatePart::Time(TimePart::Hour) => text!("its hour in `{name}`", "su hora en `{name}`"),
        DatePart::Time(TimePart::Weekday) => text!(
            "its day of the week in `{name}` (Monday is 1)",
            "su día de la semana en `{name}` (el lunes es 1)"
        ),
    }
}

/// What became of the missing values, and of the values that training never saw. `train` and
/// `test` have a count for each column, or none if there are no such rows.
pub(super) fn missing_and_unseen(
    columns: &[ColumnEncoder],
    train: &[MissingAndUnseen],
    test: &[MissingAndUnseen],
) -> Vec<Notice> {
    let missing_in =
        |counts: &[MissingAndUnseen], at: usize| counts.get(at).map_or(0, |it| it.missing);
    let all = columns.iter().enumerate();
    let all = all.map(|(at, of)| (of, missing_in(train, at) + missing_in(test, at)));
    let incomplete = Vec::from_iter(all.filter(|column| column.1 > 0));
    let total = |counts: &[MissingAndUnseen]| counts.iter().map(|it| it.missing).sum::<usize>();
    let (in_train, in_test) = (total(train), total(test));
    let place = match train {
        [] => text!(
            "{in_test} in the rows to predict",
            "{in_test} en las filas por predecir"
        ),
        _ if test.is_empty() => text!(
            "{in_train} in the training rows",
            "{in_train} en las filas de entrenamiento"
        ),
        _ => text!(
            "{in_train} in the training rows and {in_test} in the test rows",
            "{in_train} en las filas de entrenamiento y {in_test} en las de prueba"
        ),
    };
    let missing = match incomplete[..] {
        [] => None,
        [(of, _)] => Some(missing_in_one(of, place)),
        _ => Some(missing_in_several(&incomplete, place)),
    };
    let missing = missing.map(|message| Notice::new(NoticeKind::Imputed, message));
    // Among the training rows, unseen values are only the options that were too rare for a feature.
    let with_unseen = columns
        .iter()
        .zip(test)
        .filter(|(_, counts)| counts.unseen > 0);
    let causes = by_cause(with_unseen.map(|it| (unseen_treatment(&it.0.encoding), it)));
    let unseen = causes.into_iter().map(|(done, alike)| unseen(&alike, done));
    missing.into_iter().chain(unseen).collect()
}

fn missing_treatment(encoding: &Encoding) -> Text {
    match encoding {
        Encoding::Number { .. } => text!(
            "are imputed with the training median",
            "imputan con la mediana del entrenamiento"
        ),
        Encoding::OneHot {
            imputed: Some(_), ..
        } => text!(
            "are imputed with the most frequent training category",
            "imputan con la categoría más frecuente del entrenamiento"
        ),
        Encoding::MultiHot(_) => text!("count as empty answers", "toman como respuestas vacías"),
        _ => text!(
            "count as a category of their own",
            "toman como una categoría aparte"
        ),
    }
}

fn missing_in_one(of: &ColumnEncoder, place: Text) -> Text {
    let column = &of.column;
    let value = match &of.encoding {
        Encoding::Number { imputed, .. } => format!(", {imputed}."),
        Encoding::OneHot {
            categories,
            imputed: Some(at),
        } => format!(", `{}`.", categories[*at]),
        _ => ".".to_owned(),
    };
    let indicator = of.missing_indicator().map(|name| {
        text!(
            " The missing indicator `{name}` is 1 in those rows.",
            " El indicador de valor faltante `{name}` vale 1 en esas filas."
        )
    });
    text!(
        "Missing values of `{column}`: ",
        "Valores faltantes de `{column}`: "
    ) + place
        + text!(". They ", ". Se ")
        + missing_treatment(&of.encoding)
        + value
        + indicator.unwrap_or_default()
}

/// Each column comes with its number of missing values.
fn missing_in_several(columns: &[(&ColumnEncoder, usize)], place: Text) -> Text {
    let count = columns.len();
    let mut message = text!(
        "Missing values in {count} columns: ",
        "Valores faltantes en {count} columnas: "
    ) + place
        + ".";
    let treated = (columns.iter()).map(|(of, rows)| {
        (
            missing_treatment(&of.encoding),
            format!("`{}` ({rows})", of.column),
        )
    });
    for (done, names) in by_cause(treated) {
        message = message
            + text!(" Those of ", " Los de ")
            + abridged(names)
            + text!(" ", " se ")
            + done
            + ".";
    }
    let indicator = columns.iter().find_map(|(of, _)| of.missing_indicator());
    let indicator = indicator.map(|name| text!(
        " Missing indicators, such as `{name}`, tell the model which values were missing.",
        " Los indicadores de valor faltante, como `{name}`, le dicen al modelo qué valores faltaban."
    ));
    message + indicator.unwrap_or_default()
}

fn unseen_treatment(encoding: &Encoding) -> Text {
    match encoding {
        Encoding::MultiHot(_) => text!(
            "Only their other options count.",
            "Solo cuentan sus demás opciones."
        ),
        Encoding::Target(_) => text!(
            "They are kept. Their target encoding is that of all the training rows together.",
            "Se conservan. Su codificación por objetivo es la de todas las filas de entrenamiento juntas."
        ),
        _ => text!(
            "They are kept, with 0 in each of that column's features.",
            "Se conservan, con 0 en cada variable de esa columna."
        ),
    }
}

fn unseen(alike: &[(&ColumnEncoder, &MissingAndUnseen)], done: Text) -> Notice {
    let found = match alike[0].0.encoding {
        Encoding::MultiHot(_) => text!(
            "Rows with an option that has no feature: ",
            "Filas con una opción que no tiene variable: "
        ),
        _ => text!(
            "Rows with a value that never occurs in training: ",
            "Filas con un valor que no aparece en el entrenamiento: "
        ),
    };
    let of_column = |(of, counts): &(&ColumnEncoder, &MissingAndUnseen)| {
        let (column, rows) = (&of.column, counts.unseen);
        let first = counts.first_unseen.as_deref().unwrap_or_default();
        text!(
            "{rows} in `{column}` (such as `{first}`)",
            "{rows} en `{column}` (como `{first}`)"
        )
    };
    let message = found + abridged(alike.iter().map(of_column)) + ". " + done;
    Notice::new(NoticeKind::UnseenCategory, message)
}
