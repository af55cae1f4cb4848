//! Every result saves its page as HTML, with where its rows came from.

use std::path::Path;

use crate::auto::Choice;
use crate::base::{Result, Text};
use crate::draw::{Show, View};
use crate::eval::{Comparison, Evaluation, GridSearch, Importance, LearningCurve};
use crate::eval::{Runs, Subgroups, TimeByRows};
use crate::inspect::{Explanation, PartialDependence};
use crate::model::{Model, Predictions};
use crate::study::Replication;

/// Takes each type with its title and its page. A bare type saves what a cell shows.
macro_rules! saves_report {
    ($($result:ty: |$it:ident| $title:expr, $page:expr;)+) => {$(
        impl $result {
            /// Writes the page as one HTML file, which needs no network. The name must end in
            /// `.html`. [`Show::save_report`] has an example.
            pub fn save_report(&self, path: impl AsRef<Path>) -> Result<()> {
                self.save_report_with(&View::new(), path.as_ref())
            }

            /// For the command, whose flags add sections.
            #[doc(hidden)]
            pub fn save_report_with(&self, more: &View, path: &Path) -> Result<()> {
                let $it = self;
                $page.with(more).with(&self.provenance()).save_html(&$title, path)
            }
        }
    )+};
    ($($result:ty),+) => {
        saves_report!($($result: |it| it.view().first_title(), it.view();)+);
    };
}

saves_report! {
    Choice: |it| it.title(), it.view();
    Comparison: |it| compared(it), it.view().with(&it.errors_view());
    Evaluation: |it| evaluated(it), it.view();
}

saves_report!(
    Model,
    Predictions,
    Explanation,
    PartialDependence,
    Replication
);
saves_report!(
    Runs,
    Subgroups,
    GridSearch,
    Importance,
    LearningCurve,
    TimeByRows
);

fn compared(comparison: &Comparison) -> Text {
    let target = &comparison.data_summary().target;
    text!(
        "Models of {target}, compared",
        "Comparación de modelos para {target}"
    )
}

fn evaluated(evaluation: &Evaluation) -> Text {
    let target = &evaluation.summary.target;
    text!(
        "Evaluation of a model of {target}",
        "Evaluación de un modelo para {target}"
    )
}
