//! How each candidate did in the race, and what it cost.

use crate::auto::{Choice, Entry};
use crate::base::Text;
use crate::draw::{Bar, Cell, Chart, TableView, View};
use crate::prep::Folding;
use crate::show::eval::{model_header, score};

impl Choice {
    pub(super) fn ranking(&self) -> View {
        let how = match self.folding {
            Folding::Stratified => text!(
                "Each model learned from part of the training rows and was scored on another part.",
                "Cada modelo aprendió de una parte de las filas de entrenamiento y se evaluó con otra."
            ),
            Folding::Grouped => text!(
                "Each model learned from some of the training groups and was scored on others.",
                "Cada modelo aprendió de algunos grupos de entrenamiento y se evaluó con otros."
            ),
            Folding::InTime => text!(
                "Each model learned from earlier training rows and was scored on later ones.",
                "Cada modelo aprendió de filas de entrenamiento más antiguas y se evaluó con otras posteriores."
            ),
        };
        let rest = text!(
            " Those that added nothing left early, so compare a score only with others that went as far. The test rows played no part here.",
            " Los que no aportaban nada salieron pronto, así que compara cada resultado solo con los que llegaron igual de lejos. Las filas de prueba no intervinieron aquí."
        );
        View::new().text(how + rest).with(&self.race_table())
    }

    fn race_table(&self) -> TableView {
        let headers = [
            model_header(),
            text!("Settings", "Configuración"),
            self.metric.name(),
            text!("Went as far as", "Llegó hasta"),
            text!("Part in the choice", "Peso en el elegido"),
        ];
        let mut table = TableView::new(text!("The models tried", "Los modelos probados"), headers);
        if !self.model().members().is_empty() {
            let name = Cell::from(self.model().settings().name()).strong();
            table = table.row(row![name, "", score(self.held_out_score).strong(), "", ""]);
        }
        for entry in &self.entries {
            let name = Cell::from(entry.settings.name());
            table = table.row(row![
                if entry.share == 1.0 {
                    name.strong()
                } else {
                    name
                },
                entry.settings.describe(),
                score(entry.score),
                reach(entry),
                (entry.share > 0.0).then(|| Cell::percent(entry.share))
            ]);
        }
        table
    }

    pub(super) fn timing(&self) -> View {
        let [race, fit, test] = self.seconds;
        let (all, rows) = (race + fit + test, self.data.test_rows());
        let predict = 1e3 * self.evaluation().predict_seconds();
        let sentence = text!(
            "It took {all:.2} s: {race:.2} s to try the models, {fit:.2} s to fit the chosen one and {test:.2} s to test it. Predicting {rows} rows takes {predict:.1} ms.",
            "Tardó {all:.2} s: {race:.2} s en probar los modelos, {fit:.2} s en ajustar el elegido y {test:.2} s en evaluarlo. Predecir {rows} filas lleva {predict:.1} ms."
        );
        let mut kinds: Vec<(&Entry, f64)> = Vec::new();
        for entry in &self.entries {
            let is_alike = |other: &Entry| other.settings.name() == entry.settings.name();
            match kinds.iter_mut().find(|(first, _)| is_alike(first)) {
                Some((_, seconds)) => *seconds += entry.seconds,
                None => kinds.push((entry, entry.seconds)),
            }
        }
        kinds.sort_by(|a, b| b.1.total_cmp(&a.1));
        let chart = Chart::bars(
            text!(
                "Time spent trying each kind of model",
                "Tiempo dedicado a probar cada tipo de modelo"
            ),
            text!(
                "Seconds; several may run at once",
                "Segundos; pueden correr varios a la vez"
            ),
        );
        let bars = kinds.iter().map(|(entry, seconds)| {
            Bar::new(entry.settings.name(), *seconds).colour(entry.settings.kind().colour())
        });
        View::new()
            .text(sentence)
            .with(&bars.fold(chart, Chart::bar))
    }
}

fn reach(entry: &Entry) -> Text {
    match (entry.folds, entry.rows) {
        (0, rows) => text!("a sample of {rows} rows", "una muestra de {rows} filas"),
        (fold, _) => text!("fold {fold}", "el pliegue {fold}"),
    }
}
