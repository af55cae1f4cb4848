//! The pictures and sentences of a numeric target's evaluation.

use crate::base::{Result, Text};
use crate::draw::{Chart, Colour, Series, View, brief};
use crate::eval::{Evaluation, ValuePredictions, sample_indices};
use crate::prep::DEFAULT_SEED;

const MOST_DOTS: usize = 600;

fn predicted(target: &str) -> Text {
    text!("Predicted {target}", "Predicción de {target}")
}

impl Evaluation {
    /// Each test row's prediction against its true value. A perfect model's dots lie on the diagonal.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "alcohol")?;
    /// let evaluation = evaluate(&train(&data, linear())?, &data)?;
    /// assert!(evaluation.prediction_chart()?.svg()?.contains("True alcohol"));
    /// assert!(evaluation.residual_chart()?.svg()?.contains("Residual"));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "PredictionErrorDisplay")]
    pub fn prediction_chart(&self) -> Result<Chart> {
        let (rows, target) = (
            self.values("prediction_chart")?.only(&self.drawn_rows()),
            &self.summary.target,
        );
        let title = text!(
            ": predicted against true values",
            ": predicciones frente a valores reales"
        );
        let axis = text!("True {target}", "Valor real de {target}");
        let all = || rows.truth.iter().chain(&rows.predicted).copied();
        let ends = [
            all().fold(f64::MAX, f64::min),
            all().fold(f64::MIN, f64::max),
        ];
        let diagonal = Series::line(
            text!("Perfect prediction", "Predicción perfecta"),
            ends.map(|end| (end, end)),
        );
        let dots = rows
            .truth
            .iter()
            .copied()
            .zip(rows.predicted.iter().copied());
        let chart = Chart::xy(
            self.model.settings().name() + title,
            axis,
            predicted(target),
        )
        .series(Series::points("", dots).colour(self.model.settings().kind().colour()))
        .series(diagonal.colour(Colour::Baseline).dashed());
        Ok(self.finished(chart.alt(self.error_sentence().unwrap_or_default())))
    }

    /// Each test row's residual, the true value minus the prediction, against the prediction. Rings
    /// mark the rows that fall outside their 90% interval.
    pub fn residual_chart(&self) -> Result<Chart> {
        let drawn = self.drawn_rows();
        let ValuePredictions {
            truth,
            predicted: own,
        } = self.values("residual_chart")?;
        let intervals = self.intervals()?;
        let dots = |inside: bool| {
            let is_inside =
                |row: usize| (intervals[row].0..=intervals[row].1).contains(&truth[row]);
            let rows = drawn.iter().filter(move |&&row| is_inside(row) == inside);
            rows.map(|&row| (own[row], truth[row] - own[row]))
        };
        let title = self.model.settings().name() + text!(": residuals", ": residuos");
        let axis = text!(
            "Residual: true minus predicted",
            "Residuo: real menos predicción"
        );
        let inside = Series::points(
            text!("Inside its 90% interval", "Dentro de su intervalo del 90%"),
            dots(true),
        );
        let outside = Series::points(text!("Outside it", "Fuera de él"), dots(false));
        let chart = Chart::xy(title, predicted(&self.summary.target), axis)
            .series(inside.colour(self.model.settings().kind().colour()))
            .series(outside.colour(Colour::Other(6)).rings())
            .horizontal(0.0, "")
            .note(text!(
                "A bend means a pattern that the model missed. A funnel means errors that grow with the prediction.",
                "Una curva indica un patrón que el modelo no captó. Un embudo indica errores que crecen con la predicción."
            ));
        Ok(self.finished(chart.alt(self.coverage_sentence().unwrap_or_default())))
    }

    /// Both charts. A classifier has neither.
    pub(in crate::show) fn error_charts(&self) -> View {
        let charts = [self.prediction_chart(), self.residual_chart()];
        charts.iter().flatten().fold(View::new(), View::with)
    }

    fn drawn_rows(&self) -> Vec<usize> {
        sample_indices(self.summary.test_rows, MOST_DOTS, DEFAULT_SEED)
    }

    fn finished(&self, mut chart: Chart) -> Chart {
        let all = self.summary.test_rows;
        if all > MOST_DOTS {
            chart = chart.note(text!(
                "The dots are {MOST_DOTS} of the {all} test rows.",
                "Los puntos son {MOST_DOTS} de las {all} filas de prueba."
            ));
        }
        chart.simulated(self.is_simulated())
    }

    pub(in crate::show) fn error_sentence(&self) -> Option<Text> {
        let baseline = self.errors_of_answering(self.summary.centre?.mean)?;
        let [own, other] = [self.errors?, baseline].map(|it| brief(it.absolute.0, 4));
        let target = &self.summary.target;
        Some(text!(
            "On average, a prediction misses `{target}` by {own}. That is the MAE. Always answering the mean misses it by {other}.",
            "En promedio, una predicción de `{target}` se equivoca por {own}. Eso es el MAE. Responder siempre la media se equivoca por {other}."
        ))
    }

    pub(in crate::show) fn coverage_sentence(&self) -> Option<Text> {
        let width = self.interval_width().ok().filter(|it| it.is_finite())?;
        let (share, width) = (100.0 * self.coverage().ok()?, brief(width, 3));
        Some(text!(
            "Each prediction has a 90% interval. These hold the true value in {share:.1}% of the test rows, and their median width is {width}.",
            "Cada predicción tiene un intervalo del 90%. Estos contienen el valor real en el {share:.1}% de las filas de prueba, y la mediana de su ancho es {width}."
        ))
    }
}
