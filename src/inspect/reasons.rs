//! The main reasons for each of many predictions.

use super::messages;
use crate::base::Result;
use crate::base::messages::below;
use crate::draw::brief;
use crate::model::{Explainer, Predictions};
use crate::read::{take_rows, texts_of};

/// No row has more reasons than the model has columns. Past both limits, no empty column is added.
const MOST_EMPTY_COLUMNS: usize = 20;

impl Predictions {
    /// Adds the columns `reason_1` to `reason_N`: the values that move each row's score the most.
    ///
    /// A reason reads `contract = monthly (yes: +0.123)`. The number is the column's Shapley value
    /// for the positive class or, with more than two classes, for the predicted one. For a numeric
    /// target it is in the target's units.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = wine()?;
    /// let model = train(&prep(&table, "quality")?, boosting())?;
    /// let answers = model.predict(&table.head(20))?.reasons(2)?.csv()?;
    /// assert!(answers.contains("reason_2") && answers.contains("alcohol = 9.4"));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "pred_contrib", alias = "shap")]
    pub fn reasons(mut self, count: usize) -> Result<Self> {
        if count == 0 {
            return Err(below("reasons", 1, count));
        }
        let (model, rows) = (&self.model, self.rows());
        let explainer = Explainer::new(model, "reasons")?;
        let records = model.new_rows(&self.table, rows.clone())?.encode()?.0;
        let classes = match model.positive() {
            Some(positive) => vec![positive; rows.len()],
            None if model.is_regression() => vec![0; rows.len()],
            None => model.decide(self.scores()).to_vec(),
        };
        let mut values = explainer.explain(&records, &classes, messages::explaining())?;
        let (names, outputs) = (model.0.encoder.column_names(), model.output_names());
        let mut cells: Vec<Option<Vec<String>>> = vec![None; names.len()];
        let count = count.min(names.len().max(MOST_EMPTY_COLUMNS));
        let mut reasons = vec![vec![None; rows.len()]; count];
        for (row, mut values) in values.rows_mut().into_iter().enumerate() {
            for reasons in &mut reasons {
                let size = |at: &usize| values[*at].abs();
                let largest = (0..names.len())
                    .rev()
                    .max_by(|a, b| size(a).total_cmp(&size(b)));
                let Some(column) = largest.filter(|at| size(at) > 0.0) else {
                    break;
                };
                let (name, value) = (&names[column], std::mem::take(&mut values[column]));
                let texts = match &mut cells[column] {
                    Some(texts) => texts,
                    empty => {
                        empty.insert(texts_of(&take_rows(&self.table.as_written(name)?, &rows)?)?)
                    }
                };
                let cell = Some(&*texts[row]).filter(|cell| !cell.is_empty());
                let (cell, class) = (cell.unwrap_or("(missing)"), &outputs[classes[row]]);
                let decimals = if value.abs() < 1e-3 { 5 } else { 3 };
                let change = match model.is_regression() {
                    true => format!("{}{}", if value > 0.0 { "+" } else { "" }, brief(value, 3)),
                    false => format!("{value:+.decimals$}"),
                };
                reasons[row] = Some(format!("{name} = {cell} ({class}: {change})"));
            }
        }
        self.reasons = reasons;
        Ok(self)
    }
}
