use crate::base::messages::bad_setting;
use crate::base::{Error, ErrorKind, Notice, NoticeKind, Result};

pub(crate) fn at_least(name: &str, least: usize, got: usize) -> Result<()> {
    if got >= least {
        return Ok(());
    }
    let allowed = text!("at least {least}", "al menos {least}");
    Err(bad_setting(name, allowed, got))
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

pub(crate) fn auc_has_no_threshold() -> Error {
    let message = text!(
        "AUC is the same at every threshold, so it cannot choose one. Tune for F1, MCC or balanced accuracy.",
        "El AUC no depende del umbral, así que no sirve para elegirlo. Usa F1, MCC o la exactitud balanceada."
    );
    Error::new(ErrorKind::Setting, message)
}

pub(crate) fn folds_ignore_order() -> Notice {
    let message = text!(
        "The split follows time, but the folds mix earlier and later training rows, because there are too few different times or a class is missing from some period. Only the test rows show how a model does on the future.",
        "La partición sigue el orden del tiempo, pero los pliegues mezclan filas anteriores y posteriores, porque hay pocos momentos distintos o falta una clase en algún periodo. Solo las filas de prueba muestran cómo le va a un modelo con el futuro."
    );
    Notice::new(NoticeKind::Method, message)
}
