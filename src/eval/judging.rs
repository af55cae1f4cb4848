//! From scored rows to a [`Judgement`]: which test each kind of evidence gets.

use super::evidence::{Evidence, ordering_from_counts};
use super::folds::{Folds, HeldOut};
use super::questions::Ordering;
use super::scored::Scored;
use super::significance::{Estimate, LEVEL, corrected_t, deviation, floored_t, mcnemar, wilson};
use super::standing::Entrant;
use super::{
    Baseline, Confusion, Difference, Evaluation, Facts, Judgement, Method, Metric, Outcome,
    Questions, Runs, Standing, messages,
};
use crate::base::Result;
use crate::draw::Colour;

/// Scores and tests before any ranking. Entrants count from the baseline, which is 0.
struct Measured<'a> {
    method: Method,
    standings: Vec<Standing>,
    /// The test of the first entrant's lead over the second.
    test: &'a dyn Fn(usize, usize) -> Estimate,
    orderings: Vec<Ordering>,
    /// The least p-value that a perfect model could reach.
    least_p: &'a dyn Fn() -> f64,
}

impl Judgement {
    /// Judges results that share their test rows. There is at least one.
    pub fn on_test_rows(results: &[Runs], questions: &Questions, seed: u64) -> Result<Self> {
        let evaluations: Vec<&Evaluation> = results.iter().map(Runs::evaluation).collect();
        Self::of_evaluations(&evaluations, entrants(results), questions, seed)
    }

    /// Judges one model, as a comparison of it alone would.
    pub(super) fn alone(evaluation: &Evaluation, seed: u64) -> Result<Self> {
        let model = (evaluation.settings.name(), Colour::Baseline, Some(0));
        let entrants = entrants(&[]).chain([model]);
        Self::of_evaluations(
            &[evaluation],
            entrants,
            &Questions::by_default(Metric::Accuracy),
            seed,
        )
    }

    fn of_evaluations(
        evaluations: &[&Evaluation],
        entrants: impl Iterator<Item = Entrant>,
        questions: &Questions,
        seed: u64,
    ) -> Result<Self> {
        let (first, metric) = (evaluations[0], &questions.metric);
        let (facts, groups) = (&first.facts, first.groups.as_deref());
        let blind = first.rows().map(|rows| {
            Baseline::for_metric(metric, facts).answer(rows.truth.clone(), facts, seed)
        });
        let rows: Result<Vec<&Scored>> = std::iter::once(blind.as_ref().map_err(Clone::clone))
            .chain(evaluations.iter().map(|one| one.rows()))
            .collect();
        let by_auc = (rows.as_ref().ok().filter(|_| questions.ordering))
            .map(|rows| Evidence::new(rows, groups, &Metric::Auc, false, seed));
        let orderings = match &by_auc {
            Some(evidence) => evidence.orderings(),
            None if !questions.ordering => Vec::new(),
            None => (evaluations.iter().map(|one| ordering_from_counts(one)))
                .collect::<Option<_>>()
                .unwrap_or_default(),
        };
        let least_of_ordering = || by_auc.as_ref().map_or(1.0, Evidence::least_p);

        if matches!(metric, Metric::Accuracy) && groups.is_none() {
            let always = first.counts.always(facts.majority);
            let counts = evaluations.iter().map(|one| &one.counts);
            let counts: Vec<&Confusion> = std::iter::once(&always).chain(counts).collect();
            let standings = entrants.zip(&counts).map(|(entrant, counts)| {
                let interval = wilson(counts.correct(), counts.rows());
                Standing::new(entrant, counts.accuracy(), interval)
            });
            let test = |a: usize, b: usize| {
                let both_right = match &rows {
                    _ if a.min(b) == 0 => counts[a.max(b)].class(facts.majority).hits,
                    Ok(rows) => both_right(rows[a], rows[b]),
                    Err(_) => fewest_both_right(counts[a], counts[b]),
                };
                let only = |one: usize| counts[one].correct() - both_right;
                mcnemar(only(a), only(b), always.rows())
            };
            let missed = always.rows() - always.correct();
            let measured = Measured {
                method: Method::McNemar,
                standings: standings.collect(),
                test: &test,
                orderings,
                least_p: &|| mcnemar(missed, 0, missed).p.min(least_of_ordering()),
            };
            return Ok(measured.rank(questions, facts));
        }

        let rows = rows.as_ref().map_err(Clone::clone)?;
        let scores = rows.iter().map(|rows| rows.measure(metric));
        let scores = scores.collect::<Result<Vec<f64>>>()?;
        let evidence = Evidence::new(rows, groups, metric, false, seed);
        let standings = entrants.enumerate().map(|(at, entrant)| {
            let spread = evidence.estimate(scores[at], |values| values[at]);
            Standing::new(entrant, scores[at], spread.interval)
        });
        let test = |a, b| with_skill(&evidence, a, b, evidence.lead(a, b, scores[a] - scores[b]));
        let measured = Measured {
            method: Method::Bootstrap,
            standings: standings.collect(),
            test: &test,
            orderings,
            least_p: &|| evidence.least_p().min(least_of_ordering()),
        };
        Ok(measured.rank(questions, facts))
    }

    /// Judges by cross-validation. `held_out` has the baseline's answers, then each result's.
    pub(super) fn on_folds(
        results: &[Runs],
        held_out: &[HeldOut],
        groups: Option<&[u32]>,
        questions: &Questions,
        folds: Folds,
        seed: u64,
    ) -> Self {
        let rows: Vec<&Scored> = held_out.iter().map(|one| &one.pooled).collect();
        let evidence = Evidence::new(&rows, groups, &questions.metric, true, seed);
        let by_auc =
            (questions.ordering).then(|| Evidence::new(&rows, groups, &Metric::Auc, true, seed));
        // A few folds can agree by luck, but none is steadier than its own rows allow.
        let over_folds = |values: &[f64], of: &dyn Fn(&[f64]) -> f64| {
            if folds.are_many() && deviation(values) > 0.0 {
                return corrected_t(values, folds.overlap());
            }
            let floor = folds.count as f64 * evidence.error(of).powi(2);
            floored_t(values, folds.overlap(), floor)
        };
        let standings = entrants(results).enumerate().map(|(at, entrant)| {
            let scores = &held_out[at].scores;
            Standing::over_folds(entrant, scores.clone(), over_folds(scores, &|all| all[at]))
        });
        let test = |a: usize, b: usize| {
            let leads = leads(&held_out[a].scores, &held_out[b].scores);
            with_skill(&evidence, a, b, over_folds(&leads, &|all| all[a] - all[b]))
        };
        let Folds { count, repeats } = folds;
        let measured = Measured {
            method: Method::Folds { count, repeats },
            standings: standings.collect(),
            test: &test,
            orderings: by_auc.as_ref().map_or_else(Vec::new, Evidence::orderings),
            least_p: &|| by_auc.as_ref().unwrap_or(&evidence).least_p(),
        };
        measured.rank(questions, &results[0].evaluation().facts)
    }

    /// Judges a study by its accuracies on several splits: the baseline's first, then each result's.
    pub fn on_splits(results: &[Runs], scores: &[Vec<f64>], overlap: f64) -> Self {
        let standings = entrants(results).zip(scores).map(|(entrant, scores)| {
            Standing::over_folds(entrant, scores.clone(), corrected_t(scores, overlap))
        });
        let measured = Measured {
            method: Method::Splits(scores[0].len()),
            standings: standings.collect(),
            test: &|a, b| corrected_t(&leads(&scores[a], &scores[b]), overlap),
            orderings: Vec::new(),
            least_p: &|| 0.0,
        };
        measured.rank(&Questions::of_studies(), &results[0].evaluation().facts)
    }
}

impl Measured<'_> {
    fn rank(self, questions: &Questions, facts: &Facts) -> Judgement {
        let (metric, unranked) = (&questions.metric, &self.standings);
        let mut order: Vec<usize> = (0..unranked.len()).collect();
        order.sort_by(|&a, &b| unranked[b].score().total_cmp(&unranked[a].score()));
        let standings: Vec<Standing> = (order.iter())
            .map(|&at| unranked[at].clone().within_range_of(metric))
            .collect();
        let pairs = (0..order.len()).flat_map(|a| (a + 1..order.len()).map(move |b| (a, b)));
        let difference = |(a, b): (usize, usize)| {
            let names = (standings[a].name().clone(), standings[b].name().clone());
            Difference::new((a, b), names, (self.test)(order[a], order[b]), metric)
        };
        let baseline = Baseline::for_metric(metric, facts);
        let mut judgement = Judgement {
            metric: metric.clone(),
            method: self.method,
            baseline_answer: messages::baseline_answer(baseline, &facts.classes),
            differences: pairs.map(difference).collect(),
            chosen: (questions.leader)
                .and_then(|result| order.iter().position(|&at| at == result + 1)),
            standings,
            orderings: self.orderings,
            group_column: facts.group_column.clone(),
            too_few: false,
        };
        judgement.adjust(questions);
        judgement.too_few = judgement.outcome() == Outcome::NothingBeatsBaseline
            && (self.least_p)() * questions.of_skill(order.len() - 1) as f64 >= LEVEL;
        judgement
    }
}

/// A lead over the baseline must also stand out among shuffled labels.
fn with_skill(evidence: &Evidence, a: usize, b: usize, mut lead: Estimate) -> Estimate {
    if b == 0 {
        lead.p = evidence.skill(a, || lead.p);
    }
    lead
}

fn leads(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The baseline, then each result.
fn entrants(results: &[Runs]) -> impl Iterator<Item = Entrant> {
    let models = results.iter().enumerate();
    let models = models.map(|(at, runs)| (runs.name().clone(), runs.colour(), Some(at)));
    std::iter::once((messages::baseline(), Colour::Baseline, None)).chain(models)
}

fn both_right(a: &Scored, b: &Scored) -> usize {
    let rows = a.truth.iter().zip(&a.predicted).zip(&b.predicted);
    rows.filter(|((truth, a), b)| truth == a && truth == b)
        .count()
}

/// Without the rows, assume that the two disagree as often as their counts allow: that can only
/// make a difference look less real.
fn fewest_both_right(a: &Confusion, b: &Confusion) -> usize {
    let classes = a.classes().zip(b.classes());
    classes
        .map(|(a, b)| (a.hits + b.hits).saturating_sub(a.actual))
        .sum()
}

impl Evaluation {
    /// The accuracy's 95% interval, over groups where the rows have them.
    pub(crate) fn accuracy_interval(&self, seed: u64) -> Result<(f64, f64)> {
        let alone = Judgement::alone(self, seed)?;
        Ok(alone.standings[alone.leader()].interval())
    }
}
