//! What boosting and forests show: their feature importances.

use crate::base::Result;
use crate::draw::{Bar, Chart, View};
use crate::model::Model;

const MOST_BARS: usize = 15;

impl Model {
    /// The largest [`gains`](Self::gains), as bars.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, forest().trees(5))?;
    /// assert!(model.gain_chart()?.svg()?.contains("alcohol"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn gain_chart(&self) -> Result<Chart> {
        let chart = Chart::bars(
            self.titled(text!("Columns that matter", "Columnas que importan")),
            text!(
                "Share of the splits' gain",
                "Parte de la ganancia de las divisiones"
            ),
        );
        let colour = self.settings().kind().colour();
        let bars = self.gains()?.into_iter().take(MOST_BARS);
        let chart = bars.fold(chart, |chart, (column, share)| {
            chart.bar(Bar::new(column, share).colour(colour))
        });
        let caution = text!(
            "Measured on the training rows, which favours columns with many values.",
            "Se mide en las filas de entrenamiento, lo que favorece a las columnas con muchos valores."
        );
        Ok(chart.note(caution).simulated(self.is_simulated()))
    }

    pub(super) fn ensemble_view(&self) -> Result<View> {
        let curve = self.loss_chart().map(|chart| View::new().with(&chart));
        Ok(curve.unwrap_or_default().with(&self.gain_chart()?))
    }
}
