//! A forest's and boosting's settings as MLlib's parameters. What is not given keeps its default.

use serde_json::{Value, json};

use super::messages::{refuse_if, too_deep};
use crate::base::{Error, Result};
use crate::model::{BoostingSpec, Engine, ForestSpec};

/// MLlib's limit.
pub(super) const MAX_DEPTH: usize = 30;
/// Ours: a boosted tree has at most 256 leaves.
const MAX_BOOSTED_DEPTH: usize = 8;

pub(super) fn forest(spec: &ForestSpec, seed: i64) -> Result<Value> {
    refuse_if(spec.extra, "extra", Engine::Native)?;
    let mut params = trees(
        spec.depth,
        MAX_DEPTH,
        spec.min_leaf,
        spec.column_share,
        seed,
    )?;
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
    let mut params = trees(
        spec.depth,
        MAX_BOOSTED_DEPTH,
        spec.min_leaf,
        spec.column_share,
        seed,
    )?;
    params["maxIter"] = json!(spec.rounds);
    params["stepSize"] = json!(spec.rate);
    params["subsamplingRate"] = json!(spec.row_share);
    Ok(without_nulls(params))
}

fn trees(
    depth: Option<usize>,
    max_depth: usize,
    min_leaf: Option<usize>,
    column_share: Option<f64>,
    seed: i64,
) -> Result<Value> {
    if let Some(depth) = depth.filter(|&depth| depth > max_depth) {
        return Err(too_deep(depth, max_depth));
    }
    Ok(json!({
        "maxDepth": depth,
        "minInstancesPerNode": min_leaf.map(|rows| i32::try_from(rows).unwrap_or(i32::MAX)),
        // Without a decimal point, 1 would mean one feature.
        "featureSubsetStrategy": column_share.map(|share| format!("{share:.6}")),
        "seed": seed,
    }))
}

fn without_nulls(mut params: Value) -> Value {
    if let Some(all) = params.as_object_mut() {
        all.retain(|_, value| !value.is_null());
    }
    params
}
