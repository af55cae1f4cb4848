use super::{loss_names, model_header, score, score_in, test_error_header};
use crate::base::Text;
use crate::draw::{Cell, Chart, Show, TableView, View};
use crate::eval::messages::{baseline, baseline_strategy, saving};
use crate::eval::{Baseline, DataSummary, Evaluation, Metric};
use crate::prep::needs_classes;

/// A metric's name, and its value for the model, for the baseline and when trained.
type Figure = (Text, [Cell; 3]);

impl Evaluation {
    /// Each metric beside the baseline's. On a later table, also beside the model's own when it
    /// was trained.
    pub fn table(&self) -> TableView {
        let (name, rows) = (self.model.settings().name(), self.summary.test_rows);
        let title = phrase!(
            "{name} on {rows} test rows",
            "{name} en {rows} filas de prueba",
            name
        );
        let mut table = self.beside_baseline(title, self.figures());
        let mut note = metrics_note(&self.summary);
        if let Some(threshold) = self.model.threshold() {
            note = note + text!(" Threshold: {threshold:.4}.", " Umbral: {threshold:.4}.");
        }
        table = table.note(note);
        if self.model.0.costs.is_some() {
            table = table.note(text!(
                "The saving's baseline is the best blind policy. With unequal costs, judge the model by its saving and not by its accuracy.",
                "La línea base del ahorro es la mejor política a ciegas. Con costos desiguales, juzga el modelo por su ahorro y no por su exactitud."
            ));
        }
        if let Some((trained, counted)) = self.when_trained() {
            let (tested, fitted) = (counted.rows(), trained.fitted_rows);
            let mut note = text!(
                "When trained, a fit on {fitted} rows was tested on {tested} others.",
                "Al entrenarse, un ajuste con {fitted} filas se evaluó con otras {tested}."
            );
            let all = self.model.fitted_rows();
            if all != fitted {
                note = note
                    + text!(
                        " This model was then fitted on {all}.",
                        " Después, este modelo se ajustó con {all}."
                    );
            }
            table = table.note(note);
            if trained.threshold != self.model.threshold() {
                table = table.note(text!(
                    "It had another threshold then, so the metrics that depend on it are left out.",
                    "Entonces tenía otro umbral, así que se omiten las métricas que dependen de él."
                ));
            }
        }
        table.simulated(self.is_simulated())
    }

    /// The same for the [log loss](Self::log_loss) and the [Brier score](Self::brier).
    pub fn loss_table(&self) -> TableView {
        let title = text!("Error of the probabilities", "Error de las probabilidades");
        if self.model.is_regression() {
            let refusal = needs_classes("loss_table", &self.summary.target);
            return self
                .beside_baseline(title, Vec::new())
                .note(refusal.message());
        }
        let (ours, theirs) = (self.losses(), self.baseline_losses());
        let then = self.when_trained().map(|it| it.0);
        let values = [
            [
                ours.map(|it| it.log_loss),
                Some(theirs.log_loss),
                then.and_then(|it| it.log_loss),
            ],
            [
                ours.map(|it| it.brier),
                Some(theirs.brier),
                then.and_then(|it| it.brier),
            ],
        ]
        .map(|row| row.map(score));
        let table = self.beside_baseline(title, loss_names().into_iter().zip(values).collect());
        table.note(losses_note()).simulated(self.is_simulated())
    }

    fn beside_baseline(&self, title: Text, figures: Vec<Figure>) -> TableView {
        let mut headers = vec![text!("Metric", "Métrica"), model_header(), baseline()];
        headers.extend(
            self.when_trained()
                .map(|_| text!("When trained", "Al entrenarse")),
        );
        let (width, mut table) = (headers.len(), TableView::new(title, headers));
        for (name, [ours, theirs, then]) in figures {
            let cells = row![name, ours, theirs, then];
            table = table.row(cells.into_iter().take(width));
        }
        table
    }

    fn figures(&self) -> Vec<Figure> {
        let mut all = Vec::new();
        for metric in Metric::all_for(self.model.task()) {
            let then = self.score_when_trained(&metric);
            let values = [self.score(&metric), self.baseline_score(&metric), then];
            all.push((metric.name(), values.map(|it| score_in(&metric, it))));
            if let Metric::Accuracy = metric {
                all.push((
                    test_error_header(),
                    values.map(|it| score(it.map(|it| 1.0 - it))),
                ));
            }
        }
        if let Some(saving) = self.model.0.costs.map(Metric::of_costs) {
            let then = self.score_when_trained(&saving);
            all.push((
                saving.name(),
                [self.score(&saving), self.baseline_score(&saving), then].map(score),
            ));
        }
        all
    }

    /// Those of cost against threshold, gains and calibration that this model has.
    pub(in crate::show) fn decision_charts(&self) -> View {
        let charts = [self.cost_chart(), self.gains(), self.calibration()];
        charts.iter().flatten().fold(View::new(), View::with)
    }

    /// The confusion matrix, drawn. A numeric target has none, so it gets the
    /// [`prediction_chart`](Self::prediction_chart) with a note that says so.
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
        if let Ok(chart) = self.prediction_chart() {
            return chart.note(needs_classes("confusion_chart", &self.summary.target).message());
        }
        let title =
            self.model.settings().name() + text!(": confusion matrix", ": matriz de confusión");
        Chart::confusion(title, &self.summary.classes, self.confusion())
            .simulated(self.is_simulated())
    }
}

/// What the baseline is, and which class the metrics are about.
pub(super) fn metrics_note(summary: &DataSummary) -> Text {
    if summary.centre.is_some() {
        let target = &summary.target;
        return text!(
            "The baseline is always answering the mean of the training rows. The RMSE and the MAE are in the units of `{target}`, and lower is better.",
            "La línea base es responder siempre la media de las filas de entrenamiento. El RMSE y el MAE van en las unidades de `{target}`: cuanto menores, mejor."
        );
    }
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

pub(super) fn losses_note() -> Text {
    text!(
        "Lower is better. The baseline gives every row the classes' shares.",
        "Cuanto menor, mejor. La línea base da a todas las filas las proporciones de las clases."
    )
}

impl Show for Evaluation {
    fn view(&self) -> View {
        let opening = match &self.later {
            Some(_) => self.verdict().ok(),
            None => (self.total_costs()).map(|totals| saving(totals, &self.summary)),
        };
        let view = opening.into_iter().fold(View::new(), View::text);
        let losses = self.losses().map(|_| self.loss_table());
        let view = losses.iter().fold(view.with(&self.table()), View::with);
        let view = (self.coverage_sentence().into_iter())
            .fold(view, View::text)
            .notices(self.notices());
        if self.model.is_regression() {
            return view
                .with(&self.error_charts())
                .simulated(self.is_simulated());
        }
        let view = view.with(&self.confusion_chart());
        let view = self.roc().iter().fold(view, View::with);
        let view = match &self.later {
            Some(_) => view.with(&self.decision_charts()),
            None => self.cost_chart().iter().fold(view, View::with),
        };
        view.simulated(self.is_simulated())
    }
}

shows_itself!(Evaluation);
