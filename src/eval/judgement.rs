use super::bootstrap::Bootstrap;
use super::scored::Scored;
use super::significance::{Estimate, corrected_t, holm, mcnemar, wilson};
use super::standing::Entrant;
use super::{Baseline, Confusion, Difference, Facts, Metric, Runs, Standing, messages};
use crate::base::{Result, Text};
use crate::draw::Colour;

/// What a comparison found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// No model is shown to be better than answering without the features.
    NothingBeatsBaseline,
    /// The leader beats the baseline, but cannot be told apart from some other model.
    NoRealDifference,
    /// One model beats the baseline and every other model.
    Winner,
}

/// Where the scores come from, and so which paired test applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Folds { count: usize, repeats: usize },
    Splits(usize),
    McNemar,
    Bootstrap,
}

/// The models and the baseline, ranked, with a test between every two.
#[derive(Clone)]
pub(crate) struct Judgement {
    pub metric: Metric,
    pub method: Method,
    /// How the baseline answers.
    pub baseline_answer: Text,
    /// Best first; the baseline goes before a model that only equals it.
    pub standings: Vec<Standing>,
    pub differences: Vec<Difference>,
}

impl Judgement {
    /// Judges results that share their test rows. There is at least one.
    pub fn on_test_rows(results: &[Runs], metric: &Metric, seed: u64) -> Result<Self> {
        let first = results[0].evaluation();
        let baseline = Baseline::for_metric(metric, &first.facts);
        let entrants = entrants(results);
        let all_rows: Result<Vec<&Scored>> = results
            .iter()
            .map(|runs| runs.evaluation().rows())
            .collect();
        let blind = |rows: &Scored| baseline.answer(rows.truth.clone(), &first.facts, seed);

        if let Metric::Accuracy = metric {
            let always = first.counts.always(first.facts.majority);
            let counts = results.iter().map(|runs| &runs.evaluation().counts);
            let counts: Vec<&Confusion> = std::iter::once(&always).chain(counts).collect();
            let standings = entrants.zip(&counts).map(|(entrant, counts)| {
                let interval = wilson(counts.correct(), counts.rows());
                Standing::new(entrant, counts.accuracy(), interval)
            });
            let test = |a: usize, b: usize| {
                let both_right = match &all_rows {
                    _ if a.min(b) == 0 => counts[a.max(b)].class(first.facts.majority).hits,
                    Ok(rows) => both_right(rows[a - 1], rows[b - 1]),
                    Err(_) => fewest_both_right(counts[a], counts[b]),
                };
                let only = |one: usize| counts[one].correct() - both_right;
                mcnemar(only(a), only(b), always.rows())
            };
            let standings = standings.collect();
            return Ok(Self::rank(
                metric,
                Method::McNemar,
                &first.facts,
                standings,
                test,
            ));
        }

        let mut rows = all_rows?;
        let blind = blind(rows[0]);
        rows.insert(0, &blind);
        let scores = rows.iter().map(|rows| rows.measure(metric));
        let scores = scores.collect::<Result<Vec<f64>>>()?;
        let bootstrap = Bootstrap::new(&rows, metric, seed);
        let standings = entrants.enumerate().map(|(at, entrant)| {
            let spread = Estimate::normal(scores[at], bootstrap.error(|values| values[at]));
            Standing::new(entrant, scores[at], spread.interval)
        });
        let test = |a: usize, b: usize| {
            let error = bootstrap.error(|values| values[a] - values[b]);
            let mut estimate = Estimate::normal(scores[a] - scores[b], error);
            // Resampling a handful of rows hides their noise, but no paired test can be surer than
            // the sign test on the rows where the two differ.
            let disputed = disputed(rows[a], rows[b], metric);
            estimate.p = estimate.p.max(mcnemar(disputed, 0, disputed).p);
            estimate
        };
        Ok(Self::rank(
            metric,
            Method::Bootstrap,
            &first.facts,
            standings.collect(),
            test,
        ))
    }

    /// Judges by scores on several splits: the baseline's first, then each result's.
    pub fn on_splits(
        results: &[Runs],
        scores: Vec<Vec<f64>>,
        metric: &Metric,
        method: Method,
        overlap: f64,
    ) -> Self {
        let standings = (entrants(results).zip(&scores))
            .map(|(entrant, scores)| Standing::over_folds(entrant, scores.clone(), overlap));
        let test = |a: usize, b: usize| {
            let leads: Vec<f64> = scores[a]
                .iter()
                .zip(&scores[b])
                .map(|(a, b)| a - b)
                .collect();
            corrected_t(&leads, overlap)
        };
        let facts = &results[0].evaluation().facts;
        Self::rank(metric, method, facts, standings.collect(), test)
    }

    fn rank(
        metric: &Metric,
        method: Method,
        facts: &Facts,
        unranked: Vec<Standing>,
        test: impl Fn(usize, usize) -> Estimate,
    ) -> Self {
        let mut order: Vec<usize> = (0..unranked.len()).collect();
        order.sort_by(|&a, &b| unranked[b].score().total_cmp(&unranked[a].score()));
        let standings: Vec<Standing> = (order.iter())
            .map(|&at| unranked[at].clone().within_range_of(metric))
            .collect();
        let pairs: Vec<(usize, usize)> = (0..order.len())
            .flat_map(|a| (a + 1..order.len()).map(move |b| (a, b)))
            .collect();
        let estimates: Vec<Estimate> = pairs
            .iter()
            .map(|&(a, b)| test(order[a], order[b]))
            .collect();
        let adjusted = holm(&estimates.iter().map(|one| one.p).collect::<Vec<_>>());
        let differences = (pairs.into_iter().zip(estimates).zip(adjusted))
            .map(|((places, estimate), adjusted_p)| Difference {
                places,
                names: (
                    standings[places.0].name().clone(),
                    standings[places.1].name().clone(),
                ),
                estimate,
                adjusted_p,
            })
            .collect();
        let baseline = Baseline::for_metric(metric, facts);
        Self {
            metric: metric.clone(),
            method,
            baseline_answer: messages::baseline_answer(baseline, &facts.classes),
            standings,
            differences,
        }
    }

    pub fn baseline_place(&self) -> usize {
        self.standings
            .iter()
            .position(Standing::is_baseline)
            .unwrap_or(0)
    }

    pub fn model_places(&self) -> impl Iterator<Item = usize> {
        (0..self.standings.len()).filter(|&place| !self.standings[place].is_baseline())
    }

    /// The test between two places, if the first is the higher.
    pub fn lead(&self, higher: usize, lower: usize) -> Option<&Difference> {
        self.differences
            .iter()
            .find(|pair| pair.places == (higher, lower))
    }

    pub fn beats(&self, higher: usize, lower: usize) -> bool {
        self.lead(higher, lower).is_some_and(Difference::is_real)
    }

    /// The place of the best model that beats the baseline or, if none does, of the best model.
    pub fn leader(&self) -> usize {
        let baseline = self.baseline_place();
        let proven = self
            .model_places()
            .find(|&place| self.beats(place, baseline));
        proven.or(self.model_places().next()).unwrap_or(baseline)
    }

    /// The places of the other models that the leader does not beat.
    pub fn level_with_leader(&self) -> Vec<usize> {
        let leader = self.leader();
        let level = |&place: &usize| place != leader && !self.beats(leader, place);
        self.model_places().filter(level).collect()
    }

    pub fn outcome(&self) -> Outcome {
        if !self.beats(self.leader(), self.baseline_place()) {
            Outcome::NothingBeatsBaseline
        } else if self.level_with_leader().is_empty() {
            Outcome::Winner
        } else {
            Outcome::NoRealDifference
        }
    }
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

fn disputed(a: &Scored, b: &Scored, metric: &Metric) -> usize {
    if metric.needs_scores() {
        return a.truth.len();
    }
    a.predicted
        .iter()
        .zip(&b.predicted)
        .filter(|(a, b)| a != b)
        .count()
}
