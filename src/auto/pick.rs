//! Chooses between a blend and one model, from the race's out-of-fold scores.

use super::deciding::Rule;
use super::lane::{Lane, Question, REAL_GAIN};
use super::race::{Race, blended, lead};
use super::weighing::Weighed;

/// A member with a smaller share costs more time than it is worth.
const LEAST_SHARE: f64 = 0.08;
const MOST_MEMBERS: usize = 5;
/// A loss is really lower than another by this many standard errors.
const REAL_LEAD: f64 = 1.5;
/// Boosting chose its rounds on the same held-out rows, which flatters it by about this much.
const BOOSTING_HEAD_START: f64 = 1.0;
/// With a loss this low, mere certainty lowers it further. The metric alone then judges a linear model.
const EASY_LOSS: f64 = 0.1;

pub(super) struct Pick {
    /// Places among the race's lanes, each with its share.
    pub members: Vec<(usize, f64)>,
    pub weighed: Weighed,
    pub rule: Rule,
    pub score: Option<f64>,
}

/// The simplest model that is as good as the strongest pick, or else that pick.
pub(super) fn pick(race: &Race, question: &Question) -> Pick {
    let strongest = strongest(race, question);
    let is_easy = strongest.weighed.loss() < EASY_LOSS;
    let is_level = |&place: &usize| {
        let lane = &race.lanes[place];
        let flattery = BOOSTING_HEAD_START * f64::from(lane.candidate.is_boosting());
        lead(&strongest.weighed, &lane.alone) + flattery < REAL_LEAD
            || (is_easy && lane.candidate.is_linear())
    };
    let mut singles = (0..race.lanes.len())
        .filter(is_level)
        .map(|place| single(race, question, place));
    let as_good = |one: &Pick| one.score.map(|own| own + REAL_GAIN) >= strongest.score;
    let simplest = singles.find(as_good);
    simplest.unwrap_or(strongest)
}

fn single(race: &Race, question: &Question, place: usize) -> Pick {
    let (rule, score) = question.ask_lane(&race.lanes[place], &race.truth);
    Pick {
        members: vec![(place, 1.0)],
        weighed: race.lanes[place].alone.clone(),
        rule,
        score,
    }
}

/// The blend of the lanes that earn a share, unless one takes it all.
fn strongest(race: &Race, question: &Question) -> Pick {
    let (lanes, truth) = (&race.lanes, &race.truth);
    let at = |places: &[usize]| -> Vec<&Lane> { places.iter().map(|&at| &lanes[at]).collect() };
    let mut places: Vec<usize> = (0..lanes.len()).collect();
    let (_, shares) = blended(&at(&places), truth);
    places.retain(|&place| shares[place] >= LEAST_SHARE);
    places.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    places.truncate(MOST_MEMBERS);
    if places.len() < 2 {
        let loss = |place: usize| lanes[place].alone.loss();
        let best = (0..lanes.len()).min_by(|&a, &b| loss(a).total_cmp(&loss(b)));
        return single(race, question, best.unwrap_or(0));
    }
    let members = at(&places);
    let (weighed, shares) = blended(&members, truth);
    let scores: Vec<_> = members.iter().map(|lane| &lane.scores).collect();
    let (rule, score) = question.ask(&weighed.pool, &scores, truth);
    Pick {
        members: places.into_iter().zip(shares).collect(),
        weighed,
        rule,
        score,
    }
}
