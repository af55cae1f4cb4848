//! What `auto` makes of fitted models: a calibrated one, or a blend.

use super::blend::Blend;
use super::kinds::{Classifier, Spec};
use super::problem::Report;
use super::settings::Settings;
use super::stacker::Stacker;
use super::trained::Model;

impl Model {
    /// The same model, with its scores passed through a stacker of one member.
    pub(crate) fn calibrated(&self, stacker: Stacker) -> Self {
        self.changed(|parts| parts.calibration = Some(stacker))
    }

    /// The same model, multiplying each class's score by its factor before it decides.
    pub(crate) fn with_class_factors(&self, factors: Vec<f64>) -> Self {
        self.changed(|parts| parts.class_factors = factors)
    }

    /// `members` were fitted on the same rows, and there is at least one.
    pub(crate) fn blend(members: &[Model], stacker: &Stacker) -> Self {
        members[0].changed(|parts| {
            let specs = members.iter().map(|one| one.settings().spec.clone());
            let learned = members.iter().map(|one| one.0.classifier.clone());
            parts.settings = Settings::of(Spec::Blend(Blend::new(specs, stacker)));
            parts.classifier = Classifier::Blend(Blend::new(learned, stacker));
            parts.report = Report {
                converged: members.iter().all(Model::converged),
                rows: parts.report.rows,
                training_rows: parts.report.training_rows.clone(),
                seconds: Some(members.iter().map(Model::fit_seconds).sum()),
                ..Report::default()
            };
        })
    }

    /// The settings of each model in a blend, with its weight.
    pub(crate) fn members(&self) -> Vec<(Settings, f64)> {
        let Spec::Blend(blend) = &self.settings().spec else {
            return Vec::new();
        };
        let settings = blend.members.iter().cloned().map(Settings::of);
        let weights = blend.stacker.members.iter().map(|member| member.weight);
        settings.zip(weights).collect()
    }
}
