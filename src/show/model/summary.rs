//! A model's own view: the facts of its fit, and then what it learned.

use super::knn;
use crate::base::messages::in_sentence;
use crate::base::{Result, Text};
use crate::draw::{Cell, Show, TableView, View};
use crate::model::{Classifier, Machine, Model};

/// A model's own view stays about a screen long; its methods give the rest.
const MOST_LEAVES_SHOWN: usize = 32;
const MOST_COEFFICIENTS_SHOWN: usize = 20;

impl Model {
    pub(super) fn titled(&self, what: Text) -> Text {
        what + ": " + in_sentence(&self.settings().name())
    }

    fn fit_table(&self) -> TableView {
        let classifier = &self.0.classifier;
        let fixed = |value: Option<f64>, digits| value.map(|value| Cell::fixed(value, digits));
        let count = |value: Option<usize>| value.map(Cell::from);
        let rounds = self.trees().and(self.iterations());
        let validation_loss = rounds.and_then(|kept| self.held_aside_curve().get(kept).copied());
        let support_vectors = match classifier {
            Classifier::Svm(Machine::Kernel(machine)) => Some(machine.support.len()),
            _ => None,
        };
        let has_solver = matches!(
            classifier,
            Classifier::Svm(_) | Classifier::Logistic(_) | Classifier::Mlp(_)
        );
        let converged = match self.converged() {
            true => text!("yes", "sí"),
            false => text!("no", "no"),
        };
        let mut facts = Vec::new();
        let mut add = |name: Text, cell: Option<Cell>| facts.extend(cell.map(|cell| (name, cell)));
        let rows = count(Some(self.fitted_rows()));
        add(text!("Training rows", "Filas de entrenamiento"), rows);
        let time = Cell::seconds(self.fit_seconds());
        add(text!("Fit time", "Tiempo de ajuste"), Some(time));
        add(text!("Rounds", "Rondas"), count(rounds));
        add(text!("Trees", "Árboles"), count(self.trees()));
        let loss = fixed(validation_loss, 4);
        add(text!("Validation loss", "Pérdida de validación"), loss);
        let name = text!("Out-of-bag accuracy", "Exactitud fuera de la bolsa");
        add(name, fixed(self.out_of_bag_accuracy(), 4));
        add(text!("Depth", "Profundidad"), count(self.depth()));
        add(text!("Leaves", "Hojas"), count(self.leaves()));
        let name = text!("Support vectors", "Vectores de soporte");
        add(name, count(support_vectors));
        let iterations = self.iterations().filter(|_| self.trees().is_none());
        add(text!("Iterations", "Iteraciones"), count(iterations));
        let objective = fixed(self.objective(), 6);
        add(text!("Objective", "Función objetivo"), objective);
        let converged = has_solver.then(|| converged.into());
        add(text!("Converged", "Convergió"), converged);
        add(text!("Threshold", "Umbral"), fixed(self.threshold(), 4));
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
        (self.members().into_iter()).fold(table, |table, (settings, weight)| {
            let weight = Cell::fixed(weight, 3);
            table.row(row![settings.name(), settings.describe(), weight])
        })
    }

    fn learned(&self) -> Result<View> {
        Ok(match &self.0.classifier {
            Classifier::Svm(Machine::Linear(_) | Machine::OneVsOne { .. })
            | Classifier::Linear(_)
            | Classifier::Logistic(_) => self.coefficients()?.table(MOST_COEFFICIENTS_SHOWN).view(),
            Classifier::Knn(neighbours) => knn::vote(neighbours, self.is_regression()),
            Classifier::Bayes(distributions) => self.class_profiles(distributions),
            Classifier::Tree(tree) if tree.leaves() <= MOST_LEAVES_SHOWN => self.rules()?,
            Classifier::Boosting(_) | Classifier::Forest(_) => self.ensemble_view()?,
            Classifier::Blend(_) => self.members_table().view(),
            Classifier::Tree(_) => self.tree_chart(3)?.view(),
            Classifier::Mlp(_) | Classifier::Network(_) | Classifier::Pairs(_) => {
                self.loss_chart()?.view()
            }
            Classifier::Svm(Machine::Kernel(_)) | Classifier::Own(_) => View::new(),
        })
    }
}

impl Show for Model {
    fn view(&self) -> View {
        let mut view = View::new().with(&self.fit_table()).notices(self.notices());
        view = view.notices(self.missing_summary().as_slice());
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
