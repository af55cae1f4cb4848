//! Errors and notices of fitting, using and storing a model.

use std::path::Path;

use super::engine::Engine;
use crate::base::messages::bad_setting;
use crate::base::{Cause, Error, ErrorKind, Notice, NoticeKind, Text};
use crate::prep::{MAX_CELLS, Task};

pub(crate) fn bad_hidden(hidden: &[usize], layers: usize, neurons: usize) -> Error {
    let allowed = text!(
        "1 to {layers} layers of 1 to {neurons} neurons",
        "de 1 a {layers} capas de 1 a {neurons} neuronas"
    );
    bad_setting("hidden", allowed, format!("{hidden:?}"))
}

pub(crate) fn bad_threshold(threshold: f64) -> Error {
    let allowed = text!(
        "from 0 to 1, or any finite number when the scores are not probabilities",
        "un valor de 0 a 1, o cualquier número finito si las puntuaciones no son probabilidades"
    );
    bad_setting("threshold", allowed, threshold)
}

pub(crate) fn engine_lacks_model(engine: Engine) -> Error {
    let engine = engine.key();
    Error::unsupported(text!(
        "The {engine} engine has no such model. Use the native engine.",
        "El motor {engine} no tiene este modelo. Usa el motor native."
    ))
}

pub(crate) fn engine_lacks_regressor(engine: Engine) -> Error {
    let engine = engine.key();
    Error::unsupported(text!(
        "The {engine} engine has this model only for classes, and the target is a number. Use the native engine.",
        "El motor {engine} solo tiene este modelo para clases, y la variable objetivo es un número. Usa el motor native."
    ))
}

pub(crate) fn engine_lacks_setting(engine: Engine, setting: &str, able: Engine) -> Error {
    let (engine, able) = (engine.key(), able.key());
    Error::unsupported(text!(
        "The {engine} engine cannot honour `{setting}` for this model. Leave it unset, or use the {able} engine.",
        "El motor {engine} no puede aplicar `{setting}` en este modelo. No lo indiques o usa el motor {able}."
    ))
}

pub(crate) fn binomial_needs_two_classes(classes: usize) -> Error {
    Error::unsupported(text!(
        "Binomial logistic regression needs two classes, and there are {classes}. Remove `multinomial(false)`.",
        "La regresión logística binomial requiere dos clases y hay {classes}. Quita `multinomial(false)`."
    ))
}

pub(crate) fn threshold_needs_two_classes(classes: usize) -> Error {
    Error::unsupported(text!(
        "A threshold needs two classes, and there are {classes}. Use class weights instead.",
        "Un umbral requiere dos clases y hay {classes}. Usa pesos de clase en su lugar."
    ))
}

/// `method` was called on a model that has nothing of the kind; `owners` do.
pub(crate) fn model_lacks(method: &str, owners: Text) -> Error {
    let (en, es) = (owners.en(), owners.es());
    Error::unsupported(text!(
        "This model has no `{method}`. Call it on {en}.",
        "Este modelo no tiene `{method}`. Úsalo con {es}."
    ))
}

pub(crate) fn boundary_needs_two_features(features: usize) -> Error {
    Error::unsupported(text!(
        "A boundary is drawn on two features, and this model has {features}. Choose two with `features`, and train again.",
        "La frontera se dibuja con dos variables y este modelo tiene {features}. Elige dos con `features` y entrena de nuevo."
    ))
}

pub(crate) fn kernel_too_large(rows: usize, most: usize, linear: bool) -> Error {
    let gigabytes = |rows: usize| 8e-9 * (rows as f64).powi(2);
    let (needed, allowed) = (gigabytes(rows), gigabytes(most));
    let message = text!(
        "linfa-svm would need {needed:.1} GB for {rows} rows; the limit is {most} rows ({allowed:.1} GB). Add `.subsample(2000)` to these settings to fit a sample",
        "linfa-svm necesitaría {needed:.1} GB para {rows} filas; el límite es de {most} filas ({allowed:.1} GB). Añade `.subsample(2000)` a esta configuración para ajustar una muestra"
    );
    let other_way = match linear {
        true => text!(
            " (--subsample 2000), or use the native engine, which takes every row.",
            " (--subsample 2000) o usa el motor native, que admite todas las filas."
        ),
        false => text!(
            ". For a curved boundary on every row, use `mlp()`.",
            ". Para una frontera curva con todas las filas, usa `mlp()`."
        ),
    };
    Error::new(ErrorKind::Limit, message + other_way)
}

pub(crate) fn cannot_save_own(name: &Text) -> Error {
    Error::unsupported(phrase!(
        "“{name}” cannot be saved: a model file holds numbers, and this model is your own code. Train it again where you need it, or save its predictions.",
        "«{name}» no se puede guardar: un archivo de modelo contiene números, y este modelo es código tuyo. Entrénalo de nuevo donde lo necesites, o guarda sus predicciones.",
        name
    ))
}

pub(crate) fn too_large_to_save(bytes: usize, most: u64) -> Error {
    let (needed, allowed) = (bytes as f64 / 1e9, most as f64 / 1e9);
    let message = text!(
        "The model would take {needed:.2} GB, and a file over {allowed:.2} GB cannot be loaded. Train it on fewer rows or features, or choose a smaller model.",
        "El modelo ocuparía {needed:.2} GB, y un archivo de más de {allowed:.2} GB no se puede cargar. Entrénalo con menos filas o variables, o elige un modelo más pequeño."
    );
    Error::new(ErrorKind::Limit, message)
}

pub(crate) fn linfa_failed(cause: impl Into<Cause>) -> Error {
    let cause = cause.into();
    let message = text!(
        "linfa could not fit the model ({cause}). Raise `reg`, or use the native engine.",
        "linfa no pudo ajustar el modelo ({cause}). Aumenta `reg` o usa el motor native."
    );
    Error::new(ErrorKind::Engine, message).caused_by(cause)
}

pub(crate) fn fit_overflowed() -> Error {
    let message = text!(
        "The fit reached numbers too large to compute with. Scale the features, or choose a less extreme `reg`.",
        "El ajuste llegó a números demasiado grandes para operar con ellos. Estandariza las variables o elige un `reg` menos extremo."
    );
    Error::new(ErrorKind::Engine, message)
}

pub(crate) fn scores_overflowed() -> Error {
    let message = text!(
        "Some rows are too far from the training rows to score. Look for extreme values.",
        "Algunas filas están tan lejos de las de entrenamiento que no se pueden puntuar. Busca valores extremos."
    );
    Error::new(ErrorKind::Data, message)
}

pub(crate) fn other_data(model_features: &[String], data_features: &[String]) -> Error {
    let (fitted, given) = (model_features.len(), data_features.len());
    let message = text!(
        "The model ({fitted} features) and the data ({given} features) differ in features or classes. Use the data it was trained on, or `predict` for another table.",
        "El modelo ({fitted} variables) y los datos ({given} variables) difieren en variables o clases. Usa los datos con que se entrenó, o `predict` para otra tabla."
    );
    Error::new(ErrorKind::Data, message)
}

pub(crate) fn cannot_read_model(path: &Path, cause: std::io::Error) -> Error {
    let path = path.display();
    let message = text!(
        "Cannot read the model {path}: {cause}. Check the path.",
        "No se puede leer el modelo {path}: {cause}. Revisa la ruta."
    );
    Error::new(ErrorKind::Io, message).caused_by(cause)
}

pub(crate) fn not_a_model(path: &Path) -> Error {
    let path = path.display();
    let message = text!(
        "{path} is not a Cotejo model, or it is damaged or cut short. Give a file made by `save` (--save).",
        "{path} no es un modelo de Cotejo, o está dañado o incompleto. Usa un archivo creado con `save` (--save)."
    );
    Error::new(ErrorKind::Format, message)
}

pub(crate) fn damaged_model(path: &Path) -> Error {
    let path = path.display();
    let message = text!(
        "The model {path} is damaged or was edited. Restore a copy, or train and save it again.",
        "El modelo {path} está dañado o fue editado. Recupera una copia, o entrénalo y guárdalo de nuevo."
    );
    Error::new(ErrorKind::Format, message)
}

pub(crate) fn newer_model(path: &Path, version: u64, ours: u64) -> Error {
    let path = path.display();
    let message = text!(
        "The model {path} has format version {version}, newer than this Cotejo's {ours}. Update Cotejo.",
        "El modelo {path} tiene la versión de formato {version}, más nueva que la {ours} de este Cotejo. Actualiza Cotejo."
    );
    Error::new(ErrorKind::Format, message)
}

pub(crate) fn subsampled(rows: usize, all: usize) -> Notice {
    let message = text!(
        "The SVM was fitted on a subsample: {rows} of the {all} training rows.",
        "La SVM se ajustó con una submuestra: {rows} de las {all} filas de entrenamiento."
    );
    Notice::new(NoticeKind::Subsample, message)
}

/// `settings` are those that the user can raise.
pub(crate) fn not_converged(model: Text, iterations: Option<usize>, settings: &[&str]) -> Notice {
    let cause = match iterations {
        Some(steps) => text!(
            ": not converged; it was still improving after {steps} iterations.",
            ": no convergió; seguía mejorando tras {steps} iteraciones."
        ),
        None => text!(": not converged.", ": no convergió."),
    };
    let (en, es) = (settings.join("` or `"), settings.join("` o `"));
    let remedy = text!(" Raise `{en}`.", " Aumenta `{es}`.");
    Notice::new(NoticeKind::NotConverged, model + cause + remedy)
}

impl From<linfa::Error> for Error {
    fn from(cause: linfa::Error) -> Self {
        linfa_failed(cause)
    }
}

fn why_no_summary() -> Text {
    text!(
        "This model has no summary of its training rows. A file of format 1 or 2 is too old to hold one, and `--no-load` makes none.",
        "Este modelo no tiene un resumen de sus filas de entrenamiento. Un archivo de formato 1 o 2 es demasiado antiguo para incluirlo, y `--no-load` no lo genera."
    )
}

fn how_to_get_a_summary() -> Text {
    text!(
        " Train it again on a loaded table, or call `model.refit(&data)`, and save it.",
        " Vuelve a entrenarlo con una tabla cargada, o llama a `model.refit(&data)`, y guárdalo."
    )
}

pub(crate) fn no_summary(call: &str) -> Error {
    let need = text!(" `{call}` needs it.", " `{call}` lo necesita.");
    let message = why_no_summary() + need + how_to_get_a_summary();
    Error::new(ErrorKind::Unsupported, message)
}

pub(super) fn summary_missing() -> Notice {
    let limits = text!(
        " So it cannot check for drift, give reasons, or show the score that it had in training.",
        " Por eso no puede detectar la deriva de los datos, dar razones ni mostrar el resultado que obtuvo al entrenarse."
    );
    let message = why_no_summary() + limits + how_to_get_a_summary();
    Notice::new(NoticeKind::Method, message)
}

pub(super) fn tuning_dropped() -> Notice {
    let message = text!(
        "These settings came with a threshold or a calibration for other classes or class weights, so this model has neither. Tune its threshold again.",
        "Esta configuración traía un umbral o una calibración para otras clases u otros pesos de clase, así que este modelo no los conserva. Vuelve a ajustar su umbral."
    );
    Notice::new(NoticeKind::Method, message)
}

pub(super) fn order_needs_two_classes(classes: usize) -> Error {
    let message = text!(
        "The riskiest rows are those with the highest score for the positive class, and a model of {classes} classes has none. Save the predictions, and sort them by the score of the class that you seek.",
        "Las filas de mayor riesgo son las de mayor puntuación para la clase positiva, y un modelo de {classes} clases no la tiene. Guarda las predicciones y ordénalas por la puntuación de la clase que buscas."
    );
    Error::new(ErrorKind::Unsupported, message)
}

pub(super) fn costs_need_probabilities() -> Error {
    let message = text!(
        "This model's scores are not probabilities, and it has no training rows on which to choose a threshold. Train it again with the costs, or give a threshold yourself.",
        "Las puntuaciones de este modelo no son probabilidades, y no tiene filas de entrenamiento con las que elegir un umbral. Vuelve a entrenarlo con los costos, o indica tú el umbral."
    );
    Error::new(ErrorKind::Unsupported, message)
}

pub(super) fn other_task(name: &Text, is_own: bool, task: Task) -> Error {
    let cause = match task {
        Task::Regression => text!(
            ": it predicts classes, and this target is a number.",
            ": predice clases, y esta variable objetivo es un número."
        ),
        Task::Classification => text!(
            ": it predicts a number, and this target has classes.",
            ": predice un número, y esta variable objetivo tiene clases."
        ),
    };
    let remedy = match (task, is_own) {
        (Task::Regression, true) => text!(
            " If it does predict numbers, say so with `.regression()`, or in `Learner::supports`.",
            " Si en realidad predice números, indícalo con `.regression()` o en `Learner::supports`."
        ),
        (Task::Regression, false) => text!(
            " Use `linear()` (--models linear), or group the values into classes with `table.bin`.",
            " Usa `linear()` (--models linear), o agrupa los valores en clases con `table.bin`."
        ),
        (Task::Classification, _) => text!(
            " Use a classifier, such as `logistic()`. If the labels are quantities, prepare them with `task(Task::Regression)` (--task regression).",
            " Usa un clasificador, como `logistic()`. Si las etiquetas son cantidades, prepáralas con `task(Task::Regression)` (--task regression)."
        ),
    };
    Error::unsupported(name.clone() + cause + remedy)
}

pub(super) fn weights_need_classes() -> Error {
    Error::unsupported(text!(
        "`balanced` (--balanced) and `class_weight` need classes, and this target is a number. Remove them.",
        "`balanced` (--balanced) y `class_weight` necesitan clases, y esta variable objetivo es un número. Quítalos."
    ))
}

pub(super) fn few_calibration_rows(rows: usize, needed: usize) -> Notice {
    let message = text!(
        "Only {rows} training rows could be held out to calibrate the intervals, and 90% needs {needed}. The intervals may be too narrow, or absent. Add rows.",
        "Solo se pudieron apartar {rows} filas de entrenamiento para calibrar los intervalos, y el 90% requiere {needed}. Los intervalos pueden salir demasiado estrechos, o faltar. Añade filas."
    );
    Notice::new(NoticeKind::Coverage, message)
}

pub(super) fn too_large_as_matrix(rows: usize, features: usize) -> Error {
    let message = text!(
        "This model needs every feature as a number, and {rows} rows of {features} features pass the limit of {MAX_CELLS} values. Use `boosting()` or `logistic()` on the native engine, or leave out columns with `without` (--without).",
        "Este modelo necesita cada variable como un número, y {rows} filas de {features} variables superan el límite de {MAX_CELLS} valores. Usa `boosting()` o `logistic()` con el motor native, o excluye columnas con `without` (--without)."
    );
    Error::new(ErrorKind::Limit, message)
}
