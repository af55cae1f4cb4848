//! Reads a large delimited or Parquet file a batch of rows at a time, in bounded memory.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use polars::prelude::DataFrame;

use super::delimited::{Skipped, dialect_of, plain_marks, read_rows};
use super::parquet::Parquet;
use super::{arff, json, libsvm, whitespace};
use crate::base::Error;
use crate::draw::Provenance;
use crate::read::bytes::{TextBlocks, file_name, line_count, unpack};
use crate::read::frame::{Origin, Table, assemble};
use crate::read::layout::Dialect;
use crate::read::options::Reader;
use crate::read::values::DecimalMark;
use crate::read::{limits, messages};

/// Parquet can store a cell in one bit. It counts as this many bytes at least, as it would in text.
const MIN_CELL_BYTES: usize = 4;

/// Why the batches stopped before the end of the file.
pub(crate) enum Halt {
    /// The file is small, or has another format, or only all its rows can show how to read it.
    NeedsWholeFile,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) struct Batches {
    /// What all the batches share.
    origin: Origin,
    source: Source,
}

enum Source {
    Text(Box<Text>),
    Parquet {
        footer: Parquet,
        file: File,
        batch_rows: usize,
    },
}

struct Text {
    blocks: TextBlocks,
    /// Its body is empty, and stands on the line where the undrained text starts.
    dialect: Dialect<'static>,
    marks: Vec<Option<DecimalMark>>,
    skipped: Skipped,
}

impl Batches {
    pub(crate) fn open(path: &Path, reader: &Reader, batch_bytes: usize) -> Result<Self, Halt> {
        reader.check()?;
        // A pipe could not be read a second time, so it is not even opened.
        let file = path.is_file().then(|| File::open(path).ok()).flatten();
        let mut file = file.ok_or(Halt::NeedsWholeFile)?;
        let mut origin = Origin::named(&file_name(path));
        origin.options.clone_from(reader);
        origin.provenance = Provenance::of(&origin.name, "", false).read_from(path);
        let magic = bytes_at(&mut file, 0..5).ok_or(Halt::NeedsWholeFile)?;
        file.rewind().map_err(|_| Halt::NeedsWholeFile)?;
        let source = match unpack::is_parquet(&magic) {
            true => open_parquet(file, batch_bytes, &mut origin),
            false => Text::open(file, reader, batch_bytes, &mut origin)
                .map(Box::new)
                .map(Source::Text),
        };
        let source = source.ok_or(Halt::NeedsWholeFile)?;
        Ok(Self { origin, source })
    }

    /// Its notices about the file cover all the lines so far. Those about a column cover its own rows.
    pub(crate) fn next(&mut self) -> Result<Option<Table>, Halt> {
        let (mut origin, reader) = (self.origin.clone(), &self.origin.options);
        let frame = match &mut self.source {
            Source::Text(text) => text.next(reader, &mut origin)?,
            Source::Parquet {
                footer,
                file,
                batch_rows,
            } => {
                let rows = origin.rows_before..footer.rows().min(origin.rows_before + *batch_rows);
                let file = Mutex::new(file);
                let fetch = |range| bytes_at(*file.lock().ok()?, range);
                let read = || footer.read(rows.clone(), &fetch, reader, &mut origin);
                (!rows.is_empty()).then(read).transpose()?
            }
        };
        self.origin.rows_before += frame.as_ref().map_or(0, DataFrame::height);
        Ok(frame.map(|frame| Table::from_parts(frame, origin)))
    }
}

fn bytes_at(file: &mut File, range: Range<u64>) -> Option<Vec<u8>> {
    let (mut bytes, length) = (Vec::new(), range.end.checked_sub(range.start)?);
    file.seek(SeekFrom::Start(range.start)).ok()?;
    let found = file.take(length).read_to_end(&mut bytes).ok()?;
    (found as u64 == length).then_some(bytes)
}

fn open_parquet(file: File, batch_bytes: usize, origin: &mut Origin) -> Option<Source> {
    let footer = Parquet::open(file.try_clone().ok()?, origin).ok()?;
    let row_bytes = footer.unpacked_bytes().checked_div(footer.rows() as u64)?;
    let row_bytes = (row_bytes as usize).max(MIN_CELL_BYTES * footer.width);
    let batch_rows = batch_bytes
        .checked_div(row_bytes)
        .filter(|&rows| rows > 0)?;
    let is_within_limits = footer.unpacked_bytes() <= limits::streamed(file.metadata().ok()?.len());
    (is_within_limits && footer.rows() > 2 * batch_rows).then(|| Source::Parquet {
        footer,
        file,
        batch_rows,
    })
}

impl Text {
    fn open(file: File, reader: &Reader, batch_bytes: usize, origin: &mut Origin) -> Option<Self> {
        let label = reader.encoding.as_deref();
        let mut blocks = TextBlocks::open(file, label, batch_bytes, &mut origin.notices)?;
        let text = &blocks.text[..blocks.text.rfind(['\n', '\r'])?];
        let is_delimited = json::found_in(text).is_none()
            && !arff::is_arff(text)
            && !libsvm::is_libsvm(text)
            && whitespace::with_tabs(text, reader, origin).ok()?.is_none();
        let dialect = is_delimited
            .then(|| dialect_of(text, blocks.encoding(), reader, origin))?
            .ok()?;
        let (start, line) = (dialect.body.at, dialect.body.line);
        let dialect = dialect.continued("", line);
        origin.compression = blocks.compression;
        blocks.text.drain(..start);
        Some(Self {
            blocks,
            marks: plain_marks(&dialect, reader),
            dialect,
            skipped: Skipped::default(),
        })
    }

    /// A batch has the rows that start in the first block. The second holds the end of its last row.
    fn next(&mut self, reader: &Reader, origin: &mut Origin) -> Result<Option<DataFrame>, Halt> {
        let blocks = &mut self.blocks;
        blocks.fill().ok_or(Halt::NeedsWholeFile)?;
        if blocks.text.is_empty() {
            return Ok(None);
        }
        let mut dialect = self.dialect.continued(&blocks.text, self.dialect.body.line);
        let mut length = blocks.block_bytes;
        if blocks.is_last {
            dialect.drop_total(&mut origin.notices);
            length = dialect.body.rest().len();
        }
        let rows = read_rows(&origin.name, &dialect, length, &self.marks).map_err(|error| {
            // A row that is longer than a block looks ragged, or seems to leave a quote open.
            let line = error.line().unwrap_or(0);
            let may_be_long = line + 1 >= dialect.body.line + line_count(blocks.text.as_bytes())
                || error.message() == messages::open_quote(&origin.name, line).message();
            if may_be_long && !blocks.is_last {
                Halt::NeedsWholeFile
            } else {
                Halt::Failed(error)
            }
        })?;
        // A row was cut short, or a whole batch is empty lines, above which there may be a total.
        let is_cut = !blocks.is_last && rows.end.rest().is_empty();
        if is_cut || rows.columns.iter().all(|cells| cells.is_empty()) {
            return Err(Halt::NeedsWholeFile);
        }
        self.skipped.add(rows.skipped, 0);
        self.skipped.report(origin);
        self.dialect.body.line = rows.end.line;
        let used = if blocks.is_last {
            blocks.text.len()
        } else {
            rows.end.at
        };
        let frame = assemble::from_cells(dialect.names, rows.columns, reader, origin)?;
        blocks.text.drain(..used);
        Ok(Some(frame))
    }
}
