//! The loss at each step of a solver, or at each round of boosting or epoch of a network.

use crate::base::{Result, Text};
use crate::draw::{Chart, Colour, Series};
use crate::model::messages::model_lacks;
use crate::model::{Classifier, Model};

fn loss_line(name: Text, first: u32, losses: &[f64]) -> Series {
    Series::line(name, (first..).map(f64::from).zip(losses.iter().copied()))
}

impl Model {
    /// The objective at each step of the solver.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// assert!(train(&data, logistic())?.loss_chart().is_ok());
    /// assert!(train(&data, tree())?.loss_chart().is_err());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn loss_chart(&self) -> Result<Chart> {
        if matches!(
            self.0.classifier,
            Classifier::Boosting(_) | Classifier::Pairs(_) | Classifier::Network(_)
        ) && !self.loss_curve().is_empty()
        {
            return Ok(self.rounds_chart());
        }
        if self.loss_curve().is_empty() {
            let owners = text!(
                "a native SVM, logistic regression, MLP, neural network or boosting",
                "una SVM, regresión logística, MLP, red neuronal o boosting del motor nativo"
            );
            return Err(model_lacks("loss_chart", owners));
        }
        let chart = Chart::xy(
            self.titled(text!("Training loss", "Pérdida de entrenamiento")),
            text!("Iteration", "Iteración"),
            text!("Loss + penalty", "Pérdida + penalización"),
        );
        Ok(chart
            .series(
                loss_line("".into(), 0, self.loss_curve()).colour(self.settings().kind().colour()),
            )
            .simulated(self.is_simulated()))
    }

    fn rounds_chart(&self) -> Chart {
        let (title, step, kept_step, first) = match self.0.classifier {
            Classifier::Network(_) => (
                text!("Loss by epoch", "Pérdida por época"),
                text!("Epoch", "Época"),
                text!("Epoch kept", "Época elegida"),
                1,
            ),
            _ => (
                text!("Loss by round", "Pérdida por ronda"),
                text!("Round", "Ronda"),
                text!("Round kept", "Ronda elegida"),
                0,
            ),
        };
        let name = text!("Training rows", "Filas de entrenamiento");
        let training = loss_line(name, first, self.loss_curve());
        let mut chart = Chart::xy(
            self.titled(title),
            step,
            match self.is_regression() {
                true => text!("Mean squared error", "Error cuadrático medio"),
                false => text!("Log loss", "Pérdida logarítmica"),
            },
        )
        .series(training.colour(Colour::Baseline));
        if let (Some(kept), [_, ..]) = (self.iterations(), self.held_aside_curve()) {
            let name = text!("Validation rows", "Filas de validación");
            let validation = loss_line(name, first, self.held_aside_curve());
            chart = (chart.series(validation.colour(self.settings().kind().colour())))
                .vertical(kept as f64, kept_step);
        }
        chart.simulated(self.is_simulated())
    }
}
