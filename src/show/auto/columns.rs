//! Which columns the chosen model relies on, and what each of the main ones does.

use crate::auto::Choice;
use crate::base::Result;
use crate::draw::{Bar, Chart, TableView, View};
use crate::show::inspect::not_a_cause;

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
        (self.importances_and_effects()).unwrap_or_else(|error| View::new().text(error.message()))
    }

    fn importances_and_effects(&self) -> Result<View> {
        let (importances, effects) = (self.importances()?, self.main_effects()?);
        let cut = (importances.is_cut || effects.is_cut).then(|| text!(
            "The budget left no time to inspect every column. Raise it to see more.",
            "El tiempo disponible no alcanzó para examinar todas las columnas. Aumenta `budget` para ver más."
        ));
        let (all, effects) = (importances.found, effects.found);
        let least = MIN_RELATIVE_IMPORTANCE * all.first().map_or(0.0, |first| first.1);
        let target = self.data.target();
        let (axis, scale) = match self.data.is_regression() {
            true => (
                text!(
                    "Mean change in the predicted {target}",
                    "Cambio medio en la predicción de {target}"
                ),
                1.0,
            ),
            false => (
                text!(
                    "Mean change in probability, in percentage points",
                    "Cambio medio de la probabilidad, en puntos porcentuales"
                ),
                100.0,
            ),
        };
        let mut chart = Chart::bars(
            text!(
                "How much each column moves the prediction",
                "Cuánto mueve la predicción cada columna"
            ),
            axis,
        );
        let colour = self.model().settings().kind().colour();
        for (column, importance) in all.iter().filter(|one| one.1 >= least).take(MAX_SHOWN) {
            chart = chart.bar(Bar::new(column, scale * importance).colour(colour));
        }
        let mut table = TableView::new(
            text!(
                "What the main columns do",
                "Qué hacen las columnas principales"
            ),
            [text!("Column", "Columna"), text!("Effect", "Efecto")],
        );
        for effect in &effects {
            table = table.row(row![&effect.name, effect.sentence()]);
        }
        let mut view = cut.into_iter().fold(View::new(), View::text);
        if !all.is_empty() {
            view = view.with(&chart);
        }
        if !effects.is_empty() {
            view = view.with(&table.note(not_a_cause()));
        }
        Ok((effects.iter()).fold(view, |view, effect| view.with(&effect.chart())))
    }
}
