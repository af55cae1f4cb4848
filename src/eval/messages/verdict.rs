//! A comparison's conclusion, in plain words.

use crate::base::Text;
use crate::base::messages::{in_sentence, listed};
use crate::eval::{Judgement, Method, Outcome};

pub(crate) fn verdict(judgement: &Judgement) -> Text {
    let wording = Wording::new(judgement);
    match judgement.outcome() {
        Outcome::NothingBeatsBaseline => wording.no_lead() + wording.no_order() + wording.too_few(),
        Outcome::OrdersBetterThanChance => wording.only_orders(),
        Outcome::NoRealDifference => wording.level(),
        Outcome::Winner => wording.winner(),
    }
}

/// What every sentence about the leader is made of.
struct Wording<'a> {
    judgement: &'a Judgement,
    leader: usize,
    name: Text,
    metric: Text,
    answer: &'a Text,
    score: f64,
    /// The baseline's score.
    blind: f64,
}

impl<'a> Wording<'a> {
    fn new(judgement: &'a Judgement) -> Self {
        let leader = judgement.leader();
        Self {
            judgement,
            leader,
            name: in_sentence(judgement.standings[leader].name()),
            metric: judgement.metric.in_sentence(),
            answer: &judgement.baseline_answer,
            score: judgement.standings[leader].score(),
            blind: judgement.standings[judgement.baseline_place()].score(),
        }
    }

    fn name_at(&self, place: usize) -> Text {
        in_sentence(self.judgement.standings[place].name())
    }

    /// The leader's score minus another's, and that gap's interval and p-value in brackets.
    fn gap(&self, other: usize) -> (f64, Text) {
        let gap = self.score - self.judgement.standings[other].score();
        let pair = self
            .judgement
            .lead(self.leader.min(other), self.leader.max(other));
        let evidence = pair.map_or_else(Text::default, |pair| {
            let ((low, high), p) = (pair.interval(), p_value(pair.p_value()));
            let (low, high) = if self.leader < other {
                (low, high)
            } else {
                (0.0 - high, 0.0 - low)
            };
            text!(
                " (95% interval {low:.4} to {high:.4}; {p})",
                " (intervalo del 95%: de {low:.4} a {high:.4}; {p})"
            )
        });
        (gap, evidence)
    }

    fn no_lead(&self) -> Text {
        let (name, metric, answer) = (&self.name, &self.metric, self.answer);
        let (judgement, score, blind) = (self.judgement, self.score, self.blind);
        let lead = judgement.lead(self.leader, judgement.baseline_place());
        let chance = lead.map_or_else(Text::default, |lead| {
            let p = p_value(lead.p_value());
            text!(
                ", a gap that could be chance ({p})",
                ", una diferencia que puede ser azar ({p})"
            )
        });
        match judgement.chosen {
            Some(_) => phrase!(
                "The chosen model ({name}) is not shown to beat the baseline: {answer} scores {blind:.4} in {metric}, and the model scores {score:.4}{chance}.",
                "No se demuestra que el modelo elegido ({name}) supere a la línea base: {answer} logra {blind:.4} en {metric}, y el modelo logra {score:.4}{chance}.",
                answer,
                metric,
                name,
                chance
            ),
            None => phrase!(
                "Nothing beats the baseline: {answer} scores {blind:.4} in {metric}, and the best model ({name}) scores {score:.4}{chance}.",
                "Ningún modelo supera a la línea base: {answer} logra {blind:.4} en {metric}, y el mejor modelo ({name}) logra {score:.4}{chance}.",
                answer,
                metric,
                name,
                chance
            ),
        }
    }

    fn no_order(&self) -> Text {
        match self.judgement.chosen {
            _ if self.judgement.orderings.is_empty() => Text::default(),
            Some(_) => text!(
                " Nor is it shown to order the rows better than chance.",
                " Tampoco se demuestra que ordene las filas mejor que el azar."
            ),
            None => text!(
                " Nor is any shown to order the rows better than chance.",
                " Tampoco se demuestra que alguno ordene las filas mejor que el azar."
            ),
        }
    }

    fn too_few(&self) -> Text {
        let remedy = match self.judgement.method {
            Method::Folds { .. } => text!("Gather more.", "Hay que reunir más."),
            _ => text!(
                "Gather more, or rank by `folds` (--folds), which scores every training row.",
                "Reúne más, o usa pliegues con `folds` (--folds), que evalúa todas las filas de entrenamiento."
            ),
        };
        match &self.judgement.group_column {
            _ if !self.judgement.too_few => Text::default(),
            Some(column) => {
                text!(
                    " The groups of `{column}` are too few to tell: not even a perfect model would pass on them. ",
                    " Los grupos de `{column}` son demasiado pocos para saberlo: ni un modelo perfecto pasaría la prueba. "
                ) + remedy
            }
            None => {
                text!(
                    " The rows, or those of the rarer class, are too few to tell: not even a perfect model would pass on them. ",
                    " Las filas, o las de la clase más rara, son demasiado pocas para saberlo: ni un modelo perfecto pasaría la prueba. "
                ) + remedy
            }
        }
    }

    fn only_orders(&self) -> Text {
        let (name, metric, answer) = (&self.name, &self.metric, self.answer);
        let (judgement, score, blind) = (self.judgement, self.score, self.blind);
        let (auc, p) = judgement
            .ordering(self.leader)
            .map_or((0.5, 1.0), |one| (one.auc, one.p));
        let (p, (gap, evidence)) = (p_value(p), self.gap(judgement.baseline_place()));
        let who = match judgement.chosen {
            Some(_) => text!("it is not", "no se demuestra que"),
            None => text!("no model is", "no se demuestra que alguno"),
        };
        phrase!(
            "The leading model ({name}) orders the rows better than chance, with an AUC of {auc:.4} against 0.5 ({p}), but {who} shown to beat the baseline in {metric}. It scores {score:.4}, and {answer} scores {blind:.4}: a gap of {gap:.4}{evidence}. Its scores can tell you which rows to look at first.",
            "El modelo que va primero ({name}) ordena las filas mejor que el azar, con un AUC de {auc:.4} frente a 0.5 ({p}), pero {who} supere a la línea base en {metric}. Logra {score:.4}, y {answer} logra {blind:.4}: una diferencia de {gap:.4}{evidence}. Sus puntuaciones sirven para decidir qué filas atender primero.",
            name,
            who,
            metric,
            answer,
            evidence
        )
    }

    fn level(&self) -> Text {
        let Self {
            judgement,
            name,
            metric,
            score,
            ..
        } = self;
        // Only a leader that was not picked for its score here can be beaten.
        let (above, level): (Vec<usize>, Vec<usize>) = (judgement.level_with_leader().into_iter())
            .partition(|&place| judgement.beats(place, self.leader));
        let mut verdict = level.first().map_or_else(|| self.beats_baseline(), |&nearest| {
            let others = listed(level.iter().map(|&place| self.name_at(place)));
            let (next, (gap, evidence)) = (self.name_at(nearest), self.gap(nearest));
            let gain = score - self.blind;
            phrase!(
                "These rows cannot tell {name} apart from {others} in {metric}, which does not make them equal: its gap to {next} is {gap:.4}{evidence}. It scores {score:.4}, and beats the baseline by {gain:.4}.",
                "Estas filas no alcanzan para distinguir {name} de {others} en {metric}, lo que no quiere decir que sean iguales: su diferencia con {next} es de {gap:.4}{evidence}. Logra {score:.4} y supera a la línea base por {gain:.4}.",
                name, others, metric, next, evidence
            )
        });
        if let Some(&best) = above.first() {
            let (other, (gap, evidence)) = (self.name_at(best), self.gap(best));
            verdict = verdict
                + phrase!(
                    " On these rows it falls behind {other}, with a gap of {gap:.4}{evidence}.",
                    " En estas filas queda por detrás de {other}, con una diferencia de {gap:.4}{evidence}.",
                    other,
                    evidence
                );
        }
        verdict
    }

    fn winner(&self) -> Text {
        let Self {
            judgement,
            name,
            metric,
            score,
            ..
        } = self;
        let Some(second) = judgement.model_places().find(|&place| place != self.leader) else {
            return self.beats_baseline();
        };
        let (next, (gap, evidence), gain) =
            (self.name_at(second), self.gap(second), score - self.blind);
        phrase!(
            "The best model is {name}: it scores {score:.4} in {metric}, {gap:.4} above {next}{evidence} and {gain:.4} above the baseline.",
            "El mejor modelo es {name}: logra {score:.4} en {metric}, {gap:.4} más que {next}{evidence} y {gain:.4} más que la línea base.",
            name,
            metric,
            next,
            evidence
        )
    }

    fn beats_baseline(&self) -> Text {
        let Self {
            name,
            metric,
            answer,
            score,
            ..
        } = self;
        let (gain, evidence) = self.gap(self.judgement.baseline_place());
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

fn p_value(p: f64) -> String {
    match p {
        ..0.001 => "p < 0.001".to_owned(),
        _ => format!("p = {p:.3}"),
    }
}
