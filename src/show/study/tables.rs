use polars::prelude::DataFrame;

use super::{accuracy, published_accuracy, published_decimals};
use crate::base::{NoticeKind, Result, Text};
use crate::draw::{Bar, Cell, Chart, Show, TableView, View};
use crate::eval::messages::{baseline, by_model, model_failed};
use crate::eval::{Metric, Runs, mean};
use crate::model::{Engine, ModelKind};
use crate::show::eval::{model_header, test_error_header, timing_chart};
use crate::study::messages::{about_times, heading, protocol, title, variant_name};
use crate::study::{Replication, Study, Variant};

impl Replication {
    /// The rows, splits and solver limits that were used.
    pub fn protocol(&self) -> Text {
        protocol(self)
    }

    /// One of tables 1 to 4: a model's runs, with each engine side by side.
    pub fn table(&self, model: ModelKind) -> TableView {
        let entries: Vec<(&Runs, Variant)> = self
            .entries()
            .filter(|(runs, _)| runs.kind() == model)
            .collect();
        let mut headers = vec![text!("Run", "Corrida")];
        for &(runs, variant) in &entries {
            let label = column_label(runs, variant, &entries);
            let columns = [Metric::Accuracy.name(), test_error_header(), time_header()];
            headers.extend(columns.map(|column| column + " (" + &label + ")"));
        }
        let models = self.study.models().into_iter();
        let number = 1 + models.take_while(|&other| other != model).count();
        let mut table = TableView::new(self.numbered(number, model.name()), headers);
        let line = |label: Cell, pick: &dyn Fn(&[f64]) -> f64| {
            let cells = entries.iter().flat_map(|(runs, _)| {
                let right = pick(runs.accuracies());
                [
                    accuracy(right),
                    accuracy(1.0 - right),
                    Cell::seconds(pick(&runs.seconds())),
                ]
            });
            std::iter::once(label).chain(cells).collect::<Vec<Cell>>()
        };
        let runs = entries
            .first()
            .map_or(0, |(runs, _)| runs.accuracies().len());
        for run in 0..runs {
            table = table.row(line((run + 1).into(), &|values| values[run]));
        }
        if runs > 1 {
            let means = line(text!("Mean", "Media").into(), &mean);
            table = table.row(means.into_iter().map(Cell::strong));
        }
        let notes = self.notes_on(model, &entries).into_iter();
        notes
            .fold(table, TableView::note)
            .simulated(self.is_simulated())
    }

    /// Table 5: every model's means, beside the baseline and the published figures.
    pub fn summary(&self) -> TableView {
        let real = !self.is_simulated();
        let timed = real && self.study.published(ModelKind::Svm).seconds.is_some();
        let mut headers = vec![
            model_header(),
            Metric::Accuracy.name(),
            test_error_header(),
            baseline(),
            time_header(),
        ];
        headers.extend(real.then(|| text!("Published accuracy", "Exactitud publicada")));
        headers.extend(timed.then(|| text!("Published seconds", "Tiempo publicado (s)")));
        let subject = match self.results[0].accuracies() {
            [_] => text!("All the models", "Todos los modelos"),
            _ => text!("Means", "Medias"),
        };
        let mut table = TableView::new(self.numbered(5, subject), headers);
        for (runs, variant) in self.entries() {
            let (right, published) = (runs.mean_accuracy(), self.published(runs, variant));
            let mut cells = row![runs.name()];
            cells.extend([right, 1.0 - right, mean(&runs.baselines)].map(accuracy));
            cells.push(Cell::seconds(mean(&runs.seconds())));
            cells.extend(real.then(|| published_accuracy(published)));
            let seconds = published.and_then(|figures| figures.seconds);
            cells.extend(timed.then(|| Cell::from(seconds.map(|time| Cell::fixed(time, 2)))));
            table = table.row(cells);
        }
        let mut note = text!(
            "Our time covers fitting and predicting.",
            "Nuestro tiempo abarca el ajuste y la predicción."
        );
        if timed {
            note = note + " " + about_times(self.study);
        }
        let notes = std::iter::once(note).chain(self.subsamples());
        notes
            .fold(table, TableView::note)
            .simulated(self.is_simulated())
    }

    /// The numbers of [`summary`](Self::summary).
    pub fn frame(&self) -> Result<DataFrame> {
        self.summary().frame()
    }

    /// Each model's time on this machine, with a dot for each run.
    pub fn timing_chart(&self) -> Chart {
        self.subsamples()
            .fold(timing_chart(&self.results), Chart::note)
    }

    /// How far each model's accuracy lies above the baseline's on the same rows.
    pub fn accuracy_chart(&self) -> Chart {
        let title =
            title(self.study) + text!(": gain over the baseline", ": ventaja sobre la línea base");
        let label = text!(
            "Accuracy minus the baseline's (percentage points)",
            "Exactitud menos la de la línea base (puntos porcentuales)"
        );
        let bars = self.results.iter().map(|runs| {
            let pairs = runs.accuracies().iter().zip(&runs.baselines);
            let gains: Vec<f64> = pairs
                .map(|(ours, baseline_accuracy)| 100.0 * (ours - baseline_accuracy))
                .collect();
            let bar = Bar::new(runs.name(), mean(&gains)).colour(runs.colour());
            if self.study == Study::B {
                bar.dots(gains)
            } else {
                bar
            }
        });
        let chart = bars.fold(Chart::bars(title, label), Chart::bar);
        self.subsamples()
            .fold(chart, Chart::note)
            .simulated(self.is_simulated())
    }

    /// The paired tests behind the verdict. Study C has none: its models share no rows.
    pub fn differences_table(&self) -> Option<TableView> {
        let table = self.ranking.as_ref()?.differences_table();
        Some(table.simulated(self.is_simulated()))
    }

    /// The [`findings`](Self::findings), one paragraph each.
    pub fn conclusions(&self) -> View {
        self.findings()
            .into_iter()
            .fold(View::new(), View::text)
            .simulated(self.is_simulated())
    }

    /// The numbers are those of study A's report, so only its tables carry one.
    fn numbered(&self, number: usize, subject: Text) -> Text {
        let joint = match self.study {
            Study::A => text!(", table {number}. ", ", tabla {number}. "),
            _ => ". ".into(),
        };
        title(self.study) + joint + subject
    }

    fn subsamples(&self) -> impl Iterator<Item = Text> {
        let notices = by_model(&self.results, |notice| {
            notice.kind() == NoticeKind::Subsample
        });
        notices.into_iter().map(|notice| notice.message().clone())
    }

    fn notes_on(&self, model: ModelKind, entries: &[(&Runs, Variant)]) -> Vec<Text> {
        let mut notes = Vec::new();
        if let Some(&(runs, variant)) = entries.first() {
            let (baseline_accuracy, settings) =
                (mean(&runs.baselines), runs.model().settings().describe());
            let mut note = phrase!(
                "Settings: {settings}. Baseline: {baseline_accuracy:.5}.",
                "Configuración: {settings}. Línea base: {baseline_accuracy:.5}.",
                settings
            );
            if let Some(published) = self.published(runs, variant) {
                let (accuracy, decimals) = (published.accuracy, published_decimals(published));
                note = note
                    + text!(
                        " Published accuracy: {accuracy:.decimals$}.",
                        " Exactitud publicada: {accuracy:.decimals$}."
                    );
                if let Some(seconds) = published.seconds {
                    note = note
                        + text!(
                            " Published time, on another machine: {seconds} s.",
                            " Tiempo publicado, en otra máquina: {seconds} s."
                        );
                }
            }
            notes.push(note);
        }
        let on_linfa = |(runs, _): &(&Runs, Variant)| runs.engine() == Engine::Linfa;
        if model == ModelKind::Tree && entries.iter().any(on_linfa) {
            notes.push(text!(
                "linfa has no bins: its tree tries every threshold.",
                "linfa no agrupa los valores en intervalos: su árbol prueba todos los umbrales."
            ));
        }
        let results: Vec<Runs> = entries.iter().map(|&(runs, _)| runs.clone()).collect();
        let kinds = [NoticeKind::Subsample, NoticeKind::NotConverged];
        let mut notices = by_model(&results, |notice| kinds.contains(&notice.kind()));
        let failures = self.failures.iter();
        let failures = failures.filter(|failure| failure.settings().kind() == model);
        notices.extend(failures.map(model_failed));
        notes.extend(notices.iter().map(|notice| notice.message().clone()));
        notes
    }
}

fn time_header() -> Text {
    text!("Time", "Tiempo")
}

/// What tells these runs from the others in their table.
fn column_label(runs: &Runs, variant: Variant, table: &[(&Runs, Variant)]) -> Text {
    let engine = runs.engine().name();
    let contrast = match table.iter().find(|other| other.1 != variant) {
        Some((_, Variant::Scaled)) => Some(text!("unscaled", "sin estandarizar")),
        Some(_) => Some("binomial".into()),
        None => None,
    };
    let one_engine = table.iter().all(|other| other.0.engine() == runs.engine());
    match variant_name(variant).or(contrast) {
        None => engine,
        Some(variant) if one_engine => variant,
        Some(variant) => engine + ", " + variant,
    }
}

impl Show for Replication {
    fn view(&self) -> View {
        let mut view = View::new()
            .heading(heading(self.study))
            .text(self.protocol());
        for model in self.study.models() {
            view = view.with(&self.table(model));
        }
        let view = view.with(&self.summary()).with(&self.timing_chart());
        let view = view
            .heading(text!("Findings", "Hallazgos"))
            .with(&self.conclusions());
        view.simulated(self.is_simulated())
    }
}

shows_itself!(Replication);
