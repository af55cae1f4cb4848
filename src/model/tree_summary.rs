//! What a tree, a forest or boosting learned, in numbers: its size and its feature importances.

use super::kinds::Classifier;
use super::messages::model_lacks;
use super::trained::Model;
use super::{BinMapper, DecisionTree};
use crate::base::{Result, SortShort};

impl Model {
    /// The error names `method`.
    pub(crate) fn tree(&self, method: &str) -> Result<&DecisionTree> {
        match &self.0.classifier {
            Classifier::Tree(tree) => Ok(tree),
            _ => Err(model_lacks(
                method,
                text!("a decision tree", "un árbol de decisión"),
            )),
        }
    }

    /// For a tree: the most splits on the way to a leaf.
    pub fn depth(&self) -> Option<usize> {
        self.tree("depth").ok()?.depths().into_iter().max()
    }

    /// For a tree: its number of leaves.
    pub fn leaves(&self) -> Option<usize> {
        self.tree("leaves").ok().map(DecisionTree::leaves)
    }

    /// For boosting or a forest: its number of trees.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let data = prep(&wine()?, "quality")?;
    /// assert_eq!(train(&data, forest().trees(5))?.trees(), Some(5));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn trees(&self) -> Option<usize> {
        match &self.0.classifier {
            Classifier::Boosting(boosted) => Some(boosted.trees.len()),
            Classifier::Forest(forest) => Some(forest.trees.len()),
            _ => None,
        }
    }

    /// For a native forest: its accuracy on the training rows, each answered only by the trees
    /// that did not draw it. Rows that repeat make it optimistic, unless the split is by group.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, forest().trees(20))?;
    /// assert!(model.out_of_bag_accuracy() > Some(0.5));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "oob_score")]
    pub fn out_of_bag_accuracy(&self) -> Option<f64> {
        self.0.report.out_of_bag
    }

    /// For boosting: the log loss or mean squared error of the validation rows, at the start and
    /// after each round. It goes on past the round that was kept, which is [`iterations`](Self::iterations).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, boosting().rounds(10))?;
    /// assert!(model.held_aside_curve()[10] < model.held_aside_curve()[0]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "validation_loss")]
    pub fn held_aside_curve(&self) -> &[f64] {
        &self.0.report.validation_curve
    }

    /// For boosting or a forest: each column's share of the splits' gain on the training rows,
    /// largest first. This is the impurity-based feature importance. It is biased towards columns
    /// with many values, and [`importance`](crate::importance) is not.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, forest().trees(20))?;
    /// assert_eq!(model.gains()?[0].0, "alcohol");
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "feature_importances")]
    pub fn gains(&self) -> Result<Vec<(String, f64)>> {
        let (fields, gains): (&[BinMapper], _) = match &self.0.classifier {
            Classifier::Boosting(boosted) => (&boosted.mappers, &boosted.gains),
            Classifier::Forest(forest) => (&forest.mappers, &forest.gains),
            _ => {
                let owners = text!("boosting or a forest", "boosting o un bosque");
                return Err(model_lacks("gains", owners));
            }
        };
        let total = gains.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut of_feature = vec![0.0; self.features().len()];
        for (field, gain) in fields.iter().zip(gains) {
            of_feature[field.first_feature()] += gain / total;
        }
        let mut shares: Vec<(String, f64)> = (self.0.encoder.groups().into_iter())
            .map(|(column, features)| (column, of_feature[features].iter().sum()))
            .collect();
        shares.sort_short_by(|(_, a), (_, b)| b.total_cmp(a));
        Ok(shares)
    }
}
