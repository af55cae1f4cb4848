//! What to fit, and the way to the engine that fits it. Settings are part of the file format.

use std::any::Any;
use std::sync::Arc;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::blend::Member;
use super::builder::Common;
use super::contract::{Kind, Learned, Solve, given};
use super::engine::Engine;
use super::kinds::{Classifier, ModelKind, Spec, for_each_builder};
use super::learner::{Learner, Scorer};
use super::messages;
use super::own::{FnLearner, OwnSpec, Shared};
use super::problem::{Fitted, Problem};
use super::ranges::number_within;
use super::training::Training;
use super::tuning::Tuning;
use crate::base::{Notice, Result, Text};
use crate::prep::{MAX_CELLS, Task};

/// Any [`Learner`] under one type, for lists and for a notebook's variables. Cloning it is cheap.
///
/// ```
/// use cotejo::prelude::*;
///
/// let models: [Settings; 2] = [svm().reg(0.1).into(), tree().into()];
/// assert_eq!(models[0].describe().en(), "reg 0.1");
/// ```
#[derive(Clone, Serialize, Deserialize)]
pub struct Settings {
    #[serde(flatten)]
    pub(crate) common: Common,
    pub(crate) spec: Spec,
    #[serde(skip)]
    pub(super) tuning: Option<Arc<Tuning>>,
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        self.common == other.common && self.spec == other.spec
    }
}

impl Settings {
    /// This boosting, with the encodings of pairs of categorical columns.
    pub(crate) fn with_pairs(boosting: super::boosting::Boosting) -> Self {
        Self::of(Spec::Pairs(boosting.into()))
    }

    pub(super) fn of(spec: Spec) -> Self {
        Self {
            common: Common::default(),
            spec,
            tuning: None,
        }
    }

    /// The family of model.
    pub fn kind(&self) -> ModelKind {
        self.spec.kind()
    }

    /// The model's name, with its engine unless that is the native one.
    pub fn name(&self) -> Text {
        let name = self.spec.about().name();
        match self.engine() {
            Engine::Native => name,
            engine => name + " (" + engine.name() + ")",
        }
    }

    /// The settings that were given, by the names of their methods.
    pub fn describe(&self) -> Text {
        let none = || text!("default settings", "configuración predeterminada");
        self.given().map_or_else(none, Text::from)
    }

    fn given(&self) -> Option<String> {
        let common = &self.common;
        let mut parts = self.spec.about().describe();
        parts.push(common.balanced.then(|| "balanced".to_owned()));
        parts.push(given("seed", common.seed));
        let weights = common.class_weights.iter();
        parts.extend(weights.map(|(label, weight)| Some(format!("class_weight {label} {weight}"))));
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// Who fits it.
    pub fn engine(&self) -> Engine {
        self.common.engine
    }

    /// The same model on another engine. A learner of your own stays as it is: its code fits it.
    #[must_use]
    pub fn with_engine(mut self, engine: Engine) -> Self {
        if self.kind() != ModelKind::Own {
            self.common.engine = engine;
        }
        self
    }

    /// The same model with another seed.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.common.seed = Some(seed);
        self
    }

    /// The same model with every class weighing the same in total.
    #[must_use]
    pub fn balanced(mut self) -> Self {
        // Other weights put the scores on another scale.
        if let (false, Some(tuning)) = (self.common.balanced, &mut self.tuning) {
            Arc::make_mut(tuning).is_outdated = true;
        }
        self.common.balanced = true;
        self
    }

    /// Checks what holds on every engine.
    pub(crate) fn check(&self) -> Result<()> {
        for (_, weight) in &self.common.class_weights {
            number_within("class_weight", Some(*weight), 1e-6, 1e6)?;
        }
        self.spec.about().check()
    }

    pub(super) fn supports(&self, task: Task) -> bool {
        self.spec.about().supports(task)
    }

    pub(crate) fn not_converged(&self, iterations: Option<usize>) -> Notice {
        let settings: &[&str] = match (self.kind(), self.engine()) {
            (ModelKind::Boosting, _) => &["rounds", "rate"],
            (ModelKind::Mlp, Engine::Spark) => &["iterations"],
            _ => &["iterations", "reg"],
        };
        messages::not_converged(self.name(), iterations, settings)
    }

    pub(super) fn fit(&self, all: &Training) -> Result<Fitted<Classifier>> {
        self.check()?;
        if !self.supports(all.task()) {
            return Err(messages::other_task(
                &self.name(),
                self.kind() == ModelKind::Own,
                all.task(),
            ));
        }
        let count = all.stored().nrows();
        let sample = (self.spec.about().most_rows().filter(|&most| most < count))
            .map(|most| all.only(&all.resampler().clone().with_groups(None).sample(most)));
        let rows = sample.as_ref().unwrap_or(all);
        let (size, features) = rows.stored().dim();
        let needs_matrix = self.engine() != Engine::Native
            || matches!(self.kind(), ModelKind::Own | ModelKind::Knn);
        if needs_matrix && size.saturating_mul(features) > MAX_CELLS {
            return Err(messages::too_large_as_matrix(size, features));
        }
        let mut fitted = match self.engine() {
            Engine::Spark => self.spec.fit_on_spark(&rows.problem()),
            engine => self.spec.fit(rows, engine),
        }?;
        let classes = rows.outputs();
        let report = &mut fitted.report;
        let finite = report.objective.is_none_or(f64::is_finite);
        if !finite || !fitted.classifier.is_consistent(features, classes) {
            return Err(messages::fit_overflowed());
        }
        report.rows = size;
        if sample.is_some() {
            let notice = messages::subsampled(report.rows, count);
            report.notices.push(notice);
        }
        if !report.converged {
            report.notices.push(self.not_converged(report.iterations));
        }
        Ok(fitted)
    }
}

/// The engine that lies above this folder. `spark` implements it for [`Spec`].
pub(crate) trait FitOnSpark {
    fn fit_on_spark(&self, problem: &Problem) -> Result<Fitted<Classifier>>;
}

impl From<ModelKind> for Settings {
    fn from(kind: ModelKind) -> Self {
        Self::of(Spec::default_of(kind))
    }
}

impl From<&Settings> for Settings {
    fn from(settings: &Settings) -> Self {
        settings.clone()
    }
}

impl<L: Learner> From<L> for Settings {
    fn from(learner: L) -> Self {
        Self::from(Box::new(learner) as Box<dyn Learner>)
    }
}

impl From<Box<dyn Learner>> for Settings {
    fn from(learner: Box<dyn Learner>) -> Self {
        // Ours are told apart so that they can be saved, shown and sent to another engine.
        Self::of_builder(&*learner)
            .unwrap_or_else(|| Self::of(Spec::Own(OwnSpec(Some(Shared(learner.into()))))))
    }
}

impl From<&FnLearner> for Settings {
    fn from(learner: &FnLearner) -> Self {
        learner.clone().into()
    }
}

/// Makes a learner of each builder.
macro_rules! learners {
    ($($builder:ty),+) => {
        $(impl Learner for $builder {
            fn fit(&self, rows: &Training) -> Result<Box<dyn Scorer>> {
                let learned = Settings::from(self).fit(&rows.under(&self.common)?)?.classifier;
                let (features, classes) = (rows.stored().ncols(), rows.outputs());
                Ok(Box::new(move |records: &Array2<f64>| learned.scores(&records.into(), features, classes)))
            }

            fn name(&self) -> Text {
                Settings::from(self).name()
            }

            fn describe(&self) -> Option<String> {
                Settings::from(self).given()
            }

            fn supports(&self, task: Task) -> bool {
                self.spec.supports(task)
            }

            fn has_probabilities(&self) -> bool {
                self.spec.has_probabilities()
            }
        }

        impl From<&$builder> for Settings {
            fn from(builder: &$builder) -> Self {
                builder.clone().into()
            }
        })+

        impl Settings {
            fn of_builder(learner: &dyn Any) -> Option<Self> {
                $(if let Some(ours) = learner.downcast_ref::<$builder>() {
                    return Some(Self { common: ours.common.clone(), ..Self::of(ours.spec.clone().into()) });
                })+
                None
            }
        }
    };
}

for_each_builder!(learners);
