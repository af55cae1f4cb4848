//! linfa-nn finds the neighbours. It has no classifier, so the votes are counted here.

use linfa_nn::distance::{Distance, L2Dist};
use linfa_nn::{CommonNearestNeighbour, NearestNeighbour};
use ndarray::{Array1, Array2};

use super::Neighbours;
use crate::base::Result;
use crate::base::interrupt::checkpoint;
use crate::model::messages::linfa_failed;
use crate::prep::Records;

/// With more features a k-d tree rules out few rows, and one-hot columns make it very deep.
const MAX_KD_TREE_FEATURES: usize = 16;

/// The scores, row after row.
pub(super) fn scores(model: &Neighbours, records: &Records) -> Result<Vec<f64>> {
    let dimensions = &model.points.0;
    let mut points = Array2::zeros((model.rows(), dimensions.len()));
    for (feature, dimension) in dimensions.iter().enumerate() {
        dimension.for_each(|row, at| points[(row, feature)] = f64::from(at));
    }
    let search = match dimensions.len() <= MAX_KD_TREE_FEATURES {
        true => CommonNearestNeighbour::KdTree,
        false => CommonNearestNeighbour::LinearSearch,
    };
    let index = search.from_batch(&points, L2Dist).map_err(linfa_failed)?;
    let mut scores = Vec::new();
    for row in 0..records.nrows() {
        checkpoint();
        let coordinate =
            |feature: usize| f64::from(dimensions[feature].coordinate(records[(row, feature)]));
        let query = Array1::from_shape_fn(dimensions.len(), coordinate);
        let found = (index.k_nearest(query.view(), model.k)).map_err(linfa_failed)?;
        let distances = (found.iter()).map(|(point, _)| L2Dist.distance(query.view(), *point));
        // It breaks ties by position, so a second search gathers all that tie with the last.
        let radius = distances.fold(0.0, f64::max) * (1.0 + 1e-3) + 1e-12;
        let mut nearest = model.new_search();
        for (point, row) in (index.within_range(query.view(), radius)).map_err(linfa_failed)? {
            let squared: f64 = L2Dist.rdistance(query.view(), point);
            nearest.insert(squared as f32, row);
        }
        scores.extend(model.scores(nearest));
    }
    Ok(scores)
}
