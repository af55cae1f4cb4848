use crate::base::messages::listed;
use crate::base::{Error, ErrorKind, Notice, NoticeKind, Text};
use crate::eval::metrics::{Confusion, DataSummary, Metric, TotalCosts};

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

pub(super) fn error_of_baseline((ours, theirs): (f64, f64)) -> Notice {
    let [ours, theirs] = [ours, theirs].map(|it| Metric::Rmse.shown(it, 4));
    let message = text!(
        "The RMSE is no better than the baseline's, beyond chance: {ours}, against {theirs} for always answering the mean.",
        "El RMSE no mejora el de la línea base más allá del azar: {ours}, frente a {theirs} al responder siempre la media."
    );
    Notice::new(NoticeKind::NoBetterThanBaseline, message)
}

pub(super) fn low_coverage(share: f64) -> Notice {
    let share = 100.0 * share;
    let message = text!(
        "The 90% intervals hold only {share:.1}% of the true values, so they are too narrow for these rows. These rows probably differ from the training rows: train on rows like them.",
        "Los intervalos del 90% solo contienen el {share:.1}% de los valores reales, así que son demasiado estrechos para estas filas. Es probable que sean distintas de las de entrenamiento: entrena con filas parecidas a ellas."
    );
    Notice::new(NoticeKind::Coverage, message)
}

pub(crate) fn overfitting(metric: &Metric, scores: [f64; 2], ordered: bool) -> Notice {
    let [train, test] = scores.map(|score| metric.shown(score, 3));
    let name = match metric {
        Metric::Accuracy => text!("accuracy", "la exactitud"),
        _ => text!("the ", "el ") + metric.name(),
    };
    let mut message = phrase!(
        "Signs of overfitting: {name} is {train} on training rows but {test} on test rows. Try a simpler model, a stronger penalty or more rows.",
        "Hay señales de sobreajuste: {name} es {train} en entrenamiento, pero {test} en prueba. Intenta con un modelo más simple, más penalización o más filas.",
        name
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

pub(super) fn no_saving() -> Notice {
    let message = text!(
        "The model is not shown to cost less than the best blind policy: its saving could be chance. Check the two costs, or gather more rows.",
        "No se demuestra que el modelo cueste menos que la mejor política a ciegas: su ahorro puede deberse al azar. Revisa los dos costos o reúne más filas."
    );
    Notice::new(NoticeKind::NoBetterThanBaseline, message)
}

/// To a hundredth, or to three digits if it is small.
pub(crate) fn amount(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(2.0, 12.0) as usize;
    let digits = format!("{value:.decimals$}");
    match digits.ends_with(".00") || decimals > 2 {
        true => digits
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned(),
        false => digits,
    }
}

/// What the errors cost, with the model and without it.
pub(crate) fn saving(totals: TotalCosts, summary: &DataSummary) -> Text {
    let positive = &summary.classes[summary.positive.unwrap_or(0)];
    let (answer, rows, costs) = (
        &summary.classes[totals.blind_class],
        totals.rows,
        totals.costs,
    );
    let [missed, alarm] = [costs.false_negative, costs.false_positive].map(amount);
    let [model, blind] = [totals.model, totals.blind].map(amount);
    let [all, each] = [totals.saving(), totals.saving_per_row()].map(|it| amount(it.abs()));
    let costs = text!(
        "A missed “{positive}” costs {missed}, and a false alarm costs {alarm}. On the {rows} test rows the model's errors cost {model}. The best blind policy, always answering “{answer}”, costs {blind}.",
        "Pasar por alto un «{positive}» cuesta {missed}, y una falsa alarma cuesta {alarm}. En las {rows} filas de prueba, los errores del modelo cuestan {model}. La mejor política a ciegas, responder siempre «{answer}», cuesta {blind}."
    );
    costs
        + match totals.saving() >= 0.0 {
            true => text!(
                " So the model saves {all}, or {each} for each row.",
                " Así que el modelo ahorra {all}, es decir, {each} por fila."
            ),
            false => text!(
                " So the model loses {all}, or {each} for each row.",
                " Así que el modelo pierde {all}, es decir, {each} por fila."
            ),
        }
}

/// `tested` is the size of the fit whose score it keeps.
pub(super) fn refitted(fitted: usize, rows: usize, tested: Option<usize>) -> Notice {
    let mut message = match fitted < rows {
        true => text!(
            "The final model was fitted again on {fitted} rows drawn from all {rows}, so the test rows can no longer test it.",
            "El modelo final se volvió a ajustar con {fitted} filas sorteadas entre las {rows}, así que las de prueba ya no sirven para evaluarlo."
        ),
        false => text!(
            "The final model was fitted again on all {rows} rows, so no row is left to test it.",
            "El modelo final se volvió a ajustar con las {rows} filas, así que no queda ninguna para evaluarlo."
        ),
    };
    if let Some(tested) = tested {
        let fit = match tested < fitted {
            true => text!("the smaller fit", "del ajuste más pequeño"),
            false => text!("the earlier fit", "del ajuste anterior"),
        };
        message = message
            + phrase!(
                " Its test score comes from {fit}, on {tested} rows.",
                " Su resultado de prueba proviene {fit}, con {tested} filas.",
                fit
            );
    }
    Notice::new(NoticeKind::Refit, message)
}

pub(super) fn refit_on_other_classes(ours: &[String], theirs: &[String]) -> Error {
    let (ours, theirs) = (ours.join(", "), theirs.join(", "));
    let message = text!(
        "`refit` needs the model's own classes ({ours}), and this data has others ({theirs}). Call `train` on it instead.",
        "`refit` necesita las clases del modelo ({ours}), y estos datos tienen otras ({theirs}). Usa `train` con ellos."
    );
    Error::new(ErrorKind::Data, message)
}

/// Each metric comes with its score now and when the model was trained.
pub(super) fn below_training_score(falls: &[(Metric, (f64, f64))]) -> Notice {
    let falls = listed(falls.iter().map(|(metric, (now, then))| {
        let [now, then] = [*now, *then].map(|score| metric.shown(score, 3));
        metric.in_sentence() + text!(" {now} against {then}", " {now} frente a {then}")
    }));
    let message = phrase!(
        "The model does worse than when it was trained, beyond chance: {falls}. Train it again with recent rows.",
        "El modelo rinde peor que cuando se entrenó, y la diferencia no se explica por el azar: {falls}. Vuelve a entrenarlo con filas recientes.",
        falls
    );
    Notice::new(NoticeKind::BelowTrainingScore, message)
}

pub(super) fn too_many_subgroups(column: &str, count: usize, most: usize) -> Error {
    let message = text!(
        "`{column}` has {count} values, and at most {most} subgroups can be listed. Choose another column, or merge its values with `table.recode`.",
        "`{column}` tiene {count} valores, y solo se pueden mostrar {most} subgrupos. Elige otra columna o agrupa sus valores con `table.recode`."
    );
    Error::new(ErrorKind::Limit, message)
}
