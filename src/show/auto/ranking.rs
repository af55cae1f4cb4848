//! The score of each candidate in successive halving, and the time that it took.

use crate::auto::{Choice, TrialSummary};
use crate::base::{SortShort, Text};
use crate::draw::{Bar, Cell, Chart, Colour, TableView, View};
use crate::prep::Folding;
use crate::show::eval::{model_header, score_in};

impl Choice {
    pub(super) fn ranking(&self) -> View {
        let how = match self.folding {
            Folding::Stratified => text!(
                "Each candidate learned from part of the training rows and was scored on another part.",
                "Cada candidato aprendió de una parte de las filas de entrenamiento y se evaluó con otra."
            ),
            Folding::Grouped => text!(
                "Each candidate learned from some of the training groups and was scored on others.",
                "Cada candidato aprendió de algunos grupos de entrenamiento y se evaluó con otros."
            ),
            Folding::InTime => text!(
                "Each candidate learned from earlier training rows and was scored on later ones.",
                "Cada candidato aprendió de filas de entrenamiento más antiguas y se evaluó con otras posteriores."
            ),
        };
        let rest = text!(
            " The search uses successive halving: after each stage, it drops the candidates that add nothing. Compare scores only between candidates with the same last stage. The test rows played no part here.",
            " La búsqueda usa reducción sucesiva a la mitad: tras cada etapa descarta los candidatos que no aportan nada. Compara resultados solo entre candidatos que llegaron a la misma etapa. Las filas de prueba no intervinieron aquí."
        );
        View::new().text(how + rest).with(&self.candidates_table())
    }

    fn candidates_table(&self) -> TableView {
        let headers = [
            model_header(),
            text!("Settings", "Configuración"),
            self.metric.name(),
            text!("Last stage", "Última etapa"),
            text!("Weight in the chosen model", "Peso en el modelo elegido"),
        ];
        let mut table = TableView::new(text!("The candidates", "Los candidatos"), headers);
        if self.member_count() > 1 {
            let name = Cell::from(self.model().settings().name()).strong();
            let score = score_in(&self.metric, self.out_of_fold_score).strong();
            table = table.row(row![name, "", score, "", ""]);
        }
        for entry in &self.entries {
            let name = Cell::from(entry.settings.name());
            let is_chosen = entry.share == 1.0;
            table = table.row(row![
                if is_chosen { name.strong() } else { name },
                entry.settings.describe(),
                score_in(&self.metric, entry.score),
                last_stage(entry),
                (entry.share > 0.0).then(|| Cell::percent(entry.share))
            ]);
        }
        table
    }

    /// The sections above it took `columns` seconds.
    pub(super) fn timing(&self, columns: f64) -> View {
        let [search, fit, test] = self.seconds;
        let prep = self.data.prep_seconds;
        let (all, rows) = (prep + search + fit + test + columns, self.data.test_rows());
        let predict = 1e3 * self.evaluation().predict_seconds();
        let sentence = text!(
            "It took {all:.2} s: {prep:.2} s to prepare the table, {search:.2} s to try the candidates, {fit:.2} s to fit the chosen one, {test:.2} s to test it and {columns:.2} s to inspect the columns. Predicting {rows} rows takes {predict:.1} ms.",
            "Tardó {all:.2} s: {prep:.2} s en preparar la tabla, {search:.2} s en probar los candidatos, {fit:.2} s en ajustar el elegido, {test:.2} s en evaluarlo y {columns:.2} s en examinar las columnas. Predecir {rows} filas lleva {predict:.1} ms."
        );
        let mut kinds: Vec<(Text, Colour, f64)> = Vec::new();
        for entry in &self.entries {
            let name = entry.settings.name();
            match kinds.iter_mut().find(|(other, ..)| *other == name) {
                Some((.., seconds)) => *seconds += entry.seconds,
                None => kinds.push((name, entry.settings.kind().colour(), entry.seconds)),
            }
        }
        kinds.sort_short_by(|a, b| b.2.total_cmp(&a.2));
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
        let bar = |(name, colour, seconds): (Text, _, f64)| Bar::new(name, seconds).colour(colour);
        let chart = kinds.into_iter().map(bar).fold(chart, Chart::bar);
        View::new().text(sentence).with(&chart)
    }
}

fn last_stage(entry: &TrialSummary) -> Text {
    match (entry.folds, entry.rows) {
        (0, rows) => text!("a sample of {rows} rows", "una muestra de {rows} filas"),
        (fold, _) => text!("fold {fold}", "pliegue {fold}"),
    }
}
