use polars::prelude::{Column, DataFrame};

use crate::base::Result;
use crate::read::bytes::sha256;
use crate::read::frame::{Origin, Table};

const CREDIT: &str = "P. Cortez, A. Cerdeira, F. Almeida, T. Matos, J. Reis (2009), Wine Quality, UCI 186, CC BY 4.0.";

/// The red wines of the UCI Wine Quality data: 1,599 rows of eleven measurements, and the
/// tasters' `quality` from 3 to 8. It ships with `linfa-datasets`, so it needs no download.
///
/// Credit: P. Cortez, A. Cerdeira, F. Almeida, T. Matos and J. Reis (2009), CC BY 4.0.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = wine()?;
/// assert_eq!(table.frame().shape(), (1599, 12));
/// # Ok::<(), Error>(())
/// ```
pub fn wine() -> Result<Table> {
    let wines = linfa_datasets::winequality();
    let mut columns: Vec<Column> = (wines.feature_names().iter().zip(wines.records.columns()))
        .map(|(name, values)| Column::new(name.into(), values.to_vec()))
        .collect();
    let quality: Vec<i64> = wines.targets.iter().map(|&score| score as i64).collect();
    // There is no file to checksum, so the values stand for it.
    let values = (wines.records.iter().flat_map(|value| value.to_le_bytes()))
        .chain(quality.iter().flat_map(|score| score.to_le_bytes()));
    let checksum = sha256(&values.collect::<Vec<u8>>());
    columns.push(Column::new("quality".into(), quality));
    let origin = Origin {
        credit: Some(CREDIT.into()),
        ..Origin::named("winequality-red")
    };
    let frame = DataFrame::new_infer_height(columns)?;
    Ok(Table::recorded(frame, origin, &checksum))
}
