//! A comparison's runs, laid out as the studies' tables and charts.

use super::runs::{is_wide, run_axis};
use super::{LineStyle, deviation_header, model_header, score, score_in, test_error_header};
use crate::base::Text;
use crate::draw::{Cell, Chart, Colour, Series, TableView, View};
use crate::eval::messages::baseline;
use crate::eval::{Comparison, Runs, deviation, mean};

impl Comparison {
    /// Each model's table of runs, and then a table of their means.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let comparison = Compare::new().model(tree()).model(bayes()).splits(3).run(&data)?;
    /// assert_eq!(comparison.run_tables().tables().len(), 3);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn run_tables(&self) -> View {
        let each = self.results().iter();
        let view = each.fold(View::new(), |view, runs| view.with(&runs.table()));
        view.with(&self.means_table())
            .simulated(self.is_simulated())
    }

    /// Each model's accuracy or RMSE in each run, and then its time.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let comparison = Compare::new().model(tree()).splits(3).run(&prep(&wine()?, "quality")?)?;
    /// assert_eq!(comparison.run_charts().charts().len(), 2);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn run_charts(&self) -> View {
        let metric = self.results()[0].metric().name();
        let title = metric.clone() + text!(" in each run", " en cada corrida");
        let scores = self.by_run(title, metric, |runs| runs.scores().into());
        let baselines = (1..)
            .map(f64::from)
            .zip(self.results()[0].baselines.clone());
        let scores = scores.series(
            Series::line(baseline(), baselines)
                .colour(Colour::Baseline)
                .dashed(),
        );
        let title = text!("Time of each run", "Tiempo de cada corrida");
        let mut time = self.by_run(title, text!("Seconds", "Segundos"), Runs::seconds);
        if is_wide(self.results().iter().flat_map(Runs::seconds)) {
            time = time.log_y();
        }
        show![scores, time].simulated(self.is_simulated())
    }

    fn by_run(&self, title: Text, label: Text, values: fn(&Runs) -> Vec<f64>) -> Chart {
        let mut chart = Chart::xy(title, run_axis(), label);
        for (at, runs) in self.results().iter().enumerate() {
            let style = LineStyle::new(runs.kind(), self.results()[..at].iter().map(Runs::kind));
            chart = chart.series(style.line(runs.name(), (1..).map(f64::from).zip(values(runs))));
        }
        chart
    }

    fn means_table(&self) -> TableView {
        let first = &self.results()[0];
        let (count, metric) = (first.scores().len(), first.metric());
        let mut headers = vec![model_header(), metric.name(), deviation_header()];
        headers.extend((!metric.is_error()).then(test_error_header));
        headers.push(text!("Time", "Tiempo"));
        let line = |name: &Text, scores: &[f64]| {
            let spread = first.has_new_splits.then(|| deviation(scores));
            let mut cells = row![
                name,
                score_in(&metric, mean(scores)),
                score_in(&metric, spread)
            ];
            cells.extend((!metric.is_error()).then(|| score(1.0 - mean(scores))));
            cells
        };
        let title = text!("Means of {count} runs", "Medias de {count} corridas");
        let mut table = TableView::new(title, headers);
        for runs in self.results() {
            let time = Cell::seconds(mean(&runs.seconds()));
            table = table.row(line(runs.name(), runs.scores()).into_iter().chain([time]));
        }
        table.row(line(&baseline(), &first.baselines)).note(text!(
            "The time covers fitting and predicting.",
            "El tiempo abarca el ajuste y la predicción."
        ))
    }
}
