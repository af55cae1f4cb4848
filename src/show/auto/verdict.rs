//! Whether the chosen model is worth using, and what it is.

use crate::auto::Choice;
use crate::base::messages::{in_sentence, listed};
use crate::base::{NoticeKind, Text};
use crate::draw::View;
use crate::eval::Outcome;

impl Choice {
    pub(super) fn beats_baseline(&self) -> bool {
        self.outcome() != Outcome::NothingBeatsBaseline
    }

    pub(super) fn verdict_view(&self) -> View {
        View::new()
            .text(self.finding() + self.caveat())
            .text(self.what_it_is())
    }

    fn finding(&self) -> Text {
        let ranking = &self.comparison().ranking;
        let own = &ranking.standings[ranking.leader()];
        let baseline = ranking.standings[ranking.baseline_place()].score();
        let (score, (low, high)) = (own.score(), own.interval());
        let (target, rows) = (self.data.target(), self.data.test_rows());
        let metric = ranking.metric.in_sentence();
        let figures = phrase!(
            "On {rows} test rows it scores {score:.3} in {metric} (95% interval {low:.3} to {high:.3}), against {baseline:.3} for the baseline, which ignores the columns.",
            "En {rows} filas de prueba logra {score:.3} en {metric} (intervalo del 95%: de {low:.3} a {high:.3}), frente a {baseline:.3} de la línea base, que ignora las columnas.",
            metric
        );
        match self.beats_baseline() {
            true => phrase!(
                "The model predicts `{target}` better than chance. {figures}",
                "El modelo predice `{target}` mejor que el azar. {figures}",
                figures
            ),
            false => phrase!(
                "Do not rely on this model: these rows do not show that it can predict `{target}`. {figures} More rows, or other columns, may change that.",
                "No confíes en este modelo: estas filas no demuestran que pueda predecir `{target}`. {figures} Con más filas, o con otras columnas, el resultado podría cambiar.",
                figures
            ),
        }
    }

    fn caveat(&self) -> Text {
        use NoticeKind::{Duplicates, Leak, RepeatedEntities};
        let inflates = |kind| matches!(kind, Leak | Duplicates | RepeatedEntities);
        let is_inflated = self.data.tests_on_training_rows()
            || self.notices().iter().any(|notice| inflates(notice.kind()));
        match self.beats_baseline() && is_inflated {
            true => text!(
                " This figure may be too good: read what may be wrong with the data, below.",
                " Esta cifra puede ser demasiado buena: lee más abajo qué puede estar mal en los datos."
            ),
            false => Text::default(),
        }
    }

    fn what_it_is(&self) -> Text {
        let tried = self.entries.len();
        let members = self.entries.iter().filter(|entry| entry.share > 0.0);
        let mut kinds: Vec<Text> = Vec::new();
        for name in members.map(|entry| in_sentence(&entry.settings.name())) {
            if !kinds.contains(&name) {
                kinds.push(name);
            }
        }
        let kinds = listed(kinds);
        match self.model().members().len() {
            0 => phrase!(
                "It is one model, {kinds}. Of the {tried} candidates, no blend did really better.",
                "Es un solo modelo: {kinds}. Entre los {tried} candidatos, ninguna mezcla resultó de verdad mejor.",
                kinds
            ),
            count => phrase!(
                "It is a blend of {count} of the {tried} candidates ({kinds}). In the search, they did better together than any of them alone.",
                "Es una mezcla de {count} de los {tried} candidatos ({kinds}). En la búsqueda, juntos resultaron mejor que cualquiera de ellos por separado.",
                kinds
            ),
        }
    }
}
