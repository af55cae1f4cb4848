//! Measures and wraps text without a font. Widths follow DejaVu Sans, the widest usual fallback.

use plotters::style::RGBColor;
use unicode_width::UnicodeWidthChar;

use super::colour::{FOREGROUND, MUTED};
use crate::base::Text;
use crate::draw::escape::one_line;

#[derive(Clone, Copy)]
pub(super) struct Font {
    pub(super) size: f64,
    pub(super) bold: bool,
    pub(super) colour: RGBColor,
    /// Reads from bottom to top.
    pub(super) vertical: bool,
}

pub(super) const TITLE: Font = Font::sized(16.0).bold();
pub(super) const LABEL: Font = Font::sized(13.0);
pub(super) const BODY: Font = Font::sized(12.0);
pub(super) const TICK: Font = BODY.coloured(MUTED);
pub(super) const NOTE: Font = Font::sized(11.0).coloured(MUTED);

impl Font {
    pub(super) const fn sized(size: f64) -> Self {
        Self {
            size,
            bold: false,
            colour: FOREGROUND,
            vertical: false,
        }
    }

    pub(super) const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub(super) const fn vertical(self) -> Self {
        let vertical = true;
        Self { vertical, ..self }
    }

    pub(super) const fn coloured(self, colour: RGBColor) -> Self {
        Self { colour, ..self }
    }

    /// The height of `lines` lines.
    pub(super) fn height(self, lines: usize) -> f64 {
        1.25 * self.size * lines as f64
    }

    pub(super) fn width(self, text: &str) -> f64 {
        text.chars().map(|c| self.advance(c)).sum()
    }

    pub(super) fn widest<'a>(self, lines: impl IntoIterator<Item = &'a String>) -> f64 {
        (lines.into_iter().map(|line| self.width(line))).fold(0.0, f64::max)
    }

    fn advance(self, c: char) -> f64 {
        let ems = match c {
            'i' | 'í' | 'j' | 'l' | 'I' | ' ' | '\u{A0}' | '.' | ',' | ':' | ';' | '\'' | '/' => {
                0.33
            }
            'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '-' | '!' => 0.41,
            'c' | 's' | 'z' | '_' => 0.55,
            'a'..='z' | '0'..='9' | 'á' | 'é' | 'ó' | 'ú' | 'ñ' if !matches!(c, 'm' | 'w') => {
                0.64
            }
            'A'..='Z' if !matches!(c, 'M' | 'W') => 0.77,
            'w' | '<' | '=' | '>' | '+' | '≤' | '≥' | '×' => 0.84,
            _ => [0.0, 1.0, 1.25][c.width().unwrap_or(1).min(2)],
        };
        ems * self.size * if self.bold { 1.14 } else { 1.0 }
    }

    /// `text` on at most `most` lines of `width`, ending in an ellipsis if it is cut.
    pub(super) fn wrap(self, text: &str, width: f64, most: usize) -> Vec<String> {
        let text = one_line(text);
        let mut rest = text.trim();
        let mut lines = Vec::new();
        while !rest.is_empty() {
            if lines.len() + 1 >= most {
                lines.push(self.shorten(rest, width));
                break;
            }
            let fits = self.fitting(rest, width);
            let end = if fits == rest.len() || rest[fits..].starts_with(' ') {
                fits
            } else {
                let line = &rest[..fits];
                let space = line.rfind(' ');
                (space.or_else(|| line.rfind(['_', '.', '=', '-', '/']).map(|at| at + 1)))
                    .unwrap_or(fits)
            };
            lines.push(rest[..end].trim_end().into());
            rest = rest[end..].trim_start();
        }
        lines
    }

    /// `text` on one line of `width`. The middle goes, since names often differ only at the end.
    pub(super) fn shorten(self, text: &str, width: f64) -> String {
        let text = one_line(text);
        if self.fitting(&text, width) == text.len() {
            return text;
        }
        let room = width - self.advance('…');
        let head = &text[..self.fitting(&text, 0.65 * room)];
        let mut left = room - self.width(head);
        let tail = text.char_indices().rev().take(200).take_while(|&(_, c)| {
            left -= self.advance(c);
            left >= 0.0
        });
        let tail = tail.last().map_or("", |(start, _)| &text[start..]);
        format!("{head}…{tail}")
    }

    /// The length in bytes of the longest start of `text` that fits: one letter at least.
    fn fitting(self, text: &str, width: f64) -> usize {
        let mut used = 0.0;
        let overflow = text.char_indices().find(|&(at, c)| {
            used += self.advance(c);
            at > 0 && used > width + 1e-6
        });
        overflow.map_or(text.len(), |(at, _)| at)
    }

    /// Each language of `text` on at most `most` lines of its own.
    pub(super) fn stack(self, text: &Text, width: f64, most: usize) -> Vec<String> {
        (text.lines().into_iter())
            .flat_map(|version| self.wrap(version, width, most))
            .collect()
    }

    /// Both languages on one line if they fit, else [`stack`](Self::stack)ed.
    pub(super) fn fit(self, text: &Text, width: f64, most: usize) -> Vec<String> {
        let joined = one_line(&text.to_string());
        if self.width(&joined) <= width {
            self.wrap(&joined, width, 1)
        } else {
            self.stack(text, width, most)
        }
    }
}
