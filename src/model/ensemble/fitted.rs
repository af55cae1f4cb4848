//! What fitted ensembles share: scoring in blocks, and the check of a loaded model.
//!
//! Shapes: the records are rows × features, and the scores are rows × classes.

use ndarray::Array2;

use crate::base::interrupt::checkpoint;
use crate::base::parallel;
use crate::model::binning::BinMapper;
use crate::prep::Records;

/// Whether each mapper has a gain, and reads only features that exist.
pub(crate) fn mappers_are_consistent(
    mappers: &[BinMapper],
    gains: &[f64],
    features: usize,
) -> bool {
    gains.len() == mappers.len() && mappers.iter().all(|mapper| mapper.is_consistent(features))
}

/// The binned columns of all the records.
pub(crate) fn bin_all(mappers: &[BinMapper], records: &Records) -> Vec<Vec<u8>> {
    let bins = |mapper: &BinMapper| mapper.transform(records, 0..records.nrows());
    mappers.iter().map(bins).collect()
}

/// Bins and scores `block` rows at a time. `score` gets the binned columns and the number of rows,
/// and returns the scores row after row.
pub(crate) fn score_in_blocks(
    mappers: &[BinMapper],
    records: &Records,
    scores: &mut Array2<f64>,
    block: usize,
    score: impl Fn(Vec<Vec<u8>>, usize) -> Vec<f64> + Sync,
) {
    let blocks = scores.axis_chunks_iter_mut(ndarray::Axis(0), block);
    parallel::map(blocks.enumerate(), |(at, mut scores)| {
        checkpoint();
        let rows = at * block..at * block + scores.nrows();
        let bins = |mapper: &BinMapper| mapper.transform(records, rows.clone());
        let found = score(mappers.iter().map(bins).collect(), rows.len());
        let classes = scores.ncols();
        for (class, column) in scores.columns_mut().into_iter().enumerate() {
            for (score, row) in column.into_iter().zip(found.chunks_exact(classes)) {
                *score = row[class];
            }
        }
    });
}
