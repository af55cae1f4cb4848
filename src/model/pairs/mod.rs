//! Boosting on more features: the target encoding and the count of pairs of categorical columns,
//! as CatBoost's combinations. `auto` tries it. Only the model sees those features.

mod encoding;
mod selection;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::boosting::{Boosted, Boosting, BoostingSpec};
use super::contract::{Kind, Learned, Solve};
use super::engine::Engine;
use super::problem::Fitted;
use super::training::Training;
use crate::base::{Result, Text};
use crate::prep::{Examples, Records};
use encoding::PairEncoder;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct PairsSpec(BoostingSpec);

impl From<Boosting> for PairsSpec {
    fn from(boosting: Boosting) -> Self {
        Self(boosting.spec)
    }
}

/// Part of the file format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct BoostedPairs {
    encoder: PairEncoder,
    boosting: Boosted,
}

impl Kind for PairsSpec {
    fn name(&self) -> Text {
        text!(
            "Boosting with pairs of columns",
            "Boosting con pares de columnas"
        )
    }

    fn check(&self) -> Result<()> {
        self.0.check()
    }

    fn describe(&self) -> Vec<Option<String>> {
        self.0.describe()
    }
}

impl Solve for PairsSpec {
    type Learned = BoostedPairs;

    fn fit(&self, rows: &Training, engine: Engine) -> Result<Fitted<BoostedPairs>> {
        let (encoder, train) = PairEncoder::fit(rows);
        let widened =
            |known: &Examples| Examples::new(encoder.transform(known.records()), known.targets());
        let validation = rows.validation().map(widened);
        let fitted = self
            .0
            .fit(&rows.widened(train, validation.as_ref()), engine)?;
        Ok(fitted.map(|boosting| BoostedPairs { encoder, boosting }))
    }
}

impl Learned for BoostedPairs {
    fn score(&self, records: &Records, scores: &mut Array2<f64>) -> Result<()> {
        self.boosting
            .score(&self.encoder.transform(records), scores)
    }

    fn is_consistent(&self, features: usize, classes: usize) -> bool {
        self.encoder.is_consistent(features)
            && (self.boosting).is_consistent(features + self.encoder.width(), classes)
    }
}
