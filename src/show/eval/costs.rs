use crate::base::{Error, ErrorKind, Result};
use crate::draw::{Chart, Series};
use crate::eval::Evaluation;
use crate::eval::messages::amount;
use crate::prep::Task;

const MAX_POINTS: usize = 300;

impl Evaluation {
    /// The cost for each test row at every threshold, beside that of the best blind policy. It
    /// needs a model [with costs](crate::Model::with_costs).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&Bank::Small.simulated()?, "y")?;
    /// let model = train(&data, logistic())?.with_costs(100.0, 15.0)?;
    /// assert!(evaluate(&model, &data)?.cost_chart()?.svg()?.contains("Threshold"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn cost_chart(&self) -> Result<Chart> {
        self.model.require(Task::Classification, "cost_chart")?;
        let totals = self.total_costs().ok_or_else(no_costs)?;
        let (curve, rows) = (self.roc_curves()?.swap_remove(0).1, totals.rows as f64);
        let (points, costs) = (curve.points(), totals.costs);
        // The highest scores lie far apart, so points are dropped by their distance.
        let step = (points[0].threshold - curve.all().threshold) / MAX_POINTS as f64;
        let mut line: Vec<(f64, f64)> = Vec::new();
        for point in points.iter().rev() {
            if line
                .last()
                .is_none_or(|last| point.threshold - last.0 >= step)
            {
                let missed = (curve.all().positives - point.positives) as f64;
                let cost =
                    costs.false_negative * missed + costs.false_positive * point.negatives as f64;
                line.push((point.threshold, cost / rows));
            }
        }
        let highest = line
            .iter()
            .map(|point| point.1)
            .fold(totals.blind / rows, f64::max);
        let line = Series::line("", line).colour(self.model.settings().kind().colour());
        let title = text!("Cost against threshold", "Costo según el umbral");
        let (x, y) = (
            text!("Threshold", "Umbral"),
            text!("Cost per row", "Costo por fila"),
        );
        let blind = text!("Best blind policy", "Mejor política a ciegas");
        let mut chart = (Chart::xy(title, x, y).series(line))
            .y_range(0.0, 1.1 * highest)
            .horizontal(totals.blind / rows, blind);
        if let Some(threshold) = self.model.threshold() {
            chart = chart.vertical(threshold, text!("In use", "En uso"));
        }
        let note = text!(
            "The curve is that of the test rows, which played no part in choosing the threshold.",
            "La curva es la de las filas de prueba, que no intervinieron en la elección del umbral."
        );
        let [own, blind] = [totals.model, totals.blind].map(|total| amount(total / rows));
        let alt = text!(
            "At the threshold in use, a row costs {own}. With the best blind policy, it costs {blind}.",
            "Con el umbral en uso, una fila cuesta {own}. Con la mejor política a ciegas, cuesta {blind}."
        );
        Ok(chart.alt(alt).note(note).simulated(self.is_simulated()))
    }
}

fn no_costs() -> Error {
    let message = text!(
        "This model has no costs. Give it those of a missed case and of a false alarm, as in `model.with_costs(100.0, 15.0)?`, and evaluate it again.",
        "Este modelo no tiene costos. Dale el de un caso no detectado y el de una falsa alarma, como en `model.with_costs(100.0, 15.0)?`, y vuelve a evaluarlo."
    );
    Error::new(ErrorKind::Setting, message)
}
