//! The search's errors, notices and progress.

use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};

pub(super) fn searching() -> Text {
    text!("Trying the models", "Probando los modelos")
}

pub(super) fn fitting() -> Text {
    text!("Fitting the chosen model", "Ajustando el modelo elegido")
}

pub(super) fn too_few_rows(rows: usize) -> Error {
    let message = text!(
        "`auto` must hold some training rows out to choose a model, and these {rows} cannot spare any. Add rows (of each class, if there are classes), or more groups if the split is by group.",
        "`auto` necesita apartar algunas filas de entrenamiento para elegir un modelo, y de estas {rows} no sobra ninguna. Añade filas (de cada clase, si hay clases) o más grupos si la partición es por grupos."
    );
    Error::new(ErrorKind::Data, message)
}

pub(super) fn search_timed_out() -> Notice {
    let message = text!(
        "The budget ended the search early, so a longer one may find a better model. Where it ends depends on the machine.",
        "El tiempo disponible cortó la búsqueda, así que con más tiempo podría aparecer un modelo mejor. El punto de corte depende de la máquina."
    );
    Notice::new(NoticeKind::Method, message)
}

pub(super) fn fitted_on_fewer(rows: usize, all: usize) -> Notice {
    let message = text!(
        "To keep within the budget, the model learned from {rows} of the {all} training rows. Raise the budget to use them all.",
        "Para no pasarse del tiempo disponible, el modelo aprendió de {rows} de las {all} filas de entrenamiento. Aumenta `budget` para usarlas todas."
    );
    Notice::new(NoticeKind::Subsample, message)
}
