//! What boosting and forests show: their size, their own check, and the columns that they use.

use crate::base::{Result, Text};
use crate::draw::{Bar, Cell, Chart, Colour, Series, View};
use crate::model::messages::model_lacks;
use crate::model::{Classifier, Field, Model};

const MOST_BARS: usize = 15;

impl Model {
    /// For boosting or a forest: its number of trees.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// assert_eq!(train(&data, forest().trees(5))?.trees(), Some(5));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn trees(&self) -> Option<usize> {
        match &self.0.classifier {
            Classifier::Boosting(boosted) => Some(boosted.trees.len()),
            Classifier::Forest(woods) => Some(woods.trees.len()),
            _ => None,
        }
    }

    /// For a native forest: its accuracy on the training rows, each answered only by the trees
    /// that did not draw it. Rows that repeat make it too hopeful, unless the split is by group.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, forest().trees(20))?;
    /// assert!(model.out_of_bag_accuracy() > Some(0.5));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn out_of_bag_accuracy(&self) -> Option<f64> {
        self.0.report.out_of_bag
    }

    /// For boosting: the log loss of the rows held aside, at the start and after each round. It
    /// goes on past the round that was kept, which is [`iterations`](Self::iterations).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, boosting().rounds(10))?;
    /// assert!(model.held_aside_curve()[10] < model.held_aside_curve()[0]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn held_aside_curve(&self) -> &[f64] {
        &self.0.report.aside_curve
    }

    /// For boosting or a forest: each column's share of what the splits gained on the training
    /// rows, largest first. It is free, but it flatters columns with many values;
    /// [`importance`](crate::importance) does not.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, forest().trees(20))?;
    /// assert_eq!(model.gains()?[0].0, "alcohol");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn gains(&self) -> Result<Vec<(String, f64)>> {
        let (fields, gains): (&[Field], _) = match &self.0.classifier {
            Classifier::Boosting(boosted) => (&boosted.fields, &boosted.gains),
            Classifier::Forest(woods) => (&woods.fields, &woods.gains),
            _ => {
                let owners = text!("boosting or a forest", "boosting o un bosque");
                return Err(model_lacks("gains", owners));
            }
        };
        let total = gains.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut of_feature = vec![0.0; self.features().len()];
        for (field, gain) in fields.iter().zip(gains) {
            of_feature[field.first_feature()] += gain / total;
        }
        let mut shares: Vec<(String, f64)> = (self.0.encoder.groups().into_iter())
            .map(|(column, features)| (column, of_feature[features].iter().sum()))
            .collect();
        shares.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        Ok(shares)
    }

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
