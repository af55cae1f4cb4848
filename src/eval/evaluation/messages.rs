use crate::base::{Notice, NoticeKind};
use crate::eval::metrics::{Confusion, DataSummary};

pub(crate) fn one_class(class: &str) -> Notice {
    let message = text!(
        "Only one class is predicted: every test row gets “{class}”. Try class weights, a tuned threshold, scaled inputs or a weaker penalty.",
        "Solo se predice una clase: todas las filas de prueba reciben «{class}». Prueba con pesos de clase, otro umbral, variables estandarizadas o menos penalización."
    );
    Notice::new(NoticeKind::OneClassPredicted, message)
}

/// `auc` is given if it is above chance.
pub(crate) fn accuracy_of_baseline(
    counts: &Confusion,
    summary: &DataSummary,
    auc: Option<f64>,
) -> Notice {
    let class = &summary.classes[summary.majority];
    let baseline = counts.always(summary.majority);
    let (ours, theirs) = (counts.accuracy(), baseline.accuracy());
    let mut message = text!(
        "Accuracy is no better than the baseline's, beyond chance: {ours:.4}, against {theirs:.4} for always answering “{class}”.",
        "La exactitud no supera a la de la línea base más allá del azar: {ours:.4}, frente a {theirs:.4} al responder siempre «{class}»."
    );
    if let Some(auc) = auc {
        message = message
            + text!(
                " Its scores do order the rows better than chance: AUC {auc:.4}.",
                " Sus puntuaciones sí ordenan las filas mejor que el azar: AUC de {auc:.4}."
            );
    }
    let (ours, theirs) = (counts.balanced_accuracy(), baseline.balanced_accuracy());
    if ours > theirs + 0.1 {
        message = message
            + text!(
                " If the rarer classes matter most, look at balanced accuracy: {ours:.4} against {theirs:.4}.",
                " Si te importan más las clases raras, mira la exactitud balanceada: {ours:.4} frente a {theirs:.4}."
            );
    }
    Notice::new(NoticeKind::NoBetterThanBaseline, message)
}

pub(crate) fn overfitting(train: f64, test: f64, ordered: bool) -> Notice {
    let mut message = text!(
        "Signs of overfitting: accuracy is {train:.3} on training rows but {test:.3} on test rows. Try a simpler model, a stronger penalty or more rows.",
        "Hay señales de sobreajuste: la exactitud es {train:.3} en entrenamiento, pero {test:.3} en prueba. Intenta con un modelo más simple, más penalización o más filas."
    );
    if ordered {
        message = message
            + text!(
                " The test rows come later, so the data may also have changed over time.",
                " Las filas de prueba son posteriores, así que los datos también pueden haber cambiado con el tiempo."
            );
    }
    Notice::new(NoticeKind::Overfitting, message)
}
