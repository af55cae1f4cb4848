use super::Confusion;
use crate::model::Costs;

/// What the errors on some rows cost, with a model and with no model.
#[derive(Clone, Copy)]
pub(crate) struct TotalCosts {
    pub costs: Costs,
    pub model: f64,
    /// The cheaper of calling every row positive and calling none, and the class that it answers.
    pub blind: f64,
    pub blind_class: usize,
    pub rows: usize,
}

impl TotalCosts {
    /// `None` without a positive class, or with costs that are not positive.
    pub fn of(counts: &Confusion, costs: Costs) -> Option<Self> {
        let positive = counts.positive().filter(|_| costs.check().is_ok())?;
        let (rows, positives) = (counts.rows(), counts.class(positive).support);
        let cost = |missed: usize, false_alarms: usize| {
            costs.false_negative * missed as f64 + costs.false_positive * false_alarms as f64
        };
        let (none, all) = (cost(positives, 0), cost(0, rows - positives));
        Some(Self {
            costs,
            model: cost(counts.false_negatives(), counts.false_positives()),
            blind: none.min(all),
            blind_class: if all < none { positive } else { 1 - positive },
            rows,
        })
    }

    pub fn saving(self) -> f64 {
        self.blind - self.model
    }

    pub fn saving_per_row(self) -> f64 {
        self.saving() / self.rows.max(1) as f64
    }
}
