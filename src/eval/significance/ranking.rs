use super::{AucTest, Difference, Standing};
use crate::base::Text;
use crate::eval::metrics::Metric;

/// What a comparison found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// No model is shown to be better than predicting without the features.
    NothingBeatsBaseline,
    /// The leader beats the baseline, but cannot be told apart from some other model.
    NoRealDifference,
    /// One model beats the baseline and every other model.
    Winner,
    /// No model is shown to beat the baseline in the ranking's metric, but the leader's scores order
    /// the rows better than chance. Only a comparison that names no metric asks this.
    OrdersBetterThanChance,
}

/// Where the scores come from, and so which paired test applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Folds {
        count: usize,
        repeats: usize,
    },
    /// A study's own splits, of which only the accuracies are kept.
    Splits(usize),
    NewSplits(usize),
    McNemar,
    Bootstrap,
}

/// The models and the baseline, ranked, with a test between every two.
#[derive(Clone)]
pub(crate) struct Ranking {
    pub metric: Metric,
    pub method: Method,
    /// How the baseline predicts.
    pub baseline_strategy: Text,
    /// Best first; the baseline goes before a model that only equals it.
    pub standings: Vec<Standing>,
    pub differences: Vec<Difference>,
    /// One for each result, or none when AUC was not tested or has no value.
    pub auc_tests: Vec<AucTest>,
    /// The place of a leader that was named beforehand.
    pub chosen: Option<usize>,
    pub group_column: Option<String>,
    /// Whether not even a perfect model could have beaten the baseline on these rows.
    pub too_few: bool,
    /// The class of all the test rows, if they have only one.
    pub only_class: Option<String>,
    /// Whether all the test rows belong to one group.
    pub has_one_group: bool,
}

impl Ranking {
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
    pub fn difference(&self, higher: usize, lower: usize) -> Option<&Difference> {
        self.differences
            .iter()
            .find(|pair| pair.places == (higher, lower))
    }

    pub fn beats(&self, higher: usize, lower: usize) -> bool {
        self.difference(higher, lower)
            .is_some_and(Difference::is_real)
    }

    pub fn auc_test(&self, place: usize) -> Option<AucTest> {
        self.auc_tests.get(self.standings[place].result?).copied()
    }

    pub fn auc_beats_chance(&self, place: usize) -> bool {
        self.auc_test(place).is_some_and(AucTest::is_real)
    }

    /// The place of the first of these that exists: the model named beforehand, the best that beats
    /// the baseline, the one with the highest AUC above chance, the best.
    pub fn leader(&self) -> usize {
        let baseline = self.baseline_place();
        let places = || self.model_places();
        let significant = places().find(|&place| self.beats(place, baseline));
        let auc = |place: usize| self.auc_test(place).map_or(0.0, |test| test.auc);
        let above_chance = places().filter(|&place| self.auc_beats_chance(place));
        let best_auc = above_chance.min_by(|&a, &b| auc(b).total_cmp(&auc(a)));
        let leader = self.chosen.or(significant).or(best_auc);
        leader.or(places().next()).unwrap_or(baseline)
    }

    /// The places of the other models that the leader does not beat.
    pub fn tied_with_leader(&self) -> Vec<usize> {
        let leader = self.leader();
        let is_tied = |&place: &usize| place != leader && !self.beats(leader, place);
        self.model_places().filter(is_tied).collect()
    }

    pub fn outcome(&self) -> Outcome {
        let leader = self.leader();
        match self.beats(leader, self.baseline_place()) {
            true if self.tied_with_leader().is_empty() => Outcome::Winner,
            true => Outcome::NoRealDifference,
            false if self.auc_beats_chance(leader) => Outcome::OrdersBetterThanChance,
            false => Outcome::NothingBeatsBaseline,
        }
    }
}
