//! Fits on Spark MLlib, through one PySpark driver for the whole process.
//!
//! `options` says which Spark, `session` keeps it, and `driver` talks to the code in `python/`.
//! `request` and `answer` translate a fit. `file` has Spark prepare rows that never come here.

mod answer;
mod driver;
mod file;
mod options;
mod request;
mod session;

pub use file::SparkFile;
pub use options::{Spark, SparkExecutor, SparkStatus};

use super::estimator::{Fitted, Problem};
use super::settings::Spec;
use crate::Result;
use crate::show::messages::spark as say;
use request::Request;

pub(super) fn fit(spec: &Spec, problem: &Problem) -> Result<Fitted> {
    let request = Request::new(
        spec,
        &problem.class_weights,
        problem.records.dim(),
        problem.seed,
    )?;
    session::with(|session| {
        let moving_seconds = session.send_rows(problem)?;
        let mut fitted = request.fit(session)?;
        let overheads = say::overheads(&session.status, moving_seconds);
        fitted.report.notices.push(overheads);
        Ok(fitted)
    })
}
