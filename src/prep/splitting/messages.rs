//! Errors and notices about the split and its groups.

use crate::base::messages::bad_setting;
use crate::base::{Error, ErrorKind, Notice, NoticeKind};
use crate::prep::common::messages::{data_error, percent};

pub(super) fn bad_share(share: f64) -> Error {
    let allowed = text!("above 0 and below 1", "mayor que 0 y menor que 1");
    bad_setting("share", allowed, share)
}

pub(super) fn bad_partitions(rows: usize, total: usize) -> Error {
    let allowed = text!(
        "a list whose sum is the {rows} rows",
        "una lista cuya suma sean las {rows} filas"
    );
    bad_setting("partition_rows", allowed, total)
}

pub(super) fn first_class_needs_spark() -> Error {
    let message = text!(
        "`first_class` only applies to `Split::spark`. Remove it.",
        "`first_class` solo se aplica a `Split::spark`. Quítalo."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(crate) fn missing_time(column: &str, row: usize) -> Error {
    data_error(text!(
        "Column `{column}` orders the split, but has a missing value in data row {row}. Enter the value, or remove the row, in the file or with `table.filter`.",
        "La columna `{column}` ordena la partición, pero tiene un valor faltante en la fila de datos {row}. Complétalo o elimina la fila, en el archivo o con `table.filter`."
    ))
    .in_column(column)
}

pub(super) fn one_time(column: &str) -> Error {
    let message = text!(
        "Column `{column}` has one value in all the rows, so no later row is left to test on. Choose another time column, or none.",
        "La columna `{column}` tiene el mismo valor en todas las filas, así que no queda ninguna fila posterior para la prueba. Elige otra columna de tiempo, o ninguna."
    );
    data_error(message).in_column(column)
}

pub(super) fn one_group(column: &str) -> Error {
    let message = text!(
        "Column `{column}` has one value in all the rows, so no group is left to test on. Group by another column.",
        "La columna `{column}` tiene el mismo valor en todas las filas, así que no queda ningún grupo para la prueba. Agrupa por otra columna."
    );
    data_error(message).in_column(column)
}

pub(super) fn not_in_test_table(column: &str) -> Error {
    let message = text!(
        "The test table has no column `{column}`, which names the groups. Add it: the intervals and tests count groups, not rows.",
        "La tabla de prueba no tiene la columna `{column}`, que define los grupos. Añádela: los intervalos y las pruebas cuentan grupos, no filas."
    );
    Error::new(ErrorKind::Column, message).in_column(column)
}

pub(super) fn rows_without_group(column: &str, rows: usize) -> Notice {
    let message = text!(
        "Rows with a missing value in `{column}`: {rows}. Each counts as a group by itself.",
        "Filas con un valor faltante en `{column}`: {rows}. Cada una cuenta como un grupo aparte."
    );
    Notice::new(NoticeKind::Method, message)
}

pub(super) fn groups_in_both_tables(column: &str, share: f64) -> Notice {
    let share = percent(share);
    let message = text!(
        "{share} of the test rows belong to a group of `{column}` that is also in the training table, so the scores can be too optimistic. Keep each group in one table.",
        "El {share} de las filas de prueba es de algún grupo de `{column}` que también está en la tabla de entrenamiento, así que los resultados pueden salir inflados. Deja cada grupo en una sola tabla."
    );
    Notice::new(NoticeKind::RepeatedEntities, message)
}
