//! The ranking and its paired tests.

use super::{model_header, score, score_in};
use crate::base::Text;
use crate::draw::{Bar, Cell, Chart, TableView};
use crate::eval::messages::{counted_in_groups, scored_on, test_used};
use crate::eval::{Metric, Outcome, Ranking, Standing};

pub(super) fn interval_headers() -> [Text; 2] {
    [
        text!("95% from", "95%: desde"),
        text!("95% to", "95%: hasta"),
    ]
}

/// The name, the score and the ends of its interval.
pub(super) fn standing_cells(standing: &Standing, metric: &Metric) -> Vec<Cell> {
    let (name, (low, high)) = (standing.name(), standing.interval());
    let [own, low, high] = [standing.score(), low, high].map(|it| score_in(metric, it));
    row![name, own, low, high]
}

impl Ranking {
    fn title(&self) -> Text {
        let (metric, rows) = (self.metric.in_sentence(), scored_on(self.method));
        phrase!(
            "Ranking by {metric} ({rows})",
            "Posiciones según {metric} ({rows})",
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
        let by_order = self.outcome() == Outcome::OrdersBetterThanChance;
        if by_order {
            headers.extend([Metric::Auc.name(), text!("Above chance", "Supera al azar")]);
        }
        let mut table = TableView::new(self.title(), headers);
        for (place, standing) in self.standings.iter().enumerate() {
            let mut cells = standing_cells(standing, &self.metric);
            cells.extend(
                on_test_rows.map(|on_test_rows| score_in(&self.metric, on_test_rows(standing))),
            );
            let beats = self.beats(place, self.baseline_place());
            cells.push((!standing.is_baseline()).then_some(beats).into());
            if by_order {
                let auc_test = self.auc_test(place);
                cells.push(score(auc_test.map_or(0.5, |one| one.auc)));
                cells.push(auc_test.map(|one| one.is_real()).into());
            }
            table = table.row(cells);
        }
        if let Some(column) = &self.group_column {
            table = table.note(counted_in_groups(column));
        }
        let answer = &self.baseline_strategy;
        table.note(phrase!(
            "The baseline is {answer}.",
            "La línea base es {answer}.",
            answer
        ))
    }

    /// Drawn from the baseline, because from zero the bars would all look alike.
    pub(crate) fn chart(&self) -> Chart {
        let (metric, baseline) = (self.metric.name(), self.baseline_place());
        let baseline_score = self.standings[baseline].score();
        let shown = self.metric.shown(baseline_score, 4);
        let side = match self.metric.is_error() {
            true => text!("below", "por debajo de"),
            false => text!("above", "sobre"),
        };
        let label = phrase!(
            "{metric} {side} the baseline ({shown}), with 95% interval",
            "{metric} {side} la línea base ({shown}), con intervalo del 95%",
            metric,
            side
        );
        let bars = self.model_places().filter_map(|place| {
            let pair = self.difference(place.min(baseline), place.max(baseline))?;
            let (standing, (low, high)) = (&self.standings[place], pair.interval());
            let (low, high) = if place < baseline {
                (low, high)
            } else {
                (-high, -low)
            };
            let bar = Bar::new(
                standing.name(),
                self.metric.signed(standing.score() - baseline_score),
            );
            Some(bar.colour(standing.colour).interval(low, high))
        });
        bars.fold(Chart::bars(self.title(), label), Chart::bar)
    }

    pub(crate) fn differences_table(&self) -> TableView {
        let metric = self.metric.in_sentence();
        let title = phrase!("Differences in {metric}", "Diferencias en {metric}", metric);
        let mut headers = vec![
            text!("Higher", "Mayor"),
            text!("Lower", "Menor"),
            text!("Difference", "Diferencia"),
        ];
        if self.metric.is_error() {
            headers.swap(0, 1);
        }
        headers.extend(interval_headers());
        headers.extend(["p".into(), text!("Real?", "¿Real?")]);
        let mut table = TableView::new(title, headers);
        for pair in &self.differences {
            let ((higher, lower), (low, high)) = (pair.names(), pair.interval());
            let mut cells = row![higher, lower];
            cells.extend([pair.value(), low, high].map(|it| score_in(&self.metric, it)));
            cells.push(score(pair.p_value()));
            cells.push(pair.is_real().into());
            table = table.row(cells);
        }
        let mut note = test_used(self);
        if self.differences.iter().any(|pair| pair.p_value() < 0.00005) {
            note = note
                + text!(
                    " A p of 0.0000 is below 0.00005.",
                    " Un p de 0.0000 es menor que 0.00005."
                );
        }
        table.note(note)
    }
}
