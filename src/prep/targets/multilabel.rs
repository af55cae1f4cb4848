//! Detects a multilabel target, whose cells list several labels: `bug;docs`.

use std::collections::{BTreeSet, HashSet};

use super::spelling::label_key;
use crate::prep::common::{SEPARATORS, Tokenizer};

type LabelSet = BTreeSet<String>;

/// The labels in each of the distinct `cells`, if the cells are lists of labels.
pub(super) fn label_sets(cells: &[String]) -> Option<Vec<LabelSet>> {
    (SEPARATORS.into_iter().chain(['&', ' '])).find_map(|separator| {
        let tokens = |cell| Tokenizer::Separator(separator).tokens(cell);
        let list = |cell| Vec::from_iter(tokens(cell).into_iter().map(label_key));
        let lists = Vec::from_iter(cells.iter().map(|cell| list(cell)));
        let sets = Vec::from_iter(lists.iter().cloned().map(LabelSet::from_iter));
        // Parts that are always as many are the fields of one label, as in `home/away`.
        let lengths_vary = lists.iter().any(|list| list.len() != lists[0].len());
        let orders: HashSet<_> = lists.iter().filter(|list| list.len() > 1).collect();
        let several: HashSet<_> = sets.iter().filter(|set| set.len() > 1).collect();
        let is_reordered = !several.is_empty() && orders.len() > several.len();
        // `Agree, strongly` is one label, since `strongly` is none. So is `North East`.
        let alone: HashSet<_> = sets.iter().filter(|set| set.len() == 1).flatten().collect();
        let combines = |set: &&LabelSet| set.iter().all(|label| alone.contains(label));
        let is_combined = separator != ' ' && several.iter().any(combines);
        (lengths_vary && (is_reordered || is_combined)).then(|| sets.clone())
    })
}
