use ndarray::Array2;

use crate::model::classifier::Classifier;
use crate::show::messages::model as say;
use crate::{Bar, Cell, Chart, Model, Result, Show, TableView, Text, View};

const MOST_BARS: usize = 20;

/// A linear model's equations, in the features' own units.
///
/// Two classes have one equation, which rises towards the positive class. A multinomial model, or
/// more classes, has one for each class.
#[derive(Clone)]
pub struct Coefficients {
    model: Model,
    classes: Vec<String>,
    weights: Array2<f64>,
    intercepts: Vec<f64>,
}

impl Model {
    /// The coefficients and intercept of a linear SVM or a logistic regression.
    pub fn coefficients(&self) -> Result<Coefficients> {
        let (Classifier::LinearSvm(linear) | Classifier::Logistic(linear)) = &self.0.classifier
        else {
            let owners = text!(
                "a linear SVM or a logistic regression",
                "una SVM lineal o una regresión logística"
            );
            return Err(say::model_lacks("coefficients", owners));
        };
        let (classes, equations) = match (&linear.0[..], self.positive().unwrap_or(1)) {
            ([lone], class) => (
                vec![self.classes()[class].clone()],
                vec![lone.times(if class == 1 { 1.0 } else { -1.0 })],
            ),
            (each, _) => (self.classes().to_vec(), each.to_vec()),
        };
        let shape = (equations.len(), self.features().len());
        Ok(Coefficients {
            model: self.clone(),
            classes,
            weights: Array2::from_shape_fn(shape, |(equation, feature)| {
                equations[equation].coefficients[feature]
            }),
            intercepts: equations
                .iter()
                .map(|equation| equation.intercept)
                .collect(),
        })
    }

    /// For a logistic regression: by how much each feature multiplies the odds of the positive
    /// class, or of each class against the first.
    pub fn odds_ratios(&self) -> Result<TableView> {
        if !matches!(self.0.classifier, Classifier::Logistic(_)) {
            return Err(say::model_lacks(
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
            text!("For one unit more", "Por una unidad más"),
            text!(
                "For one standard deviation more",
                "Por una desviación estándar más"
            ),
        ];
        let title = text!(
            "Odds ratios against `{against}`",
            "Razones de momios frente a `{against}`"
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

    /// The largest standardised weights, as bars.
    pub fn chart(&self) -> Chart {
        let standardised = self.standardised();
        let mut bars: Vec<_> = standardised.indexed_iter().collect();
        bars.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let chart = Chart::bars(
            self.model
                .titled(text!("Largest coefficients", "Coeficientes mayores")),
            text!(
                "Change in score per standard deviation",
                "Cambio en la puntuación por desviación estándar"
            ),
        );
        let bar = |((equation, feature), &weight): ((usize, usize), &f64)| {
            let feature = &self.model.features()[feature];
            let name = if self.classes.len() == 1 {
                feature.clone()
            } else {
                format!("{feature} ({})", self.classes[equation])
            };
            Bar::new(name, weight).colour(self.model.settings().kind().colour())
        };
        bars.into_iter()
            .take(MOST_BARS)
            .map(bar)
            .fold(chart, Chart::bar)
            .simulated(self.model.is_simulated())
    }

    /// The `most` weightiest features, in their own order.
    pub(super) fn table(&self, most: usize) -> TableView {
        let standardised = self.standardised();
        let size = |feature: usize| standardised.column(feature).abs().sum();
        let all = self.weights.ncols();
        let mut features: Vec<usize> = (0..all).collect();
        features.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
        features.truncate(most);
        features.sort_unstable();

        let lone = self.classes.len() == 1;
        let towards = self
            .classes
            .iter()
            .map(|class| text!("Towards `{class}`", "Hacia `{class}`"));
        let per_deviation =
            lone.then(|| text!("Per standard deviation", "Por desviación estándar"));
        let headers: Vec<Text> = [text!("Feature", "Variable")]
            .into_iter()
            .chain(towards)
            .chain(per_deviation)
            .collect();
        let mut table = TableView::new(
            self.model.titled(text!("Coefficients", "Coeficientes")),
            headers,
        );
        let cells = |name: Text, values: &[f64], last: Option<f64>| {
            let values = values.iter().map(|&value| Cell::fixed(value, 6));
            let last = lone.then(|| last.map_or("".into(), |value| Cell::fixed(value, 4)));
            [name.into()]
                .into_iter()
                .chain(values)
                .chain(last)
                .collect::<Vec<Cell>>()
        };
        for feature in features {
            let name = (&self.model.features()[feature]).into();
            table = table.row(cells(
                name,
                &self.weights.column(feature).to_vec(),
                Some(standardised[(0, feature)]),
            ));
        }
        table = table.row(cells(
            text!("(intercept)", "(intercepto)"),
            &self.intercepts,
            None,
        ));
        if most < all {
            table = table.note(text!(
                "The {most} largest of {all}. `coefficients()` gives them all.",
                "Los {most} mayores de {all}. `coefficients()` los da todos."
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
