use super::{model_header, score, test_error_header};
use crate::base::Text;
use crate::draw::{Chart, Show, TableView, View};
use crate::eval::messages::{baseline, baseline_strategy};
use crate::eval::{Baseline, DataSummary, Evaluation, Metric};

impl Evaluation {
    /// Each metric beside the baseline's.
    pub fn table(&self) -> TableView {
        let (name, rows) = (self.settings.name(), self.summary.test_rows);
        let title = phrase!(
            "{name} on {rows} test rows",
            "{name} en {rows} filas de prueba",
            name
        );
        let headers = [text!("Metric", "Métrica"), model_header(), baseline()];
        let mut table = TableView::new(title, headers);
        for metric in Metric::BUILT_IN {
            let (ours, baseline_score) = (self.score(&metric), self.baseline_score(&metric));
            table = table.row(row![metric.name(), score(ours), score(baseline_score)]);
            if let Metric::Accuracy = metric {
                let (ours, baseline) = (self.test_error(), 1.0 - self.baseline_accuracy());
                table = table.row(row![test_error_header(), score(ours), score(baseline)]);
            }
        }
        let mut note = metrics_note(&self.summary);
        if let Some(threshold) = self.threshold {
            note = note + text!(" Threshold: {threshold:.4}.", " Umbral: {threshold:.4}.");
        }
        table.note(note).simulated(self.is_simulated())
    }

    /// The confusion matrix, drawn.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// let evaluation = evaluate(&train(&data, tree())?, &data)?;
    /// let hits = evaluation.confusion()[2][2];
    /// assert!(evaluation.confusion_chart().svg()?.contains(&format!(">{hits}<")));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn confusion_chart(&self) -> Chart {
        let title = self.settings.name() + text!(": confusion matrix", ": matriz de confusión");
        Chart::confusion(title, &self.summary.classes, self.confusion())
            .simulated(self.is_simulated())
    }
}

/// What the baseline is, and which class the metrics are about.
pub(super) fn metrics_note(summary: &DataSummary) -> Text {
    let answer = baseline_strategy(Baseline::Always(summary.majority), &summary.classes);
    let classes = match summary.positive.map(|class| &summary.classes[class]) {
        Some(class) => text!(
            "The positive class is “{class}”.",
            "La clase positiva es «{class}»."
        ),
        None => text!(
            "Precision, recall, F1 and AUC are means over the classes.",
            "La precisión, la sensibilidad, F1 y el AUC son promedios de las clases."
        ),
    };
    phrase!(
        "The baseline is {answer}. {classes}",
        "La línea base es {answer}. {classes}",
        answer,
        classes
    )
}

impl Show for Evaluation {
    fn view(&self) -> View {
        let view = View::new().with(&self.table()).notices(self.notices());
        let view = view.with(&self.confusion_chart());
        let curve = self.roc().ok();
        (curve.iter().fold(view, View::with)).simulated(self.is_simulated())
    }
}

shows_itself!(Evaluation);
