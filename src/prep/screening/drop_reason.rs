/// Why a column is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DropReason {
    Empty,
    Constant,
    Identifier,
    Names,
    Emails,
    Links,
    Phones,
    Dates,
    FreeText,
    ManyValues,
    OrdersTheSplit,
}
