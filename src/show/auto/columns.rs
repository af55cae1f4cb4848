//! Feature importance over all the rows, and the Shapley values of one row.

use crate::auto::{Choice, ColumnImportance, Direction, Explanation};
use crate::base::Text;
use crate::draw::{Bar, Cell, Chart, Show, TableView, View};

const MAX_SHOWN: usize = 10;
/// A column whose importance is below this fraction of the greatest is not listed.
const MIN_RELATIVE_IMPORTANCE: f64 = 0.02;

impl Choice {
    pub(super) fn columns_view(&self) -> View {
        if !self.beats_baseline() {
            return View::new().text(text!(
                "None is listed. The model has not been shown to beat the baseline, so its importances may be noise.",
                "No se muestra ninguna. El modelo no ha demostrado superar a la línea base, así que sus importancias pueden ser ruido."
            ));
        }
        let all = match self.importances() {
            Ok(all) => all,
            Err(error) => return View::new().text(error.message()),
        };
        let least = MIN_RELATIVE_IMPORTANCE * all.first().map_or(0.0, |first| first.importance);
        let shown = all
            .iter()
            .filter(|one| one.importance >= least)
            .take(MAX_SHOWN);
        let mut chart = Chart::bars(
            text!(
                "How much each column moves the prediction",
                "Cuánto mueve la predicción cada columna"
            ),
            text!(
                "Mean change in probability, in percentage points",
                "Cambio medio de la probabilidad, en puntos porcentuales"
            ),
        );
        let mut table = TableView::new(
            text!("In which direction", "En qué sentido"),
            [text!("Column", "Columna"), text!("Effect", "Efecto")],
        );
        for one in shown {
            let colour = self.model().settings().kind().colour();
            chart = chart.bar(Bar::new(&one.column, 100.0 * one.importance).colour(colour));
            table = table.row(row![&one.column, effect(one, self.data.classes())]);
        }
        let note = text!(
            "This shows which columns the model relies on. It does not prove a cause. Correlated columns share their importance.",
            "Esto muestra de qué columnas depende el modelo. No demuestra ninguna causa. Las columnas correlacionadas se reparten la importancia."
        );
        View::new().with(&chart).with(&table.note(note))
    }
}

fn effect(importance: &ColumnImportance, classes: &[String]) -> Text {
    let unclear = || text!("no one direction", "sin un sentido único");
    let Some((class, direction)) = &importance.direction else {
        return unclear();
    };
    let class = &classes[*class];
    let column = &importance.column;
    let of = |feature: &String| match feature == column {
        true => Text::default(),
        false => text!(" of {feature}", " de {feature}"),
    };
    let indicator = |feature: &String| match feature.strip_prefix(&format!("{column}=")) {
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
        Direction::Missing(true) => {
            return text!(
                "“{class}” is more likely when the value is missing",
                "«{class}» es más probable cuando falta el valor"
            );
        }
        Direction::Missing(false) => {
            return text!(
                "“{class}” is less likely when the value is missing",
                "«{class}» es menos probable cuando falta el valor"
            );
        }
        Direction::Indicators(Some(up), None) => indicator(up),
        Direction::Indicators(Some(up), Some(down)) => {
            indicator(up) + text!(", and less with ", ", y menos con ") + indicator(down)
        }
        Direction::Indicators(None, Some(down)) => {
            let less = text!(
                "“{class}” is less likely with ",
                "«{class}» es menos probable con "
            );
            return less + indicator(down);
        }
        Direction::Indicators(None, None) => return unclear(),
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
            text!("Contribution (points)", "Contribución (puntos)"),
        ];
        let mut table = TableView::new(text!("Why “{label}”", "Por qué «{label}»"), headers);
        let mut rest = own - usual;
        for (column, value, contribution) in self.shapley_values.iter().take(MAX_SHOWN) {
            rest -= 100.0 * contribution;
            let value = (!value.is_empty()).then_some(value);
            table = table.row(row![column, value, Cell::fixed(100.0 * contribution, 1)]);
        }
        if self.shapley_values.len() > MAX_SHOWN {
            let others = text!("All the others", "Todas las demás");
            table = table.row(row![others, "", Cell::fixed(rest, 1)]);
        }
        let view = View::new()
            .text(sentence)
            .with(&table.note(text!(
                "The contributions are estimated Shapley values, in percentage points.",
                "Las contribuciones son valores de Shapley estimados, en puntos porcentuales."
            )))
            .notices(&self.notices);
        view.simulated(self.provenance.is_simulated())
    }
}
