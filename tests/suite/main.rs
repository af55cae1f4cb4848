//! The crate's integration tests, as one binary: each extra binary would link polars again.

mod bank;
mod checks;
mod command;
mod common;
mod comparing;
mod ensembles;
mod evaluating;
mod layers;
mod learners;
mod model;
mod model_checks;
mod model_file;
mod prep;
mod provenance;
mod read;
mod read_formats;
mod read_properties;
mod read_values;
mod reference;
mod show;
mod show_charts;
mod spark;
mod spark_file;
mod spark_process;
mod studies;
mod toy;
