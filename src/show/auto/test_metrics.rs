//! The metrics on the test rows, as counts out of a hundred.

use crate::auto::Choice;
use crate::base::{SortShort, Text};
use crate::draw::{View, brief};
use crate::eval::{Metric, WeakSubgroup};

fn of_100(share: f64) -> String {
    let count = 100.0 * share;
    // Rounding must not promise all, or none.
    match (count > 0.0 && count < 1.0) || (count > 99.0 && count < 100.0) {
        true => format!("{:.1}", count.clamp(0.1, 99.9)),
        false => format!("{count:.0}"),
    }
}

impl Choice {
    pub(super) fn test_metrics(&self) -> View {
        if self.data.is_regression() {
            let evaluation = self.evaluation();
            let sentences = [evaluation.error_sentence(), evaluation.coverage_sentence()];
            let view = sentences
                .into_iter()
                .flatten()
                .fold(View::new(), View::text);
            return (view.with(&evaluation.table()).with(&self.weak_subgroups()))
                .with(&evaluation.error_charts());
        }
        let sentences = [
            self.accuracy_sentence(),
            self.cheaper_errors_sentence(),
            self.precision_recall_sentence()
                .or_else(|| self.class_recall_sentence()),
            self.auc_sentence(),
            self.losses_sentence(),
            self.threshold_sentence(),
        ];
        let view = sentences
            .into_iter()
            .flatten()
            .fold(View::new(), View::text);
        let evaluation = self.evaluation();
        let view = view.with(&self.weak_subgroups());
        (view.with(&evaluation.confusion_chart())).with(&evaluation.decision_charts())
    }

    fn cheaper_errors_sentence(&self) -> Option<Text> {
        let evaluation = self.evaluation();
        let is_traded =
            evaluation.saving()? > 0.0 && evaluation.accuracy() < evaluation.baseline_accuracy();
        is_traded.then(|| text!(
            "That is on purpose. It makes more of the cheap errors in order to make fewer of the costly ones.",
            "Es a propósito: comete más errores baratos para cometer menos de los caros."
        ))
    }

    fn losses_sentence(&self) -> Option<Text> {
        let (own, baseline) = (
            self.evaluation().losses()?,
            self.evaluation().baseline_losses(),
        );
        let (loss, brier, other_loss, other_brier) =
            (own.log_loss, own.brier, baseline.log_loss, baseline.brier);
        Some(text!(
            "Its probabilities have a log loss of {loss:.3} and a Brier score of {brier:.3}. Lower is better: giving every row the classes' shares scores {other_loss:.3} and {other_brier:.3}.",
            "Sus probabilidades tienen una pérdida logarítmica de {loss:.3} y una puntuación de Brier de {brier:.3}. Cuanto menor, mejor: dar a todas las filas las proporciones de las clases logra {other_loss:.3} y {other_brier:.3}."
        ))
    }

    fn weak_subgroups(&self) -> View {
        let found = self
            .beats_baseline()
            .then(|| self.evaluation().weak_subgroups());
        let (weak, tested) = found.and_then(Result::ok).unwrap_or_default();
        if weak.is_empty() {
            return View::new();
        }
        let positive = self
            .data
            .positive()
            .map(|class| &self.data.classes()[class]);
        let view = (weak.iter()).fold(View::new(), |view, one| view.text(weakness(one, positive)));
        view.text(text!(
            "That is beyond chance, even among the {tested} large subgroups that were checked. `by` (--by) gives the metrics for every value of a column.",
            "Eso no se explica por el azar, ni siquiera entre los {tested} subgrupos grandes que se revisaron. `by` (--by) da las métricas para cada valor de una columna."
        ))
    }

    fn accuracy_sentence(&self) -> Option<Text> {
        let evaluation = self.evaluation();
        let (low, high) = evaluation.accuracy_interval(self.data.seed()).ok()?;
        let [right, low, high, baseline] = [
            evaluation.accuracy(),
            low,
            high,
            evaluation.baseline_accuracy(),
        ]
        .map(of_100);
        let commonest = &self.data.classes()[self.data.majority()];
        Some(text!(
            "Of 100 new rows like these, about {right} get the right answer (likely {low} to {high}). Always answering `{commonest}` gets {baseline} right.",
            "De 100 filas nuevas parecidas a estas, acierta unas {right} (probablemente entre {low} y {high}). Responder siempre `{commonest}` acierta {baseline}."
        ))
    }

    fn precision_recall_sentence(&self) -> Option<Text> {
        let (counts, class) = (&self.evaluation().counts, self.data.positive()?);
        let (label, own) = (&self.data.classes()[class], counts.class(class));
        let [recall, precision, prevalence] = [
            own.recall(),
            own.precision(),
            own.support as f64 / counts.rows() as f64,
        ]
        .map(of_100);
        Some(match counts.true_positives() + counts.false_positives() {
            0 => text!(
                "It answered `{label}` for no test row.",
                "No respondió `{label}` en ninguna fila de prueba."
            ),
            _ if own.support == 0 => return None,
            _ => text!(
                "It finds {recall} of every 100 rows that really are `{label}`. When it answers `{label}`, it is right {precision} times in 100; picking rows at random would be right {prevalence} times.",
                "Encuentra {recall} de cada 100 filas que de verdad son `{label}`. Cuando responde `{label}`, acierta {precision} de cada 100 veces; al elegir filas al azar se acertarían {prevalence}."
            ),
        })
    }

    fn class_recall_sentence(&self) -> Option<Text> {
        let evaluation = self.evaluation();
        let classes = evaluation.counts.classes().zip(&evaluation.summary.classes);
        let mut tested: Vec<_> = classes.filter(|(own, _)| own.support > 0).collect();
        tested.sort_short_by(|a, b| a.0.recall().total_cmp(&b.0.recall()));
        let [(hard, hardest), .., (easy, easiest)] = tested[..] else {
            return None;
        };
        let (most, of_most) = (easy.true_positives, easy.support);
        let (least, of_least) = (hard.true_positives, hard.support);
        (hard.recall() < easy.recall()).then(|| text!(
            "It does best on `{easiest}`, where it found {most} of {of_most} test rows, and worst on `{hardest}`, with {least} of {of_least}.",
            "Le va mejor con `{easiest}`, donde encontró {most} de {of_most} filas de prueba, y peor con `{hardest}`, con {least} de {of_least}."
        ))
    }

    fn auc_sentence(&self) -> Option<Text> {
        let times = of_100(self.evaluation().auc()?);
        Some(text!(
            "Given one row of a class and one that is not, it gives the first the higher probability of that class {times} times in 100. That is the AUC; random guessing gets 50.",
            "Ante una fila de una clase y otra que no lo es, le da a la primera más probabilidad de esa clase {times} de cada 100 veces. Eso es el AUC; al azar se logra 50."
        ))
    }

    fn threshold_sentence(&self) -> Option<Text> {
        let from = of_100(self.model().threshold()?);
        let label = &self.data.classes()[self.data.positive()?];
        let rule = text!(
            "It answers `{label}` from a probability of {from}%.",
            "Responde `{label}` a partir de una probabilidad del {from}%."
        );
        let metric = self.threshold_metric.in_sentence();
        let reason = match self.threshold_metric {
            Metric::Accuracy => return Some(rule),
            Metric::Saving { .. } => text!(
                " That threshold cost the least on training rows.",
                " Ese umbral fue el de menor costo con las filas de entrenamiento."
            ),
            _ if self.metric.needs_scores() => phrase!(
                " One class is rare, so that threshold was set on training rows to find it, even at some cost in right answers (best {metric}).",
                " Una clase es rara, así que ese umbral se fijó con las filas de entrenamiento para encontrarla, aunque cueste algunos aciertos (mejor {metric}).",
                metric
            ),
            Metric::Recall | Metric::Precision => {
                let f_score = self.metric.name();
                phrase!(
                    " That threshold gave the best {f_score} on training rows. {f_score} favours {metric}, but counts both kinds of error.",
                    " Ese umbral dio el mejor {f_score} con las filas de entrenamiento. {f_score} favorece la {metric}, pero cuenta los dos tipos de error.",
                    f_score,
                    metric
                )
            }
            _ => phrase!(
                " That threshold gave the best {metric} on training rows.",
                " Ese umbral dio el mejor resultado en {metric} con las filas de entrenamiento.",
                metric
            ),
        };
        Some(rule + reason)
    }
}

fn weakness(subgroup: &WeakSubgroup, positive: Option<&String>) -> Text {
    let (column, size) = (&subgroup.column, subgroup.rows.percent());
    let place = match &subgroup.value {
        Some(value) if value.starts_with('(') => {
            text!("`{column}` is in {value}", "`{column}` está en {value}")
        }
        Some(value) if value.starts_with(['≤', '>']) => {
            text!("`{column}` is {value}", "`{column}` es {value}")
        }
        Some(value) => text!("`{column}` is “{value}”", "`{column}` es «{value}»"),
        None => text!("`{column}` is missing", "falta `{column}`"),
    };
    if let Some((own, others)) = subgroup.errors {
        let (own, others) = (brief(own, 3), brief(others, 3));
        return phrase!(
            "Its errors are larger where {place}, which is {size} of the test rows. There the MAE is {own}, against {others} elsewhere.",
            "Sus errores son mayores cuando {place}, es decir, en el {size} de las filas de prueba. Ahí el MAE es {own}, frente a {others} en el resto.",
            place
        );
    }
    let (hits, cases) = (subgroup.found.hits, subgroup.found.rows);
    let elsewhere = of_100(subgroup.elsewhere.value());
    match positive {
        Some(label) => phrase!(
            "It fails where {place}, which is {size} of the test rows. There it finds {hits} of the {cases} rows that are `{label}`, against {elsewhere} in 100 elsewhere.",
            "Falla cuando {place}, es decir, en el {size} de las filas de prueba. Ahí encuentra {hits} de las {cases} filas que son `{label}`, frente a {elsewhere} de cada 100 en el resto.",
            place
        ),
        None => phrase!(
            "It fails where {place}, which is {size} of the test rows. There it gets {hits} of {cases} rows right, against {elsewhere} in 100 elsewhere.",
            "Falla cuando {place}, es decir, en el {size} de las filas de prueba. Ahí acierta {hits} de {cases} filas, frente a {elsewhere} de cada 100 en el resto.",
            place
        ),
    }
}
