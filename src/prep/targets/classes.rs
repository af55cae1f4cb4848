//! The rules for a target's classes. They see only counts, which a loaded table or Spark supplies.

use super::messages;
use crate::base::{Error, Result};
use crate::prep::common::limits::MAX_CLASSES;
use crate::prep::common::{position_of, spelling_key};

/// Words that mark the positive class of two.
const AFFIRMATIVE: [&str; 8] = ["yes", "y", "sí", "si", "true", "1", "positive", "positivo"];

/// Refuses classes that no classifier could learn. `of_one_row` gives the error for a class that
/// has a single row.
pub(crate) fn check_target(
    name: &str,
    numeric: bool,
    classes: &[String],
    counts: &[usize],
    of_one_row: impl FnOnce(usize) -> Error,
) -> Result<()> {
    let distinct = classes.len();
    let lone = counts.iter().position(|&count| count == 1);
    let fractional = classes.iter().any(|class| class.contains('.'));
    let continuous = (fractional && (distinct > 10 || lone.is_some()) && distinct > 2)
        || (distinct > 20 && lone.is_some());
    if (numeric && continuous) || distinct > MAX_CLASSES {
        return Err(too_many_values(name, numeric, distinct));
    }
    if distinct < 2 {
        return Err(messages::one_class(name, classes.first()));
    }
    lone.map_or(Ok(()), |class| Err(of_one_row(class)))
}

pub(crate) fn too_many_values(target: &str, numeric: bool, distinct: usize) -> Error {
    match numeric {
        true => messages::continuous_target(target, distinct),
        false => messages::too_many_classes(target, distinct),
    }
}

/// Every class needs a training row.
pub(crate) fn check_trained(target: &str, classes: &[String], counts: &[usize]) -> Result<()> {
    match counts.iter().position(|&count| count == 0) {
        Some(absent) => Err(messages::class_not_in_training(target, &classes[absent])),
        None => Ok(()),
    }
}

pub(crate) fn find_class(classes: &[String], label: &str) -> Result<usize> {
    position_of(classes, label).ok_or_else(|| messages::no_such_class(label, classes))
}

/// Of two classes: the one that says yes, else the rarer.
pub(crate) fn default_positive(classes: &[String], counts: &[usize]) -> Option<usize> {
    if classes.len() != 2 {
        return None;
    }
    let says_yes = |class: usize| AFFIRMATIVE.contains(&spelling_key(&classes[class]).as_str());
    Some(match (says_yes(0), says_yes(1)) {
        (true, false) => 0,
        (false, true) => 1,
        _ => usize::from(counts[1] <= counts[0]),
    })
}

pub(crate) fn class_counts<'a>(
    labels: impl IntoIterator<Item = &'a usize>,
    classes: usize,
) -> Vec<usize> {
    let mut counts = vec![0; classes];
    for &label in labels {
        counts[label] += 1;
    }
    counts
}
