//! The settings of a tree, a forest and boosting as MLlib's parameters. What is not given keeps
//! MLlib's default.

use serde_json::{Value, json};

use super::messages::{refuse_if, too_deep};
use crate::base::{Error, Result};
use crate::model::{BoostingSpec, Engine, ForestSpec};

/// MLlib's limit.
const MAX_DEPTH: usize = 30;
/// Ours: a boosted tree has at most 256 leaves.
const MAX_BOOSTED_DEPTH: usize = 8;

pub(super) fn tree(
    depth: Option<usize>,
    min_leaf: Option<usize>,
    bins: Option<usize>,
    seed: i64,
) -> Result<Value> {
    let mut params = shared(depth, MAX_DEPTH, min_leaf, seed)?;
    params["maxBins"] = json!(bins);
    Ok(without_nulls(params))
}

pub(super) fn forest(spec: &ForestSpec, seed: i64) -> Result<Value> {
    refuse_if(spec.extra, "extra", Engine::Native)?;
    let mut params = shared(spec.depth, MAX_DEPTH, spec.min_leaf, seed)?;
    params["featureSubsetStrategy"] = json!(spec.column_share.map(as_fraction));
    params["numTrees"] = json!(spec.trees);
    Ok(without_nulls(params))
}

pub(super) fn boosting(spec: &BoostingSpec, classes: usize, seed: i64) -> Result<Value> {
    if classes > 2 {
        return Err(Error::unsupported(text!(
            "Spark's boosting needs two classes, and there are {classes}. Use a forest, or the native engine.",
            "El boosting de Spark requiere dos clases y hay {classes}. Usa un bosque o el motor native."
        )));
    }
    refuse_if(spec.leaves.is_some(), "leaves", Engine::Native)?;
    refuse_if(spec.reg > Some(0.0), "reg", Engine::Native)?;
    refuse_if(spec.noise > Some(0.0), "noise", Engine::Native)?;
    refuse_if(spec.patience > Some(0), "patience", Engine::Native)?;
    let mut params = shared(spec.depth, MAX_BOOSTED_DEPTH, spec.min_leaf, seed)?;
    params["featureSubsetStrategy"] = json!(spec.column_share.map(as_fraction));
    params["maxIter"] = json!(spec.rounds);
    params["stepSize"] = json!(spec.rate);
    params["subsamplingRate"] = json!(spec.row_share);
    Ok(without_nulls(params))
}

fn shared(depth: Option<usize>, limit: usize, min_leaf: Option<usize>, seed: i64) -> Result<Value> {
    if let Some(depth) = depth.filter(|&depth| depth > limit) {
        return Err(too_deep(depth, limit));
    }
    Ok(json!({"maxDepth": depth, "minInstancesPerNode": min_leaf.map(java_int), "seed": seed}))
}

/// Without a decimal point, 1 would mean one feature.
fn as_fraction(share: f64) -> String {
    format!("{share:.6}")
}

pub(super) fn java_int(count: usize) -> usize {
    count.min(i32::MAX as usize)
}

fn without_nulls(mut params: Value) -> Value {
    if let Some(all) = params.as_object_mut() {
        all.retain(|_, value| !value.is_null());
    }
    params
}
