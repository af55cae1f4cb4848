//! What is made of fitted models: a calibrated one, one with costs, or a blend.

use super::blend::Blend;
use super::kinds::{Classifier, Spec};
use super::messages;
use super::problem::Report;
use super::settings::Settings;
use super::stacker::{MemberWeight, Stacker};
use super::trained::Model;
use super::training::Weighting;
use super::tuning::Costs;
use crate::base::Result;

impl Settings {
    /// The mean logit, or value, of this many fits with different seeds. It has `outputs` scores.
    pub(crate) fn bagged(self, copies: usize, outputs: usize) -> Self {
        let member = MemberWeight {
            weight: 1.0 / copies as f64,
            floor: (outputs > 1).then_some(1e-12),
        };
        let stacker = Stacker {
            members: vec![member; copies],
            intercepts: vec![0.0; outputs],
        };
        match copies {
            1 => self,
            _ => Self::of(Spec::Blend(Blend::new(vec![self.spec; copies], &stacker))),
        }
    }
}

impl Model {
    /// The same model, with its scores passed through a stacker of one member.
    pub(crate) fn calibrated(&self, stacker: Stacker) -> Self {
        self.changed(|parts| parts.calibration = Some(stacker))
    }

    /// The same model, multiplying each class's score by its factor before it decides.
    pub(crate) fn with_class_factors(&self, factors: Vec<f64>) -> Self {
        self.changed(|parts| parts.class_factors = factors)
    }

    /// The same model and threshold, judged by these costs.
    pub(crate) fn with_stated_costs(&self, costs: Option<Costs>) -> Self {
        match costs == self.0.costs {
            true => self.clone(),
            false => self.changed(|parts| parts.costs = costs),
        }
    }

    /// The score at which a false alarm and a missed row have the same expected cost.
    pub(crate) fn break_even(&self, false_negative: f64, false_positive: f64) -> Result<f64> {
        let weighting = Weighting::new(&self.settings().common, self.classes())?;
        let is_weighted = weighting.asked && self.0.calibration.is_none();
        // Class weights multiply the odds that a model learns.
        let odds = match (self.summary()?, self.positive()) {
            _ if !self.has_probabilities() => return Err(messages::costs_need_probabilities()),
            (Some(summary), Some(positive)) if is_weighted => {
                let weights = weighting.of_rows(&summary.target.counts);
                weights[positive] / weights[1 - positive]
            }
            _ if is_weighted => return Err(messages::no_summary("with_costs")),
            _ => 1.0,
        };
        Ok(odds * false_positive / (odds * false_positive + false_negative))
    }

    /// `members` were fitted on the same rows, and there is at least one.
    pub(crate) fn blend(members: &[Model], stacker: &Stacker) -> Self {
        members[0].changed(|parts| {
            let specs = members.iter().map(|one| one.settings().spec.clone());
            let learned = members.iter().map(|one| one.0.classifier.clone());
            parts.settings = Settings::of(Spec::Blend(Blend::new(specs, stacker)));
            parts.classifier = Classifier::Blend(Blend::new(learned, stacker));
            (parts.leaf_rows, parts.intervals, parts.held_out) = Default::default();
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
