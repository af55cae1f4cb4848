//! A linear model's coefficients and odds ratios, as tables and bars.

use crate::base::{Result, SortShort, Text};
use crate::draw::{Bar, Cell, Chart, Show, TableView, View};
use crate::model::messages::model_lacks;
use crate::model::{Classifier, Coefficients, Model};

const MOST_BARS: usize = 20;

impl Model {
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
            let owners = text!("a logistic regression", "una regresión logística");
            return Err(model_lacks("odds_ratios", owners));
        }
        let coefficients = self.coefficients()?;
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
                let log_odds = coefficients.log_odds_ratio(class, reference, feature);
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
    /// The largest standardised weights, as bars.
    pub fn chart(&self) -> Chart {
        let chart = Chart::bars(
            self.model.titled(text!(
                "Largest coefficients",
                "Los coeficientes más grandes"
            )),
            match self.model.is_regression() {
                true => text!(
                    "Change in the prediction per standard deviation",
                    "Cambio en la predicción por desviación estándar"
                ),
                false => text!(
                    "Change in score per standard deviation",
                    "Cambio en la puntuación por desviación estándar"
                ),
            },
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
        shown.sort_short_by_key(|&(at, _)| at);
        let is_regression = self.model.is_regression();
        // In a target's own units, coefficients can be of any size.
        let cell = |value: f64, decimals| {
            if is_regression {
                Cell::brief(value)
            } else {
                Cell::fixed(value, decimals)
            }
        };
        let headers = [
            text!("Feature", "Variable"),
            match is_regression {
                true => text!("Target", "Variable objetivo"),
                false => text!("Class that it counts towards", "Clase a la que suma"),
            },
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
                    cell(self.weights()[at], 6),
                    cell(standardised, 4)
                ]);
            }
            table = table.row(row![
                text!("(intercept)", "(intercepto)"),
                towards.clone(),
                cell(self.intercepts()[equation], 6),
                None::<f64>
            ]);
        }
        let meaning = match is_regression {
            true => text!(
                "A coefficient is what one more unit of its feature adds to the prediction, if the others stay the same.",
                "Un coeficiente es lo que una unidad más de su variable suma a la predicción, si las demás no cambian."
            ),
            false => text!(
                "As a feature grows, a positive coefficient moves the answer towards that class and a negative one away from it.",
                "Cuando una variable crece, un coeficiente positivo acerca la respuesta a esa clase y uno negativo la aleja."
            ),
        };
        table = table.note(meaning + text!(
            " Standardised coefficients count one standard deviation of each feature, so they can be compared.",
            " Los estandarizados cuentan una desviación estándar de cada variable, así que se pueden comparar."
        ));
        let all = self.weights().len();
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
