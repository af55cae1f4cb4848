//! Errors and notices about the target.

use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};
use crate::prep::common::limits::MAX_CLASSES;
use crate::prep::common::messages::{abridged, data_error, flag};

pub(super) fn continuous_target(column: &str, distinct: usize) -> Error {
    let message = text!(
        "The target `{column}` looks like a measurement: it has {distinct} different numbers. A classifier needs classes: group the values into ranges, in the file or with `table.bin({column:?}, [edges])`, or choose another column. To predict the number itself, load the table and call `prep` with no `task` (no --task, no --no-load).",
        "La variable objetivo `{column}` parece una medición: tiene {distinct} números distintos. Un clasificador necesita clases: agrupa los valores en intervalos, en el archivo o con `table.bin({column:?}, [cortes])`, o elige otra columna. Para predecir el número, carga la tabla y llama a `prep` sin `task` (sin --task ni --no-load)."
    );
    let flag = flag("text", [column]);
    let as_text = (distinct <= MAX_CLASSES).then(|| {
        text!(
            " If the numbers are names of classes, read the column as `text` ({flag}).",
            " Si los números son nombres de clases, lee la columna con `text` ({flag})."
        )
    });
    data_error(message + as_text.unwrap_or_default()).in_column(column)
}

pub(super) fn too_many_classes(column: &str, distinct: usize) -> Error {
    let message = text!(
        "The target `{column}` has {distinct} classes, and the limit is {MAX_CLASSES}. Merge classes, in the file or with `table.recode`, or choose another column.",
        "La variable objetivo `{column}` tiene {distinct} clases y el límite es {MAX_CLASSES}. Agrupa clases, en el archivo o con `table.recode`, o elige otra columna."
    );
    Error::new(ErrorKind::Limit, message).in_column(column)
}

pub(super) fn one_class(column: &str, label: Option<&String>) -> Error {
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
    data_error(cause + remedy).in_column(column)
}

pub(super) fn one_class_and_empty_cells(column: &str, label: &str, empty: usize) -> Error {
    let other = if label.eq_ignore_ascii_case("no") {
        "other"
    } else {
        "no"
    };
    data_error(text!(
        "The target `{column}` has one class, `{label}`, and {empty} empty cells. Rows with an empty target are left out, and a classifier needs two classes. If an empty cell is an answer too, give those rows a class with `missing_label` (--missing-label {other}).",
        "La variable objetivo `{column}` tiene una clase, `{label}`, y {empty} celdas vacías. Las filas sin etiqueta se excluyen, y un clasificador necesita dos clases. Si una celda vacía también es una respuesta, da una clase a esas filas con `missing_label` (--missing-label {other})."
    ))
    .in_column(column)
}

/// Each class comes with its data row.
pub(super) fn lone_classes_left_out<'a>(
    column: &str,
    classes: impl Iterator<Item = (&'a str, usize)>,
) -> Notice {
    let found = |(label, row)| {
        text!(
            "`{label}` (data row {row})",
            "`{label}` (fila de datos {row})"
        )
    };
    let message = text!(
        "Rows left out because no other row has their label in `{column}`: ",
        "Filas excluidas porque ninguna otra tiene su etiqueta en `{column}`: "
    ) + abridged(classes.map(found))
        + text!(
            ". A class of one row cannot be both learned and tested. If a label is mistyped, correct it in the file or with `table.recode`.",
            ". Una clase con una sola fila no se puede aprender y también probar. Si una etiqueta está mal escrita, corrígela en el archivo o con `table.recode`."
        );
    Notice::new(NoticeKind::RowsLeftOut, message)
}

/// Each pair is a spelling, and the label that it is read as.
pub(super) fn labels_merged(column: &str, pairs: &[(String, String)]) -> Option<Notice> {
    let read_as = |(other, label): &(String, String)| {
        text!(
            "`{other}` is read as `{label}`",
            "`{other}` se lee como `{label}`"
        )
    };
    let flag = flag("plain", [column]);
    let message = text!(
        "In the target `{column}`, different spellings of a label count as one class: ",
        "En la variable objetivo `{column}`, las distintas formas de escribir una etiqueta cuentan como una sola clase: "
    ) + abridged(pairs.iter().map(read_as))
        + text!(
            ". If they are different classes, name the column in `plain` ({flag}).",
            ". Si son clases distintas, indica la columna en `plain` ({flag})."
        );
    (!pairs.is_empty()).then(|| Notice::new(NoticeKind::Reading, message))
}

pub(super) fn labels_kept_apart(column: &str, pairs: &[(String, String)]) -> Option<Notice> {
    let apart = |(one, other): &(String, String)| {
        text!("`{one}` is not `{other}`", "`{one}` no es `{other}`")
    };
    let message = text!(
        "In the target `{column}`, labels that differ in their final zeros are different classes: ",
        "En la variable objetivo `{column}`, las etiquetas que difieren en sus ceros finales son clases distintas: "
    ) + abridged(pairs.iter().map(apart))
        + text!(
            ". If they are one class, write them alike in the file.",
            ". Si son la misma clase, escríbelas igual en el archivo."
        );
    (!pairs.is_empty()).then(|| Notice::new(NoticeKind::Reading, message))
}

fn one_target_for_each_label(column: &str) -> Text {
    let flag = flag("without", [column]);
    text!(
        " To predict one label, add a column that says whether each row has it, in the file or with `table.with_column`. Make that the target, and leave `{column}` out with `without` ({flag}).",
        " Para predecir una sola etiqueta, añade una columna que diga si cada fila la tiene, en el archivo o con `table.with_column`. Úsala como variable objetivo y excluye `{column}` con `without` ({flag})."
    )
}

pub(super) fn several_labels(column: &str, example: &str, rows: usize) -> Notice {
    let finding = text!(
        "Rows with more than one label in `{column}`, such as `{example}`: {rows}. A classifier gives each row one class, so each combination of labels counts as a class, in whatever order it is written.",
        "Filas con más de una etiqueta en `{column}`, como `{example}`: {rows}. Un clasificador da una sola clase a cada fila, así que cada combinación de etiquetas cuenta como una clase, sin importar su orden."
    );
    Notice::new(
        NoticeKind::Method,
        finding + one_target_for_each_label(column),
    )
}

pub(super) fn too_many_label_sets(column: &str, example: &str, sets: usize) -> Error {
    let cause = text!(
        "Rows have more than one label in the target `{column}`, such as `{example}`. A classifier gives each row one class, and the {sets} combinations are too many or too rare to be classes.",
        "Hay filas con más de una etiqueta en la variable objetivo `{column}`, como `{example}`. Un clasificador da una sola clase a cada fila, y las {sets} combinaciones son demasiadas, o demasiado raras, para servir de clases."
    );
    data_error(cause + one_target_for_each_label(column)).in_column(column)
}

pub(super) fn class_of_one_row(column: &str, label: &str, row: usize) -> Error {
    data_error(text!(
        "In the target `{column}`, class `{label}` occurs only in data row {row}, so it cannot be both learned and tested. Add more rows of that class, or correct the label, in the file or with `table.recode`.",
        "En la variable objetivo `{column}`, la clase `{label}` solo aparece en la fila de datos {row}, así que no se puede aprender y también probar. Añade más filas de esa clase o corrige la etiqueta, en el archivo o con `table.recode`."
    ))
    .in_column(column)
}

pub(super) fn class_not_in_training(column: &str, label: &str) -> Error {
    data_error(text!(
        "No training row has class `{label}` of `{column}`. Add rows of that class where they will train, or remove its rows from the file.",
        "Ninguna fila de entrenamiento tiene la clase `{label}` de `{column}`. Añade filas de esa clase que queden en el entrenamiento, o quita sus filas del archivo."
    ))
    .in_column(column)
}

pub(super) fn no_such_class(label: &str, classes: &[String]) -> Error {
    let classes = classes.join(", ");
    let message = text!(
        "There is no class `{label}`. Choose one of: {classes}.",
        "No existe la clase `{label}`. Elige una de estas: {classes}."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(super) fn no_such_class_index(index: usize, classes: usize) -> Error {
    data_error(text!(
        "There is no class number {index}: the {classes} classes count from 0. Decode with the labels that the model learned.",
        "No existe la clase número {index}: las {classes} clases se cuentan desde 0. Decodifica con las etiquetas que aprendió el modelo."
    ))
}

pub(crate) fn rows_without_target(column: &str, rows: usize) -> Notice {
    let message = text!(
        "Rows left out because `{column}` is empty: {rows}.",
        "Filas excluidas porque `{column}` está vacía: {rows}."
    );
    Notice::new(NoticeKind::RowsLeftOut, message)
}

pub(super) fn lengths_differ(features: usize, labels: usize) -> Error {
    data_error(text!(
        "There are {features} rows of features but {labels} labels. Take both from one table.",
        "Hay {features} filas de variables, pero {labels} etiquetas. Toma ambas de la misma tabla."
    ))
}

/// `what` is a call, a setting or a metric.
pub(crate) fn needs_classes(what: &str, target: &str) -> Error {
    Error::unsupported(text!(
        "`{what}` needs classes, and the target `{target}` is a number. Do without it, or group the values into classes with `table.bin({target:?}, [edges])`.",
        "`{what}` necesita clases, y la variable objetivo `{target}` es un número. Prescinde de eso, o agrupa los valores en clases con `table.bin({target:?}, [cortes])`."
    ))
}

pub(crate) fn needs_numbers(what: &str, target: &str) -> Error {
    Error::unsupported(text!(
        "`{what}` needs a numeric target, and `{target}` has classes. Do without it or, if the labels are quantities, prepare them with `task(Task::Regression)` (--task regression).",
        "`{what}` necesita una variable objetivo numérica, y `{target}` tiene clases. Prescinde de eso o, si las etiquetas son cantidades, prepáralas con `task(Task::Regression)` (--task regression)."
    ))
}

pub(super) fn looks_like_a_quantity(column: &str, classes: usize) -> Notice {
    let message = text!(
        "The target `{column}` is taken as {classes} classes, so a near miss counts as much as a far one. If it is a quantity, predict the number with `task(Task::Regression)` (--task regression). If these are classes, say so with `Task::Classification` (--task classification).",
        "La variable objetivo `{column}` se toma como {classes} clases, así que fallar por poco cuenta igual que fallar por mucho. Si es una cantidad, predice el número con `task(Task::Regression)` (--task regression). Si son clases, indícalo con `Task::Classification` (--task classification)."
    );
    Notice::new(NoticeKind::QuantityAsClasses, message)
}

pub(super) fn constant_target(column: &str, value: Option<f64>) -> Error {
    let message = match value {
        Some(value) => text!(
            "The target `{column}` is constant: every training row has {value}, so there is nothing to learn. Add rows with other values, or choose another column.",
            "La variable objetivo `{column}` es constante: vale {value} en todas las filas de entrenamiento, así que no hay nada que aprender. Añade filas con otros valores o elige otra columna."
        ),
        None => text!(
            "The target `{column}` is empty. Enter its values, or choose another column.",
            "La variable objetivo `{column}` está vacía. Completa sus valores o elige otra columna."
        ),
    };
    data_error(message).in_column(column)
}

pub(super) fn target_is_text(column: &str, cell: Option<&str>) -> Error {
    let cell = cell.unwrap_or_default();
    let flag = flag("missing", [cell]);
    data_error(text!(
        "Regression needs numbers, and the target `{column}` was read as text, with cells such as `{cell}`. Write plain numbers in the file. If such cells stand for no value, list them in `missing` ({flag}).",
        "La regresión necesita números, y la variable objetivo `{column}` se leyó como texto, con celdas como `{cell}`. Escribe solo números en el archivo. Si esas celdas significan que no hay valor, indícalas en `missing` ({flag})."
    ))
    .in_column(column)
}

pub(super) fn target_is_a_date(column: &str) -> Error {
    data_error(text!(
        "The target `{column}` holds dates, and regression needs numbers. Add a column with the days since some event, in the file or with `table.with_column`, and predict that.",
        "La variable objetivo `{column}` contiene fechas, y la regresión necesita números. Añade una columna con los días transcurridos desde algún suceso, en el archivo o con `table.with_column`, y predice esa."
    ))
    .in_column(column)
}

pub(super) fn target_too_large(column: &str, row: usize, value: f64) -> Error {
    data_error(text!(
        "Data row {row} has {value:e} in the target `{column}`, which is too large to compute with. Correct it, or write the column in a larger unit.",
        "La fila de datos {row} tiene {value:e} en la variable objetivo `{column}`, un valor demasiado grande para operar con él. Corrígelo o escribe la columna en una unidad mayor."
    ))
    .in_column(column)
}

pub(super) fn missing_label_is_text(column: &str, label: &str) -> Error {
    let message = text!(
        "The target `{column}` is a number, so `missing_label` (--missing-label) must be one too, and it got `{label}`. Give the value that an empty cell stands for, such as 0.",
        "La variable objetivo `{column}` es un número, así que `missing_label` (--missing-label) también debe serlo, y recibió `{label}`. Indica el valor que representa una celda vacía, por ejemplo 0."
    );
    Error::new(ErrorKind::Setting, message)
}
