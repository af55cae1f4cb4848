use super::evaluation::metrics_note;
use super::missing_value;
use crate::base::{SortShort, Text};
use crate::draw::{Bar, Cell, Chart, Show, TableView, View};
use crate::eval::{Counted, Metric, Subgroups};

const MAX_BARS: usize = 20;

fn name(value: &Option<String>) -> Text {
    value.as_ref().map_or_else(missing_value, Text::from)
}

impl Subgroups {
    /// Each subgroup's size, and its metrics with their 95% intervals.
    pub fn table(&self) -> TableView {
        let (summary, column) = (&self.evaluation.summary, &self.column);
        let metrics = match summary.centre {
            Some(_) => vec![Metric::Rmse, Metric::Mae],
            None => vec![
                Metric::Accuracy,
                Metric::Recall,
                Metric::Precision,
                Metric::Auc,
            ],
        };
        let mut headers = vec![Text::from(column), text!("Rows", "Filas")];
        let positive = summary.positive.map(|class| &summary.classes[class]);
        headers.extend(positive.map(|class| text!("Are “{class}”", "Son «{class}»")));
        for metric in &metrics {
            headers.extend([metric.name(), metric.name() + " 95%"]);
        }
        headers.extend(
            summary
                .centre
                .map(|_| text!("Predicted minus true", "Predicción menos valor real")),
        );
        let mut table = TableView::new(
            text!("Results by {column}", "Resultados por {column}"),
            headers,
        );
        for (value, counted) in &self.groups {
            let mut cells = row![name(value), counted.rows()];
            cells.extend(
                summary
                    .positive
                    .map(|class| counted.counts.class(class).support.into()),
            );
            for metric in &metrics {
                let (cell, digits): (fn(f64) -> Cell, _) = match metric.is_error() {
                    true => (Cell::brief, 3),
                    false => (|it| Cell::fixed(it, 3), 2),
                };
                let ends = |(low, high)| [low, high].map(|it| metric.shown(it, digits)).join("–");
                cells.push(counted.score(metric).map(cell).into());
                cells.push(counted.interval(metric).map(ends).into());
            }
            cells.extend(counted.errors.map(|errors| Cell::brief(errors.bias)));
            table = table.row(cells);
        }
        let caution = text!(
            "The intervals are not adjusted: among twenty subgroups, expect one to miss its true value.",
            "Los intervalos no llevan corrección: de cada veinte subgrupos, es de esperar que uno no contenga su valor real."
        );
        (table.note(metrics_note(summary)).note(caution)).simulated(self.provenance.is_simulated())
    }

    /// The recall in each subgroup or, with more than two classes, the accuracy. For a numeric
    /// target, the RMSE. It draws the 20 largest.
    pub fn chart(&self) -> Chart {
        let (evaluation, column) = (&self.evaluation, &self.column);
        let metric = evaluation
            .summary
            .positive
            .map_or(Metric::usual(evaluation.model.task()), |_| Metric::Recall);
        let rows = |&at: &usize| std::cmp::Reverse(self.groups[at].1.rows());
        let mut shown = Vec::from_iter(0..self.groups.len());
        shown.sort_short_by_key(rows);
        shown.truncate(MAX_BARS);
        shown.sort_unstable();
        let bar = |(value, counted): &(Option<String>, Counted)| {
            let (score, (low, high)) = (counted.score(&metric)?, counted.interval(&metric)?);
            let colour = evaluation.model.settings().kind().colour();
            Some(
                Bar::new(name(value), score)
                    .interval(low, high)
                    .colour(colour),
            )
        };
        let title = metric.name() + text!(" by {column}", " por {column}");
        let bars = shown.into_iter().filter_map(|at| bar(&self.groups[at]));
        (bars.fold(Chart::bars(title, metric.name()), Chart::bar))
            .simulated(self.provenance.is_simulated())
    }
}

impl Show for Subgroups {
    fn view(&self) -> View {
        let mut view = View::new().with(&self.table());
        // With no positive row there is no recall to draw.
        if self.evaluation.errors.is_some()
            || self.evaluation.counted().score(&Metric::Recall).is_some()
        {
            view = view.with(&self.chart());
        }
        view.simulated(self.provenance.is_simulated())
    }
}

shows_itself!(Subgroups);
