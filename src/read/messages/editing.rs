//! Messages about cleaning and saving a table.

use super::wording::{listed, quoted, reading};
use crate::base::messages::bad_setting;
use crate::base::{Error, ErrorKind, Notice, NoticeKind};

pub(crate) fn read_with_text(name: &str, cause: &Error) -> Error {
    let remedy = text!(
        " To read it as text, write `row.text({name:?})`.",
        " Para leerla como texto, escribe `row.text({name:?})`."
    );
    Error::new(ErrorKind::Data, cause.message().clone() + remedy).in_column(name)
}

pub(crate) fn read_with_number(name: &str) -> Error {
    let column = quoted(name);
    let message = text!(
        "Column {column} holds numbers, not text. Write `row.number({name:?})`, and compare it with a number such as `1.0`.",
        "La columna {column} contiene números, no texto. Escribe `row.number({name:?})` y compáralo con un número, como `1.0`."
    );
    Error::new(ErrorKind::Data, message).in_column(name)
}

pub(crate) fn no_column_left() -> Error {
    let message = text!(
        "That would drop every column. Keep at least one.",
        "Así se eliminarían todas las columnas. Conserva al menos una."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(crate) fn name_taken(name: &str) -> Error {
    let column = quoted(name);
    let message = text!(
        "There is already a column {column}. Choose another name, or first `drop([{name:?}])`.",
        "Ya hay una columna {column}. Elige otro nombre, o elimínala antes con `drop([{name:?}])`."
    );
    Error::new(ErrorKind::Setting, message).in_column(name)
}

pub(crate) fn empty_name() -> Error {
    let message = text!(
        "A column needs a name. Write one between the quotes.",
        "La columna necesita un nombre. Escribe uno entre las comillas."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(crate) fn mistyped_value(name: &str, typed: &str, meant: &str) -> Error {
    let [column, typed, meant] = [name, typed, meant].map(quoted);
    let message = text!(
        "Column {column} has no value {typed}. Did you mean {meant}? If not, remove that pair.",
        "La columna {column} no tiene el valor {typed}. ¿Quisiste decir {meant}? Si no, quita ese par."
    );
    Error::new(ErrorKind::Data, message).in_column(name)
}

pub(crate) fn absent_values(name: &str, values: &[impl AsRef<str>]) -> Notice {
    let (column, values) = (quoted(name), listed(values));
    reading(text!(
        "`recode` found no row with {values} in column {column}. `counts({name:?})` lists its values.",
        "`recode` no encontró ninguna fila con {values} en la columna {column}. `counts({name:?})` muestra sus valores."
    ))
}

pub(crate) fn bad_edges(edges: &[f64]) -> Error {
    let allowed = text!(
        "one or more finite numbers in rising order, such as [18, 65]",
        "uno o más números finitos en orden creciente, como [18, 65]"
    );
    bad_setting("edges", allowed, format!("{edges:?}"))
}

pub(crate) fn wrong_extension(file: &str, extension: &str) -> Error {
    let message = text!(
        "{file} would not hold what its name says. With `save_{extension}`, end the name in .{extension}. Or use `save`, which follows the name.",
        "{file} no contendría lo que dice su nombre. Con `save_{extension}`, termina el nombre en .{extension}. O usa `save`, que elige el formato según el nombre."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(crate) fn not_derived(table: &str, name: &str, steps: &str) -> Error {
    let column = quoted(name);
    let message = text!(
        "Column {column} was derived before training, with `{steps}`, and {table} does not have it in that form. Apply the same steps to this table first, in a notebook. For the command, save the result with `save_csv`.",
        "La columna {column} se derivó antes de entrenar, con `{steps}`, y {table} no la tiene en esa forma. Aplica antes los mismos pasos a esta tabla, en un cuaderno. Para usar el comando, guarda el resultado con `save_csv`."
    );
    Error::new(ErrorKind::Column, message).in_column(name)
}

pub(crate) fn perhaps_not_derived(name: &str, steps: &str) -> Notice {
    let message = text!(
        "The values of `{name}` were replaced before training, with `{steps}`. If these rows still have the old values, their predictions are wrong: apply the same steps to them first.",
        "Los valores de `{name}` se reemplazaron antes de entrenar, con `{steps}`. Si estas filas conservan los valores anteriores, sus predicciones son incorrectas: aplícales antes los mismos pasos."
    );
    Notice::new(NoticeKind::Derived, message)
}
