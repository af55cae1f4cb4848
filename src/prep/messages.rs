//! Errors and notices of preparing data.

use super::{MAX_CATEGORIES, MAX_CELLS, MAX_CLASSES, MAX_FEATURES, MAX_WIDE_CELLS, Unfit, WIDE};
use crate::base::messages::{bad_setting, outside};
use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};

fn data(message: Text) -> Error {
    Error::new(ErrorKind::Data, message)
}

pub(crate) fn no_rows() -> Error {
    data(text!(
        "The table has no rows. Give one with at least two rows of each class.",
        "La tabla no tiene filas. Usa una con al menos dos filas de cada clase."
    ))
}

pub(crate) fn no_test_rows() -> Error {
    data(text!(
        "No rows are left to test on. Lower the training share, or check the time column or the test table.",
        "No quedan filas de prueba. Reduce la proporción de entrenamiento o revisa la columna de tiempo o la tabla de prueba."
    ))
}

pub(crate) fn no_features(left_out: &[Notice]) -> Error {
    let cause = text!(
        "No column is left to learn from. Add one, or name the columns with `features` (--features).",
        "No queda ninguna columna de la que aprender. Añade una o indica las columnas con `features` (--features)."
    );
    data(
        left_out
            .iter()
            .take(3)
            .fold(cause, |text, why| text + " " + why.message()),
    )
}

pub(crate) fn not_a_number(column: &str, row: usize, value: &str) -> Error {
    data(text!(
        "Column `{column}` must hold finite numbers, but data row {row} has `{value}`. Correct that value or leave it empty.",
        "La columna `{column}` debe contener números finitos, pero la fila de datos {row} tiene `{value}`. Corrige ese valor o déjalo vacío."
    ))
    .in_column(column)
}

pub(crate) fn not_finite(feature: usize) -> Error {
    data(text!(
        "Feature {feature} has a value that is missing, infinite or too large to compute with. Correct or rescale it.",
        "La variable {feature} tiene un valor faltante, infinito o demasiado grande para operar con él. Corrígelo o cambia su escala."
    ))
}

pub(crate) fn missing_value(column: &str, row: usize) -> Error {
    data(text!(
        "Column `{column}` has no value in data row {row}. Fill it in, or use `prep`, which deals with gaps.",
        "A la columna `{column}` le falta el valor de la fila de datos {row}. Complétalo o usa `prep`, que se ocupa de los huecos."
    ))
    .in_column(column)
}

pub(crate) fn missing_time(column: &str, row: usize) -> Error {
    data(text!(
        "Column `{column}` orders the split, but has no value in labelled row {row}. Fill it in or remove the row.",
        "La columna `{column}` ordena la partición, pero no tiene valor en la fila etiquetada {row}. Complétalo o elimina la fila."
    ))
    .in_column(column)
}

pub(crate) fn time_is_text(column: &str) -> Error {
    data(text!(
        "Column `{column}` is text, so it cannot order rows in time. Write it as dates (2024-03-31) or numbers.",
        "La columna `{column}` es de texto y no sirve para ordenar las filas en el tiempo. Escríbela con fechas (2024-03-31) o números."
    ))
    .in_column(column)
}

pub(crate) fn continuous_target(column: &str, distinct: usize) -> Error {
    data(text!(
        "The target `{column}` looks like a measurement: it has {distinct} different numbers. A classifier needs classes: group the values into ranges, or choose another column.",
        "La variable objetivo `{column}` parece una medición: tiene {distinct} números distintos. Un clasificador necesita clases: agrupa los valores en intervalos o elige otra columna."
    ))
    .in_column(column)
}

pub(crate) fn too_many_classes(column: &str, distinct: usize) -> Error {
    let message = text!(
        "The target `{column}` has {distinct} classes, and the limit is {MAX_CLASSES}. Merge classes, or choose another column.",
        "La variable objetivo `{column}` tiene {distinct} clases y el límite es {MAX_CLASSES}. Agrupa clases o elige otra columna."
    );
    Error::new(ErrorKind::Limit, message).in_column(column)
}

pub(crate) fn too_many_categories(column: &str, distinct: usize) -> Error {
    let message = text!(
        "Column `{column}` has {distinct} categories, and with `plain` or on Spark the limit is {MAX_CATEGORIES}. Group them, or leave it out with `without` (--without).",
        "La columna `{column}` tiene {distinct} categorías y, con `plain` o en Spark, el límite es {MAX_CATEGORIES}. Agrúpalas o exclúyela con `without` (--without)."
    );
    Error::new(ErrorKind::Limit, message).in_column(column)
}

pub(crate) fn too_wide(rows: usize, features: usize, widest: &str) -> Error {
    let message = text!(
        "Encoding would give {rows} rows of {features} features; the limits are {MAX_FEATURES} features and {MAX_CELLS} values, or {MAX_WIDE_CELLS} values past {WIDE} features. Leave out columns with `without` (--without): `{widest}` gives the most features.",
        "La codificación daría {rows} filas de {features} variables; los límites son {MAX_FEATURES} variables y {MAX_CELLS} valores, o {MAX_WIDE_CELLS} valores con más de {WIDE} variables. Excluye columnas con `without` (--without): `{widest}` es la que más variables genera."
    );
    Error::new(ErrorKind::Limit, message).in_column(widest)
}

pub(crate) fn one_class(column: &str, label: Option<&str>) -> Error {
    let cause = match label {
        Some(label) => text!(
            "The target `{column}` has only one class, `{label}`.",
            "La variable objetivo `{column}` solo tiene una clase, `{label}`."
        ),
        None => text!(
            "The target `{column}` is empty.",
            "La variable objetivo `{column}` está vacía."
        ),
    };
    let remedy = text!(
        " A classifier needs two classes or more: add rows, or choose another column.",
        " Un clasificador necesita al menos dos clases: añade filas o elige otra columna."
    );
    data(cause + remedy).in_column(column)
}

pub(crate) fn class_of_one_row(column: &str, label: &str, row: usize) -> Error {
    data(text!(
        "In the target `{column}`, class `{label}` occurs only in data row {row}, so it cannot be both learned and tested. Correct that label, remove the row or add more like it.",
        "En la variable objetivo `{column}`, la clase `{label}` solo aparece en la fila de datos {row}, así que no se puede aprender y también probar. Corrige esa etiqueta, elimina la fila o añade más de esa clase."
    ))
    .in_column(column)
}

pub(crate) fn class_not_in_training(column: &str, label: &str) -> Error {
    data(text!(
        "No training row has class `{label}` of `{column}`. Use a stratified split, or a larger training share.",
        "Ninguna fila de entrenamiento tiene la clase `{label}` de `{column}`. Usa una partición estratificada o una proporción de entrenamiento mayor."
    ))
    .in_column(column)
}

pub(crate) fn too_rare_for_folds(column: &str, label: &str) -> Error {
    data(text!(
        "Class `{label}` of `{column}` has one training row, too few to cross-validate. Add rows, or merge it with another class.",
        "La clase `{label}` de `{column}` tiene una sola fila de entrenamiento, insuficiente para la validación cruzada. Añade filas o únela con otra clase."
    ))
    .in_column(column)
}

pub(crate) fn unknown_test_label(
    column: &str,
    label: &str,
    row: usize,
    classes: &[String],
) -> Error {
    let classes = classes.join(", ");
    data(text!(
        "Data row {row} of the test table has `{label}` in `{column}`, which is none of the training classes ({classes}). Correct the label or remove the row.",
        "La fila de datos {row} de la tabla de prueba tiene `{label}` en `{column}`, que no es ninguna de las clases de entrenamiento ({classes}). Corrige la etiqueta o elimina la fila."
    ))
    .in_column(column)
}

pub(crate) fn label_matched(column: &str, label: &str, class: &str) -> Notice {
    let message = text!(
        "In the test table, labels of `{column}` that differ only in punctuation count as the training ones: `{label}` is read as `{class}`.",
        "En la tabla de prueba, las etiquetas de `{column}` que solo difieren en la puntuación cuentan como las del entrenamiento: `{label}` se lee como `{class}`."
    );
    Notice::new(NoticeKind::Reading, message)
}

pub(crate) fn no_such_class(label: &str, classes: &[String]) -> Error {
    let classes = classes.join(", ");
    let message = text!(
        "There is no class `{label}`. Choose one of: {classes}.",
        "No existe la clase `{label}`. Elige una de estas: {classes}."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(crate) fn no_such_class_index(index: usize, classes: usize) -> Error {
    data(text!(
        "There is no class number {index}: the {classes} classes count from 0. Decode with the labels that the model learned.",
        "No existe la clase número {index}: las {classes} clases se cuentan desde 0. Decodifica con las etiquetas que aprendió el modelo."
    ))
}

pub(crate) fn positive_needs_two_classes(classes: usize) -> Error {
    let message = text!(
        "`positive` needs a target of two classes, and this one has {classes}. Leave it unset: the metrics are then averaged over the classes.",
        "`positive` requiere una variable objetivo de dos clases, y esta tiene {classes}. No lo indiques: las métricas se promedian entre las clases."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(crate) fn target_is_a_feature(column: &str) -> Error {
    let message = text!(
        "`{column}` is the target, so it cannot be a feature too. Remove it from `features`.",
        "`{column}` es la variable objetivo y no puede usarse también para predecir. Quítala de `features`."
    );
    Error::new(ErrorKind::Setting, message).in_column(column)
}

pub(crate) fn not_a_feature(column: &str) -> Error {
    let message = text!(
        "`{column}` is not among the features. Assemble it with the others, or use `Prep`.",
        "`{column}` no está entre las variables. Inclúyela al ensamblarlas o usa `Prep`."
    );
    Error::new(ErrorKind::Column, message).in_column(column)
}

pub(crate) fn split_and_test_table() -> Error {
    let message = text!(
        "Both a split and a test table were given. Choose one: with a test table, every other row trains.",
        "Se indicaron una partición y una tabla de prueba. Elige una: con tabla de prueba, todas las demás filas entrenan."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(crate) fn first_class_needs_spark() -> Error {
    let message = text!(
        "`first_class` only applies to `Split::spark`. Remove it.",
        "`first_class` solo se aplica a `Split::spark`. Quítalo."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(crate) fn lengths_differ(features: usize, labels: usize) -> Error {
    data(text!(
        "There are {features} rows of features but {labels} labels. Take both from one table.",
        "Hay {features} filas de variables, pero {labels} etiquetas. Toma ambas de la misma tabla."
    ))
}

pub(crate) fn rows_of_other_data(row: usize, rows: usize) -> Error {
    data(text!(
        "The split names row {row}, but there are only {rows}. Make the split from these same rows.",
        "La partición menciona la fila {row}, pero solo hay {rows}. Haz la partición con estas mismas filas."
    ))
}

pub(crate) fn wrong_width(expected: usize, got: usize) -> Error {
    data(text!(
        "The rows must have {expected} features, but they have {got}. Give the features that were fitted, in the same order.",
        "Las filas deben tener {expected} variables, pero tienen {got}. Usa las variables del ajuste, en el mismo orden."
    ))
}

pub(crate) fn bad_share(share: f64) -> Error {
    bad_setting(
        "share",
        text!("above 0 and below 1", "mayor que 0 y menor que 1"),
        share,
    )
}

pub(crate) fn bad_partitions(rows: usize, total: usize) -> Error {
    let allowed = text!(
        "a list whose sum is the {rows} rows",
        "una lista cuya suma sean las {rows} filas"
    );
    bad_setting("partition_rows", allowed, total)
}

pub(crate) fn bad_folds(folds: usize, rows: usize) -> Error {
    outside("folds", 2, rows, folds)
}

pub(crate) fn bad_sample(wanted: usize, classes: usize, rows: usize) -> Error {
    outside("train_rows", classes, rows, wanted)
}

pub(crate) fn column_left_out(column: &str, why: Unfit) -> Notice {
    let keepable = |what: Text| {
        what + text!(
            " To keep it, name it in `features`.",
            " Para conservarla, inclúyela en `features`."
        )
    };
    let why = match why {
        Unfit::Empty => text!(
            "it is empty in the training rows.",
            "está vacía en las filas de entrenamiento."
        ),
        Unfit::Constant => text!(
            "it has one value in all the training rows.",
            "tiene un solo valor en todas las filas de entrenamiento."
        ),
        Unfit::Identifier => keepable(text!(
            "it looks like an identifier.",
            "parece un identificador."
        )),
        Unfit::Names => keepable(text!("it seems to hold names.", "parece contener nombres.")),
        Unfit::Emails => keepable(text!(
            "it holds e-mail addresses.",
            "contiene direcciones de correo."
        )),
        Unfit::Links => keepable(text!(
            "it holds web addresses.",
            "contiene direcciones web."
        )),
        Unfit::Phones => keepable(text!(
            "it seems to hold telephone numbers or similar codes.",
            "parece contener teléfonos o códigos similares."
        )),
        Unfit::Dates => text!(
            "it seems to hold dates or times, in a form that was read as text. Write them as 2024-03-31 or 2024-03-31 14:05.",
            "parece contener fechas u horas en un formato que se leyó como texto. Escríbelas como 2024-03-31 o 2024-03-31 14:05."
        ),
        Unfit::FreeText => keepable(text!(
            "it is free text, and its answers hardly repeat.",
            "es texto libre y sus respuestas casi no se repiten."
        )),
        Unfit::ManyValues => keepable(text!(
            "it has too many different values, with too few rows of each.",
            "tiene demasiados valores distintos, con muy pocas filas de cada uno."
        )),
        Unfit::OrdersTheSplit => text!("it orders the split.", "sirve para ordenar la partición."),
    };
    let what = text!(
        "Column `{column}` is left out: ",
        "Se excluye la columna `{column}`: "
    );
    Notice::new(NoticeKind::ColumnLeftOut, what + why)
}

pub(crate) fn rows_without_target(column: &str, rows: usize) -> Notice {
    let message = text!(
        "Rows left out because `{column}` is empty: {rows}.",
        "Filas excluidas porque `{column}` está vacía: {rows}."
    );
    Notice::new(NoticeKind::RowsLeftOut, message)
}

pub(crate) fn spellings_merged(column: &str, spelling: &str, kept: &str) -> Notice {
    let message = text!(
        "In `{column}`, values that differ only in case count as one: `{spelling}` is read as `{kept}`.",
        "En `{column}`, los valores que solo difieren en mayúsculas cuentan como uno: `{spelling}` se lee como `{kept}`."
    );
    Notice::new(NoticeKind::Reading, message)
}

pub(crate) fn tests_on_training_rows() -> Notice {
    let message = text!(
        "The test rows are the training rows, so the scores flatter the model.",
        "Las filas de prueba son las mismas del entrenamiento, así que los resultados favorecen al modelo."
    );
    Notice::new(NoticeKind::Method, message)
}

pub(crate) fn labels_shuffled() -> Notice {
    let message = text!(
        "The labels were shuffled on purpose: there is nothing to learn.",
        "Las etiquetas se barajaron a propósito: no hay nada que aprender."
    );
    Notice::new(NoticeKind::Method, message)
}
