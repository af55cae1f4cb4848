use std::collections::HashSet;

use polars::prelude::Column;

use crate::base::Result;

/// A kept column as the numbers or dates that were read, unless that would lose something:
/// a leading zero, a unit, a word, or the difference between `4.1` and `4.10`.
pub(super) fn if_lossless(written: &Column, parsed: &Column) -> Result<Column> {
    let Ok(cells) = written.str() else {
        return Ok(written.clone());
    };
    let is_date = parsed.dtype().is_temporal();
    let is_plain = |cell: &str| {
        let digits = cell.trim_start_matches('-');
        let is_padded = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
        // A whole number too large for an integer column is an identifier.
        let is_too_long = !digits.contains(['.', ','])
            && parsed.dtype().is_float()
            && digits.len() > f64::DIGITS as usize;
        let is_number = digits.bytes().all(|it| b"0123456789.,".contains(&it));
        is_date || (is_number && !is_padded && !is_too_long)
    };
    let trimmed = cells.iter().flatten().map(str::trim);
    let present = Vec::from_iter(trimmed.filter(|cell| !cell.is_empty()));
    let is_lossless = (is_date || parsed.dtype().is_primitive_numeric())
        && present.len() == parsed.len() - parsed.null_count()
        && present.iter().all(|cell| is_plain(cell))
        && HashSet::<&str>::from_iter(present).len() == parsed.drop_nulls().n_unique()?;
    Ok(if is_lossless { parsed } else { written }.clone())
}
