//! The rules for a target's classes. They see only counts, which a loaded table or Spark supplies.

use super::messages;
use super::spelling::class_named;
use crate::base::{Error, Result};
use crate::prep::common::limits::MAX_CLASSES;
use crate::read::category_key;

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
    if numeric {
        check_measurement(name, classes, counts)?;
    }
    match classes.len() {
        distinct if distinct > MAX_CLASSES => Err(messages::too_many_classes(name, distinct)),
        0 | 1 => Err(messages::one_class(name, classes.first())),
        _ => (counts.iter().position(|&count| count == 1)).map_or(Ok(()), |it| Err(of_one_row(it))),
    }
}

/// Refuses distinct numbers that are quantities, and not names of classes.
pub(super) fn check_measurement(name: &str, numbers: &[String], counts: &[usize]) -> Result<()> {
    let (distinct, has_lone) = (numbers.len(), counts.contains(&1));
    let fractional = numbers.iter().any(|number| number.contains('.'));
    let continuous =
        (fractional && (distinct > 10 || has_lone) && distinct > 2) || (distinct > 20 && has_lone);
    match continuous || distinct > MAX_CLASSES {
        true => Err(messages::continuous_target(name, distinct)),
        false => Ok(()),
    }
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
    class_named(classes, label).ok_or_else(|| messages::no_such_class(label, classes))
}

pub(crate) fn says_yes(label: &str) -> bool {
    AFFIRMATIVE.contains(&category_key(label).as_str())
}

/// Of two classes: the one that says yes, else the rarer.
pub(crate) fn default_positive(classes: &[String], counts: &[usize]) -> Option<usize> {
    if classes.len() != 2 {
        return None;
    }
    Some(match (says_yes(&classes[0]), says_yes(&classes[1])) {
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
