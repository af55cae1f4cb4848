//! What a study's numbers show. Each sentence appears only when they support it.

use super::{Replication, Study, Variant};
use crate::base::Text;
use crate::base::messages::{in_sentence, listed};
use crate::eval::messages::verdict;
use crate::eval::{Outcome, Runs, mean};
use crate::model::ModelKind;

/// A standardised coefficient below this is a solver's way of writing zero.
const NEGLIGIBLE_WEIGHT: f64 = 1e-4;

impl Replication {
    /// What the results show, worked out from them.
    pub fn findings(&self) -> Vec<Text> {
        [
            self.published_baselines(),
            self.published_sampling_error(),
            self.constant_models(),
            self.zero_coefficient_models(),
            self.effect_of_scaling(),
            Some(self.ranking()),
            self.repeated_accuracy(),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// Whether the published accuracy is, to its last digit, the baseline's on the same rows.
    pub(crate) fn published_is_baseline(&self, model: ModelKind) -> bool {
        let difference = self.study.published(model).accuracy - self.baseline_accuracy;
        !self.is_simulated() && difference.abs() < 1e-12
    }

    pub(crate) fn main_entries(&self) -> impl Iterator<Item = (&Runs, Variant)> {
        self.entries()
            .filter(|(runs, _)| runs.engine() == self.engine)
    }

    /// The names of the main engine's results that pass `test`, as they stand in a sentence.
    fn names_where(&self, test: impl Fn(&Runs) -> bool) -> Vec<Text> {
        let passing = self.main_entries().filter(|(runs, _)| test(runs));
        passing.map(|(runs, _)| in_sentence(runs.name())).collect()
    }

    fn majority(&self) -> &str {
        &self.summary.classes[self.summary.majority]
    }

    fn published_baselines(&self) -> Option<Text> {
        let models = self.study.models().into_iter();
        let models = models.filter(|&model| self.published_is_baseline(model));
        let names: Vec<Text> = models.map(|model| in_sentence(&model.name())).collect();
        let baseline_accuracy = self.baseline_accuracy;
        let (rows, class) = (self.summary.test_rows, self.majority());
        let right = (baseline_accuracy * rows as f64).round();
        (!names.is_empty()).then(|| {
            let names = listed(names);
            phrase!(
                "The accuracy published for {names}, {baseline_accuracy}, is exactly the baseline's: {right} of the {rows} test rows are “{class}”, so always answering “{class}” earns it.",
                "La exactitud publicada para {names}, {baseline_accuracy}, es justo la de la línea base: {right} de las {rows} filas de prueba son «{class}», así que basta responder siempre «{class}» para lograrla.",
                names
            )
        })
    }

    /// The 95% margin of error of a mean over ten unseeded splits.
    fn published_sampling_error(&self) -> Option<Text> {
        if self.study != Study::B || self.is_simulated() {
            return None;
        }
        let (rows, test) = (self.summary.rows as f64, self.summary.test_rows as f64);
        let share = self.majority_rows as f64 / rows;
        let variance = share * (1.0 - share) / test * (1.0 - test / rows);
        let margin = 1.96 * (variance / self.study.runs() as f64).sqrt();
        let differences = self
            .study
            .models()
            .map(|model| (self.study.published(model).accuracy - share).abs());
        let (difference, class) = (differences.into_iter().fold(0.0, f64::max), self.majority());
        (difference < margin).then(|| {
            text!(
                "The published ranking means nothing. All four means lie within {difference:.4} of the file's share of “{class}”, {share:.4}, and the luck of ten splits alone moves such a mean by up to {margin:.4} (95% of the time).",
                "Las posiciones publicadas no significan nada. Las cuatro medias distan a lo sumo {difference:.4} de la proporción de «{class}» en el archivo, {share:.4}, y el puro azar de diez particiones mueve una media así hasta {margin:.4} (el 95% de las veces)."
            )
        })
    }

    fn constant_models(&self) -> Option<Text> {
        let names = self.names_where(is_baseline);
        let (count, names, class) = (names.len(), listed(names), self.majority());
        match count {
            0 => None,
            1 => Some(phrase!(
                "One of our models ({names}) answers “{class}” for every row, so it only equals the baseline.",
                "Uno de nuestros modelos ({names}) responde «{class}» en todas las filas, así que solo iguala a la línea base.",
                names
            )),
            _ => Some(phrase!(
                "These models of ours answer “{class}” for every row, so they only equal the baseline: {names}.",
                "Estos modelos nuestros responden «{class}» en todas las filas, así que solo igualan a la línea base: {names}.",
                names
            )),
        }
    }

    fn zero_coefficient_models(&self) -> Option<Text> {
        let is_zero = |weight: &f64| weight.abs() < NEGLIGIBLE_WEIGHT;
        let names = self.names_where(|runs| {
            let coefficients = runs.model().coefficients();
            coefficients.is_ok_and(|all| all.standardised().iter().all(is_zero))
        });
        (!names.is_empty()).then(|| {
            let names = listed(names);
            phrase!(
                "Every coefficient is zero in {names}: under this penalty, the best fit ignores the features.",
                "Todos los coeficientes son cero en {names}: con esta penalización, el mejor ajuste ignora las variables.",
                names
            )
        })
    }

    fn effect_of_scaling(&self) -> Option<Text> {
        let (scaled, _) = self
            .main_entries()
            .find(|(_, variant)| *variant == Variant::Scaled)?;
        let before = self.result(ModelKind::Mlp, self.engine)?.mean_accuracy();
        let after = scaled.mean_accuracy();
        Some(text!(
            "The MLP scores {before:.4} on the raw inputs, as the study fed them, and {after:.4} on standardised ones. Nothing else changes between the two.",
            "El MLP logra {before:.4} con las entradas sin estandarizar, como en el estudio, y {after:.4} con las entradas estandarizadas. Es lo único que cambia entre ambos."
        ))
    }

    fn ranking(&self) -> Text {
        let Some(ranking) = &self.ranking else {
            return text!(
                "The four accuracies cannot be ranked: they come from three different sets of rows, and the linear models are scored on the rows that they were fitted on.",
                "Las cuatro exactitudes no se pueden ordenar: salen de tres conjuntos de filas distintos, y los modelos lineales se evalúan con las mismas filas con que se ajustaron."
            );
        };
        match ranking.outcome() {
            Outcome::NothingBeatsBaseline => {
                verdict(ranking)
                    + text!(
                        " There is no winner to name.",
                        " No se puede declarar un ganador."
                    )
            }
            _ => verdict(ranking),
        }
    }

    fn repeated_accuracy(&self) -> Option<Text> {
        let same = |(runs, _): (&Runs, Variant)| {
            runs.accuracies().windows(2).all(|pair| pair[0] == pair[1])
        };
        let runs = self.results[0].accuracies().len();
        (runs > 1 && self.main_entries().all(same)).then(|| {
            text!(
                "Each model gets the same accuracy in all {runs} runs, because the split and the seed never change. The runs measure only the spread of time.",
                "Cada modelo obtiene la misma exactitud en las {runs} corridas, porque la partición y la semilla no cambian. Las corridas solo miden cuánto varía el tiempo."
            )
        })
    }
}

/// Whether the model gave the commonest class to every row, and scored as that would in every run.
pub(crate) fn is_baseline(runs: &Runs) -> bool {
    let evaluation = runs.evaluation();
    evaluation.counts.only_prediction() == Some(evaluation.summary.majority)
        && runs.mean_accuracy() == mean(&runs.baselines)
}
