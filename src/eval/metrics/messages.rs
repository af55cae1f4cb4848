use super::Baseline;
use crate::base::{Error, ErrorKind, Text};

pub(crate) fn baseline() -> Text {
    text!("Baseline", "Línea base")
}

pub(crate) fn baseline_strategy(baseline: Baseline, classes: &[String]) -> Text {
    match baseline {
        Baseline::Always(class) => {
            let class = &classes[class];
            text!("always answering “{class}”", "responder siempre «{class}»")
        }
        Baseline::Cheapest(_) => text!(
            "following the best blind policy",
            "seguir la mejor política a ciegas"
        ),
        Baseline::Mean(_) => text!("always answering the mean", "responder siempre la media"),
        Baseline::Median(_) => text!(
            "always answering the median",
            "responder siempre la mediana"
        ),
        Baseline::Guess => text!("guessing at random", "adivinar al azar"),
    }
}

pub(crate) fn needs_two_classes(what: &str, classes: &[String]) -> Error {
    let count = classes.len();
    let message = text!(
        "`{what}` needs a target with two classes, and this one has {count}. Merge them into the class you seek and the rest, with `table.recode`.",
        "`{what}` necesita una variable objetivo con dos clases, y esta tiene {count}. Agrúpalas en la clase que buscas y el resto, con `table.recode`."
    );
    Error::new(ErrorKind::Unsupported, message)
}

pub(crate) fn scored_elsewhere() -> Error {
    let message = text!(
        "These rows were scored on another engine, which sent back only counts. Curves, and rankings by anything but accuracy, need the rows: load a sample of them.",
        "Estas filas se evaluaron en otro motor, que solo devolvió conteos. Las curvas, y ordenar por algo distinto de la exactitud, necesitan las filas: carga una muestra."
    );
    Error::new(ErrorKind::Unsupported, message)
}

pub(crate) fn not_probabilities(model: &Text) -> Error {
    let message = phrase!(
        "{model}: its scores are not probabilities, so they have no calibration. Look at its ROC curve, or use logistic regression.",
        "{model}: sus puntuaciones no son probabilidades, así que no tienen calibración. Mira su curva ROC o usa la regresión logística.",
        model
    );
    Error::new(ErrorKind::Unsupported, message)
}
