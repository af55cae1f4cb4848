//! A comparison's conclusion, in plain words.

use crate::base::Text;
use crate::base::messages::{in_sentence, listed};
use crate::eval::{Difference, Judgement, Method, Outcome};

pub(crate) fn verdict(judgement: &Judgement) -> Text {
    let (leader, baseline) = (judgement.leader(), judgement.baseline_place());
    let name_at = |place: usize| in_sentence(judgement.standings[place].name());
    let (name, metric) = (name_at(leader), judgement.metric.in_sentence());
    let answer = &judgement.baseline_answer;
    let score = judgement.standings[leader].score();
    let blind = judgement.standings[baseline].score();
    let gain = score - blind;
    let runner_up = judgement.model_places().find(|&place| place != leader);

    match (judgement.outcome(), runner_up) {
        (Outcome::NothingBeatsBaseline, _) => {
            let lead = judgement.lead(leader, baseline).map(p_value);
            let chance = lead.map_or_else(Text::default, |p| {
                text!(
                    ", a gap that could be chance ({p})",
                    ", una diferencia que puede ser azar ({p})"
                )
            });
            phrase!(
                "Nothing beats the baseline: {answer} scores {blind:.4} in {metric}, and the best model ({name}) scores {score:.4}{chance}.",
                "Ningún modelo supera a la línea base: {answer} logra {blind:.4} en {metric}, y el mejor modelo ({name}) logra {score:.4}{chance}.",
                answer,
                metric,
                name,
                chance
            )
        }
        (Outcome::NoRealDifference, _) => {
            let level = judgement.level_with_leader();
            let scores = || {
                level
                    .iter()
                    .map(|&place| judgement.standings[place].score())
            };
            let gap = scores().fold(score, f64::max) - scores().fold(score, f64::min);
            let names = listed(std::iter::once(leader).chain(level).map(name_at));
            phrase!(
                "No real difference between {names}: they lie within {gap:.4} of each other in {metric}, which could be chance. The first scores {score:.4}, and beats the baseline by {gain:.4}.",
                "No hay diferencia real entre {names}: los separa a lo sumo {gap:.4} en {metric}, lo que puede ser azar. El primero logra {score:.4} y supera a la línea base por {gain:.4}.",
                names,
                metric
            )
        }
        (Outcome::Winner, Some(second)) => {
            let (next, gap) = (name_at(second), score - judgement.standings[second].score());
            let evidence = evidence(judgement.lead(leader, second));
            phrase!(
                "The best model is {name}: it scores {score:.4} in {metric}, {gap:.4} above {next}{evidence} and {gain:.4} above the baseline.",
                "El mejor modelo es {name}: logra {score:.4} en {metric}, {gap:.4} más que {next}{evidence} y {gain:.4} más que la línea base.",
                name,
                metric,
                next,
                evidence
            )
        }
        (Outcome::Winner, None) => {
            let evidence = evidence(judgement.lead(leader, baseline));
            phrase!(
                "The model ({name}) beats the baseline: it scores {score:.4} in {metric}, {gain:.4} above {answer}{evidence}.",
                "El modelo ({name}) supera a la línea base: logra {score:.4} en {metric}, {gain:.4} más que al {answer}{evidence}.",
                name,
                metric,
                answer,
                evidence
            )
        }
    }
}

fn evidence(pair: Option<&Difference>) -> Text {
    pair.map_or_else(Text::default, |pair| {
        let ((low, high), p) = (pair.interval(), p_value(pair));
        text!(
            " (95% interval {low:.4} to {high:.4}; {p})",
            " (intervalo del 95%: de {low:.4} a {high:.4}; {p})"
        )
    })
}

fn p_value(pair: &Difference) -> String {
    match pair.p_value() {
        p if p < 0.001 => "p < 0.001".to_owned(),
        p => format!("p = {p:.3}"),
    }
}

/// Which rows the ranking's scores come from.
pub(crate) fn scored_on(method: Method) -> Text {
    match method {
        Method::Folds { count, repeats: 1 } => text!("{count} folds", "{count} pliegues"),
        Method::Folds { count, repeats } => {
            text!("{repeats} × {count} folds", "{repeats} × {count} pliegues")
        }
        Method::Splits(count) => text!("{count} splits", "{count} particiones"),
        Method::McNemar | Method::Bootstrap => text!("test rows", "filas de prueba"),
    }
}

pub(crate) fn test_used(method: Method) -> Text {
    let test = match method {
        Method::Folds { .. } | Method::Splits(_) => {
            text!(
                "Corrected resampled t-test",
                "Prueba t corregida por remuestreo"
            )
        }
        Method::McNemar => text!("McNemar's exact test", "Prueba exacta de McNemar"),
        Method::Bootstrap => text!("Paired bootstrap", "Bootstrap pareado"),
    };
    phrase!(
        "{test}; p-values carry Holm's adjustment, and intervals do not. A difference counts as real when p < 0.05.",
        "{test}; los valores p llevan la corrección de Holm, y los intervalos no. Una diferencia se considera real si p < 0.05.",
        test
    )
}
