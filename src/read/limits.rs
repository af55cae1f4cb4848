//! The largest input that is read. Anything larger is refused before it fills the memory.

use super::messages;
use crate::base::Result;

/// Bytes in a file, and again once it is unpacked.
pub(crate) const BYTES: u64 = 2 << 30;
/// Past this size an archive may unpack to at most `GROWTH` times its own size.
const ANY_GROWTH: u64 = 64 << 20;
const GROWTH: u64 = 200;
pub(crate) const COLUMNS: usize = 20_000;
/// Rows times columns. A cell takes 8 or 16 bytes however short it is in the file.
pub(crate) const CELLS: usize = 500_000_000;

/// A sparse file is small, however many cells it fills. With more columns in use than these, no
/// model could learn from more cells than these.
const SPARSE_COLUMNS: usize = 5_000;
const SPARSE_CELLS: usize = 150_000_000;

pub(super) fn check_bytes(name: &str, bytes: u64) -> Result<()> {
    if bytes > BYTES {
        return Err(messages::too_large(name, BYTES));
    }
    Ok(())
}

/// The most that an archive of this size may unpack to.
pub(super) fn unpacked(packed: usize) -> u64 {
    streamed(packed as u64).min(BYTES)
}

/// The same, if it is read in batches.
pub(super) fn streamed(packed: u64) -> u64 {
    packed.saturating_mul(GROWTH).max(ANY_GROWTH)
}

pub(super) fn check_unpacked(name: &str, bytes: u64, limit: u64) -> Result<()> {
    match limit {
        _ if bytes <= limit => Ok(()),
        BYTES.. => Err(messages::unpacks_too_large(name, BYTES)),
        _ => Err(messages::grows_too_much(name, limit)),
    }
}

pub(super) fn check_shape(name: &str, rows: usize, columns: usize) -> Result<()> {
    if columns > COLUMNS {
        return Err(messages::too_many_columns(name, COLUMNS));
    }
    if rows.saturating_mul(columns) > CELLS {
        return Err(messages::too_many_cells(name, rows, columns, CELLS));
    }
    Ok(())
}

/// For a file that leaves its zeros out, and has values in this many `columns`.
pub(super) fn check_sparse_shape(name: &str, rows: usize, columns: usize) -> Result<()> {
    match columns > SPARSE_COLUMNS && rows.saturating_mul(columns) > SPARSE_CELLS {
        true => Err(messages::too_many_sparse_cells(
            name,
            (rows, columns),
            (SPARSE_CELLS, SPARSE_COLUMNS),
        )),
        false => Ok(()),
    }
}
