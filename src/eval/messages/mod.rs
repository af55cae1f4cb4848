//! Errors and names of evaluating and comparing.

mod checks;
mod method;
mod verdict;

pub(crate) use checks::*;
pub(crate) use method::*;
pub(crate) use verdict::*;

use super::{Baseline, Failure, Metric};
use crate::base::messages::{bad_setting, in_sentence};
use crate::base::{Error, ErrorKind, Result, Text};

impl Metric {
    /// The name that tables and charts show.
    pub fn name(&self) -> Text {
        match self {
            Self::Accuracy => text!("Accuracy", "Exactitud"),
            Self::BalancedAccuracy => text!("Balanced accuracy", "Exactitud balanceada"),
            Self::Precision => text!("Precision", "Precisión"),
            Self::Recall => text!("Recall", "Sensibilidad"),
            Self::F1 => "F1".into(),
            Self::Mcc => "MCC".into(),
            Self::Auc => "AUC".into(),
            Self::Custom { name, .. } => name.into(),
        }
    }

    pub(crate) fn in_sentence(&self) -> Text {
        match self {
            Self::Custom { .. } => self.name(),
            _ => in_sentence(&self.name()),
        }
    }
}

pub(crate) fn baseline() -> Text {
    text!("Baseline", "Línea base")
}

pub(crate) fn baseline_answer(baseline: Baseline, classes: &[String]) -> Text {
    match baseline {
        Baseline::Always(class) => {
            let class = &classes[class];
            text!("always answering “{class}”", "responder siempre «{class}»")
        }
        Baseline::Guess => text!("guessing at random", "adivinar al azar"),
    }
}

pub(crate) fn comparing() -> Text {
    text!("Comparing", "Comparando")
}

pub(crate) fn searching() -> Text {
    text!("Trying settings", "Probando configuraciones")
}

pub(crate) fn timing() -> Text {
    text!("Timing", "Cronometrando")
}

pub(crate) fn shuffling() -> Text {
    text!("Shuffling columns", "Barajando columnas")
}

pub(crate) fn at_least(name: &str, least: usize, got: usize) -> Result<()> {
    if got >= least {
        return Ok(());
    }
    Err(bad_setting(
        name,
        text!("at least {least}", "al menos {least}"),
        got,
    ))
}

pub(crate) fn not_empty<T>(name: &str, list: &[T]) -> Result<()> {
    if !list.is_empty() {
        return Ok(());
    }
    let allowed = text!(
        "a list of at least one",
        "una lista de al menos un elemento"
    );
    Err(bad_setting(name, allowed, "[]"))
}

pub(crate) fn bad_share(share: f64) -> Error {
    bad_setting("share", text!("from 0 to 1", "un valor de 0 a 1"), share)
}

pub(crate) fn unknown_metric(name: &str) -> Error {
    let known = Metric::BUILT_IN
        .map(|metric| metric.key().to_owned())
        .join(", ");
    bad_setting(
        "metric",
        text!("one of {known}", "una de estas: {known}"),
        name,
    )
}

pub(crate) fn repeats_without_folds() -> Error {
    Error::new(
        ErrorKind::Setting,
        text!(
            "`repeats` repeats a cross-validation, so it needs `folds` (--folds). To repeat the timing, use `runs`.",
            "`repeats` repite una validación cruzada, así que necesita `folds` (--folds). Para repetir la medición de tiempos, usa `runs`."
        ),
    )
}

pub(crate) fn auc_has_no_threshold() -> Error {
    Error::new(
        ErrorKind::Setting,
        text!(
            "AUC is the same at every threshold, so it cannot choose one. Tune for F1, MCC or balanced accuracy.",
            "El AUC no depende del umbral, así que no sirve para elegirlo. Usa F1, MCC o la exactitud balanceada."
        ),
    )
}

pub(crate) fn needs_two_classes(what: &str, classes: &[String]) -> Error {
    let count = classes.len();
    Error::new(
        ErrorKind::Unsupported,
        text!(
            "`{what}` needs a target with two classes, and this one has {count}. Merge them into the class you seek and the rest.",
            "`{what}` necesita una variable objetivo con dos clases, y esta tiene {count}. Agrúpalas en la clase que buscas y el resto."
        ),
    )
}

pub(crate) fn metric_undefined(metric: &Metric) -> Error {
    let name = metric.name();
    let message = if metric.needs_scores() {
        text!(
            "AUC and its curves need rows of at least two classes, and the rows being scored hold one. Use more test rows, fewer folds or another metric.",
            "El AUC y sus curvas necesitan filas de al menos dos clases, y las filas evaluadas tienen una sola. Usa más filas de prueba, menos pliegues u otra métrica."
        )
    } else {
        phrase!(
            "The metric “{name}” gave no finite number. Make it return one for any counts, also when a class is never predicted.",
            "La métrica «{name}» no dio un número finito. Haz que lo devuelva con cualquier conteo, también cuando una clase nunca se predice.",
            name
        )
    };
    Error::new(ErrorKind::Data, message)
}

pub(crate) fn scored_elsewhere() -> Error {
    Error::new(
        ErrorKind::Unsupported,
        text!(
            "These rows were scored on another engine, which sent back only counts. Curves, and rankings by anything but accuracy, need the rows: load a sample of them.",
            "Estas filas se evaluaron en otro motor, que solo devolvió conteos. Las curvas, y ordenar por algo distinto de la exactitud, necesitan las filas: carga una muestra."
        ),
    )
}

pub(crate) fn not_probabilities(model: &Text) -> Error {
    Error::new(
        ErrorKind::Unsupported,
        phrase!(
            "{model}: its scores are not probabilities, so they have no calibration. Look at its ROC curve, or use logistic regression.",
            "{model}: sus puntuaciones no son probabilidades, así que no tienen calibración. Mira su curva ROC o usa la regresión logística.",
            model
        ),
    )
}

pub(crate) fn all_failed(failures: &[Failure]) -> Error {
    let kind = failures
        .first()
        .map_or(ErrorKind::Data, |first| first.error().kind());
    let opening = text!(
        "No model could be fitted.",
        "No se pudo ajustar ningún modelo."
    );
    // An engine that does not start fails every model in the same words.
    if let [first, _, ..] = failures
        && (failures.iter()).all(|one| one.error().message() == first.error().message())
    {
        return Error::new(kind, opening + " " + first.error().message());
    }
    let add = |text: Text, one: &Failure| text + " " + one.name() + ": " + one.error().message();
    Error::new(kind, failures.iter().take(4).fold(opening, add))
}
