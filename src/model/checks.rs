//! The checks that Cotejo's own models pass, for anyone's learner.

use ndarray::{Array2, Axis, ShapeBuilder, s};
use rand::Rng;

use super::kinds::Classifier;
use super::settings::Settings;
use super::trained::decide;
use super::training::Training;
use crate::base::{Error, ErrorKind, Result, Text};
use crate::prep::{Examples, Resampler, Targets, Task, seeded};

const ROWS: usize = 240;
/// How far above guessing a learner must score. The best possible accuracy is about 0.95.
const MIN_ABOVE_CHANCE: f64 = 0.2;
/// A regressor's answer is right within this distance. Answering the mean is, a third of the time.
const NEAR: f64 = 0.5;
/// Of the answers, after a change that should not matter. A random method may move a few.
const MAX_CHANGED: f64 = 0.1;

/// Tries a learner on small simulated problems of two classes, of three and of a number, as far as
/// it supports them. It returns a sentence that says what passed, or an error that names the first
/// check that failed and its likely cause.
///
/// A learner must beat guessing, give the same scores when fitted again, score each row whatever
/// rows come with it, depend little on the order of the training rows, and cope with a constant
/// feature and a repeated one. It may refuse three classes with [`Error::unsupported`].
///
/// ```
/// use cotejo::prelude::*;
///
/// println!("{}", check_learner(logistic())?);
///
/// let lazy = learner("Lazy", |_| Ok(()), |_, x| Ok(Array1::<usize>::zeros(x.nrows())));
/// assert!(check_learner(lazy).unwrap_err().message().en().contains("guessing"));
/// # Ok::<(), Error>(())
/// ```
#[doc(alias = "check_estimator")]
pub fn check_learner(learner: impl Into<Settings>) -> Result<Text> {
    check_all(&learner.into())
}

fn check_all(settings: &Settings) -> Result<Text> {
    let checker = |classes| Checker {
        settings,
        classes: (0..classes).map(|class: usize| class.to_string()).collect(),
    };
    let passed = settings.name()
        + text!(
            ": passed every check on simulated rows, with ",
            ": superó todas las comprobaciones sobre filas simuladas, con "
        );
    let of_numbers = settings
        .supports(Task::Regression)
        .then(|| checker(0).run());
    if let (Some(outcome), false) = (&of_numbers, settings.supports(Task::Classification)) {
        return outcome
            .clone()
            .map(|()| passed + text!("a numeric target.", "una variable objetivo numérica."));
    }
    checker(2).run()?;
    let classes = match checker(3).run() {
        Ok(()) => text!(" and with three.", " y con tres."),
        Err(error) if error.kind() == ErrorKind::Unsupported => {
            text!(". It refuses three.", ". No admite tres.")
        }
        Err(error) => return Err(error),
    };
    let numbers = match of_numbers {
        Some(Ok(())) => text!(
            " It passed as a regressor too.",
            " También las superó como modelo de regresión."
        ),
        Some(Err(error)) if error.kind() != ErrorKind::Unsupported => return Err(error),
        _ => Text::default(),
    };
    Ok(passed + text!("two classes", "dos clases") + classes + numbers)
}

struct Checker<'a> {
    settings: &'a Settings,
    classes: Vec<String>,
}

impl Checker<'_> {
    fn run(&self) -> Result<()> {
        let (train, test) = (self.blobs(1), self.blobs(2));
        let (records, known) = (
            &*test.records().matrix(),
            test.labels().iter().map(|&it| it as f64),
        );
        let labels = &Vec::from_iter(known.chain(test.values.clone()));
        let fitted = self.fit(&train)?;
        let scores = self.scores(&fitted, records)?;
        let enough = 1.0 / self.guesses() + MIN_ABOVE_CHANCE;
        self.require(agreement(&answers_of(&scores), labels) >= enough, text!(
            "it does little better than guessing on an easy problem. Give the highest score to the likeliest class, with the classes in index order. A regressor answers in the units of the target.",
            "apenas mejora el azar en un problema fácil. Da la puntuación más alta a la clase más probable, con las clases en el orden de sus índices. Un modelo de regresión responde en las unidades de la variable objetivo."
        ))?;

        self.require(close(&self.scores(&self.fit(&train)?, records)?, &scores), text!(
            "a second fit on the same rows gives other scores. Draw random numbers from `rows.seed()`.",
            "un segundo ajuste con las mismas filas da otras puntuaciones. Genera los números aleatorios a partir de `rows.seed()`."
        ))?;

        for part in [s![..;-1, ..], s![5..6, ..]] {
            let apart = self.scores(&fitted, &records.slice(part).to_owned())?;
            self.require(close(&apart, &scores.slice(part).to_owned()), text!(
                "a row's scores depend on the rows scored with it. Measure means and deviations when fitting, never when scoring.",
                "las puntuaciones de una fila dependen de las filas que la acompañan. Calcula medias y desviaciones al ajustar, nunca al puntuar."
            ))?;
        }

        let backwards = self.fit(&train.select(&Vec::from_iter((0..ROWS).rev())))?;
        let answers = answers_of(&self.scores(&backwards, records)?);
        self.require(agreement(&answers, &answers_of(&scores)) >= 1.0 - MAX_CHANGED, text!(
            "many answers change when the training rows are reversed. Take smaller steps, or more of them.",
            "muchas respuestas cambian al invertir el orden de las filas de entrenamiento. Da pasos más pequeños, o más pasos."
        ))?;

        let padded = Examples::new(
            with_redundant_features(&train.records().matrix()),
            train.targets(),
        );
        let scores = (self.fit(&padded))
            .and_then(|fitted| self.scores(&fitted, &with_redundant_features(records)));
        let cause = scores
            .as_ref()
            .err()
            .map(|error| Text::from(" ") + error.message());
        let copes = scores.is_ok_and(|scores| agreement(&answers_of(&scores), labels) >= enough);
        self.require(copes, text!(
            "it fails once a feature is constant and another is repeated. Allow for a variance of zero.",
            "falla cuando una variable es constante y otra está repetida. Ten en cuenta que una varianza puede ser cero."
        ) + cause.unwrap_or_default())
    }

    /// One guess in this many is right.
    fn guesses(&self) -> f64 {
        if self.classes.is_empty() {
            3.0
        } else {
            self.classes.len() as f64
        }
    }

    /// Overlapping blobs around a circle. A numeric target is a noisy sum of the two features.
    fn blobs(&self, seed: u64) -> Examples {
        let (mut random, classes) = (seeded(seed), self.guesses() as usize);
        let records = Array2::from_shape_fn((ROWS, 2).f(), |(row, axis)| {
            let angle = std::f64::consts::TAU * (row % classes) as f64 / classes as f64;
            let noise: f64 = (0..3).map(|_| random.gen_range(-0.5..0.5)).sum();
            3.0 + [angle.cos(), angle.sin()][axis] + noise
        });
        let value = |row: usize| records.row(row).sum() + random.gen_range(-0.2..0.2);
        let targets = match self.classes.is_empty() {
            true => Targets::of_values((0..ROWS).map(value).collect()),
            false => Targets::of_labels((0..ROWS).map(|row| row % classes).collect()),
        };
        Examples::new(records, targets)
    }

    fn fit(&self, examples: &Examples) -> Result<Classifier> {
        let resampler = Resampler::new(&examples.targets().strata(), 1);
        let rows = Training::new(examples, &self.classes, &resampler, &self.settings.common)?;
        Ok(self.settings.fit(&rows)?.classifier)
    }

    fn scores(&self, fitted: &Classifier, records: &Array2<f64>) -> Result<Array2<f64>> {
        fitted.scores(&records.into(), records.ncols(), self.classes.len().max(1))
    }

    fn require(&self, holds: bool, fault: Text) -> Result<()> {
        let classes = self.classes.len();
        let opening = match classes {
            0 => text!(
                ", with a numeric target: ",
                ", con una variable objetivo numérica: "
            ),
            _ => text!(", with {classes} classes: ", ", con {classes} clases: "),
        };
        match holds {
            true => Ok(()),
            false => Err(Error::new(
                ErrorKind::Engine,
                self.settings.name() + opening + fault,
            )),
        }
    }
}

fn with_redundant_features(records: &Array2<f64>) -> Array2<f64> {
    let mut wider = records.select(Axis(1), &[0, 1, 0, 0]);
    wider.column_mut(3).fill(5.0);
    wider
}

/// Each row's class or value.
fn answers_of(scores: &Array2<f64>) -> Vec<f64> {
    match scores.ncols() {
        1 => scores.iter().copied().collect(),
        _ => decide(scores, None, &[])
            .iter()
            .map(|&it| it as f64)
            .collect(),
    }
}

fn agreement(one: &[f64], other: &[f64]) -> f64 {
    one.iter()
        .zip(other)
        .filter(|(a, b)| (*a - *b).abs() < NEAR)
        .count() as f64
        / one.len() as f64
}

/// Equal but for the order in which sums were taken.
fn close(one: &Array2<f64>, other: &Array2<f64>) -> bool {
    (one.iter().zip(other)).all(|(a, b)| (a - b).abs() <= 1e-9 * (1.0 + a.abs()))
}
