//! What boosting and forests show: their size, their validation score and their feature importances.

use crate::base::{Result, Text};
use crate::draw::{Bar, Cell, Chart, Colour, Series, View};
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
            "Measured on the training rows, which flatters columns with many values.",
            "Se mide en las filas de entrenamiento, lo que favorece a las columnas con muchos valores."
        );
        Ok(chart.note(caution).simulated(self.is_simulated()))
    }

    pub(super) fn ensemble_facts(&self) -> Vec<(Text, Cell)> {
        let rounds = self.trees().and(self.iterations());
        let loss = rounds.and_then(|kept| self.held_aside_curve().get(kept));
        let facts = [
            (text!("Rounds", "Rondas"), rounds.map(Cell::from)),
            (text!("Trees", "Árboles"), self.trees().map(Cell::from)),
            (
                text!("Loss on rows held aside", "Pérdida en las filas apartadas"),
                loss.map(|&loss| Cell::fixed(loss, 4)),
            ),
            (
                text!("Out-of-bag accuracy", "Exactitud fuera de la bolsa"),
                self.out_of_bag_accuracy()
                    .map(|share| Cell::fixed(share, 4)),
            ),
        ];
        let known = |(name, cell): (Text, Option<Cell>)| Some((name, cell?));
        facts.into_iter().filter_map(known).collect()
    }

    pub(super) fn ensemble_view(&self) -> Result<View> {
        let curve = self.loss_chart().map(|chart| View::new().with(&chart));
        Ok(curve.unwrap_or_default().with(&self.gain_chart()?))
    }

    pub(super) fn rounds_chart(&self) -> Chart {
        let line = |name: Text, losses: &[f64]| {
            Series::line(name, (0..).map(f64::from).zip(losses.iter().copied()))
        };
        let learned = line(
            text!("Rows learned from", "Filas de las que aprende"),
            self.loss_curve(),
        );
        let mut chart = Chart::xy(
            self.titled(text!("Loss by round", "Pérdida por ronda")),
            text!("Round", "Ronda"),
            text!("Log loss", "Pérdida logarítmica"),
        )
        .series(learned.colour(Colour::Baseline));
        if let (Some(kept), [_, ..]) = (self.iterations(), self.held_aside_curve()) {
            let aside = line(
                text!("Rows held aside", "Filas apartadas"),
                self.held_aside_curve(),
            );
            chart = (chart.series(aside.colour(Colour::Boosting)))
                .vertical(kept as f64, text!("Round kept", "Ronda elegida"));
        }
        chart.simulated(self.is_simulated())
    }
}
