//! Errors and notices about groups of rows.

use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};

fn about(column: &str, kind: ErrorKind, message: Text) -> Error {
    Error::new(kind, message).in_column(column)
}

/// Never "0%" for something that happens.
fn percent(share: f64) -> String {
    format!("{:.1}%", (100.0 * share).max(0.1))
}

pub(super) fn one_group(column: &str) -> Error {
    let message = text!(
        "Column `{column}` has one value in all the rows, so no group is left to test on. Group by another column.",
        "La columna `{column}` tiene el mismo valor en todas las filas, así que no queda ningún grupo para la prueba. Agrupa por otra columna."
    );
    about(column, ErrorKind::Data, message)
}

pub(super) fn too_few_for_folds(column: &str, groups: usize, folds: usize) -> Error {
    let message = text!(
        "{folds} folds need at least {folds} groups of `{column}`, and the training rows have {groups}. Use fewer `folds`, or gather more groups.",
        "Para {folds} pliegues hacen falta al menos {folds} grupos de `{column}`, y las filas de entrenamiento tienen {groups}. Usa menos pliegues (`folds`) o reúne más grupos."
    );
    about(column, ErrorKind::Data, message)
}

pub(super) fn class_in_one_group(column: &str, label: &str) -> Error {
    let message = text!(
        "All the training rows of class `{label}` belong to one group of `{column}`, too few to cross-validate. Add groups, or merge it with another class.",
        "Todas las filas de entrenamiento de la clase `{label}` son de un solo grupo de `{column}`, insuficiente para la validación cruzada. Añade grupos o únela con otra clase."
    );
    about(column, ErrorKind::Data, message)
}

pub(super) fn group_is_the_target(column: &str) -> Error {
    let message = text!(
        "`{column}` is the target, so it cannot name the groups too. Group by the column that says whose row it is.",
        "`{column}` es la variable objetivo y no puede definir también los grupos. Agrupa por la columna que dice de quién es cada fila."
    );
    about(column, ErrorKind::Setting, message)
}

pub(super) fn group_is_a_feature(column: &str) -> Error {
    let message = text!(
        "`{column}` names the groups, so it cannot be a feature too: the test rows hold only groups that the model never saw. Remove it from `features`.",
        "`{column}` define los grupos y no puede usarse también para predecir: en la prueba solo hay grupos que el modelo nunca vio. Quítala de `features`."
    );
    about(column, ErrorKind::Setting, message)
}

pub(super) fn not_in_test_table(column: &str) -> Error {
    let message = text!(
        "The test table has no column `{column}`, which names the groups. Add it: the intervals and tests count groups, not rows.",
        "La tabla de prueba no tiene la columna `{column}`, que define los grupos. Añádela: los intervalos y las pruebas cuentan grupos, no filas."
    );
    about(column, ErrorKind::Column, message)
}

pub(super) fn names_the_groups(column: &str) -> Notice {
    let message = text!(
        "Column `{column}` is left out: it names the groups, whose rows stay together.",
        "Se excluye la columna `{column}`: define los grupos, cuyas filas no se separan."
    );
    Notice::new(NoticeKind::ColumnLeftOut, message)
}

pub(super) fn rows_without_group(column: &str, rows: usize) -> Notice {
    let message = text!(
        "Rows with no value in `{column}`: {rows}. Each counts as a group by itself.",
        "Filas sin valor en `{column}`: {rows}. Cada una cuenta como un grupo aparte."
    );
    Notice::new(NoticeKind::Method, message)
}

pub(super) fn groups_in_both_tables(column: &str, share: f64) -> Notice {
    let share = percent(share);
    let message = text!(
        "{share} of the test rows belong to a group of `{column}` that is also in the training table, so the scores can flatter the models. Keep each group in one table.",
        "El {share} de las filas de prueba es de algún grupo de `{column}` que también está en la tabla de entrenamiento, así que los resultados pueden salir inflados. Deja cada grupo en una sola tabla."
    );
    Notice::new(NoticeKind::RepeatedEntities, message)
}

pub(super) fn repeated_entities(column: &str, share: f64, own_table: bool) -> Notice {
    let share = percent(share);
    let finding = text!(
        "Column `{column}` seems to name people or things that have several rows, nearly always with one label, and {share} of the test rows share theirs with a training row. A model can score well just by recognising them, and fail on new ones.",
        "La columna `{column}` parece identificar a personas o cosas con varias filas, casi siempre de una misma etiqueta, y el {share} de las filas de prueba comparte su valor con alguna de entrenamiento. Un modelo puede acertar solo por reconocerlas, y fallar con otras nuevas."
    );
    let remedy = match own_table {
        true => text!(
            " Keep each one's rows in one table, and name the column in `Split::by_group` (--group).",
            " Deja las filas de cada una en una sola tabla e indica la columna en `Split::by_group` (--group)."
        ),
        false => text!(
            " To keep each one's rows together, name the column in `Split::by_group` (--group).",
            " Para no separar las filas de cada una, indica la columna en `Split::by_group` (--group)."
        ),
    };
    Notice::new(NoticeKind::RepeatedEntities, finding + remedy)
}
