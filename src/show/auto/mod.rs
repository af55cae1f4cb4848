//! The page of a search. It reads from the top down, for someone who is no statistician.

mod columns;
mod ranking;
mod test_metrics;
mod verdict;

use std::time::Instant;

use crate::auto::Choice;
use crate::base::{Notice, NoticeKind, Text};
use crate::draw::{Show, View};

impl Choice {
    pub(super) fn title(&self) -> Text {
        let target = self.data.target();
        text!("Predicting {target}", "Predicción de {target}")
    }

    fn data_warnings(&self) -> View {
        let mut notices = self.notices().to_vec();
        // The verdict has said so.
        let said = [NoticeKind::NoBetterThanBaseline, NoticeKind::Refit];
        notices.retain(|notice| !said.contains(&notice.kind()));
        let mut view = View::new();
        let is_routine = |notice: &Notice| notice.kind().is_routine() && !notice.is_doubt();
        if notices.iter().all(is_routine) {
            view = view.text(text!(
                "The checks found no sign of a leak, of repeated rows or people, or of impossible values.",
                "Las comprobaciones no encontraron señales de fugas, de filas o personas repetidas ni de valores imposibles."
            ));
        }
        view.notices(&notices).text(text!(
            "One question only you can answer: will every column be known at the moment of predicting? Leave out any that is filled in afterwards.",
            "Hay una pregunta que solo tú puedes contestar: ¿se conocerán todas las columnas en el momento de predecir? Excluye las que se llenen después."
        ))
    }
}

impl Show for Choice {
    fn view(&self) -> View {
        let (inspected, clock) = (self.inspected_seconds(), Instant::now());
        let sections = [
            (text!("Verdict", "Veredicto"), self.verdict_view()),
            (
                text!("What to expect on new rows", "Qué esperar con filas nuevas"),
                self.test_metrics(),
            ),
            (
                text!(
                    "What may be wrong with the data",
                    "Qué puede estar mal en los datos"
                ),
                self.data_warnings(),
            ),
            (text!("Ranking", "Posiciones"), self.ranking()),
            (
                text!("Which columns matter", "Qué columnas importan"),
                self.columns_view(),
            ),
            (
                text!("Timing", "Tiempos"),
                self.timing(inspected + clock.elapsed().as_secs_f64()),
            ),
        ];
        let page = (sections.into_iter()).fold(View::new(), |page, (heading, section)| {
            page.heading(heading).with(&section)
        });
        page.simulated(self.data.is_simulated())
    }
}

shows_itself!(Choice);
