//! A ranking's conclusion in plain words, and how it was tested.

use crate::base::messages::{in_sentence, listed};
use crate::base::{Notice, NoticeKind, Text};
use crate::eval::significance::{Method, Outcome, Ranking};
use crate::prep::Task;

pub(crate) fn verdict(ranking: &Ranking) -> Text {
    let wording = Wording::new(ranking);
    let finding = match ranking.outcome() {
        Outcome::NothingBeatsBaseline => {
            wording.no_better_than_baseline() + wording.auc_at_chance()
        }
        Outcome::OrdersBetterThanChance => wording.only_auc_beats_chance(),
        Outcome::NoRealDifference => wording.tie(),
        Outcome::Winner => wording.winner(),
    };
    finding + limit_of_test_rows(ranking).unwrap_or_else(|| wording.too_few())
}

/// Why the test rows can show little whatever the model, if they hold one class or one group.
pub(crate) fn limit_of_test_rows(ranking: &Ranking) -> Option<Text> {
    let one_class = ranking.only_class.as_ref().map(|class| {
        text!(
            " The test rows hold only one class, “{class}”, so they cannot show whether a model tells the classes apart. Test on rows of every class.",
            " Las filas de prueba son todas de una sola clase, «{class}», así que no pueden mostrar si un modelo distingue las clases. Prueba con filas de todas las clases."
        )
    });
    let column = ranking.group_column.as_ref();
    let one_group = column.filter(|_| ranking.has_one_group).map(|column| {
        text!(
            " The test rows hold only one group of `{column}`, and one group cannot show how a model does on others. Gather more groups.",
            " Las filas de prueba son todas de un solo grupo de `{column}`, y un grupo no puede mostrar cómo le va a un modelo con otros. Hay que reunir más grupos."
        )
    });
    (one_class.into_iter().chain(one_group)).reduce(|class, group| class + group)
}

/// The sentence that ends a verdict when some of the `notices` make the score suspect.
pub(crate) fn caveat(notices: &[Notice]) -> Text {
    let cause = |kind: NoticeKind| match kind {
        NoticeKind::Leak => text!("a probable leak", "una probable fuga"),
        NoticeKind::Duplicates => text!("duplicate rows", "filas duplicadas"),
        NoticeKind::NearDuplicates => text!("near-duplicate rows", "filas casi duplicadas"),
        NoticeKind::TimeOrder => text!("changes over time", "cambios a lo largo del tiempo"),
        NoticeKind::RepeatedEntities => {
            text!("repeated people or things", "personas o cosas repetidas")
        }
        NoticeKind::FrequencyTable => text!("rows that are counts", "filas que son recuentos"),
        _ => text!(
            "a test on training rows",
            "una prueba con filas de entrenamiento"
        ),
    };
    let causes = listed(doubts(notices).into_iter().map(cause));
    if causes.en().is_empty() {
        return causes;
    }
    phrase!(
        " This figure may be too good, because of {causes}: read the notices.",
        " Esta cifra puede ser demasiado buena, por {causes}: lee los avisos.",
        causes
    )
}

/// The kinds of the notices that make the score suspect, each once.
pub(super) fn doubts(notices: &[Notice]) -> Vec<NoticeKind> {
    let mut kinds = Vec::new();
    for notice in notices.iter().filter(|notice| notice.is_doubt()) {
        kinds.extend((!kinds.contains(&notice.kind())).then_some(notice.kind()));
    }
    kinds
}

/// What every sentence about the leader is made of.
struct Wording<'a> {
    ranking: &'a Ranking,
    leader: usize,
    name: Text,
    metric: Text,
    answer: &'a Text,
    score: f64,
    baseline: f64,
}

impl<'a> Wording<'a> {
    fn new(ranking: &'a Ranking) -> Self {
        let leader = ranking.leader();
        Self {
            ranking,
            leader,
            name: in_sentence(ranking.standings[leader].name()),
            metric: ranking.metric.in_sentence(),
            answer: &ranking.baseline_strategy,
            score: ranking.standings[leader].score(),
            baseline: ranking.standings[ranking.baseline_place()].score(),
        }
    }

    fn shown(&self, value: f64) -> String {
        self.ranking.metric.shown(value, 4)
    }

    /// The leader's score, and how much better than the baseline's it is.
    fn score_and_gain(&self) -> (String, String) {
        let gain = self.ranking.metric.signed(self.score - self.baseline);
        (self.shown(self.score), self.shown(gain))
    }

    /// The side on which a better score lies.
    fn side(&self) -> Text {
        match self.ranking.metric.is_error() {
            true => text!("below", "menos"),
            false => text!("above", "más"),
        }
    }

    fn name_at(&self, place: usize) -> Text {
        in_sentence(self.ranking.standings[place].name())
    }

    /// How much better the leader scores than another, and that difference's interval and p-value in brackets.
    fn difference(&self, other: usize) -> (String, Text) {
        let difference = self
            .ranking
            .metric
            .signed(self.score - self.ranking.standings[other].score());
        let (higher, lower) = (self.leader.min(other), self.leader.max(other));
        let pair = self.ranking.difference(higher, lower);
        let details = pair.map_or_else(Text::default, |pair| {
            let ((low, high), p) = (pair.interval(), p_value(pair.p_value()));
            let (low, high) = if self.leader < other {
                (low, high)
            } else {
                (0.0 - high, 0.0 - low)
            };
            let (low, high) = (self.shown(low), self.shown(high));
            text!(
                " (95% interval {low} to {high}; {p})",
                " (intervalo del 95%: de {low} a {high}; {p})"
            )
        });
        (self.shown(difference), details)
    }

    fn no_better_than_baseline(&self) -> Text {
        let (name, metric, answer) = (&self.name, &self.metric, self.answer);
        let (ranking, score, baseline) = (
            self.ranking,
            self.shown(self.score),
            self.shown(self.baseline),
        );
        let pair = ranking.difference(self.leader, ranking.baseline_place());
        let chance = pair.map_or_else(Text::default, |pair| {
            let p = p_value(pair.p_value());
            text!(
                ", a difference that could be chance ({p})",
                ", una diferencia que puede ser azar ({p})"
            )
        });
        match ranking.chosen {
            Some(_) => phrase!(
                "The chosen model ({name}) is not shown to beat the baseline: {answer} scores {baseline} in {metric}, and the model scores {score}{chance}.",
                "No se demuestra que el modelo elegido ({name}) supere a la línea base: {answer} logra {baseline} en {metric}, y el modelo logra {score}{chance}.",
                answer,
                metric,
                name,
                chance
            ),
            None => phrase!(
                "Nothing beats the baseline: {answer} scores {baseline} in {metric}, and the best model ({name}) scores {score}{chance}.",
                "Ningún modelo supera a la línea base: {answer} logra {baseline} en {metric}, y el mejor modelo ({name}) logra {score}{chance}.",
                answer,
                metric,
                name,
                chance
            ),
        }
    }

    fn auc_at_chance(&self) -> Text {
        match self.ranking.chosen {
            _ if self.ranking.auc_tests.is_empty() => Text::default(),
            Some(_) => text!(
                " Nor is it shown to order the rows better than chance.",
                " Tampoco se demuestra que ordene las filas mejor que el azar."
            ),
            None => text!(
                " Nor is any shown to order the rows better than chance.",
                " Tampoco se demuestra que alguno ordene las filas mejor que el azar."
            ),
        }
    }

    fn too_few(&self) -> Text {
        let remedy = match self.ranking.method {
            Method::Folds { .. } | Method::NewSplits(_) => {
                text!("Gather more.", "Hay que reunir más.")
            }
            _ => text!(
                "Gather more, or rank by `folds` (--folds), which scores every training row.",
                "Reúne más, o usa pliegues con `folds` (--folds), que evalúa todas las filas de entrenamiento."
            ),
        };
        let reason = match &self.ranking.group_column {
            _ if !self.ranking.too_few => return Text::default(),
            Some(column) => text!(
                " The groups of `{column}` are too few to tell: not even a perfect model would pass on them. ",
                " Los grupos de `{column}` son demasiado pocos para saberlo: ni un modelo perfecto pasaría la prueba. "
            ),
            None if self.ranking.metric.task() == Task::Regression => text!(
                " The rows are too few to tell: not even a perfect model would pass on them. ",
                " Las filas son demasiado pocas para saberlo: ni un modelo perfecto pasaría la prueba. "
            ),
            None => text!(
                " The rows, or those of the rarer class, are too few to tell: not even a perfect model would pass on them. ",
                " Las filas, o las de la clase más rara, son demasiado pocas para saberlo: ni un modelo perfecto pasaría la prueba. "
            ),
        };
        reason + remedy
    }

    fn only_auc_beats_chance(&self) -> Text {
        let (name, metric, answer) = (&self.name, &self.metric, self.answer);
        let (ranking, score, baseline) = (
            self.ranking,
            self.shown(self.score),
            self.shown(self.baseline),
        );
        let test = ranking.auc_test(self.leader);
        let (auc, p) = test.map_or((0.5, 1.0), |test| (test.auc, test.p));
        let (p, (difference, details)) = (p_value(p), self.difference(ranking.baseline_place()));
        let who = match ranking.chosen {
            Some(_) => text!("it is not", "no se demuestra que"),
            None => text!("no model is", "no se demuestra que alguno"),
        };
        phrase!(
            "The leading model ({name}) orders the rows better than chance, with an AUC of {auc:.4} against 0.5 ({p}), but {who} shown to beat the baseline in {metric}. It scores {score}, and {answer} scores {baseline}: a difference of {difference}{details}. Its scores can tell you which rows to look at first.",
            "El modelo que va primero ({name}) ordena las filas mejor que el azar, con un AUC de {auc:.4} frente a 0.5 ({p}), pero {who} supere a la línea base en {metric}. Logra {score}, y {answer} logra {baseline}: una diferencia de {difference}{details}. Sus puntuaciones sirven para decidir qué filas atender primero.",
            name,
            who,
            metric,
            answer,
            details
        )
    }

    fn tie(&self) -> Text {
        let (name, metric, (score, gain)) = (&self.name, &self.metric, self.score_and_gain());
        // Only a leader that was not picked for its score here can be beaten.
        let (above, tied): (Vec<usize>, Vec<usize>) = (self.ranking.tied_with_leader().into_iter())
            .partition(|&place| self.ranking.beats(place, self.leader));
        let mut verdict = tied.first().map_or_else(|| self.beats_baseline(), |&nearest| {
            let others = listed(tied.iter().map(|&place| self.name_at(place)));
            let (next, (difference, details)) = (self.name_at(nearest), self.difference(nearest));
            phrase!(
                "These rows cannot tell {name} apart from {others} in {metric}, which does not make them equal: the difference from {next} is {difference}{details}. It scores {score}, and beats the baseline by {gain}.",
                "Estas filas no alcanzan para distinguir en {metric} al primer lugar ({name}) de otros modelos ({others}), lo que no quiere decir que sean iguales: su diferencia con el más cercano ({next}) es de {difference}{details}. Logra {score} y supera a la línea base por {gain}.",
                name, others, metric, next, details
            )
        });
        if let Some(&best) = above.first() {
            let (other, (difference, details)) = (self.name_at(best), self.difference(best));
            verdict = verdict
                + phrase!(
                    " On these rows it falls behind {other}, with a difference of {difference}{details}.",
                    " En estas filas queda por detrás de {other}, con una diferencia de {difference}{details}.",
                    other,
                    details
                );
        }
        verdict
    }

    fn winner(&self) -> Text {
        let (name, metric, (score, gain)) = (&self.name, &self.metric, self.score_and_gain());
        let mut places = self.ranking.model_places();
        let Some(second) = places.find(|&place| place != self.leader) else {
            return self.beats_baseline();
        };
        let (next, side) = (self.name_at(second), self.side());
        let (difference, details) = self.difference(second);
        phrase!(
            "The best model is {name}: it scores {score} in {metric}, {difference} {side} {next}{details} and {gain} {side} the baseline.",
            "El mejor modelo es {name}: logra {score} en {metric}, {difference} {side} que {next}{details} y {gain} {side} que la línea base.",
            side,
            name,
            metric,
            next,
            details
        )
    }

    fn beats_baseline(&self) -> Text {
        let (name, metric, answer, score) = (
            &self.name,
            &self.metric,
            self.answer,
            self.shown(self.score),
        );
        let side = self.side();
        let (gain, details) = self.difference(self.ranking.baseline_place());
        phrase!(
            "The model ({name}) beats the baseline: it scores {score} in {metric}, {gain} {side} {answer}{details}.",
            "El modelo ({name}) supera a la línea base: logra {score} en {metric}, {gain} {side} que al {answer}{details}.",
            side,
            name,
            metric,
            answer,
            details
        )
    }
}

fn p_value(p: f64) -> String {
    match p {
        ..0.001 => "p < 0.001".to_owned(),
        _ => format!("p = {p:.3}"),
    }
}

/// Which rows the ranking's scores come from.
pub(crate) fn scored_on(method: Method) -> Text {
    match method {
        Method::Folds { count, repeats: 1 } => text!("{count} folds", "{count} pliegues"),
        Method::Folds { count, repeats } => {
            text!("{repeats} × {count} folds", "{repeats} × {count} pliegues")
        }
        Method::Splits(count) | Method::NewSplits(count) => {
            text!("{count} splits", "{count} particiones")
        }
        Method::McNemar | Method::Bootstrap => text!("test rows", "filas de prueba"),
    }
}

pub(crate) fn test_used(ranking: &Ranking) -> Text {
    let corrected_t = text!(
        "Corrected resampled t-test",
        "Prueba t corregida por remuestreo"
    );
    let permutation = text!(
        ", with a permutation test against the baseline",
        ", con una prueba de permutación frente a la línea base"
    );
    let test = match ranking.method {
        Method::Folds { .. } => corrected_t + permutation,
        Method::NewSplits(_) => {
            let overlap = text!(
                ", which allows for the rows that splits share",
                ", que tiene en cuenta las filas que comparten las particiones"
            );
            corrected_t + overlap + permutation
        }
        Method::Splits(_) => corrected_t,
        Method::McNemar => text!("McNemar's exact test", "Prueba exacta de McNemar"),
        Method::Bootstrap => text!("Paired bootstrap", "Bootstrap pareado") + permutation,
    };
    phrase!(
        "{test}; p-values carry Holm's adjustment, and intervals do not. A difference counts as real when p < 0.05.",
        "{test}; los valores p llevan la corrección de Holm, y los intervalos no. Una diferencia se considera real si p < 0.05.",
        test
    )
}

pub(crate) fn counted_in_groups(column: &str) -> Text {
    text!(
        "Intervals and tests count the groups of `{column}`, not the rows.",
        "Los intervalos y las pruebas cuentan los grupos de `{column}`, no las filas."
    )
}
