use crate::draw::{Cell, Show, TableView, View, brief};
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
            _ if let Some((low, high)) = self.interval => {
                // Enough digits to tell the ends apart.
                let digits = (3.0 + (own.abs() / (high - low)).log10())
                    .clamp(4.0, 15.0)
                    .max(4.0) as usize;
                let [own, usual, low, high] = [own, usual, low, high].map(|it| brief(it, digits));
                (
                    text!(
                        "This row's predicted `{label}` is {own}, with a 90% interval of {low} to {high}. A typical training row gets {usual}. These values make the difference:",
                        "La predicción de `{label}` para esta fila es {own}, con un intervalo del 90% de {low} a {high}. Una fila típica de entrenamiento recibe {usual}. Estos valores explican la diferencia:"
                    ),
                    text!("Contribution", "Contribución"),
                )
            }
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
        let title = match self.interval {
            Some(_) => text!(
                "Why this prediction of {label}",
                "Por qué esta predicción de {label}"
            ),
            None => text!("Why “{label}”", "Por qué «{label}»"),
        };
        let cell = |value: f64| {
            self.interval
                .map_or(Cell::fixed(value, decimals), |_| Cell::brief(value))
        };
        let mut table = TableView::new(title, headers);
        let mut rest = own - usual;
        for (column, value, contribution) in self.shapley_values.iter().take(MAX_SHOWN) {
            rest -= scale * contribution;
            let value = (!value.is_empty()).then_some(value);
            table = table.row(row![column, value, cell(scale * contribution)]);
        }
        if self.shapley_values.len() > MAX_SHOWN {
            let others = text!("All the others", "Todas las demás");
            table = table.row(row![others, "", cell(rest)]);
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
