use polars::prelude::DataFrame;

use crate::base::{Result, SortShort, Text};
use crate::draw::{Bar, Cell, Chart, Colour, Series, Show, TableView, View, brief};
use crate::inspect::PartialDependence;
use crate::prep::GridPoint;
use crate::show::eval::{missing_value, score};

const MAX_LINES: usize = 5;
/// A smaller change in the mean score is not described.
const MIN_SPAN: f64 = 0.005;

pub(in crate::show) fn not_a_cause() -> Text {
    text!(
        "Partial dependence is the model's mean prediction when every row is given one value. It does not prove a cause. Correlated columns share their effect.",
        "La dependencia parcial es la predicción media del modelo cuando todas las filas reciben un mismo valor. No demuestra ninguna causa. Las columnas correlacionadas se reparten el efecto."
    )
}

fn label(point: &GridPoint) -> Text {
    point.label.as_ref().map_or_else(missing_value, Text::from)
}

impl PartialDependence {
    /// Each value that was tried, with the mean score of each class.
    pub fn table(&self) -> TableView {
        let scores = self.classes.iter().map(|class| match self.is_regression {
            true => "prediction".to_owned(),
            false => format!("score_{class}"),
        });
        let cell = |&mean: &f64| {
            if self.is_regression {
                Cell::from(mean)
            } else {
                score(mean)
            }
        };
        let mut table = TableView::new(self.title(), [self.name.clone()].into_iter().chain(scores));
        for (point, scores) in &self.points {
            let is_number = |_: &f64| point.label.iter().all(|it| it.parse::<f64>().is_ok());
            let number = point.position.filter(is_number);
            let mut cells = vec![number.map_or_else(|| point.label.as_ref().into(), Cell::exact)];
            cells.extend(scores.iter().map(cell));
            table = table.row(cells);
        }
        table.simulated(self.provenance.is_simulated())
    }

    /// The numbers of [`table`](Self::table).
    pub fn frame(&self) -> Result<DataFrame> {
        self.table().frame()
    }

    /// A line for a number, and bars for categories.
    pub fn chart(&self) -> Chart {
        let on_axis = self.points.iter().filter(|it| it.0.position.is_some());
        let chart = match on_axis.count() {
            0..=2 => self.bars(),
            _ => self.lines().alt(self.sentence() + "."),
        };
        chart.simulated(self.provenance.is_simulated())
    }

    fn title(&self) -> Text {
        let name = &self.name;
        text!(
            "Partial dependence on {name}",
            "Dependencia parcial de {name}"
        )
    }

    fn scale(&self) -> f64 {
        if self.has_probabilities { 100.0 } else { 1.0 }
    }

    fn axis(&self, names_class: bool) -> Text {
        let class = &self.classes[self.class];
        let of = match names_class {
            true => text!(" of “{class}”", " de «{class}»"),
            false => Text::default(),
        };
        match self.has_probabilities {
            _ if self.is_regression => {
                text!("Mean predicted {class}", "Predicción media de {class}")
            }
            true => text!("Mean probability", "Probabilidad media") + of + " (%)",
            false => text!("Mean score", "Puntuación media") + of,
        }
    }

    fn bars(&self) -> Chart {
        let mut points = Vec::from_iter(&self.points);
        if points.iter().all(|it| it.0.position.is_none()) {
            points.sort_short_by(|a, b| b.1[self.class].total_cmp(&a.1[self.class]));
        }
        let mut chart = Chart::bars(self.title(), self.axis(true));
        for (point, scores) in points {
            let bar = Bar::new(label(point), self.scale() * scores[self.class]);
            chart = chart.bar(bar.colour(self.colour));
        }
        chart
    }

    fn lines(&self) -> Chart {
        let is_binary = self.classes.len() <= 2;
        let mut classes = Vec::from_iter(0..self.classes.len());
        classes.retain(|&class| !is_binary || class == self.class);
        classes.sort_short_by(|&a, &b| self.span(b).total_cmp(&self.span(a)));
        classes.truncate(MAX_LINES);
        classes.sort_unstable();
        let mut chart = Chart::xy(self.title(), &self.name, self.axis(is_binary));
        let mut highest = 0.0_f64;
        for class in classes {
            let mut line = Vec::new();
            for (point, scores) in &self.points {
                let height = self.scale() * scores[class];
                highest = highest.max(height);
                match point.position {
                    Some(position) => line.push((position, height)),
                    None if class == self.class => {
                        chart = chart.horizontal(height, missing_value())
                    }
                    None => {}
                }
            }
            chart = chart.series(match is_binary {
                true => Series::line("", line).colour(self.colour),
                false => Series::line(&self.classes[class], line).colour(Colour::Class(class)),
            });
        }
        // From zero, so that a small effect looks small.
        match self.has_probabilities {
            true => chart.y_range(0.0, (1.1 * highest).clamp(1e-3, 100.0)),
            false => chart,
        }
    }

    /// Where the class is most and least likely.
    pub(in crate::show) fn sentence(&self) -> Text {
        let class = &self.classes[self.class];
        if self.span(self.class) <= if self.is_regression { 0.0 } else { MIN_SPAN } {
            return text!(
                "on average, it changes the prediction very little",
                "en promedio, cambia muy poco la predicción"
            );
        }
        let (more, less) = match self.is_regression {
            true => (
                text!("{class} is higher", "{class} es mayor"),
                [
                    text!("{class} is lower", "{class} es menor"),
                    text!("lower", "menor"),
                ],
            ),
            false => (
                text!("“{class}” is more likely", "«{class}» es más probable"),
                [
                    text!("“{class}” is less likely", "«{class}» es menos probable"),
                    text!("less", "menos"),
                ],
            ),
        };
        let [is_less, less] = less;
        // Enough digits to show the change.
        let digits = |mean: f64| {
            (2.0 + (mean.abs() / self.span(self.class)).log10()).clamp(4.0, 15.0) as usize
        };
        let shown = |mean: f64| match self.has_probabilities {
            _ if self.is_regression => brief(mean, digits(mean)),
            true => format!("{:.1}%", 100.0 * mean),
            false => format!("{mean:.3}"),
        };
        let (mut present, mut missing) = (Vec::new(), None);
        for (point, scores) in &self.points {
            match &point.label {
                Some(label) => present.push((label, scores[self.class])),
                None => missing = Some(scores[self.class]),
            }
        }
        let ends = [present[0].1, present[present.len() - 1].1];
        present.sort_short_by(|a, b| a.1.total_cmp(&b.1));
        let ((worst, low), (best, high)) = (present[0], present[present.len() - 1]);
        let typical = present[present.len() / 2].1;
        if let Some(missing) = missing.filter(|it| (it - typical).abs() > high - low) {
            let (with, without) = (shown(missing), shown(typical));
            let change = if missing > typical { more } else { is_less };
            return phrase!(
                "{change} when the value is missing: {with}, against {without}",
                "{change} cuando falta el valor: {with}, frente a {without}",
                change
            );
        }
        let (values, high, low) = (shape(ends, low, high), shown(high), shown(low));
        match self.points[0].0.position {
            Some(_) => phrase!(
                "{more} with {values}: {high} at {best}, against {low} at {worst}",
                "{more} con {values}: {high} en {best}, frente a {low} en {worst}",
                more,
                values
            ),
            None => phrase!(
                "{more} with “{best}”, and {less} with “{worst}”: {high}, against {low}",
                "{more} con «{best}», y {less} con «{worst}»: {high}, frente a {low}",
                more,
                less
            ),
        }
    }
}

/// Where a curve is highest, from its two ends and its extremes.
fn shape([first, last]: [f64; 2], low: f64, high: f64) -> Text {
    let (peak, dip) = (high - first.max(last), first.min(last) - low);
    match peak.max(dip) > (high - low) / 3.0 {
        true if peak >= dip => text!("middle values", "valores medios"),
        true => text!("the lowest and highest values", "valores extremos"),
        false if last > first => text!("higher values", "valores altos"),
        false => text!("lower values", "valores bajos"),
    }
}

impl Show for PartialDependence {
    fn view(&self) -> View {
        let sentence = Text::from(format!("{}: ", self.name)) + self.sentence() + ".";
        let view = View::new()
            .text(sentence)
            .with(&self.chart().note(not_a_cause()));
        view.simulated(self.provenance.is_simulated())
    }
}

shows_itself!(PartialDependence);
