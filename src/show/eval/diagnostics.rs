//! Grid searches, learning curves, timings by size and importances.

use super::standings::{interval_headers, standing_cells};
use super::{LineStyle, deviation_header, score_in};
use crate::base::Text;
use crate::base::messages::in_sentence;
use crate::draw::{Bar, Cell, Chart, Colour, Series, Show, TableView, View};
use crate::eval::{GridSearch, Importance, LearningCurve, TimeByRows, deviation, mean};
use crate::model::Settings;

/// A chart with more bars than this cannot be read.
const MAX_BARS: usize = 20;

fn training_rows() -> Text {
    text!("Training rows", "Filas de entrenamiento")
}

impl GridSearch {
    /// The candidates with their mean scores and intervals, best first.
    pub fn table(&self) -> TableView {
        let headers = [text!("Candidate", "Candidato"), self.metric.name()];
        let mut table = TableView::new(self.title(), [headers, interval_headers()].concat());
        for standing in self.standings() {
            table = table.row(standing_cells(standing, &self.metric));
        }
        let note = text!(
            "The test rows played no part. The best score was picked among several, so it is slightly optimistic: evaluate the chosen model on the test rows.",
            "Las filas de prueba no intervinieron. El mejor resultado se eligió entre varios, así que es algo optimista: evalúa el modelo elegido con las filas de prueba."
        );
        table.note(note).simulated(self.provenance.is_simulated())
    }

    /// The twenty best candidates, drawn.
    pub fn chart(&self) -> Chart {
        let label =
            self.metric.name() + text!(", with its 95% interval", ", con su intervalo del 95%");
        let bars = self.standings().iter().take(MAX_BARS).map(|standing| {
            let (low, high) = standing.interval();
            Bar::new(standing.name(), standing.score())
                .colour(standing.colour)
                .interval(low, high)
        });
        bars.fold(Chart::bars(self.title(), label), Chart::bar)
            .simulated(self.provenance.is_simulated())
    }

    fn title(&self) -> Text {
        let folds = self.folds;
        text!(
            "Grid search over {folds} folds",
            "Búsqueda en rejilla con {folds} pliegues"
        )
    }
}

impl Show for GridSearch {
    fn view(&self) -> View {
        View::new()
            .with(&self.table())
            .notices(self.notices())
            .simulated(self.provenance.is_simulated())
    }
}

impl LearningCurve {
    /// The mean scores at each size.
    pub fn table(&self) -> TableView {
        let [(seen, training), (unseen, validation)] = self.sides();
        let title = self.title() + " (" + self.metric.in_sentence() + ")";
        let mut table = TableView::new(title, [training_rows(), seen, unseen]);
        for (at, &rows) in self.rows().iter().enumerate() {
            let [training, validation] =
                [training, validation].map(|side| score_in(&self.metric, mean(&side[at])));
            table = table.row(row![rows, training, validation]);
        }
        table.simulated(self.provenance.is_simulated())
    }

    /// Both curves, each with a band of one standard deviation over the folds.
    pub fn chart(&self) -> Chart {
        let mut chart = Chart::xy(self.title(), training_rows(), self.metric.name()).log_x();
        let colours = [Colour::Baseline, self.settings.kind().colour()];
        for ((name, sizes), colour) in self.sides().into_iter().zip(colours) {
            let rows = self.rows().iter().map(|&rows| rows as f64);
            let points = rows.zip(sizes.iter().map(|folds| mean(folds)));
            let band = sizes.iter().map(|folds| {
                let (mean, sd) = (mean(folds), deviation(folds));
                (mean - sd, mean + sd)
            });
            chart = chart.series(Series::line(name, points).colour(colour).band(band));
        }
        chart.simulated(self.provenance.is_simulated())
    }

    fn sides(&self) -> [(Text, &Vec<Vec<f64>>); 2] {
        [
            (text!("Training", "Entrenamiento"), &self.training),
            (text!("Validation", "Validación"), &self.validation),
        ]
    }

    fn title(&self) -> Text {
        self.settings.name() + text!(": learning curve", ": curva de aprendizaje")
    }
}

impl Show for LearningCurve {
    fn view(&self) -> View {
        let view = View::new().with(&self.chart()).with(&self.table());
        view.notices(&self.notices)
            .simulated(self.provenance.is_simulated())
    }
}

impl TimeByRows {
    /// The seconds that each model took at each size.
    pub fn table(&self) -> TableView {
        let models = self.names.iter().cloned();
        let headers: Vec<Text> = std::iter::once(training_rows()).chain(models).collect();
        let mut table = TableView::new(Self::title(), headers);
        for (at, &rows) in self.rows().iter().enumerate() {
            let mut cells = row![rows];
            let times = self.seconds().iter().map(|sizes| sizes.get(at).copied());
            cells.extend(times.map(|time| Cell::from(time.map(Cell::seconds))));
            table = table.row(cells);
        }
        table.simulated(self.provenance.is_simulated())
    }

    /// Time against rows, both on logarithmic axes: a steeper line grows faster.
    pub fn chart(&self) -> Chart {
        let seconds = text!("Seconds", "Segundos");
        let mut chart = Chart::xy(Self::title(), training_rows(), seconds)
            .log_x()
            .log_y();
        for (at, (settings, times)) in self.models.iter().zip(self.seconds()).enumerate() {
            let earlier = self.models[..at].iter().map(Settings::kind);
            let style = LineStyle::new(settings.kind(), earlier);
            let rows = self.rows().iter().map(|&rows| rows as f64);
            chart = chart.series(style.line(&self.names[at], rows.zip(times.iter().copied())));
        }
        chart.simulated(self.provenance.is_simulated())
    }

    fn title() -> Text {
        text!(
            "Fit time by number of rows",
            "Tiempo de ajuste según el número de filas"
        )
    }
}

impl Show for TimeByRows {
    fn view(&self) -> View {
        let view = View::new().with(&self.chart()).with(&self.table());
        view.notices(self.notices())
            .simulated(self.provenance.is_simulated())
    }
}

impl Importance {
    /// Every column's mean decrease in score, and its standard deviation over the permutations.
    pub fn table(&self) -> TableView {
        let column = text!("Column", "Columna");
        let headers = [column, self.decrease_header(), deviation_header()];
        let mut table = TableView::new(self.title(), headers);
        for (name, decreases) in &self.importances {
            let (mean, sd) = (mean(decreases), deviation(decreases));
            table = table.row(row![
                name,
                score_in(&self.metric, mean),
                score_in(&self.metric, sd)
            ]);
        }
        table.simulated(self.provenance.is_simulated())
    }

    /// The twenty most important columns, each with the range over its permutations.
    pub fn chart(&self) -> Chart {
        let mut chart = Chart::bars(self.title(), self.decrease_header());
        for (name, decreases) in self.importances.iter().take(MAX_BARS) {
            let end = |pick: fn(f64, f64) -> f64| decreases.iter().copied().fold(f64::NAN, pick);
            let bar = Bar::new(name, mean(decreases)).interval(end(f64::min), end(f64::max));
            chart = chart.bar(bar.colour(self.settings.kind().colour()));
        }
        chart.simulated(self.provenance.is_simulated())
    }

    fn title(&self) -> Text {
        let model = in_sentence(&self.settings.name());
        phrase!(
            "Permutation importance: {model}",
            "Importancia por permutación: {model}",
            model
        )
    }

    fn decrease_header(&self) -> Text {
        let metric = self.metric.in_sentence();
        let change = match self.metric.is_error() {
            true => text!("Increase", "Aumento"),
            false => text!("Decrease", "Disminución"),
        };
        phrase!(
            "{change} in {metric} when permuted",
            "{change} de {metric} al permutarla",
            change,
            metric
        )
    }
}

impl Show for Importance {
    fn view(&self) -> View {
        View::new()
            .with(&self.chart())
            .with(&self.table())
            .simulated(self.provenance.is_simulated())
    }
}

shows_itself!(GridSearch, LearningCurve, TimeByRows, Importance);
