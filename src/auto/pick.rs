//! Chooses between a blend and one model, from the race's out-of-fold scores.

use super::deciding::Rule;
use super::lane::{Lane, Question};
use super::race::{Race, blended, lead};
use crate::model::Pool;

/// A member with a smaller share costs more time than it is worth.
const LEAST_SHARE: f64 = 0.08;
const MOST_MEMBERS: usize = 5;
/// The blend is really better than a model when its loss is lower by this many standard errors,
/// or its metric higher by `REAL_GAIN`.
const REAL_LEAD: f64 = 1.5;
const REAL_GAIN: f64 = 0.002;
/// Boosting chose its rounds on the same held-out rows, which flatters it by about this much.
const BOOSTING_HEAD_START: f64 = 1.0;

pub(super) struct Pick {
    /// Places among the race's lanes, each with its share.
    pub members: Vec<(usize, f64)>,
    pub pool: Pool,
    pub rule: Rule,
    pub score: Option<f64>,
}

pub(super) fn pick(race: &Race, question: &Question) -> Pick {
    let (lanes, truth) = (&race.lanes, &race.truth);
    let at = |places: &[usize]| -> Vec<&Lane> { places.iter().map(|&at| &lanes[at]).collect() };
    let single = |place: usize| {
        let (rule, score) = question.ask_lane(&lanes[place], truth);
        Pick {
            members: vec![(place, 1.0)],
            pool: lanes[place].alone.pool.clone(),
            rule,
            score,
        }
    };
    let mut places: Vec<usize> = (0..lanes.len()).collect();
    let (_, shares) = blended(&at(&places), truth);
    places.retain(|&place| shares[place] >= LEAST_SHARE);
    places.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    places.truncate(MOST_MEMBERS);
    if places.len() < 2 {
        let loss = |place: usize| lanes[place].alone.loss();
        let best = (0..lanes.len()).min_by(|&a, &b| loss(a).total_cmp(&loss(b)));
        return single(best.unwrap_or(0));
    }
    let members = at(&places);
    let (weighed, shares) = blended(&members, truth);
    let scores: Vec<_> = members.iter().map(|lane| &lane.scores).collect();
    let (rule, score) = question.ask(&weighed.pool, &scores, truth);
    let level = (0..lanes.len()).filter(|&place| {
        let flattery = BOOSTING_HEAD_START * f64::from(lanes[place].candidate.is_boosting());
        lead(&weighed, &lanes[place].alone) + flattery < REAL_LEAD
    });
    let as_good = |one: &Pick| one.score.map(|own| own + REAL_GAIN) >= score;
    level.map(single).find(as_good).unwrap_or_else(|| Pick {
        members: places.iter().copied().zip(shares).collect(),
        pool: weighed.pool.clone(),
        rule,
        score,
    })
}
