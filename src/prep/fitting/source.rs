use crate::base::Notice;
use crate::draw::Provenance;
use crate::prep::common::FeatureColumn;
use crate::read::TrainingSchema;

/// The columns before any fitting, shared by every fold.
#[derive(Clone)]
pub(crate) struct Source {
    pub(crate) target: String,
    pub(crate) classes: Vec<String>,
    pub(crate) positive: Option<usize>,
    pub(crate) schema: TrainingSchema,
    /// What the reader had to say of the tables.
    pub(crate) reading_notices: Vec<Notice>,
    pub(crate) columns: Vec<(String, FeatureColumn)>,
    /// Whether identifiers, constants and the like are left out.
    pub(crate) screened: bool,
    /// The columns to take as they stand.
    pub(crate) plain: Vec<String>,
    pub(crate) seed: u64,
    pub(crate) provenance: Provenance,
}
