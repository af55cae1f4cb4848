//! Errors and notices about options, test tables, folds and samples.

use crate::base::{Error, ErrorKind, Notice, NoticeKind};
use crate::prep::common::messages::{data_error, flag, percent, quoted};

pub(crate) fn no_test_rows() -> Error {
    data_error(text!(
        "No rows are left to test on. Add labelled rows to the file, or lower the training share of the `Split`.",
        "No quedan filas de prueba. Añade filas con etiqueta al archivo o reduce la proporción de entrenamiento de `Split`."
    ))
}

pub(super) fn no_test_labels(column: &str) -> Error {
    data_error(text!(
        "No row of the test table has a label in `{column}`, so nothing can be scored. Enter the labels. To get answers for such rows, save a model (--save) and use `predict`.",
        "Ninguna fila de la tabla de prueba tiene etiqueta en `{column}`, así que no hay nada que evaluar. Completa las etiquetas. Para obtener respuestas para esas filas, guarda un modelo (--save) y usa `predict`."
    ))
    .in_column(column)
}

pub(super) fn with_and_without(column: &str) -> Error {
    let message = text!(
        "`{column}` is named both in `with` (--with) and in `without` (--without). Remove it from one of them.",
        "`{column}` aparece tanto en `with` (--with) como en `without` (--without). Quítala de uno de los dos."
    );
    Error::new(ErrorKind::Setting, message).in_column(column)
}

pub(crate) fn split_and_test_table() -> Error {
    let message = text!(
        "Both a split and a test table were given. Choose one: with a test table, every other row trains.",
        "Se indicaron una partición y una tabla de prueba. Elige una: con tabla de prueba, todas las demás filas entrenan."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(super) fn time_is_text(column: &str) -> Error {
    data_error(text!(
        "Column `{column}` is text, so it cannot order rows in time. Write it as dates (2024-03-31) or numbers.",
        "La columna `{column}` es de texto y no sirve para ordenar las filas en el tiempo. Escríbela con fechas (2024-03-31) o números."
    ))
    .in_column(column)
}

pub(super) fn positive_needs_two_classes(classes: usize) -> Error {
    let message = text!(
        "`positive` (--positive) needs a target of two classes, and this one has {classes}. Leave it unset: the metrics are then averaged over the classes.",
        "`positive` (--positive) requiere una variable objetivo de dos clases, y esta tiene {classes}. No lo indiques: las métricas se promedian entre las clases."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(super) fn target_is_a_feature(column: &str, option: &str) -> Error {
    let message = text!(
        "`{column}` is the target, so it cannot be a feature too. Remove it from `{option}` (--{option}).",
        "`{column}` es la variable objetivo y no puede usarse también para predecir. Quítala de `{option}` (--{option})."
    );
    Error::new(ErrorKind::Setting, message).in_column(column)
}

pub(super) fn group_is_the_target(column: &str) -> Error {
    let message = text!(
        "`{column}` is the target, so it cannot name the groups too. Group by the column that says whose row it is.",
        "`{column}` es la variable objetivo y no puede definir también los grupos. Agrupa por la columna que dice de quién es cada fila."
    );
    Error::new(ErrorKind::Setting, message).in_column(column)
}

pub(super) fn group_is_a_feature(column: &str, option: &str) -> Error {
    let message = text!(
        "`{column}` names the groups, so it cannot be a feature too: the test rows hold only groups that the model never saw. Remove it from `{option}` (--{option}).",
        "`{column}` define los grupos y no puede usarse también para predecir: en la prueba solo hay grupos que el modelo nunca vio. Quítala de `{option}` (--{option})."
    );
    Error::new(ErrorKind::Setting, message).in_column(column)
}

pub(super) fn unknown_test_label(
    column: &str,
    label: &str,
    row: usize,
    classes: &[String],
) -> Error {
    let classes = classes.join(", ");
    data_error(text!(
        "Data row {row} of the test table has `{label}` in `{column}`, which is none of the training classes ({classes}). Spell the labels as in training, in the file or with `table.recode`.",
        "La fila de datos {row} de la tabla de prueba tiene `{label}` en `{column}`, que no es ninguna de las clases de entrenamiento ({classes}). Escribe las etiquetas como en el entrenamiento, en el archivo o con `table.recode`."
    ))
    .in_column(column)
}

pub(super) fn unseen_classes(column: &str, labels: &[String], rows: usize, all: usize) -> Notice {
    let message = text!(
        "Classes of `{column}` that only test rows have: ",
        "Clases de `{column}` que solo aparecen en las filas de prueba: "
    ) + quoted(labels)
        + text!(
            ". A model cannot predict a class that it never saw, so these rows count as wrong: {rows} of the {all} test rows. The AUC covers only the classes that it learned.",
            ". Un modelo no puede predecir una clase que nunca vio, así que esas filas cuentan como errores: {rows} de las {all} filas de prueba. El AUC solo abarca las clases que aprendió."
        );
    Notice::new(NoticeKind::UnseenCategory, message)
}

pub(super) fn unseen_class_would_train(column: &str, label: &str) -> Error {
    let message = text!(
        "Only test rows have class `{label}` of `{column}`, so new splits would train on different classes. Use `folds` (--folds 5) in place of `splits`.",
        "La clase `{label}` de `{column}` solo aparece en las filas de prueba, así que las particiones nuevas entrenarían con clases distintas. Usa `folds` (--folds 5) en lugar de `splits`."
    );
    Error::new(ErrorKind::Setting, message).in_column(column)
}

pub(super) fn label_matched(column: &str, label: &str, class: &str) -> Notice {
    let message = text!(
        "In the test table, labels of `{column}` that differ only in punctuation, accents or order count as the training ones: `{label}` is read as `{class}`.",
        "En la tabla de prueba, las etiquetas de `{column}` que solo difieren en la puntuación, los acentos o el orden cuentan como las del entrenamiento: `{label}` se lee como `{class}`."
    );
    Notice::new(NoticeKind::Reading, message)
}

pub(super) fn rows_of_other_data(row: usize, rows: usize) -> Error {
    data_error(text!(
        "The split names row {row}, but there are only {rows}. Make the split from these same rows.",
        "La partición menciona la fila {row}, pero solo hay {rows}. Haz la partición con estas mismas filas."
    ))
}

pub(super) fn splits_in_time() -> Error {
    let message = text!(
        "These rows were split in time, and `splits` would shuffle the future into the training rows. Use `folds` (--folds 5) in place of `splits`: it keeps their order.",
        "Estas filas se partieron según el tiempo, y `splits` mezclaría el futuro con las filas de entrenamiento. Usa `folds` (--folds 5) en lugar de `splits`: respeta su orden."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(super) fn splits_need_one_table() -> Error {
    let message = text!(
        "`splits` divides one table into training and test rows, so it cannot follow a test table or `Split::none`. Use `folds` (--folds 5) in place of `splits`: it divides the training rows.",
        "`splits` divide una sola tabla en filas de entrenamiento y de prueba, así que no admite una tabla de prueba ni `Split::none`. Usa `folds` (--folds 5) en lugar de `splits`: divide las filas de entrenamiento."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(super) fn too_rare_for_folds(column: &str, label: &str) -> Error {
    data_error(text!(
        "Class `{label}` of `{column}` has one training row, too few to cross-validate. Add rows of that class, or give its rows another label, in the file or with `table.recode`.",
        "La clase `{label}` de `{column}` tiene una sola fila de entrenamiento, insuficiente para la validación cruzada. Añade filas de esa clase o da otra etiqueta a sus filas, en el archivo o con `table.recode`."
    ))
    .in_column(column)
}

pub(super) fn too_few_groups(column: &str, groups: usize, folds: usize) -> Error {
    let message = text!(
        "{folds} folds need at least {folds} groups of `{column}`, and the training rows have {groups}.",
        "Para {folds} pliegues hacen falta al menos {folds} grupos de `{column}`, y las filas de entrenamiento tienen {groups}."
    );
    let remedy = match groups {
        0 | 1 => text!(" Add groups to the file.", " Añade grupos al archivo."),
        _ => text!(
            " Use fewer `folds` (--folds {groups}), or add groups to the file.",
            " Usa menos pliegues con `folds` (--folds {groups}) o añade grupos al archivo."
        ),
    };
    data_error(message + remedy).in_column(column)
}

pub(super) fn class_in_one_group(column: &str, label: &str) -> Error {
    let message = text!(
        "All the training rows of class `{label}` belong to one group of `{column}`, too few to cross-validate. Add groups of that class, or give its rows another label, in the file or with `table.recode`.",
        "Todas las filas de entrenamiento de la clase `{label}` son de un solo grupo de `{column}`, insuficiente para la validación cruzada. Añade grupos de esa clase o da otra etiqueta a sus filas, en el archivo o con `table.recode`."
    );
    data_error(message).in_column(column)
}

pub(super) fn repeated_entities(
    column: &str,
    share: f64,
    own_table: bool,
    is_numeric: bool,
) -> Notice {
    let share = percent(share);
    let alike = match is_numeric {
        true => text!(
            "with much the same value of the target",
            "con valores muy parecidos de la variable objetivo"
        ),
        false => text!(
            "nearly always with one label",
            "casi siempre de una misma etiqueta"
        ),
    };
    let finding = phrase!(
        "Column `{column}` seems to name people or things that have several rows, {alike}, and {share} of the test rows share theirs with a training row. A model can score well just by recognising them, and fail on new ones.",
        "La columna `{column}` parece identificar a personas o cosas con varias filas, {alike}, y el {share} de las filas de prueba comparte su valor con alguna de entrenamiento. Un modelo puede acertar solo por reconocerlas, y fallar con otras nuevas.",
        alike
    );
    let flag = flag("group", [column]);
    let remedy = match own_table {
        true => text!(
            " Keep each one's rows in one table, and name the column in `Split::by_group` ({flag}).",
            " Deja las filas de cada una en una sola tabla e indica la columna en `Split::by_group` ({flag})."
        ),
        false => text!(
            " To keep each one's rows together, name the column in `Split::by_group` ({flag}), in place of any other split.",
            " Para no separar las filas de cada una, indica la columna en `Split::by_group` ({flag}), en lugar de cualquier otra partición."
        ),
    };
    Notice::new(NoticeKind::RepeatedEntities, finding + remedy)
}

pub(super) fn counts_rows(column: &str) -> Notice {
    let message = text!(
        "`{column}` looks like a count of rows: the table lists each combination of values once for each class, as a frequency table does. Here every row counts as one case, so the scores say nothing about real cases. In the file, repeat each row as many times as `{column}` says, and remove that column.",
        "`{column}` parece un recuento de filas: cada combinación de valores aparece una vez por clase, como en una tabla de frecuencias. Aquí cada fila cuenta como un solo caso, así que los resultados no dicen nada de los casos reales. En el archivo, repite cada fila tantas veces como indique `{column}` y quita esa columna."
    );
    Notice::new(NoticeKind::FrequencyTable, message)
}

pub(super) fn tests_on_training_rows() -> Notice {
    let message = text!(
        "The test rows are the training rows, so the scores are too optimistic.",
        "Las filas de prueba son las mismas del entrenamiento, así que los resultados son demasiado optimistas."
    );
    Notice::new(NoticeKind::Method, message).with_doubt(true)
}

pub(super) fn labels_shuffled() -> Notice {
    let message = text!(
        "The labels were shuffled on purpose: there is nothing to learn.",
        "Las etiquetas se barajaron a propósito: no hay nada que aprender."
    );
    Notice::new(NoticeKind::Method, message)
}

pub(super) fn rows_without_values(count: usize, first: &[usize]) -> Notice {
    let named = first.iter().map(|row| (row + 1).to_string());
    let more = (count > first.len()).then(|| "…".to_owned());
    let named = Vec::from_iter(named.chain(more)).join(", ");
    let message = text!(
        "Rows with no values in any of the model's columns: {count} (row {named}). They all get the same prediction, which says nothing about them. Fill them in, or leave them out.",
        "Filas sin ningún valor en las columnas del modelo: {count} (fila {named}). Todas reciben la misma predicción, que no dice nada sobre ellas. Complétalas o exclúyelas."
    );
    Notice::new(NoticeKind::EmptyRows, message)
}
