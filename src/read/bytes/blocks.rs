//! A large text file, decompressed and decoded a block at a time.
//!
//! Nothing here words an error. `None` means that the file must be read whole, which does.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Take};

use bzip2::bufread::MultiBzDecoder;
use encoding_rs::{Decoder, DecoderResult, Encoding};
use flate2::bufread::MultiGzDecoder;

use super::encoding::{END_OF_FILE, decode};
use super::unpack::{self, Contents, GZIP, is_bzip2};
use crate::base::Notice;
use crate::read::limits;

pub(crate) struct TextBlocks {
    source: Take<Box<dyn Read>>,
    decoder: Decoder,
    pub(crate) block_bytes: usize,
    /// What has been decoded, and not yet drained by the caller.
    pub(crate) text: String,
    /// Whether `text` reaches the end of the file.
    pub(crate) is_last: bool,
    pub(crate) compression: Option<&'static str>,
}

impl TextBlocks {
    /// The first two blocks decide the encoding, unless `label` names it.
    pub(crate) fn open(
        file: File,
        label: Option<&str>,
        block_bytes: usize,
        notices: &mut Vec<Notice>,
    ) -> Option<Self> {
        let limit = limits::streamed(file.metadata().ok()?.len());
        let mut file = BufReader::new(file);
        let (mut source, compression): (Box<dyn Read>, _) = match file.fill_buf().ok()? {
            magic if magic.starts_with(GZIP) => (Box::new(MultiGzDecoder::new(file)), Some("gzip")),
            magic if is_bzip2(magic) => (Box::new(MultiBzDecoder::new(file)), Some("bzip2")),
            _ => (Box::new(file), None),
        };
        let opening =
            read(&mut source, 2 * block_bytes).filter(|it| it.len() == 2 * block_bytes)?;
        // A digit or a sign at an even place starts a character, in UTF-8 and in UTF-16.
        let end = 2 * opening.chunks(2).rposition(|pair| pair[0] < b'@')?;
        let (Contents::Text(probe), None) = unpack::contents(opening[..end].to_vec(), "").ok()?
        else {
            return None;
        };
        let (_, encoding) = decode(probe, label, "", notices).ok()?;
        let source: Box<dyn Read> = Box::new(Cursor::new(opening).chain(source));
        let mut blocks = Self {
            source: source.take(limit),
            decoder: Encoding::for_label(encoding.as_bytes())?.new_decoder_with_bom_removal(),
            block_bytes,
            text: String::new(),
            is_last: false,
            compression,
        };
        blocks.fill().map(|()| blocks)
    }

    pub(crate) fn encoding(&self) -> &'static str {
        self.decoder.encoding().name()
    }

    /// Reads on, until `text` holds two blocks or the file ends.
    pub(crate) fn fill(&mut self) -> Option<()> {
        while !self.is_last && self.text.len() < 2 * self.block_bytes {
            let wanted = 2 * self.block_bytes - self.text.len();
            let bytes = read(&mut self.source, wanted).filter(|_| self.source.limit() > 0)?;
            self.is_last = bytes.len() < wanted;
            let room = self
                .decoder
                .max_utf8_buffer_length_without_replacement(bytes.len())?;
            self.text.reserve(room);
            let (outcome, _) = (self.decoder).decode_to_string_without_replacement(
                &bytes,
                &mut self.text,
                self.is_last,
            );
            if outcome != DecoderResult::InputEmpty {
                return None;
            }
        }
        if self.is_last {
            self.text
                .truncate(self.text.trim_end_matches(END_OF_FILE).len());
        }
        Some(())
    }
}

fn read(source: &mut dyn Read, most: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(most as u64).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}
