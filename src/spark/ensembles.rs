//! A forest's and boosting's settings as MLlib's parameters. What is not given keeps its default.

use serde_json::{Value, json};

use super::messages::too_deep;
use crate::base::{Error, Result};
use crate::model::messages::engine_lacks_setting;
use crate::model::{BoostingSpec, Engine, ForestSpec};

/// MLlib's limit.
const MOST_FOREST_LEVELS: usize = 30;
/// Ours: a boosted tree has at most 256 leaves.
const MOST_BOOSTED_LEVELS: usize = 8;

pub(super) fn forest(spec: &ForestSpec, seed: i64) -> Result<Value> {
    refuse([("extra", spec.extra)])?;
    let mut params = trees(
        spec.depth,
        MOST_FOREST_LEVELS,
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
    refuse([
        ("leaves", spec.leaves.is_some()),
        ("reg", spec.reg > Some(0.0)),
        ("noise", spec.noise > Some(0.0)),
        ("patience", spec.patience > Some(0)),
    ])?;
    let mut params = trees(
        spec.depth,
        MOST_BOOSTED_LEVELS,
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
    most_levels: usize,
    min_leaf: Option<usize>,
    column_share: Option<f64>,
    seed: i64,
) -> Result<Value> {
    if let Some(depth) = depth.filter(|&depth| depth > most_levels) {
        return Err(too_deep(depth, most_levels));
    }
    Ok(json!({
        "maxDepth": depth,
        "minInstancesPerNode": min_leaf.map(|rows| i32::try_from(rows).unwrap_or(i32::MAX)),
        // Without a decimal point, 1 would mean one feature.
        "featureSubsetStrategy": column_share.map(|share| format!("{share:.6}")),
        "seed": seed,
    }))
}

fn refuse<const COUNT: usize>(settings: [(&str, bool); COUNT]) -> Result<()> {
    match settings.into_iter().find(|&(_, asked)| asked) {
        Some((name, _)) => Err(engine_lacks_setting(Engine::Spark, name, Engine::Native)),
        None => Ok(()),
    }
}

fn without_nulls(mut params: Value) -> Value {
    if let Some(all) = params.as_object_mut() {
        all.retain(|_, value| !value.is_null());
    }
    params
}
