//! What went wrong in someone's own learner.

use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};

fn fault(name: &Text, what: Text) -> Error {
    Error::new(
        ErrorKind::Engine,
        phrase!("“{name}” {what}", "«{name}» {what}", name, what),
    )
}

pub(super) fn no_learner() -> Error {
    Error::unsupported(text!(
        "`ModelKind::Own` names no model. Pass the learner itself.",
        "`ModelKind::Own` no indica ningún modelo. Pasa el propio `Learner`."
    ))
}

pub(super) fn fit_panicked(name: &Text, panic: &str) -> Error {
    let what = text!(
        "panicked while fitting ({panic}). Check its indices and the shapes of its arrays.",
        "entró en pánico durante el ajuste ({panic}). Revisa sus índices y las dimensiones de sus arreglos."
    );
    fault(name, what)
}

pub(super) fn scoring_panicked(name: &Text, panic: &str) -> Error {
    let what = text!(
        "panicked while scoring ({panic}). It must take any number of rows.",
        "entró en pánico al puntuar ({panic}). Debe admitir cualquier número de filas."
    );
    fault(name, what)
}

pub(super) fn wrong_shape(
    name: &Text,
    (rows, columns): (usize, usize),
    (records, classes): (usize, usize),
) -> Error {
    if classes == 1 {
        let what = text!(
            "gave {rows} × {columns} predictions for {records} rows. Return one number for each record.",
            "dio {rows} × {columns} predicciones para {records} filas. Devuelve un número por registro."
        );
        return fault(name, what);
    }
    let what = text!(
        "gave {rows} × {columns} scores for {records} rows and {classes} classes. Return a row for each record and a column for each class.",
        "dio {rows} × {columns} puntuaciones para {records} filas y {classes} clases. Devuelve una fila por registro y una columna por clase."
    );
    fault(name, what)
}

pub(super) fn not_finite(name: &Text, value: f64) -> Error {
    let what = text!(
        "gave the score {value}. Look for a division by zero or the logarithm of zero, and standardise the features with `Scaler`.",
        "dio la puntuación {value}. Busca una división entre cero o un logaritmo de cero, y estandariza las variables con `Scaler`."
    );
    fault(name, what)
}

pub(super) fn not_probabilities(name: &Text, row: &[f64]) -> Error {
    let what = text!(
        "promises probabilities, but gave a row {row:?}. Make each row's scores lie from 0 to 1 and add up to 1, or return a column of plain scores for each class.",
        "promete probabilidades, pero dio a una fila {row:?}. Haz que las de cada fila estén entre 0 y 1 y sumen 1, o devuelve una columna de puntuaciones simples por clase."
    );
    fault(name, what)
}

pub(super) fn no_such_class(name: &Text, class: usize, classes: usize) -> Error {
    let last = classes - 1;
    let what = text!(
        "answered class {class}. Answer with an index from 0 to {last}.",
        "respondió la clase {class}. Responde con un índice de 0 a {last}."
    );
    fault(name, what)
}

pub(super) fn one_probability(name: &Text, classes: usize) -> Error {
    let what = text!(
        "gives one probability for each row, which suits two classes, and there are {classes}. Return a column for each class.",
        "da una probabilidad por fila, lo que sirve para dos clases, y hay {classes}. Devuelve una columna por clase."
    );
    Error::unsupported(fault(name, what).message())
}

pub(super) fn estimator_failed(name: &Text, cause: &dyn std::error::Error) -> Error {
    let what = text!(
        "could not be fitted by linfa ({cause}). Check its parameters, and which features it accepts.",
        "no se pudo ajustar con linfa ({cause}). Revisa sus parámetros y qué variables admite."
    );
    fault(name, what)
}

pub(super) fn weights_ignored(name: &Text) -> Notice {
    let message = text!(
        ": it was fitted without class weights, because its `fit` does not read `weights()`.",
        ": se ajustó sin pesos de clase, porque su `fit` no lee `weights()`."
    );
    Notice::new(NoticeKind::Method, name.clone() + message)
}

pub(super) fn classes_for_a_number(name: &Text) -> Error {
    let what = text!(
        "answers with classes, and the target is a number. Return an `Array1<f64>`.",
        "responde con clases, y la variable objetivo es un número. Devuelve un `Array1<f64>`."
    );
    fault(name, what)
}
