//! Turns a file's bytes into text.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::file::line_count;
use crate::base::messages::bad_setting;
use crate::base::{Notice, Result};
use crate::read::messages;

/// How much of a file is searched for the zero bytes of UTF-16 and of binary formats.
const OPENING: usize = 4096;
/// Old programs end a file with Ctrl-Z.
pub(super) const END_OF_FILE: char = '\u{1a}';

/// The text, and the name of its encoding. A byte-order mark outranks `label`.
pub(crate) fn decode(
    mut bytes: Vec<u8>,
    label: Option<&str>,
    file: &str,
    notices: &mut Vec<Notice>,
) -> Result<(String, &'static str)> {
    let mut known = label.map(named).transpose()?;
    let mark = Encoding::for_bom(&bytes);
    let invalid = |line, encoding: &'static Encoding| {
        messages::bad_encoding(file, line, encoding.name(), mark.is_some())
    };
    let strictly =
        |bytes: &[u8], encoding| strictly(bytes, encoding).map_err(|line| invalid(line, encoding));
    if let Some((marked, length)) = mark {
        bytes.drain(..length);
        known = Some(marked);
    }
    let (mut text, encoding) = match known.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) if encoding != UTF_8 => (strictly(&bytes, encoding)?, encoding),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, UTF_8),
            Err(fault) => {
                let (bytes, at) = (fault.as_bytes(), fault.utf8_error().valid_up_to());
                let line = line_count(&bytes[..at]);
                if is_binary(bytes) {
                    return Err(messages::not_a_table(file));
                }
                if known.is_some() || is_mostly_utf8(bytes) {
                    return Err(invalid(line, UTF_8));
                }
                notices.push(messages::code_page(line, &word_at(bytes, at)));
                (strictly(bytes, WINDOWS_1252)?, WINDOWS_1252)
            }
        },
    };
    text.truncate(text.trim_end_matches(END_OF_FILE).len());
    if is_binary(text.as_bytes()) {
        return Err(messages::not_a_table(file));
    }
    Ok((text, encoding.name()))
}

pub(crate) fn named(label: &str) -> Result<&'static Encoding> {
    // Python's spellings, such as latin-1 and utf_8, are one character away from the standard ones.
    let spellings = [label.replace('_', "-"), label.replace(['-', '_'], "")];
    (spellings.iter())
        .find_map(|spelling| Encoding::for_label_no_replacement(spelling.as_bytes()))
        .ok_or_else(|| {
            let allowed = text!(
                "a name such as utf-8, utf-16, windows-1252 or macintosh",
                "un nombre como utf-8, utf-16, windows-1252 o macintosh"
            );
            bad_setting("encoding", allowed, label)
        })
}

/// Some exports pad their cells with zero bytes, but not their header, and with no other controls.
fn is_binary(bytes: &[u8]) -> bool {
    let opening = &bytes[..bytes.len().min(OPENING)];
    let first_line = opening.split(|byte| b"\r\n".contains(byte)).next();
    first_line.is_some_and(|line| line.contains(&0))
        || (opening.contains(&0) && opening.iter().any(|byte| (1..=8).contains(byte)))
}

/// In UTF-16 every digit and separator has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(OPENING)].chunks_exact(2);
    let mostly_zero = |side: usize| {
        let is_zero = |unit: &&[u8]| unit[side] == 0 && unit[1 - side] != 0;
        units.clone().filter(is_zero).count() * 2 > units.len()
    };
    (mostly_zero(1).then_some(UTF_16LE)).or_else(|| mostly_zero(0).then_some(UTF_16BE))
}

/// Text in a code page forms a valid UTF-8 accent only by rare accident.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut accents, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        accents += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    accents >= faults
}

/// The text, or the line of its first invalid byte.
fn strictly(bytes: &[u8], encoding: &'static Encoding) -> Result<String, u64> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut rest) = (String::new(), bytes);
    loop {
        text.reserve(rest.len() + 8);
        match decoder.decode_to_string_without_replacement(rest, &mut text, true) {
            (DecoderResult::InputEmpty, _) => return Ok(text),
            (DecoderResult::OutputFull, read) => rest = &rest[read..],
            (DecoderResult::Malformed(..), _) => return Err(line_count(text.as_bytes())),
        }
    }
}

/// The word around a byte as Windows-1252 spells it, for the user to judge.
fn word_at(bytes: &[u8], at: usize) -> String {
    let in_word = |byte: &&u8| !byte.is_ascii() || byte.is_ascii_alphanumeric();
    let before = bytes[..at].iter().rev().take(20);
    let start = at - before.take_while(in_word).count();
    let end = at + bytes[at..].iter().take(20).take_while(in_word).count();
    let (word, _) = WINDOWS_1252.decode_without_bom_handling(&bytes[start..end]);
    word.into_owned()
}
