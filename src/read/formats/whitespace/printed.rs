//! What R, pandas, NumPy and databases print around a table.

use super::words;
use crate::base::Result;
use crate::read::messages;
use crate::read::records::Line;
use crate::read::values::spelling::is_value;

/// A rule, a fence, a tibble's row of types, or pandas' closing `[3 rows x 2 columns]`.
pub(super) fn is_decoration(line: &str) -> bool {
    let line = line.trim();
    let is_rule =
        (line.contains("---") || line.contains("===")) && line.chars().all(|c| "-=+ ".contains(c));
    let is_type = |word: &str| word.starts_with('<') && word.ends_with('>') && word != "<NA>";
    is_rule
        || line.starts_with("```")
        || line.split_whitespace().all(is_type)
        || (line.starts_with('[') && line.contains(" rows x ") && line.ends_with(" columns]"))
}

/// Takes the `#` off a header that NumPy wrote, and drops the name that pandas gives an index.
pub(super) fn tidy(lines: &mut Vec<Line>, has_header: bool) {
    let count = |line: &str| words::split(line).len();
    let comments = leading_comments(lines);
    let through_first_row = lines.len().min(comments + 1);
    if !has_header {
        lines.drain(..comments);
    } else if let [.., (_, comment), (_, first)] = &mut lines[..through_first_row]
        && let Some(names) = comment.strip_prefix('#')
        && count(names) == count(first)
        && words::split(first).iter().any(|word| is_value(word))
    {
        *comment = names;
    } else if let [(_, names), (_, index), (_, first), ..] = lines[..]
        && names.starts_with(' ')
        && count(index) == 1
        && !is_value(index.trim())
        && count(first) > 2
    {
        lines.remove(1);
    }
}

/// Refuses a table that was shortened or wrapped to fit a screen.
pub(super) fn check_complete(lines: &[Line], file: &str) -> Result<()> {
    let is_dots = |word: &str| matches!(word, "..." | ".." | "…");
    let is_truncated = |&(at, (_, line)): &(usize, &Line)| match at {
        0 => line.trim_end().ends_with(" \\") || line.split_whitespace().any(is_dots),
        _ => {
            (line.contains("...") && line.split_whitespace().all(is_dots))
                || (line.starts_with('#') && line.contains(" more "))
                || line.starts_with(" [ reached ")
        }
    };
    match lines.iter().enumerate().find(is_truncated) {
        Some((_, &(line, _))) => Err(messages::printed_in_part(file, line)),
        None => Ok(()),
    }
}

pub(super) fn leading_comments(lines: &[Line]) -> usize {
    let is_comment = |(_, line): &&Line| line.starts_with('#');
    lines.iter().take_while(is_comment).count()
}
