use crate::draw::{Cell, Show, TableView, View};
use crate::inspect::Explanation;

const MAX_SHOWN: usize = 10;

impl Show for Explanation {
    fn view(&self) -> View {
        let (scale, decimals) = if self.has_probabilities {
            (100.0, 1)
        } else {
            (1.0, 3)
        };
        let (label, own, usual) = (&self.label, scale * self.probability, scale * self.usual);
        let (sentence, contribution) = match self.has_probabilities {
            true => (
                text!(
                    "This row gets `{label}`, with a probability of {own:.1}%. A typical training row has {usual:.1}%. These values make the difference:",
                    "Esta fila recibe `{label}`, con una probabilidad del {own:.1}%. Una fila típica de entrenamiento tiene un {usual:.1}%. Estos valores explican la diferencia:"
                ),
                text!("Contribution (points)", "Contribución (puntos)"),
            ),
            false => (
                text!(
                    "This row gets `{label}`, with a score of {own:.3}. A typical training row has {usual:.3}. These values make the difference:",
                    "Esta fila recibe `{label}`, con una puntuación de {own:.3}. Una fila típica de entrenamiento tiene {usual:.3}. Estos valores explican la diferencia:"
                ),
                text!("Contribution", "Contribución"),
            ),
        };
        let headers = [
            text!("Column", "Columna"),
            text!("Value", "Valor"),
            contribution,
        ];
        let mut table = TableView::new(text!("Why “{label}”", "Por qué «{label}»"), headers);
        let mut rest = own - usual;
        for (column, value, contribution) in self.shapley_values.iter().take(MAX_SHOWN) {
            rest -= scale * contribution;
            let value = (!value.is_empty()).then_some(value);
            table = table.row(row![
                column,
                value,
                Cell::fixed(scale * contribution, decimals)
            ]);
        }
        if self.shapley_values.len() > MAX_SHOWN {
            let others = text!("All the others", "Todas las demás");
            table = table.row(row![others, "", Cell::fixed(rest, decimals)]);
        }
        let method = match self.is_sampled {
            true => text!(
                "The contributions are Shapley values, estimated by sampling.",
                "Las contribuciones son valores de Shapley, estimados por muestreo."
            ),
            false => text!(
                "The contributions are Shapley values.",
                "Las contribuciones son valores de Shapley."
            ),
        };
        let view = View::new().text(sentence).with(&table.note(method));
        (view.notices(&self.notices)).simulated(self.provenance.is_simulated())
    }
}

shows_itself!(Explanation);
