//! Several models that answer as one. `auto` chooses them, and how much each is heard.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::contract::{Kind, Learned, Solve};
use super::engine::Engine;
use super::pool::Pool;
use super::problem::Fitted;
use super::training::Training;
use crate::base::{Error, ErrorKind, Result, Text};
use crate::draw::Colour;

/// The settings of any kind. A trait, because `kinds` imports this folder.
pub(crate) trait Member: Solve {
    fn about(&self) -> &dyn Kind;
}

/// The members' settings or, once fitted, what they learned.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Blend<M> {
    pub(crate) members: Vec<M>,
    pub(crate) pool: Pool,
}

impl<M> Default for Blend<M> {
    fn default() -> Self {
        Self {
            members: Vec::new(),
            pool: Pool::default(),
        }
    }
}

impl<M: Member> Kind for Blend<M> {
    fn key(&self) -> &'static str {
        "blend"
    }

    fn name(&self) -> Text {
        text!("Blend", "Mezcla")
    }

    fn colour(&self) -> Colour {
        Colour::Blend
    }

    fn check(&self) -> Result<()> {
        (self.members.iter()).try_for_each(|member| member.about().check())
    }

    fn describe(&self) -> Vec<Option<String>> {
        let members = self.members.iter().zip(&self.pool.voices);
        members
            .map(|(member, voice)| Some(format!("{} {:.2}", member.about().key(), voice.weight)))
            .collect()
    }
}

impl<M: Member> Solve for Blend<M> {
    type Learned = Blend<M::Learned>;

    /// Fits the members again, and keeps their weights.
    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Self::Learned>> {
        if !(self.pool).has_shape(self.members.len(), rows.classes().len()) {
            return Err(not_for_these_rows());
        }
        let fit = |member: &M| Ok(member.fit(rows, engine)?.classifier);
        Ok(Fitted::exactly(Blend {
            members: self.members.iter().map(fit).collect::<Result<_>>()?,
            pool: self.pool.clone(),
        }))
    }
}

impl<M: Learned> Learned for Blend<M> {
    fn score(&self, records: &Array2<f64>, scores: &mut Array2<f64>) -> Result<()> {
        let mut each = vec![scores.clone(); self.members.len()];
        for (member, own) in self.members.iter().zip(&mut each) {
            member.score(records, own)?;
        }
        scores.assign(&self.pool.probabilities(&Vec::from_iter(&each)));
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        self.pool.has_shape(self.members.len(), classes)
            && (self.members.iter()).all(|member| member.is_consistent(features, classes))
    }
}

fn not_for_these_rows() -> Error {
    Error::new(
        ErrorKind::Setting,
        text!(
            "A blend's models and weights are chosen for one table and its classes. Call `auto` on these rows.",
            "Los modelos de una mezcla y sus pesos se eligen para una tabla y sus clases. Llama a `auto` con estas filas."
        ),
    )
}
