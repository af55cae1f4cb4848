//! Targets with odd labels.
