//! How partial dependence and the explanation of a row show themselves.

mod dependence;
mod explanation;

pub(super) use dependence::not_a_cause;
