use std::path::Path;

use crate::base::{Error, ErrorKind, Text};

pub(super) fn needs_two_classes(what: &str, classes: usize) -> Error {
    Error::unsupported(text!(
        "`{what}` needs two classes, but there are {classes}. Choose a target with two.",
        "`{what}` necesita dos clases, pero hay {classes}. Elige una variable objetivo con dos."
    ))
}

pub(super) fn needs_two_features(features: usize) -> Error {
    Error::unsupported(text!(
        "A plane shows two features, but there are {features}. Choose two with `Prep::features`.",
        "Un plano muestra dos variables, pero hay {features}. Elige dos con `Prep::features`."
    ))
}

pub(super) fn lengths_differ(expected: usize, got: usize) -> Error {
    Error::new(
        ErrorKind::Data,
        text!(
            "One list has length {expected} and another {got}. Give lists of the same length.",
            "Una lista tiene longitud {expected} y otra {got}. Da listas de la misma longitud."
        ),
    )
}

pub(super) fn not_comparable() -> Error {
    Error::unsupported(text!(
        "Weights go side by side only for linear models of two classes and the same features. Train them on the same data.",
        "Solo se pueden comparar los pesos de modelos lineales de dos clases con las mismas variables. Entrénalos con los mismos datos."
    ))
}

pub(super) fn disagree(name: &Text, scratch: f64, ours: f64, tolerance: f64) -> Error {
    Error::new(
        ErrorKind::Data,
        phrase!(
            "{name} is {scratch} from scratch and {ours} in Cotejo: more than {tolerance} apart. Check the code above, or give it more steps.",
            "{name} vale {scratch} desde cero y {ours} en Cotejo: difieren en más de {tolerance}. Revisa el código de arriba o dale más pasos.",
            name
        ),
    )
}

pub(super) fn no_folds() -> Error {
    Error::unsupported(text!(
        "This comparison has no folds. Run it with `.folds(5)`.",
        "Esta comparación no tiene pliegues. Ejecútala con `.folds(5)`."
    ))
}

pub(super) fn nothing_saved(first: &Path) -> Error {
    let first = first.display();
    Error::new(
        ErrorKind::Io,
        text!(
            "Nothing has been saved as {first}, or with a later number. Run the cell that saves it first.",
            "No hay nada guardado como {first}, ni con un número posterior. Ejecuta antes la celda que lo guarda."
        ),
    )
}

pub(super) fn nothing_to_link(path: &Path, cause: std::io::Error) -> Error {
    let path = path.display();
    Error::new(
        ErrorKind::Io,
        text!(
            "Cannot link to {path}: {cause}. Give the path of a file or folder that exists.",
            "No se puede enlazar {path}: {cause}. Indica la ruta de un archivo o una carpeta que exista."
        ),
    )
    .caused_by(cause)
}
