//! Which columns to leave out, and which numbers to warn of.

mod codes;
mod column_names;
mod messages;
mod screen;
mod sentinels;
mod text_detection;

pub(super) use codes::code_notice;
pub(crate) use column_names::{is_among, name_words};
pub(super) use messages::{DropReason, column_left_out};
pub(super) use screen::FEWEST_IDENTIFIERS;
pub(crate) use screen::{EncodingChoice, NumericSummary, Screen, TextSummary};
pub(super) use sentinels::sentinel_notice;
pub(super) use text_detection::kind_of_text;
