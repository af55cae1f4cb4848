//! The ranking and its paired tests.

use super::{model_header, score};
use crate::eval::Judgement;
use crate::show::messages::eval::{baseline, phrase};
use crate::show::messages::verdict::{scored_on, test_used};
use crate::{Bar, Cell, Chart, Metric, Standing, TableView, Text};

pub(super) fn interval_headers() -> [Text; 2] {
    [
        text!("95% from", "95%: desde"),
        text!("95% to", "95%: hasta"),
    ]
}

pub(super) fn standings_chart<'a>(
    title: Text,
    metric: &Metric,
    standings: impl Iterator<Item = &'a Standing>,
) -> Chart {
    let label = metric.name() + text!(", with its 95% interval", ", con su intervalo del 95%");
    standings.fold(Chart::bars(title, label), |chart, standing| {
        let (low, high) = standing.interval();
        let bar = Bar::new(standing.name(), standing.score());
        chart.bar(bar.colour(standing.colour).interval(low, high))
    })
}

impl Judgement {
    fn title(&self) -> Text {
        let (metric, rows) = (self.metric.in_sentence(), scored_on(self.method));
        phrase!(
            "Ranking by {metric} ({rows})",
            "Clasificación por {metric} ({rows})",
            metric,
            rows
        )
    }

    /// `on_test_rows` gives the score to show beside a cross-validated one.
    pub(crate) fn table(
        &self,
        on_test_rows: Option<impl Fn(&Standing) -> Option<f64> + Copy>,
    ) -> TableView {
        let mut headers = vec![model_header(), self.metric.name()];
        headers.extend(interval_headers());
        headers.extend(on_test_rows.map(|_| text!("On test rows", "En prueba")));
        headers.push(text!("Beats the baseline", "Supera a la línea base"));
        let mut table = TableView::new(self.title(), headers);
        for (place, standing) in self.standings.iter().enumerate() {
            let (low, high) = standing.interval();
            let mut cells = row![
                standing.name().clone(),
                score(standing.score()),
                score(low),
                score(high)
            ];
            cells.extend(on_test_rows.map(|on_test_rows| score(on_test_rows(standing))));
            let beats = self.beats(place, self.baseline_place());
            cells.push((!standing.is_baseline()).then_some(beats).into());
            table = table.row(cells);
        }
        let answer = &self.baseline_answer;
        table.note(phrase!(
            "The baseline is {answer}.",
            "La línea base es {answer}.",
            answer
        ))
    }

    pub(crate) fn chart(&self) -> Chart {
        let blind = self.standings[self.baseline_place()].score();
        let models = self.model_places().map(|place| &self.standings[place]);
        standings_chart(self.title(), &self.metric, models).vertical(blind, baseline())
    }

    pub(crate) fn differences_table(&self) -> TableView {
        let metric = self.metric.in_sentence();
        let title = phrase!("Differences in {metric}", "Diferencias en {metric}", metric);
        let mut headers = vec![
            text!("Higher", "Mayor"),
            text!("Lower", "Menor"),
            text!("Difference", "Diferencia"),
        ];
        headers.extend(interval_headers());
        headers.extend(["p".into(), text!("Real?", "¿Real?")]);
        let mut table = TableView::new(title, headers);
        for pair in &self.differences {
            let ((higher, lower), (low, high)) = (pair.names(), pair.interval());
            let numbers = [pair.value(), low, high, pair.p_value()].map(score);
            let names = [higher, lower].map(|name| Cell::from(name.clone()));
            let cells = names
                .into_iter()
                .chain(numbers)
                .chain([pair.is_real().into()]);
            table = table.row(cells.collect::<Vec<_>>());
        }
        table.note(test_used(self.method))
    }
}
