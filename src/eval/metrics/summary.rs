use crate::draw::Provenance;
use crate::prep::{Centre, Data, Task};

/// A summary of the data: what a result must remember of it, without the rows.
#[derive(Clone)]
pub(crate) struct DataSummary {
    pub target: String,
    pub features: Vec<String>,
    /// The classes of `train_counts`, and then any that only test rows have.
    pub classes: Vec<String>,
    pub positive: Option<usize>,
    /// The commonest class in the training rows.
    pub majority: usize,
    /// Training rows in each class.
    pub train_counts: Vec<usize>,
    /// In their place, for a numeric target.
    pub centre: Option<Centre>,
    pub train_rows: usize,
    pub rows: usize,
    pub test_rows: usize,
    /// The column that names the groups, after a split by group.
    pub group_column: Option<String>,
    pub provenance: Provenance,
}

impl DataSummary {
    pub fn of(data: &Data) -> Self {
        Self {
            target: data.target().to_owned(),
            features: data.features().to_vec(),
            classes: data.test_classes(),
            positive: data.positive(),
            majority: data.majority(),
            train_counts: data.train_counts(),
            centre: data.centre(),
            train_rows: data.train_rows(),
            rows: data.rows(),
            test_rows: data.test_rows(),
            group_column: data.group_column().map(str::to_owned),
            provenance: data.provenance.clone(),
        }
    }

    pub fn task(&self) -> Task {
        Task::with_classes(&self.classes)
    }
}
