//! Which columns to leave out, and which numbers to warn of.

mod codes;
mod column_names;
mod messages;
mod screen;
mod sentinels;
mod text_detection;

pub(super) use codes::holds_codes;
pub(super) use column_names::is_among;
pub(crate) use column_names::{name_has, name_words};
pub(super) use messages::{DropReason, Warning, columns_left_out, warnings};
pub(super) use screen::FEWEST_IDENTIFIERS;
pub(crate) use screen::{EncodingChoice, NumericSummary, Screen, TextSummary};
pub(super) use sentinels::find_sentinels;
pub(super) use text_detection::kind_of_text;
