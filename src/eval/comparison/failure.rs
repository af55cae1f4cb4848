use crate::base::{Error, Text};
use crate::model::Settings;

/// A model that could not be fitted or scored.
#[derive(Clone, Debug)]
pub struct Failure {
    name: Text,
    settings: Settings,
    error: Error,
}

impl Failure {
    pub(crate) fn new(name: Text, settings: Settings, error: Error) -> Self {
        Self {
            name,
            settings,
            error,
        }
    }

    /// The model's name.
    pub fn name(&self) -> &Text {
        &self.name
    }

    /// What was asked for.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Why it failed.
    pub fn error(&self) -> &Error {
        &self.error
    }
}
