//! Fits on Spark MLlib, through one PySpark driver for the whole process.
//!
//! `options` says which Spark, `session` keeps it, and `driver` talks to the code in `python/`.
//! `request` and `response` translate a fit. `file` has Spark prepare rows that never come here.
//! `reading`, `preparing` and `comparing` pass its summaries to the rules of the layers below.

mod comparing;
mod driver;
mod file;
pub(crate) mod messages;
mod options;
mod preparing;
mod reading;
mod request;
mod response;
mod session;
mod trees;

pub use file::SparkFile;
pub use options::{Spark, SparkExecutor, SparkStatus};

use crate::base::Result;
use crate::model::{Classifier, FitOnSpark, Fitted, Problem, Spec};
use request::Request;

impl FitOnSpark for Spec {
    fn fit_on_spark(&self, problem: &Problem) -> Result<Fitted<Classifier>> {
        let request = match problem.is_regression() {
            true => Request::of_regressor(self, problem)?,
            false => Request::new(
                self,
                &problem.class_weights,
                problem.records.dim(),
                problem.seed,
            )?,
        };
        session::with(|session| {
            let transfer_seconds = session.send_rows(problem)?;
            let mut fitted = request.fit(session)?;
            let overheads = messages::overheads(&session.status, transfer_seconds);
            fitted.report.notices.push(overheads);
            Ok(fitted)
        })
    }
}
