//! A blend: several models stacked into one. `auto` chooses the members and their weights.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::builder::Common;
use super::contract::{Kind, Learned, Solve};
use super::engine::Engine;
use super::problem::Fitted;
use super::stacker::Stacker;
use super::training::Training;
use crate::base::{Error, ErrorKind, Result, Text, parallel};
use crate::prep::Records;

/// The settings of any kind. A trait, because `kinds` imports this module.
pub(crate) trait Member: Solve<Learned: Send> + PartialEq + Sync {
    fn key(&self) -> &'static str;

    fn about(&self) -> &dyn Kind;
}

/// The members' settings or, once fitted, what they learned.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Blend<M> {
    pub(crate) members: Vec<M>,
    #[serde(rename = "pool")]
    pub(crate) stacker: Stacker,
}

impl<M> Blend<M> {
    pub(super) fn new(members: impl IntoIterator<Item = M>, stacker: &Stacker) -> Self {
        Self {
            members: members.into_iter().collect(),
            stacker: stacker.clone(),
        }
    }
}

impl<M> Default for Blend<M> {
    fn default() -> Self {
        Self::new([], &Stacker::default())
    }
}

impl<M: PartialEq> Blend<M> {
    /// Its one model, if the members are copies that differ only in their seed.
    pub(super) fn copied(&self) -> Option<&M> {
        let (first, others) = self.members.split_first()?;
        (!others.is_empty() && others.iter().all(|other| other == first)).then_some(first)
    }
}

impl<M: Member> Kind for Blend<M> {
    fn name(&self) -> Text {
        let count = self.members.len();
        match self.copied() {
            Some(one) => one.about().name() + text!(", mean of {count}", ", media de {count}"),
            None => text!("Blend", "Mezcla"),
        }
    }

    fn check(&self) -> Result<()> {
        (self.members.iter()).try_for_each(|member| member.about().check())
    }

    fn describe(&self) -> Vec<Option<String>> {
        if let Some(one) = self.copied() {
            return one.about().describe();
        }
        let members = self.members.iter().zip(&self.stacker.members);
        members
            .map(|(member, own)| Some(format!("{} {:.2}", member.key(), own.weight)))
            .collect()
    }
}

impl<M: Member> Solve for Blend<M> {
    type Learned = Blend<M::Learned>;

    /// Fits the members again, and keeps their weights.
    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<Self::Learned>> {
        if !(self.stacker).has_shape(self.members.len(), rows.outputs()) {
            return Err(not_for_these_rows());
        }
        let copy = |(member, copy): (&M, u64)| {
            let seed = Some(rows.seed().wrapping_add(copy));
            Ok(member
                .fit(
                    &rows.under(&Common {
                        seed,
                        ..Common::default()
                    })?,
                    engine,
                )?
                .classifier)
        };
        let members = match self.copied() {
            Some(_) => parallel::try_map(self.members.iter().zip(0..), copy),
            None => self
                .members
                .iter()
                .map(|member| copy((member, 0)))
                .collect(),
        };
        Ok(Fitted::exactly(Blend::new(members?, &self.stacker)))
    }
}

impl<M: Learned> Learned for Blend<M> {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        let mut each = vec![scores.clone(); self.members.len()];
        for (member, own) in self.members.iter().zip(&mut each) {
            member.score(records, own)?;
        }
        scores.assign(&self.stacker.scores(&Vec::from_iter(&each)));
        Ok(())
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        self.stacker.has_shape(self.members.len(), classes)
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
