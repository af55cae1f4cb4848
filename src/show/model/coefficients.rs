use ndarray::Array2;

use crate::base::{Result, Text};
use crate::draw::{Bar, Cell, Chart, Show, TableView, View};
use crate::model::messages::model_lacks;
use crate::model::{Classifier, Equation, Linear, Machine, Model, pairs};

const MOST_BARS: usize = 20;

/// A linear model's equations, in the features' own units.
///
/// Two classes have one equation, which rises towards the positive class. A multinomial model has
/// one for each class, and a local SVM of more classes one for each pair: 0 and 1, 0 and 2, and so
/// on, rising towards the second.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = Table::new(df!("hours" => [1.5, 2.5, 3.5, 4.5], "pass" => [0, 1, 0, 1])?)?;
/// let data = Prep::new("pass").split(Split::none()).run(&table)?;
/// let coefficients = train(&data, logistic())?.coefficients()?;
/// assert!(coefficients.weights()[[0, 0]] > 0.0);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Coefficients {
    model: Model,
    /// What each equation rises towards.
    towards: Vec<Text>,
    weights: Array2<f64>,
    intercepts: Vec<f64>,
}

impl Model {
    /// The coefficients and intercept of a linear SVM or a logistic regression.
    pub fn coefficients(&self) -> Result<Coefficients> {
        let (towards, equations): (Vec<Text>, Vec<Equation>) = self
            .equations()
            .ok_or_else(|| {
                let owners = text!(
                    "a linear SVM or a logistic regression",
                    "una SVM lineal o una regresión logística"
                );
                model_lacks("coefficients", owners)
            })?
            .into_iter()
            .unzip();
        let shape = (equations.len(), self.features().len());
        Ok(Coefficients {
            model: self.clone(),
            towards,
            weights: Array2::from_shape_fn(shape, |(equation, feature)| {
                equations[equation].coefficients[feature]
            }),
            intercepts: equations
                .iter()
                .map(|equation| equation.intercept)
                .collect(),
        })
    }

    fn equations(&self) -> Option<Vec<(Text, Equation)>> {
        let label = |class: usize| &self.classes()[class];
        match &self.0.classifier {
            Classifier::Svm(Machine::Linear(Linear(all))) | Classifier::Logistic(Linear(all)) => {
                Some(match (&all[..], self.positive()) {
                    ([lone], Some(0)) => vec![(label(0).into(), lone.times(-1.0))],
                    ([lone], _) => vec![(label(1).into(), lone.clone())],
                    _ => self
                        .classes()
                        .iter()
                        .map(Text::from)
                        .zip(all.clone())
                        .collect(),
                })
            }
            Classifier::Svm(Machine::Paired { classes, machines }) => {
                let of_pair = |(pair, machine): ([usize; 2], &Machine)| {
                    let Machine::Linear(Linear(own)) = machine else {
                        return None;
                    };
                    let [first, second] = pair.map(label);
                    Some((
                        text!("{second} against {first}", "{second} frente a {first}"),
                        own.last()?.clone(),
                    ))
                };
                pairs(*classes).zip(machines).map(of_pair).collect()
            }
            _ => None,
        }
    }

    /// For a logistic regression: by how much each feature multiplies the odds of the positive
    /// class, or of each class against the first.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = Table::new(df!("hours" => [1.5, 2.5, 3.5, 4.5], "pass" => [0, 1, 0, 1])?)?;
    /// let data = Prep::new("pass").split(Split::none()).run(&table)?;
    /// assert!(train(&data, logistic())?.odds_ratios()?.to_string().contains("hours"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn odds_ratios(&self) -> Result<TableView> {
        if !matches!(self.0.classifier, Classifier::Logistic(_)) {
            return Err(model_lacks(
                "odds_ratios",
                text!("a logistic regression", "una regresión logística"),
            ));
        }
        let weights = self.coefficients()?.weights;
        let reference = self.positive().map_or(0, |positive| 1 - positive);
        let against = &self.classes()[reference];
        let headers = [
            text!("Feature", "Variable"),
            text!("Class", "Clase"),
            text!("For one unit more", "Por cada unidad adicional"),
            text!(
                "For one standard deviation more",
                "Por cada desviación estándar adicional"
            ),
        ];
        let title = text!(
            "Odds ratios against “{against}”",
            "Razones de momios frente a «{against}»"
        );
        let mut table = TableView::new(title, headers);
        for class in (0..self.classes().len()).filter(|&class| class != reference) {
            for (feature, name) in self.features().iter().enumerate() {
                let log_odds = match weights.nrows() {
                    1 => weights[(0, feature)],
                    _ => weights[(class, feature)] - weights[(reference, feature)],
                };
                let ratio = |units: f64| Cell::fixed((log_odds * units).exp(), 4);
                table = table.row(row![
                    name.as_str(),
                    self.classes()[class].as_str(),
                    ratio(1.0),
                    ratio(self.0.deviations[feature])
                ]);
            }
        }
        Ok(table.simulated(self.is_simulated()))
    }
}

impl Coefficients {
    /// A row for each equation and a column for each feature.
    pub fn weights(&self) -> &Array2<f64> {
        &self.weights
    }

    /// Each equation's intercept.
    pub fn intercepts(&self) -> &[f64] {
        &self.intercepts
    }

    /// The weights for one standard deviation of each feature, which can be compared.
    pub fn standardised(&self) -> Array2<f64> {
        &self.weights * &ndarray::aview1(&self.model.0.deviations)
    }

    /// The equation and feature of the `most` largest standardised weights, largest first.
    fn largest(&self, most: usize) -> Vec<((usize, usize), f64)> {
        let standardised = self.standardised();
        let mut all: Vec<_> = standardised
            .indexed_iter()
            .map(|(at, &weight)| (at, weight))
            .collect();
        all.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        all.truncate(most);
        all
    }

    /// The largest standardised weights, as bars.
    pub fn chart(&self) -> Chart {
        let chart = Chart::bars(
            self.model.titled(text!(
                "Largest coefficients",
                "Los coeficientes más grandes"
            )),
            text!(
                "Change in score per standard deviation",
                "Cambio en la puntuación por desviación estándar"
            ),
        );
        let bar = |((equation, feature), weight): ((usize, usize), f64)| {
            let mut name = Text::from(&self.model.features()[feature]);
            if self.towards.len() > 1 {
                name = name + " (" + &self.towards[equation] + ")";
            }
            Bar::new(name, weight).colour(self.model.settings().kind().colour())
        };
        self.largest(MOST_BARS)
            .into_iter()
            .map(bar)
            .fold(chart, Chart::bar)
            .simulated(self.model.is_simulated())
    }

    /// The `most` largest weights, in the features' order, with their equations' intercepts.
    pub(super) fn table(&self, most: usize) -> TableView {
        let mut shown = self.largest(most);
        shown.sort_by_key(|&(at, _)| at);
        let headers = [
            text!("Feature", "Variable"),
            text!("Class that it counts towards", "Clase a la que suma"),
            text!("Coefficient", "Coeficiente"),
            text!("Standardised coefficient", "Coeficiente estandarizado"),
        ];
        let mut table = TableView::new(
            self.model.titled(text!("Coefficients", "Coeficientes")),
            headers,
        );
        for terms in shown.chunk_by(|a, b| a.0.0 == b.0.0) {
            let ((equation, _), _) = terms[0];
            let towards = &self.towards[equation];
            for &(at, standardised) in terms {
                let name = self.model.features()[at.1].as_str();
                table = table.row(row![
                    name,
                    towards.clone(),
                    Cell::fixed(self.weights[at], 6),
                    Cell::fixed(standardised, 4)
                ]);
            }
            table = table.row(row![
                text!("(intercept)", "(intercepto)"),
                towards.clone(),
                Cell::fixed(self.intercepts[equation], 6),
                None::<f64>
            ]);
        }
        table = table.note(text!(
            "As a feature grows, a positive coefficient moves the answer towards that class and a negative one away from it. Standardised coefficients count one standard deviation of each feature, so they can be compared.",
            "Cuando una variable crece, un coeficiente positivo acerca la respuesta a esa clase y uno negativo la aleja. Los estandarizados cuentan una desviación estándar de cada variable, así que se pueden comparar."
        ));
        let all = self.weights.len();
        if most < all {
            table = table.note(text!(
                "The {most} largest of {all}. `coefficients()` gives them all.",
                "Los {most} más grandes de {all}. `coefficients()` los da todos."
            ));
        }
        table.simulated(self.model.is_simulated())
    }
}

impl Show for Coefficients {
    fn view(&self) -> View {
        self.table(usize::MAX).view()
    }
}

shows_itself!(Coefficients);
