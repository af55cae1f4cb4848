//! Scores that are too good, and honest ones that must not be doubted.
