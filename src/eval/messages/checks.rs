//! What the checks say.

use crate::base::messages::{in_sentence, listed};
use crate::base::{Notice, NoticeKind, Text};
use crate::eval::{Confusion, Facts, Failure, Judgement, Metric, Ordering, Runs};

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// "Decision tree and MLP: …"
fn about<'a>(names: impl IntoIterator<Item = &'a Text>, message: &Text) -> Text {
    let names = names.into_iter().enumerate();
    let names = names.map(|(at, name)| {
        if at == 0 {
            name.clone()
        } else {
            in_sentence(name)
        }
    });
    listed(names) + ": " + in_sentence(message)
}

/// A fit's notice may open with its model's name, which a comparison replaces with its own.
fn without_name(notice: &Notice, runs: &Runs) -> Text {
    let (message, name) = (notice.message(), runs.model().settings().name() + ": ");
    match (
        message.en().strip_prefix(name.en()),
        message.es().strip_prefix(name.es()),
    ) {
        (Some(en), Some(es)) => Text::new(en, es),
        _ => message.clone(),
    }
}

/// The results' own notices under their names, saying once what several share.
pub(crate) fn by_model(results: &[Runs], wanted: impl Fn(&Notice) -> bool) -> Vec<Notice> {
    let mut distinct: Vec<(Notice, Vec<&Text>)> = Vec::new();
    for runs in results {
        for notice in runs
            .evaluation()
            .notices()
            .iter()
            .filter(|notice| wanted(notice))
        {
            let notice = Notice::new(notice.kind(), without_name(notice, runs));
            match distinct.iter_mut().find(|(other, _)| *other == notice) {
                Some((_, names)) => names.push(runs.name()),
                None => distinct.push((notice, vec![runs.name()])),
            }
        }
    }
    let named = |(notice, names): (Notice, _)| match notice.kind() {
        // It is about the engine, whichever models ran on it.
        NoticeKind::Engine => notice,
        kind => Notice::new(kind, about(names, notice.message())),
    };
    distinct.into_iter().map(named).collect()
}

pub(crate) fn model_failed(failure: &Failure) -> Notice {
    let (name, cause) = (failure.name(), failure.error().message());
    Notice::new(
        NoticeKind::ModelFailed,
        phrase!(
            "{name} has no result. {cause}",
            "{name}: sin resultado. {cause}",
            name,
            cause
        ),
    )
}

pub(crate) fn one_class(class: &str) -> Notice {
    Notice::new(
        NoticeKind::OneClassPredicted,
        text!(
            "Only one class is predicted: every test row gets “{class}”. Try class weights, a tuned threshold, scaled inputs or a weaker penalty.",
            "Solo se predice una clase: todas las filas de prueba reciben «{class}». Prueba con pesos de clase, otro umbral, variables estandarizadas o menos penalización."
        ),
    )
}

pub(crate) fn accuracy_of_baseline(
    counts: &Confusion,
    facts: &Facts,
    ordering: Option<Ordering>,
) -> Notice {
    let (class, blind) = (
        &facts.classes[facts.majority],
        counts.always(facts.majority),
    );
    let (ours, theirs) = (counts.accuracy(), blind.accuracy());
    let mut message = text!(
        "Accuracy is no better than the baseline's, beyond chance: {ours:.4}, against {theirs:.4} for always answering “{class}”.",
        "La exactitud no supera a la de la línea base más allá del azar: {ours:.4}, frente a {theirs:.4} al responder siempre «{class}»."
    );
    if let Some(Ordering { auc, .. }) = ordering {
        message = message
            + text!(
                " Its scores do order the rows better than chance: AUC {auc:.4}.",
                " Sus puntuaciones sí ordenan las filas mejor que el azar: AUC de {auc:.4}."
            );
    }
    let (ours, theirs) = (counts.balanced_accuracy(), blind.balanced_accuracy());
    if ours > theirs + 0.1 {
        message = message
            + text!(
                " If the rarer classes matter most, look at balanced accuracy: {ours:.4} against {theirs:.4}.",
                " Si te importan más las clases raras, mira la exactitud balanceada: {ours:.4} frente a {theirs:.4}."
            );
    }
    Notice::new(NoticeKind::NoBetterThanBaseline, message)
}

/// The models that do not beat the baseline, those that still order the rows apart from the rest.
pub(crate) fn not_above_baseline(judgement: &Judgement) -> Vec<Notice> {
    let of_sort = |orders: bool| {
        let places = judgement.model_places();
        let (names, notices): (Vec<&Text>, Vec<Notice>) = places
            .filter(|&place| judgement.orders_rows(place) == orders)
            .filter_map(|place| {
                Some((
                    judgement.standings[place].name(),
                    shortfall(judgement, place)?,
                ))
            })
            .unzip();
        let notice = notices.first()?;
        Some(Notice::new(notice.kind(), about(names, notice.message())))
    };
    [true, false].into_iter().filter_map(of_sort).collect()
}

/// What to say of one model, unless it beats the baseline.
pub(crate) fn shortfall(judgement: &Judgement, place: usize) -> Option<Notice> {
    if judgement.beats(place, judgement.baseline_place()) {
        return None;
    }
    let (metric, answer) = (judgement.metric.in_sentence(), &judgement.baseline_answer);
    let mut message = phrase!(
        "No better in {metric}, beyond chance, than the baseline of {answer}.",
        "Sin ventaja en {metric}, más allá del azar, sobre la línea base de {answer}.",
        metric,
        answer
    );
    if let Metric::Recall = judgement.metric {
        message = message
            + text!(
                " Recall alone rewards calling every row positive: F1 also counts the false alarms.",
                " La sensibilidad sola premia dar todas las filas por positivas: F1 también cuenta las falsas alarmas."
            );
    }
    if judgement.orders_rows(place) {
        message = message
            + text!(
                " The scores do order the rows better than chance.",
                " Las puntuaciones sí ordenan las filas mejor que el azar."
            );
    }
    Some(Notice::new(NoticeKind::NoBetterThanBaseline, message))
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

pub(crate) fn imbalance(rare: &str, rare_share: f64, common: &str, common_share: f64) -> Notice {
    let (few, many) = (percent(rare_share), percent(common_share));
    Notice::new(
        NoticeKind::Imbalance,
        text!(
            "The classes are imbalanced: “{rare}” is {few} of the training rows and “{common}” {many}. Accuracy can be high without finding any “{rare}”, so read balanced accuracy and AUC too.",
            "Las clases están desbalanceadas: «{rare}» es el {few} de las filas de entrenamiento y «{common}», el {many}. La exactitud puede ser alta sin encontrar ningún «{rare}», así que mira también la exactitud balanceada y el AUC."
        ),
    )
}

pub(crate) fn few_test_rows(class: &str, rows: usize) -> Notice {
    Notice::new(
        NoticeKind::Method,
        text!(
            "Class “{class}” has only {rows} of the test rows, so figures that depend on it are rough. Gather more rows or merge rare classes.",
            "La clase «{class}» tiene solo {rows} de las filas de prueba, así que las cifras que dependen de ella son poco fiables. Reúne más filas o junta las clases raras."
        ),
    )
}

/// `columns` are the suspects with their scores, the strongest first.
pub(crate) fn leak(columns: &[(String, f64)]) -> Option<Notice> {
    const SHOWN: usize = 8;
    let names = columns.iter().take(SHOWN);
    let names = names.map(|(name, score)| Text::from(format!("`{name}` ({score:.3})")));
    let more = columns.len().saturating_sub(SHOWN);
    let names = listed(names.chain((more > 0).then(|| text!("{more} more", "{more} más"))));
    let message = phrase!(
        "Probable leak: one column alone gives almost perfect balanced accuracy: {names}. If a column is known only after the outcome, leave it out with `without` (--without).",
        "Probable fuga: una sola columna basta para una exactitud balanceada casi perfecta: {names}. Si una columna solo se conoce después del resultado, exclúyela con `without` (--without).",
        names
    );
    (!columns.is_empty()).then(|| Notice::new(NoticeKind::Leak, message))
}

pub(crate) fn call_duration() -> Notice {
    Notice::new(
        NoticeKind::Leak,
        text!(
            "In the bank data, `duration` is a leak: a call's length is known only when it ends, and by then so is the answer. To choose whom to call, leave it out.",
            "En los datos del banco, `duration` es una fuga: la duración de la llamada solo se conoce al colgar, cuando ya se sabe la respuesta. Para decidir a quién llamar, exclúyela."
        ),
    )
}

pub(crate) fn duplicates(share: f64) -> Notice {
    let share = percent(share);
    Notice::new(
        NoticeKind::Duplicates,
        text!(
            "{share} of the test rows duplicate a training row, label included. If they are the same cases recorded twice, the scores flatter the models: remove the copies. With few columns, different cases can look alike.",
            "El {share} de las filas de prueba duplica una fila de entrenamiento, incluida la etiqueta. Si son los mismos casos registrados dos veces, los resultados salen inflados: elimina las copias. Con pocas columnas, casos distintos pueden coincidir."
        ),
    )
}

pub(crate) fn folds_ignore_order() -> Notice {
    Notice::new(
        NoticeKind::Method,
        text!(
            "The split follows time, but the folds mix earlier and later training rows, because there are too few different times or a class is missing from some period. Only the test rows show how a model does on the future.",
            "La partición sigue el orden del tiempo, pero los pliegues mezclan filas anteriores y posteriores, porque hay pocos momentos distintos o falta una clase en algún periodo. Solo las filas de prueba muestran cómo le va a un modelo con el futuro."
        ),
    )
}

pub(crate) fn threshold_kept(name: &Text) -> Notice {
    let message = text!(
        "the validation rows could not choose a threshold, so it keeps the usual one.",
        "las filas de validación no permitieron elegir un umbral, así que conserva el habitual."
    );
    Notice::new(NoticeKind::Method, about([name], &message))
}

pub(crate) fn time_capped(name: &Text, rows: usize) -> Notice {
    let message = text!(
        "it fits a subsample of {rows} rows, so its time stops growing there.",
        "se ajusta con una submuestra de {rows} filas, así que su tiempo deja de crecer ahí."
    );
    Notice::new(NoticeKind::Subsample, about([name], &message))
}
