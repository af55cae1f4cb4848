//! From predictions to a ranking: which test suits test rows, folds and repeated splits.

use super::estimates::{ALPHA, AucTest, Estimate, corrected_t, floored_t, mcnemar, wilson};
use super::paired::PairedTests;
use super::standing::Candidate;
use super::{Difference, Hypotheses, Method, Outcome, Ranking, Standing};
use crate::base::{Result, SortShort, Text};
use crate::draw::Colour;
use crate::eval::metrics::{
    Baseline, Confusion, DataSummary, LabelledPredictions, Metric, deviation, messages,
};
use crate::eval::resampling::{CrossValidator, OutOfFold};

/// Scores and tests before any ranking. Candidates count from the baseline, which is 0.
struct Unranked<'a> {
    method: Method,
    standings: Vec<Standing>,
    /// The test of the first candidate's score minus the second's.
    test: &'a dyn Fn(usize, usize) -> Estimate,
    auc_tests: Vec<AucTest>,
    /// The least p-value that a perfect model could reach.
    min_p: &'a dyn Fn() -> f64,
}

/// What the tests need of one model's evaluation on the test rows.
pub(crate) struct TestResult<'a> {
    pub summary: &'a DataSummary,
    pub groups: Option<&'a [u32]>,
    pub counts: &'a Confusion,
    pub auc: Option<f64>,
    /// Absent when the rows were scored elsewhere.
    pub predictions: Option<&'a LabelledPredictions>,
}

impl Ranking {
    /// Ranks models that share their test rows. There is at least one.
    pub fn from_test_rows(
        models: Vec<(Text, Colour)>,
        results: &[TestResult],
        hypotheses: &Hypotheses,
        seed: u64,
    ) -> Result<Self> {
        let (first, metric) = (&results[0], &hypotheses.metric);
        let (summary, groups) = (first.summary, first.groups);
        let baseline = first.predictions.map(|rows| {
            Baseline::for_metric(metric, summary).predict(&rows.targets(), summary, seed)
        });
        let rows: Option<Vec<&LabelledPredictions>> = std::iter::once(baseline.as_ref())
            .chain(results.iter().map(|one| one.predictions))
            .collect();
        let by_auc = (rows.as_ref().filter(|_| hypotheses.tests_auc))
            .map(|rows| PairedTests::new(rows, groups, &Metric::Auc, false, seed));
        let from_counts = |one: &TestResult| Some(AucTest::from_counts(one.auc?, one.counts));
        let auc_tests = match &by_auc {
            Some(tests) => tests.auc_tests(),
            None if !hypotheses.tests_auc => Vec::new(),
            None => Option::from_iter(results.iter().map(from_counts)).unwrap_or_default(),
        };
        let min_auc_p = || by_auc.as_ref().map_or(1.0, PairedTests::min_p);
        let mut classes = first.counts.classes().zip(&summary.classes);
        let only_class = classes.find(|(counts, _)| counts.support == first.counts.rows());
        let rank = |unranked: Unranked| Self {
            only_class: only_class.map(|(_, class)| class.clone()),
            has_one_group: groups.is_some_and(|all| all.iter().all(|&group| group == all[0])),
            ..unranked.rank(hypotheses, summary)
        };

        if matches!(metric, Metric::Accuracy) && groups.is_none() {
            let always = first.counts.always(summary.majority);
            let counts = results.iter().map(|one| one.counts);
            let counts: Vec<&Confusion> = std::iter::once(&always).chain(counts).collect();
            let standings = candidates(models).zip(&counts).map(|(candidate, counts)| {
                let interval = wilson(counts.correct(), counts.rows());
                Standing::new(candidate, counts.accuracy(), interval)
            });
            let test = |a: usize, b: usize| {
                let both_right = match &rows {
                    _ if a.min(b) == 0 => counts[a.max(b)].class(summary.majority).true_positives,
                    Some(rows) => both_right(rows[a], rows[b]),
                    None => fewest_both_right(counts[a], counts[b]),
                };
                let only = |one: usize| counts[one].correct() - both_right;
                mcnemar(only(a), only(b), always.rows())
            };
            let missed = always.rows() - always.correct();
            let unranked = Unranked {
                method: Method::McNemar,
                standings: standings.collect(),
                test: &test,
                auc_tests,
                min_p: &|| mcnemar(missed, 0, missed).p.min(min_auc_p()),
            };
            return Ok(rank(unranked));
        }

        let rows = rows.as_ref().ok_or_else(messages::scored_elsewhere)?;
        let scores = rows.iter().map(|rows| rows.measure(metric));
        let scores = scores.collect::<Result<Vec<f64>>>()?;
        let tests = PairedTests::new(rows, groups, metric, false, seed);
        let standings = candidates(models).enumerate().map(|(at, candidate)| {
            let estimate = tests.estimate(scores[at], |values| values[at]);
            Standing::new(candidate, scores[at], estimate.interval)
        });
        let test = |a, b| tests.confirm(a, b, tests.difference(a, b, scores[a] - scores[b]));
        let unranked = Unranked {
            method: Method::Bootstrap,
            standings: standings.collect(),
            test: &test,
            auc_tests,
            min_p: &|| tests.min_p().min(min_auc_p()),
        };
        Ok(rank(unranked))
    }

    /// Ranks by cross-validation. `out_of_fold` has the baseline's predictions, then each model's.
    pub fn from_folds(
        models: Vec<(Text, Colour)>,
        summary: &DataSummary,
        out_of_fold: &[OutOfFold],
        groups: Option<&[u32]>,
        hypotheses: &Hypotheses,
        folds: CrossValidator,
        seed: u64,
    ) -> Self {
        let rows: Vec<&LabelledPredictions> = out_of_fold.iter().map(|one| &one.pooled).collect();
        let tests = PairedTests::new(&rows, groups, &hypotheses.metric, true, seed);
        let by_auc = (hypotheses.tests_auc)
            .then(|| PairedTests::new(&rows, groups, &Metric::Auc, true, seed));
        // A few folds can agree by chance, so the bootstrap sets a lower bound on their variance.
        let over_folds = |values: &[f64], of: &dyn Fn(&[f64]) -> f64| {
            if folds.has_many_scores() && deviation(values) > 0.0 {
                return corrected_t(values, folds.test_train_ratio());
            }
            let floor = folds.rows_per_test_row() * tests.standard_error(of).powi(2);
            floored_t(values, folds.test_train_ratio(), floor)
        };
        let standings = candidates(models).enumerate().map(|(at, candidate)| {
            let scores = &out_of_fold[at].scores;
            Standing::over_folds(candidate, scores, over_folds(scores, &|all| all[at]))
        });
        let test = |a: usize, b: usize| {
            let differences = differences(&out_of_fold[a].scores, &out_of_fold[b].scores);
            tests.confirm(a, b, over_folds(&differences, &|all| all[a] - all[b]))
        };
        let CrossValidator { count, repeats, .. } = folds;
        let unranked = Unranked {
            method: match folds.split_ratio {
                Some(_) => Method::NewSplits(count),
                None => Method::Folds { count, repeats },
            },
            standings: standings.collect(),
            test: &test,
            auc_tests: by_auc.iter().flat_map(PairedTests::auc_tests).collect(),
            min_p: &|| by_auc.as_ref().unwrap_or(&tests).min_p(),
        };
        unranked.rank(hypotheses, summary)
    }

    /// Ranks by accuracies on several splits. `scores` has shape `(1 + models, splits)`, with the
    /// baseline first. `ratio` is test rows over training rows.
    pub fn from_splits(
        models: Vec<(Text, Colour)>,
        summary: &DataSummary,
        scores: &[Vec<f64>],
        ratio: f64,
    ) -> Self {
        let standings = candidates(models).zip(scores).map(|(candidate, scores)| {
            Standing::over_folds(candidate, scores, corrected_t(scores, ratio))
        });
        let unranked = Unranked {
            method: Method::Splits(scores[0].len()),
            standings: standings.collect(),
            test: &|a, b| corrected_t(&differences(&scores[a], &scores[b]), ratio),
            auc_tests: Vec::new(),
            min_p: &|| 0.0,
        };
        unranked.rank(&Hypotheses::of_studies(), summary)
    }
}

impl Unranked<'_> {
    fn rank(self, hypotheses: &Hypotheses, summary: &DataSummary) -> Ranking {
        let (metric, unsorted) = (&hypotheses.metric, &self.standings);
        let mut order: Vec<usize> = (0..unsorted.len()).collect();
        let signed = |at: usize| metric.signed(unsorted[at].score());
        order.sort_short_by(|&a, &b| signed(b).total_cmp(&signed(a)));
        let standings: Vec<Standing> = (order.iter())
            .map(|&at| unsorted[at].clone().within_range_of(metric))
            .collect();
        let pairs = (0..order.len()).flat_map(|a| (a + 1..order.len()).map(move |b| (a, b)));
        let difference = |(a, b): (usize, usize)| {
            let names = (standings[a].name().clone(), standings[b].name().clone());
            let estimate = (self.test)(order[a], order[b]);
            let estimate = if metric.is_error() {
                estimate.negated()
            } else {
                estimate
            };
            Difference::new((a, b), names, estimate, metric)
        };
        let baseline = Baseline::for_metric(metric, summary);
        let mut ranking = Ranking {
            metric: metric.clone(),
            method: self.method,
            baseline_strategy: messages::baseline_strategy(baseline, &summary.classes),
            differences: pairs.map(difference).collect(),
            chosen: (hypotheses.leader)
                .and_then(|result| order.iter().position(|&at| at == result + 1)),
            standings,
            auc_tests: self.auc_tests,
            group_column: summary.group_column.clone(),
            too_few: false,
            only_class: None,
            has_one_group: false,
        };
        ranking.adjust(hypotheses);
        ranking.too_few = ranking.outcome() == Outcome::NothingBeatsBaseline
            && (self.min_p)() * hypotheses.baseline_tests(order.len() - 1) as f64 >= ALPHA;
        ranking
    }
}

fn differences(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The baseline, then each model.
fn candidates(models: Vec<(Text, Colour)>) -> impl Iterator<Item = Candidate> {
    let models = models.into_iter().enumerate();
    let models = models.map(|(at, (name, colour))| (name, colour, Some(at)));
    std::iter::once((messages::baseline(), Colour::Baseline, None)).chain(models)
}

fn both_right(a: &LabelledPredictions, b: &LabelledPredictions) -> usize {
    let rows = a.truth.iter().zip(&a.predicted).zip(&b.predicted);
    rows.filter(|((truth, a), b)| truth == a && truth == b)
        .count()
}

/// Without the rows, assume that the two disagree as often as their counts allow: that can only
/// make a difference look less real.
fn fewest_both_right(a: &Confusion, b: &Confusion) -> usize {
    let classes = a.classes().zip(b.classes());
    classes
        .map(|(a, b)| (a.true_positives + b.true_positives).saturating_sub(a.support))
        .sum()
}
