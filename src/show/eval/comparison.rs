use super::evaluation::{losses_note, metrics_note};
use super::{fit_header, loss_names, model_header, predict_header, score, score_in, timing_chart};
use crate::base::{Notice, Text};
use crate::draw::{Cell, Chart, Show, TableView, View};
use crate::eval::messages::baseline;
use crate::eval::{Baseline, Comparison, Losses, Method, Metric, Runs, Standing, mean};

impl Comparison {
    /// Every model's metrics on the test rows and its mean times, then the baseline's metrics.
    pub fn table(&self) -> TableView {
        let rows = self.data_summary().test_rows;
        let title = text!(
            "Results on {rows} test rows",
            "Resultados en {rows} filas de prueba"
        );
        let tuned = self
            .results()
            .iter()
            .any(|runs| runs.model().threshold().is_some());
        let metrics = Metric::all_for(self.data_summary().task());
        let mut headers = vec![model_header()];
        headers.extend(metrics.iter().map(Metric::name));
        headers.extend(tuned.then(|| text!("Threshold", "Umbral")));
        headers.extend([fit_header(), predict_header()]);
        let width = headers.len();
        let mut table = TableView::new(title, headers);
        for runs in self.results() {
            let mut cells = row![runs.name().clone()];
            cells.extend(
                metrics
                    .iter()
                    .map(|it| score_in(it, runs.evaluation().score(it))),
            );
            cells.extend(tuned.then(|| score(runs.model().threshold())));
            let times = [runs.fit_seconds(), runs.predict_seconds()];
            cells.extend(times.map(mean).map(Cell::seconds));
            table = table.row(cells);
        }
        let first = self.results()[0].evaluation();
        let mut cells = row![baseline()];
        cells.extend(
            metrics
                .iter()
                .map(|it| score_in(it, first.baseline_score(it))),
        );
        cells.resize(width, score(None));
        table = table.row(cells).note(metrics_note(self.data_summary()));
        for runs in self.results() {
            let settings = runs.model().settings();
            // A numbered name does not say which model it is.
            if *runs.name() != settings.name() {
                table = table.note(runs.name().clone() + ": " + settings.describe() + ".");
            }
        }
        table.simulated(self.is_simulated())
    }

    /// The [`standings`](Self::standings) with their intervals.
    pub fn ranking_table(&self) -> TableView {
        let on_test_rows = |standing: &Standing| match standing.result {
            Some(at) => self.results()[at].evaluation().score(self.metric()),
            None => {
                let first = self.results()[0].evaluation();
                match Baseline::for_metric(self.metric(), self.data_summary()) {
                    _ if self.metric().needs_scores() => first.baseline_score(self.metric()),
                    Baseline::Always(class) => self.metric().of(&first.counts.always(class)),
                    Baseline::Cheapest(_) => first.baseline_score(self.metric()),
                    Baseline::Mean(value) | Baseline::Median(value) => {
                        first.errors_of_answering(value)?.score(self.metric())
                    }
                    Baseline::Guess => None,
                }
            }
        };
        let on_folds = matches!(self.ranking.method, Method::Folds { .. });
        let table = self.ranking.table(on_folds.then_some(&on_test_rows));
        table.simulated(self.is_simulated())
    }

    /// The difference between each model's score and the baseline's, with its interval.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let comparison = Compare::new().model(tree()).model(logistic()).run(&data)?;
    /// let leader = comparison.leader().name().to_string();
    /// assert!(comparison.ranking_chart().to_string().contains(&leader));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn ranking_chart(&self) -> Chart {
        self.ranking.chart().simulated(self.is_simulated())
    }

    /// The [`differences`](Self::differences) between every two models, the baseline included.
    pub fn differences_table(&self) -> TableView {
        self.ranking
            .differences_table()
            .simulated(self.is_simulated())
    }

    /// Each model's time to fit and predict.
    pub fn timing_chart(&self) -> Chart {
        timing_chart(self.results())
    }

    /// What the comparison shows, without its charts and [`notices`](Self::notices).
    pub fn summary(&self) -> View {
        self.verdict_and_tables(&[])
    }

    /// What a saved page has besides: the error of the probabilities, or the leader's residuals.
    pub(in crate::show) fn errors_view(&self) -> View {
        let leader = self.leader().evaluation();
        if let Some(coverage) = leader.coverage_sentence() {
            return leader
                .error_charts()
                .text(coverage)
                .simulated(self.is_simulated());
        }
        let title = text!("Error of the probabilities", "Error de las probabilidades");
        let mut table = TableView::new(title, [model_header()].into_iter().chain(loss_names()));
        let cells = |name: Text, it: Losses| row![name, score(it.log_loss), score(it.brier)];
        let mut view = View::new();
        let has_losses =
            |runs: &Runs| Some(cells(runs.name().clone(), runs.evaluation().losses()?));
        let rows = Vec::from_iter(self.results().iter().filter_map(has_losses));
        if !rows.is_empty() {
            let blind = cells(baseline(), self.results()[0].evaluation().baseline_losses());
            table = rows.into_iter().chain([blind]).fold(table, TableView::row);
            view = view.with(&table.note(losses_note()));
        }
        view.simulated(self.is_simulated())
    }

    pub(super) fn is_simulated(&self) -> bool {
        self.results()[0].evaluation().is_simulated()
    }

    fn verdict_and_tables(&self, notices: &[Notice]) -> View {
        let view = View::new().text(self.verdict()).with(&self.ranking_table());
        let view = match self.has_new_splits() {
            true => view.with(&self.run_tables()),
            false => view.with(&self.table()),
        };
        view.notices(notices).simulated(self.is_simulated())
    }

    fn has_new_splits(&self) -> bool {
        self.results()[0].has_new_splits
    }
}

impl Show for Comparison {
    fn view(&self) -> View {
        let mut view = self.verdict_and_tables(self.notices());
        if self.has_new_splits() {
            view = view.with(&self.run_charts());
        }
        let costs = self.leader().evaluation().cost_chart();
        costs
            .iter()
            .fold(view, View::with)
            .with(&self.timing_chart())
    }
}

shows_itself!(Comparison);
