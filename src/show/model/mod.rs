//! How a model shows what it learned.

mod boundary;
mod coefficients;
mod ensembles;
mod likeness;
mod network;
mod predictions;
mod rules;
mod settings;

pub use crate::model::Coefficients;

pub(crate) use boundary::Plane;

use crate::base::messages::in_sentence;
use crate::base::{Result, Text};
use crate::draw::{Cell, Chart, Series, Show, TableView, View};
use crate::model::messages::model_lacks;
use crate::model::{Classifier, Machine, Model};

/// A model's own view stays about a screen long; its methods give the rest.
const MOST_LEAVES_SHOWN: usize = 32;
const MOST_COEFFICIENTS_SHOWN: usize = 20;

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
        if matches!(self.0.classifier, Classifier::Boosting(_)) && !self.loss_curve().is_empty() {
            return Ok(self.rounds_chart());
        }
        if self.loss_curve().is_empty() {
            let owners = text!(
                "a native SVM, logistic regression, MLP or boosting",
                "una SVM, regresión logística, MLP o boosting del motor nativo"
            );
            return Err(model_lacks("loss_chart", owners));
        }
        let points = self
            .loss_curve()
            .iter()
            .enumerate()
            .map(|(step, &loss)| (step as f64, loss));
        let chart = Chart::xy(
            self.titled(text!("Training loss", "Pérdida de entrenamiento")),
            text!("Iteration", "Iteración"),
            text!("Loss + penalty", "Pérdida + penalización"),
        );
        Ok(chart
            .series(Series::line("", points).colour(self.settings().kind().colour()))
            .simulated(self.is_simulated()))
    }

    fn titled(&self, what: Text) -> Text {
        what + ": " + in_sentence(&self.settings().name())
    }

    fn fit_table(&self) -> TableView {
        let mut facts = vec![
            (
                text!("Training rows", "Filas de entrenamiento"),
                Cell::from(self.fitted_rows()),
            ),
            (
                text!("Fit time", "Tiempo de ajuste"),
                Cell::seconds(self.fit_seconds()),
            ),
        ];
        facts.extend(self.ensemble_facts());
        let mut add = |name: Text, cell: Option<Cell>| facts.extend(cell.map(|cell| (name, cell)));
        add(text!("Depth", "Profundidad"), self.depth().map(Cell::from));
        add(text!("Leaves", "Hojas"), self.leaves().map(Cell::from));
        if let Classifier::Svm(Machine::Kernel(machine)) = &self.0.classifier {
            add(
                text!("Support vectors", "Vectores de soporte"),
                Some(machine.support.len().into()),
            );
        }
        add(
            text!("Iterations", "Iteraciones"),
            (self.iterations().filter(|_| self.trees().is_none())).map(Cell::from),
        );
        add(
            text!("Objective", "Función objetivo"),
            self.objective().map(|value| Cell::fixed(value, 6)),
        );
        let has_solver = !matches!(
            self.0.classifier,
            Classifier::Tree(_)
                | Classifier::Own(_)
                | Classifier::Knn(_)
                | Classifier::Bayes(_)
                | Classifier::Blend(_)
        );
        let converged = if self.converged() {
            text!("yes", "sí")
        } else {
            text!("no", "no")
        };
        add(
            text!("Converged", "Convergió"),
            (has_solver && self.trees().is_none()).then(|| converged.into()),
        );
        add(
            text!("Threshold", "Umbral"),
            self.threshold().map(|value| Cell::fixed(value, 4)),
        );
        let (headers, cells): (Vec<Text>, Vec<Cell>) = facts.into_iter().unzip();
        TableView::new(self.settings().name(), headers)
            .row(cells)
            .note(self.settings().describe())
    }

    fn members_table(&self) -> TableView {
        let headers = [
            text!("Model", "Modelo"),
            text!("Settings", "Configuración"),
            text!("Weight", "Peso"),
        ];
        let table = TableView::new(
            text!("The models in the blend", "Los modelos de la mezcla"),
            headers,
        );
        self.members()
            .into_iter()
            .fold(table, |table, (settings, weight)| {
                table.row(row![
                    settings.name(),
                    settings.describe(),
                    Cell::fixed(weight, 3)
                ])
            })
    }

    fn learned(&self) -> Result<View> {
        Ok(match &self.0.classifier {
            Classifier::Svm(Machine::Linear(_) | Machine::Paired { .. })
            | Classifier::Logistic(_) => self.coefficients()?.table(MOST_COEFFICIENTS_SHOWN).view(),
            Classifier::Knn(neighbours) => likeness::vote(neighbours),
            Classifier::Bayes(evidence) => self.class_profiles(evidence),
            Classifier::Tree(tree) if tree.leaves() <= MOST_LEAVES_SHOWN => self.rules()?,
            Classifier::Boosting(_) | Classifier::Forest(_) => self.ensemble_view()?,
            Classifier::Blend(_) => self.members_table().view(),
            Classifier::Tree(_) => self.tree_chart(3)?.view(),
            Classifier::Mlp(_) => self.loss_chart()?.view(),
            Classifier::Svm(Machine::Kernel(_)) | Classifier::Own(_) => View::new(),
        })
    }
}

impl Show for Model {
    fn view(&self) -> View {
        let mut view = View::new().with(&self.fit_table()).notices(self.notices());
        if self.0.calibration.is_some() {
            view = view.text(text!(
                "Its scores are calibrated into probabilities. What follows is the model before that step.",
                "Sus puntuaciones se calibran para dar probabilidades. Lo que sigue es el modelo antes de ese paso."
            ));
        }
        view.with(&self.learned().unwrap_or_default())
            .simulated(self.is_simulated())
    }
}

shows_itself!(Model);
