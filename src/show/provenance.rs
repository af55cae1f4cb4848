//! Every result tells where its rows came from.

use crate::auto::Choice;
use crate::draw::Provenance;
use crate::eval::{
    Comparison, Evaluation, GridSearch, Importance, LearningCurve, Runs, Subgroups, TimeByRows,
};
use crate::inspect::{Explanation, PartialDependence};
use crate::model::{Model, Predictions};
use crate::prep::{Data, Features, Labels};
use crate::read::Table;
use crate::study::Replication;

macro_rules! provenance_of {
    ($($result:ty: |$it:ident| $provenance:expr;)+) => {$(
        impl $result {
            /// Where its rows came from. [`Provenance`] has an example.
            pub fn provenance(&self) -> Provenance {
                let $it = self;
                $provenance.clone()
            }
        }
    )+};
}

provenance_of! {
    Table: |table| table.origin().provenance;
    Features: |features| features.provenance;
    Labels: |labels| labels.provenance;
    Data: |data| data.provenance;
    Model: |model| model.1;
    Predictions: |predictions| predictions.provenance;
    Evaluation: |evaluation| evaluation.summary.provenance;
    Runs: |runs| runs.provenance;
    Comparison: |comparison| of_all(comparison.results());
    Replication: |study| of_all(&study.results).and(&study.summary.provenance);
    Choice: |choice| of_all(choice.comparison().results());
    Explanation: |explanation| explanation.provenance;
    PartialDependence: |dependence| dependence.provenance;
    Subgroups: |subgroups| subgroups.provenance;
    GridSearch: |search| search.provenance;
    Importance: |importance| importance.provenance;
    LearningCurve: |curve| curve.provenance;
    TimeByRows: |times| times.provenance;
}

fn of_all(results: &[Runs]) -> Provenance {
    (results.iter()).fold(Provenance::default(), |all, runs| all.and(&runs.provenance))
}
