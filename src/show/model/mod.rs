//! How a model shows what it learned.

mod bayes;
mod boundary;
mod coefficients;
mod ensembles;
mod knn;
mod loss;
mod network;
mod predictions;
mod rules;
mod settings;
mod summary;

pub(crate) use boundary::Plane;
