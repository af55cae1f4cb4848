//! Whether the chosen model is worth using, and what it is.

use crate::auto::Choice;
use crate::base::messages::{in_sentence, listed};
use crate::base::{NoticeKind, Text};
use crate::draw::View;

impl Choice {
    pub(super) fn verdict_view(&self) -> View {
        let view = View::new().text(self.verdict()).text(self.what_it_is());
        let refit = self
            .notices()
            .iter()
            .filter(|it| it.kind() == NoticeKind::Refit);
        refit.fold(view, |view, notice| view.text(notice.message()))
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
        match self.member_count() {
            0 | 1 => phrase!(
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
