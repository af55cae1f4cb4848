//! A model's settings as MLlib's parameters. What MLlib cannot honour is refused here.

use serde::Serialize;
use serde_json::{Value, json};

use super::messages::refuse_if;
use super::trees::{self, java_int};
use crate::base::Result;
use crate::model::messages::{engine_lacks_model, engine_lacks_regressor};
use crate::model::{Engine, Kernel, Problem, Spec, TargetScale, default_reg};

/// MLlib's default.
const DEFAULT_ITERATIONS: usize = 100;

#[derive(Default, Serialize)]
pub(super) struct Request {
    kind: &'static str,
    params: Value,
    classes: usize,
    /// Of a row of each class, when they differ.
    weights: Option<Vec<f64>>,
    /// Whether the driver standardises the features before MLlib sees them.
    scale: bool,
    #[serde(skip)]
    pub(super) layers: Vec<usize>,
    #[serde(skip)]
    pub(super) max_iterations: usize,
    /// MLlib gets the standardised target.
    #[serde(skip)]
    pub(super) target_scale: Option<TargetScale>,
}

impl Request {
    pub(super) fn new(
        spec: &Spec,
        class_weights: &[f64],
        (rows, features): (usize, usize),
        seed: u64,
    ) -> Result<Self> {
        let (classes, seed) = (class_weights.len(), seed.cast_signed());
        let weighted = class_weights.iter().any(|&one| one != class_weights[0]);
        let (mut layers, mut iterations) = (Vec::new(), None);
        // MLlib would standardise by weighted deviations, and no other engine does.
        let mut scale = weighted && matches!(spec, Spec::Svm(_) | Spec::Logistic(_));
        let (kind, mut params) = match spec {
            Spec::Svm(svm) => {
                refuse_if(svm.kernel != Kernel::Linear, "kernel", Engine::Linfa)?;
                iterations = Some(svm.iterations);
                let reg = svm.reg.unwrap_or(default_reg(rows));
                ("svm", json!({"regParam": reg, "standardization": !scale}))
            }
            Spec::Tree(tree) => {
                let pruned = tree.prune.is_some_and(|alpha| alpha > 0.0);
                refuse_if(pruned, "prune", Engine::Native)?;
                let params = trees::tree(tree.depth, tree.min_leaf, tree.bins, seed)?;
                ("tree", params)
            }
            Spec::Logistic(logistic) => {
                iterations = Some(logistic.iterations);
                let per_class = logistic.per_class(classes)?;
                let params = json!({
                    "regParam": logistic.reg.unwrap_or(default_reg(rows)),
                    "elasticNetParam": logistic.l1,
                    "family": if per_class { "multinomial" } else { "binomial" },
                    "standardization": !scale,
                });
                ("logistic", params)
            }
            Spec::Mlp(mlp) => {
                refuse_if(mlp.reg.is_some_and(|reg| reg > 0.0), "reg", Engine::Native)?;
                refuse_if(weighted, "balanced / class_weight", Engine::Native)?;
                iterations = Some(mlp.iterations);
                scale = mlp.scale;
                layers = [&[features], &mlp.hidden[..], &[classes]].concat();
                let mut params = json!({"layers": layers, "seed": seed});
                if let Some(tolerance) = mlp.tolerance {
                    // `tol` limits the gradient. The native engine limits it to 10 × `tolerance`.
                    params["tol"] = json!(10.0 * tolerance);
                }
                ("mlp", params)
            }
            Spec::Forest(forest) => ("forest", trees::forest(forest, seed)?),
            Spec::Boosting(boosting) => ("boosting", trees::boosting(boosting, classes, seed)?),
            _ => return Err(engine_lacks_model(Engine::Spark)),
        };
        let max_iterations = java_int(iterations.flatten().unwrap_or(DEFAULT_ITERATIONS));
        if iterations.is_some() {
            params["maxIter"] = json!(max_iterations);
        }
        Ok(Self {
            kind,
            params,
            classes,
            weights: weighted.then(|| class_weights.to_vec()),
            scale,
            layers,
            max_iterations,
            target_scale: None,
        })
    }

    /// The driver knows a regressor by its having no classes.
    pub(super) fn of_regressor(spec: &Spec, problem: &Problem) -> Result<Self> {
        let mut request = match spec {
            Spec::Svm(_) | Spec::Mlp(_) => return Err(engine_lacks_regressor(Engine::Spark)),
            Spec::Linear(linear) => {
                let (l1, l2) = linear.penalties(problem);
                let max_iterations = java_int(linear.iterations.unwrap_or(DEFAULT_ITERATIONS));
                let share = l1 / (l1 + l2).max(f64::MIN_POSITIVE);
                Self {
                    kind: "linear",
                    params: json!({"regParam": l1 + l2, "elasticNetParam": share, "maxIter": max_iterations}),
                    max_iterations,
                    ..Self::default()
                }
            }
            _ => Self::new(spec, &[], problem.records.dim(), problem.seed)?,
        };
        request.target_scale = problem.target_scale();
        Ok(request)
    }
}
