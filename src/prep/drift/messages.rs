use crate::base::messages::listed;
use crate::base::{Notice, NoticeKind, Text};
use crate::prep::common::{Share, brief};

/// The other columns are only named, up to `MOST_NAMED`.
const MOST_DESCRIBED: usize = 4;
const MOST_NAMED: usize = 30;

pub(super) enum Event<'a> {
    Missing,
    Above(f64),
    Is(&'a str),
    Has(&'a str),
}

/// An event's share of the training rows and of the new rows.
pub(super) struct Shift<'a> {
    pub(super) column: &'a str,
    pub(super) event: Event<'a>,
    pub(super) old: Share,
    pub(super) new: Share,
}

impl Shift<'_> {
    pub(super) fn is_rise(&self) -> bool {
        self.new.value() > self.old.value()
    }

    fn sentence(&self) -> Text {
        let (column, old, new) = (self.column, self.old.percent(), self.new.percent());
        let state = match self.event {
            Event::Missing => text!("is missing", "falta"),
            Event::Above(edge) => text!("is above ", "es mayor que ") + brief(edge),
            Event::Is(category) => text!("is “{category}”", "es «{category}»"),
            Event::Has(token) => text!("has “{token}”", "contiene «{token}»"),
        };
        phrase!(
            " `{column}` {state} in {new} of these rows, against {old} in training.",
            " `{column}` {state} en el {new} de estas filas, frente al {old} en el entrenamiento.",
            state
        )
    }
}

/// The largest shift comes first.
pub(super) fn drift(moved: &[Shift]) -> Notice {
    let mut message = text!(
        "Drift: these rows differ from the training rows.",
        "Deriva de los datos: estas filas son distintas de las de entrenamiento."
    );
    let (described, others) = moved.split_at(moved.len().min(MOST_DESCRIBED));
    for shift in described {
        message = message + shift.sentence();
    }
    if !others.is_empty() {
        let named = others.iter().take(MOST_NAMED);
        let named = named.map(|shift| Text::from(format!("`{}`", shift.column)));
        let more = others.len().saturating_sub(MOST_NAMED);
        let names = listed(named.chain((more > 0).then(|| text!("{more} more", "{more} más"))));
        message = message + phrase!(" Also changed: {names}.", " Otros cambios: {names}.", names);
    }
    let advice = text!(
        " Check how the file was made. If the change is real, evaluate the model on recent rows, or train it again.",
        " Revisa cómo se generó el archivo. Si el cambio es real, evalúa el modelo con filas recientes o vuelve a entrenarlo."
    );
    Notice::new(NoticeKind::Drift, message + advice)
}
