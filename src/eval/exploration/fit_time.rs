use super::messages;
use crate::base::{Notice, Progress, Result, Text};
use crate::draw::Provenance;
use crate::eval::comparison::messages::{all_failed, model_failed};
use crate::eval::comparison::{Failure, distinct_names};
use crate::eval::resampling::messages::not_empty;
use crate::model::{Settings, train};
use crate::prep::Data;

/// A fit quicker than this is timed three times, and the median kept.
const QUICK_SECONDS: f64 = 0.25;

/// Times each model's fit on samples of the training rows, one fit after another.
///
/// A size above the number of training rows means all of them. A model that fails at one size is
/// reported, and not tried on larger ones.
pub fn time_by_rows(
    data: &Data,
    models: impl IntoIterator<Item = impl Into<Settings>>,
    rows: impl IntoIterator<Item = usize>,
) -> Result<TimeByRows> {
    let models: Vec<Settings> = models.into_iter().map(Into::into).collect();
    let mut rows: Vec<usize> = (rows.into_iter().map(|rows| rows.min(data.train_rows()))).collect();
    rows.sort_unstable();
    rows.dedup();
    not_empty("models", &models)?;
    not_empty("rows", &rows)?;

    let names = distinct_names(&models);
    let mut seconds = vec![Vec::new(); models.len()];
    let (mut failures, mut notices) = (Vec::new(), Vec::new());
    let progress = Progress::new(messages::timing(), models.len() * rows.len());
    for (sizes_done, &size) in rows.iter().enumerate() {
        let sample = data.sample(size, data.seed())?;
        for ((settings, name), seconds) in models.iter().zip(&names).zip(&mut seconds) {
            if seconds.len() == sizes_done {
                match time_fit(&sample, settings) {
                    Ok((time, fitted)) => {
                        seconds.push(time);
                        let capped = (fitted < size).then(|| messages::time_capped(name, fitted));
                        notices.extend(capped.filter(|notice| !notices.contains(notice)));
                    }
                    Err(error) => {
                        failures.push(Failure::new(name.clone(), settings.clone(), error))
                    }
                }
            }
            progress.step();
        }
    }
    if seconds.iter().all(Vec::is_empty) {
        return Err(all_failed(&failures));
    }
    notices.extend(failures.iter().map(model_failed));
    Ok(TimeByRows {
        models,
        names,
        rows,
        seconds,
        notices,
        provenance: data.provenance.clone(),
    })
}

/// The seconds, and the rows that the model used.
fn time_fit(data: &Data, settings: &Settings) -> Result<(f64, usize)> {
    let model = train(data, settings.clone())?;
    let mut times = [model.fit_seconds(); 3];
    if times[0] < QUICK_SECONDS {
        for time in &mut times[1..] {
            *time = train(data, settings.clone())?.fit_seconds();
        }
    }
    times.sort_unstable_by(f64::total_cmp);
    Ok((times[1], model.fitted_rows()))
}

/// Fit time by number of training rows.
#[derive(Clone)]
pub struct TimeByRows {
    pub(crate) models: Vec<Settings>,
    pub(crate) names: Vec<Text>,
    rows: Vec<usize>,
    seconds: Vec<Vec<f64>>,
    notices: Vec<Notice>,
    pub(crate) provenance: Provenance,
}

impl TimeByRows {
    /// The numbers of training rows, rising.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// For each model, its fit time at each size, up to the first size at which it failed.
    pub fn seconds(&self) -> &[Vec<f64>] {
        &self.seconds
    }

    /// One for each model that failed or used only a subsample.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}
