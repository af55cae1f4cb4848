//! Whether the chosen model is worth using, in the words of the page and of the JSON.

use super::choice::Choice;
use crate::base::Text;
use crate::eval::Outcome;
use crate::eval::messages::{amount, caveat, limit_of_test_rows};

impl Choice {
    pub(crate) fn beats_baseline(&self) -> bool {
        self.outcome() != Outcome::NothingBeatsBaseline
    }

    pub(crate) fn verdict(&self) -> Text {
        let (target, figures) = (self.data.target(), self.figures());
        let limit = limit_of_test_rows(&self.comparison.ranking);
        let finding = match self.beats_baseline() && limit.is_none() {
            true => text!(
                "The model predicts `{target}` better than chance. ",
                "El modelo predice `{target}` mejor que el azar. "
            ),
            false => text!(
                "Do not rely on this model: these rows do not show that it can predict `{target}`. ",
                "No confíes en este modelo: estas filas no demuestran que pueda predecir `{target}`. "
            ),
        };
        let advice = limit.unwrap_or_else(|| match self.beats_baseline() {
            true => Text::default(),
            false => text!(
                " More rows, or other columns, may change that.",
                " Con más filas, o con otras columnas, el resultado podría cambiar."
            ),
        });
        finding + figures + self.evaluation().saving_sentence() + advice + caveat(self.notices())
    }

    fn figures(&self) -> Text {
        let ranking = &self.comparison.ranking;
        let own = &ranking.standings[ranking.leader()];
        let baseline = ranking.standings[ranking.baseline_place()].score();
        let (score, (low, high)) = (own.score(), own.interval());
        let (metric, rows) = (ranking.metric.in_sentence(), self.data.test_rows());
        let digits = if ranking.metric.is_error() { 4 } else { 3 };
        let [own, from, to, baseline] =
            [score, low, high, baseline].map(|it| ranking.metric.shown(it, digits));
        let figures = phrase!(
            "On {rows} test rows it scores {own} in {metric} (95% interval {from} to {to}), against {baseline} for the baseline, which ignores the columns.",
            "En {rows} filas de prueba logra {own} en {metric} (intervalo del 95%: de {from} a {to}), frente a {baseline} de la línea base, que ignora las columnas.",
            metric
        );
        let figures = match ranking.metric.costs() {
            Some(_) => {
                let [score, low, high] = [score, low, high].map(amount);
                text!(
                    "On {rows} test rows, its saving for each row is {score} (95% interval {low} to {high}).",
                    "En {rows} filas de prueba, su ahorro por fila es de {score} (intervalo del 95%: de {low} a {high})."
                )
            }
            None => figures,
        };
        if let (true, Ok(r2)) = (ranking.metric.is_error(), self.evaluation().r2()) {
            return figures
                + text!(
                    " Lower is better. Its R² is {r2:.3}.",
                    " Cuanto menor, mejor. Su R² es {r2:.3}."
                );
        }
        let by_auc = self.outcome() == Outcome::OrdersBetterThanChance;
        let Some(auc) = self.evaluation().auc().filter(|_| by_auc) else {
            return figures;
        };
        if ranking.metric.costs().is_some() {
            return figures
                + text!(
                    " With these costs it is not shown to save anything, though it does order the rows: its AUC is {auc:.3}, against 0.5.",
                    " Con estos costos no se demuestra que ahorre nada, aunque sí ordena las filas: su AUC es de {auc:.3}, frente a 0.5."
                );
        }
        let answer = &ranking.baseline_strategy;
        figures
            + phrase!(
                " That baseline is {answer}, so the model's skill shows in its AUC: {auc:.3}, against 0.5.",
                " Esa línea base es {answer}, así que el mérito del modelo se ve en su AUC: {auc:.3}, frente a 0.5.",
                answer
            )
    }
}
