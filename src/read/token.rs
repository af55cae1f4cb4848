/// One distinct cell text of a column. Values are parsed from tokens, and messages quote them.
#[derive(Clone, Default)]
pub(crate) struct Token {
    pub(crate) text: Box<str>,
    /// Where it first occurs.
    pub(crate) line: u64,
    pub(crate) count: usize,
    /// A spreadsheet stored it as a number, so its point is a decimal point.
    pub(super) stored_as_number: bool,
    /// That number is the seconds of a time or a duration.
    pub(super) stored_as_time: bool,
}

/// How many cells hold these tokens.
pub(crate) fn cells_of(tokens: &[&Token]) -> usize {
    tokens.iter().map(|token| token.count).sum()
}
