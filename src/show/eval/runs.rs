use polars::prelude::DataFrame;

use super::{deviation_header, fit_header, predict_header, score_in, test_error_header};
use crate::base::{Result, Text};
use crate::draw::{Bar, Cell, Chart, Colour, Series, Show, TableView, View};
use crate::eval::{Runs, deviation, mean};

/// Times further apart than this factor go on a logarithmic axis.
const WIDE_RATIO: f64 = 20.0;

impl Runs {
    /// Each run, then the mean and the standard deviation. On one split, the accuracy has none.
    pub fn table(&self) -> TableView {
        let mut table = self.run_rows();
        let (metric, is_regression) = (self.metric(), self.model().is_regression());
        if self.scores().len() > 1 {
            let own = mean(self.scores());
            let sd = match self.has_new_splits {
                true => deviation(self.scores()),
                false => f64::NAN,
            };
            let (fit, predict) = (self.fit_seconds(), self.predict_seconds());
            let means = self.cells(
                text!("Mean", "Media"),
                [own, 1.0 - own, mean(fit), mean(predict)],
            );
            table = table.row(means.into_iter().map(Cell::strong));
            table = table.row(self.cells(
                deviation_header(),
                [sd, sd, deviation(fit), deviation(predict)],
            ));
            if !self.has_new_splits {
                let name = metric.in_sentence();
                let [one, spread] = match is_regression {
                    true => ["un solo RMSE, repetido", "el RMSE"],
                    false => ["una sola exactitud, repetida", "la exactitud"],
                };
                let name = name.en();
                table = table.note(text!(
                    "Every run used the same split and seed, so this is one {name}, repeated. The runs measure only the spread of time. For the spread of {name}, draw new splits: `Compare::new().splits(10).run(&data)`.",
                    "Todas las corridas usaron la misma partición y la misma semilla, así que se trata de {one}. Solo miden cuánto varía el tiempo. Para saber cuánto varía {spread}, sortea particiones nuevas: `Compare::new().splits(10).run(&data)`."
                ));
            }
        }
        let baseline = metric.shown(mean(&self.baselines), 4);
        table.note(match is_regression {
            true => text!(
                "The baseline's RMSE is {baseline}.",
                "El RMSE de la línea base es {baseline}."
            ),
            false => text!(
                "The baseline's accuracy is {baseline}.",
                "La exactitud de la línea base es {baseline}."
            ),
        })
    }

    /// One row for each run.
    pub fn frame(&self) -> Result<DataFrame> {
        self.run_rows().frame()
    }

    /// Each run's time to fit and to predict.
    pub fn chart(&self) -> Chart {
        let title = self.name().clone() + text!(": time of each run", ": tiempo de cada corrida");
        let (fit, predict) = (self.fit_seconds(), self.predict_seconds());
        let mut chart = Chart::xy(title, run_axis(), text!("Seconds", "Segundos"));
        let lines = [
            (fit_header(), fit, self.colour()),
            (predict_header(), predict, Colour::Baseline),
        ];
        for (name, seconds, colour) in lines {
            let points = || (1..).map(f64::from).zip(seconds.iter().copied());
            chart = chart.series(Series::line(name, points()).colour(colour));
            chart = chart.series(Series::points("", points()).colour(colour));
        }
        let all = || fit.iter().chain(predict).copied();
        let chart = if is_wide(all()) {
            chart.log_y()
        } else {
            chart.y_range(0.0, 1.1 * all().fold(1e-6, f64::max))
        };
        chart.simulated(self.evaluation().is_simulated())
    }

    fn run_rows(&self) -> TableView {
        let name = self.name();
        let title = match self.has_new_splits {
            true => phrase!(
                "{name}: runs on new splits",
                "{name}: corridas con particiones nuevas",
                name
            ),
            false => phrase!("{name}: timed runs", "{name}: corridas cronometradas", name),
        };
        let mut headers = vec![run_axis(), self.metric().name()];
        headers.extend((!self.model().is_regression()).then(test_error_header));
        headers.extend([fit_header(), predict_header()]);
        let mut table = TableView::new(title, headers);
        for (run, &own) in self.scores().iter().enumerate() {
            let (fit, predict) = (self.fit_seconds()[run], self.predict_seconds()[run]);
            table = table.row(self.cells(run + 1, [own, 1.0 - own, fit, predict]));
        }
        table.simulated(self.evaluation().is_simulated())
    }

    /// A numeric target has no test `error` beside its score.
    fn cells(&self, label: impl Into<Cell>, [own, error, fit, predict]: [f64; 4]) -> Vec<Cell> {
        let mut cells = vec![label.into(), score_in(&self.metric(), own)];
        cells.extend((!self.model().is_regression()).then(|| score_in(&self.metric(), error)));
        cells.extend([fit, predict].map(Cell::seconds));
        cells
    }
}

pub(super) fn run_axis() -> Text {
    text!("Run", "Corrida")
}

pub(super) fn is_wide(seconds: impl Iterator<Item = f64>) -> bool {
    let (low, high) = seconds.fold((f64::MAX, 0.0_f64), |(low, high), s| {
        (low.min(s), high.max(s))
    });
    low > 0.0 && high > WIDE_RATIO * low
}

/// The mean time of each model, with a dot for each run.
pub(crate) fn timing_chart(results: &[Runs]) -> Chart {
    let title = text!("Time to fit and predict", "Tiempo de ajuste y predicción");
    let mut chart = Chart::bars(title, text!("Seconds", "Segundos"));
    for runs in results {
        let seconds = runs.seconds();
        let bar = Bar::new(runs.name(), mean(&seconds)).colour(runs.colour());
        chart = chart.bar(if seconds.len() > 1 {
            bar.dots(seconds)
        } else {
            bar
        });
    }
    if is_wide(results.iter().map(|runs| mean(&runs.seconds()))) {
        chart = chart.log_x();
    }
    chart.simulated(results.iter().any(|runs| runs.evaluation().is_simulated()))
}

impl Show for Runs {
    fn view(&self) -> View {
        let view = View::new()
            .with(&self.table())
            .notices(self.evaluation().notices());
        view.with(&self.chart())
            .simulated(self.evaluation().is_simulated())
    }
}

shows_itself!(Runs);
