//! Files whose first line is data.

use crate::base::Result;
use crate::read::frame::Origin;
use crate::read::messages;
use crate::read::options::Reader;

/// Tries `read` again with no header if the first line looks like data.
///
/// The error is deferred until an unknown column is asked for, because a model may match the
/// columns by position.
pub(super) fn or_without_header<T>(
    reader: &Reader,
    origin: &mut Origin,
    read: impl Fn(&Reader, &mut Origin) -> Result<T>,
) -> Result<T> {
    let earlier_notices = origin.notices.len();
    read(reader, origin).or_else(|error| {
        let no_header = messages::no_header(&origin.name, error.line().unwrap_or(0));
        if error.message() != no_header.message() {
            return Err(error);
        }
        origin.notices.truncate(earlier_notices);
        origin.notices.push(messages::read_without_header(&error));
        origin.header_error = Some(no_header);
        read(&reader.clone().header_line(0), origin).map_err(|_| error)
    })
}
