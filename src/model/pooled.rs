//! What `auto` makes of fitted models: a calibrated one, or a blend.

use std::sync::Arc;

use super::blend::Blend;
use super::builder::Common;
use super::kinds::{Classifier, Spec};
use super::pool::Pool;
use super::problem::Report;
use super::settings::Settings;
use super::trained::{Model, Parts};

impl Model {
    fn changed(&self, change: impl FnOnce(&mut Parts)) -> Self {
        let mut parts = Parts::clone(&self.0);
        change(&mut parts);
        Self(Arc::new(parts), self.1.clone())
    }

    /// The same model, with its scores passed through a pool of one voice.
    pub(crate) fn calibrated(&self, pool: Pool) -> Self {
        self.changed(|parts| parts.calibration = Some(pool))
    }

    /// The same model, multiplying each class's score by its factor before it decides.
    pub(crate) fn favouring(&self, factors: Vec<f64>) -> Self {
        self.changed(|parts| parts.favour = factors)
    }

    /// `members` were fitted on the same rows, and there is at least one.
    pub(crate) fn blend(members: &[&Model], pool: &Pool) -> Self {
        members[0].changed(|parts| {
            let specs = members.iter().map(|one| one.settings().spec.clone());
            let learned = members.iter().map(|one| one.0.classifier.clone());
            parts.settings = Settings {
                common: Common::default(),
                spec: Spec::Blend(Blend {
                    members: specs.collect(),
                    pool: pool.clone(),
                }),
            };
            parts.classifier = Classifier::Blend(Blend {
                members: learned.collect(),
                pool: pool.clone(),
            });
            parts.report = Report {
                converged: members.iter().all(|one| one.converged()),
                rows: parts.report.rows,
                seconds: Some(members.iter().map(|one| one.fit_seconds()).sum()),
                ..Report::default()
            };
        })
    }

    /// The settings of each model in a blend, with its weight.
    pub(crate) fn members(&self) -> Vec<(Settings, f64)> {
        let Spec::Blend(blend) = &self.settings().spec else {
            return Vec::new();
        };
        let settings = |spec: &Spec| Settings {
            common: Common::default(),
            spec: spec.clone(),
        };
        let weights = blend.pool.voices.iter().map(|voice| voice.weight);
        blend.members.iter().map(settings).zip(weights).collect()
    }
}
