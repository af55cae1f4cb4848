//! What the columns do: to all the rows, and to one.

use crate::auto::{Choice, Direction, Explanation, Influence};
use crate::base::Text;
use crate::draw::{Bar, Cell, Chart, Show, TableView, View};

const MOST_SHOWN: usize = 10;
/// A column that moves the answers less than this part of the strongest one's is not listed.
const FAINT: f64 = 0.02;

impl Choice {
    pub(super) fn columns_view(&self) -> View {
        if !self.has_skill() {
            return View::new().text(text!(
                "None is listed: what a model with no proven skill leans on may be noise.",
                "No se muestra ninguna: aquello en lo que se apoya un modelo que no ha demostrado acertar puede ser ruido."
            ));
        }
        let all = match self.influences() {
            Ok(all) => all,
            Err(error) => return View::new().text(error.message()),
        };
        let least = FAINT * all.first().map_or(0.0, |first| first.strength);
        let shown = all
            .iter()
            .filter(|one| one.strength >= least)
            .take(MOST_SHOWN);
        let mut chart = Chart::bars(
            text!(
                "How much each column moves the prediction",
                "Cuánto mueve la predicción cada columna"
            ),
            text!(
                "Mean change in probability, in points of 100",
                "Cambio medio de la probabilidad, en puntos sobre 100"
            ),
        );
        let mut table = TableView::new(
            text!("In which direction", "En qué sentido"),
            [text!("Column", "Columna"), text!("Effect", "Efecto")],
        );
        for one in shown {
            let colour = self.model().settings().kind().colour();
            chart = chart.bar(Bar::new(&one.column, 100.0 * one.strength).colour(colour));
            table = table.row(row![&one.column, effect(one, self.data.classes())]);
        }
        let note = text!(
            "This is what the model leans on, not proof of a cause. Columns that say the same thing share the credit.",
            "Esto muestra en qué se apoya el modelo; no demuestra ninguna causa. Las columnas que dicen lo mismo se reparten el mérito."
        );
        View::new().with(&chart).with(&table.note(note))
    }
}

fn effect(influence: &Influence, classes: &[String]) -> Text {
    let unclear = || text!("no one direction", "sin un sentido único");
    let Some((class, direction)) = &influence.direction else {
        return unclear();
    };
    let class = &classes[*class];
    let column = &influence.column;
    let of = |feature: &String| match feature == column {
        true => Text::default(),
        false => text!(" of {feature}", " de {feature}"),
    };
    let mark = |feature: &String| match feature.strip_prefix(&format!("{column}=")) {
        Some(category) => text!("“{category}”", "«{category}»"),
        None if feature == column => Text::from("1"),
        None => text!("“{feature}”", "«{feature}»"),
    };
    let when = match direction {
        Direction::Higher(feature) => text!("higher values", "valores altos") + of(feature),
        Direction::Lower(feature) => text!("lower values", "valores bajos") + of(feature),
        Direction::Middle(feature) => text!("middle values", "valores medios") + of(feature),
        Direction::Extremes(feature) => {
            text!("the lowest and highest values", "valores extremos") + of(feature)
        }
        Direction::Marks(Some(up), None) => mark(up),
        Direction::Marks(Some(up), Some(down)) => {
            mark(up) + text!(", and less with ", ", y menos con ") + mark(down)
        }
        Direction::Marks(None, Some(down)) => {
            let less = text!(
                "“{class}” is less likely with ",
                "«{class}» es menos probable con "
            );
            return less + mark(down);
        }
        Direction::Marks(None, None) => return unclear(),
    };
    text!(
        "“{class}” is more likely with ",
        "«{class}» es más probable con "
    ) + when
}

impl Show for Explanation {
    fn view(&self) -> View {
        let (label, own, usual) = (&self.label, 100.0 * self.probability, 100.0 * self.usual);
        let sentence = text!(
            "This row gets `{label}`, with a probability of {own:.1}%. Training rows average {usual:.1}%. These values make the difference:",
            "Esta fila recibe `{label}`, con una probabilidad del {own:.1}%. Las filas de entrenamiento promedian {usual:.1}%. Estos valores explican la diferencia:"
        );
        let headers = [
            text!("Column", "Columna"),
            text!("Value", "Valor"),
            text!("Points added", "Puntos que suma"),
        ];
        let mut table = TableView::new(text!("Why “{label}”", "Por qué «{label}»"), headers);
        let mut rest = own - usual;
        for (column, value, push) in self.pushes.iter().take(MOST_SHOWN) {
            rest -= 100.0 * push;
            let value = (!value.is_empty()).then_some(value);
            table = table.row(row![column, value, Cell::fixed(100.0 * push, 1)]);
        }
        if self.pushes.len() > MOST_SHOWN {
            table = table.row(row![
                text!("All the others", "Todas las demás"),
                "",
                Cell::fixed(rest, 1)
            ]);
        }
        let view = View::new()
            .text(sentence)
            .with(&table)
            .notices(&self.notices);
        view.simulated(self.provenance.is_simulated())
    }
}
