//! For the command: from a file of any length to its answers, a batch of rows at a time.

use std::io::{BufRead, BufReader};
use std::path::Path;

use super::gathered::Gathered;
use super::predictions::Predictions;
use super::predictor::Predictor;
use crate::base::messages::cannot_write_temporary;
use crate::base::{Notice, Result, TableFormat};
use crate::draw::{DelimitedText, Provenance, table_bytes};
use crate::model::trained::Model;
use crate::read::{Halt, Reader, Table};

/// Text is handed out in pieces of about this size.
const PIECE_BYTES: usize = 1 << 20;
const MAX_PARTS: usize = 16;

/// What to predict, and how.
#[doc(hidden)]
pub struct FileJob<'a> {
    pub reader: &'a Reader,
    pub file: &'a Path,
    /// Its name decides the format. With none, the answers are CSV.
    pub out: Option<&'a Path>,
    /// About this much of the file makes one batch.
    pub batch_bytes: usize,
    /// Is called once, with a table that tells how the whole file was read.
    pub when_read: &'a dyn Fn(&Table),
    /// Adds to each batch's answers, or sorts them.
    pub extend: &'a dyn Fn(Predictions) -> Result<Predictions>,
}

/// The answers for a file. Nothing is written or printed until its last row has been read.
#[doc(hidden)]
pub struct FilePredictions {
    pub notices: Vec<Notice>,
    pub rows: usize,
    format: TableFormat,
    provenance: Provenance,
    /// Delimited answers in the order of the file go straight to `text`.
    text: DelimitedText,
    gathered: Option<Gathered>,
}

impl Model {
    #[doc(hidden)]
    pub fn predict_file(&self, job: &FileJob) -> Result<FilePredictions> {
        match self.predict_batches(job) {
            Ok(answers) => Ok(answers),
            Err(Halt::Failed(error)) => Err(error),
            Err(Halt::NeedsWholeFile) => {
                let table = job.reader.load_for(self, job.file)?;
                (job.when_read)(&table);
                let (mut answers, mut predictor) =
                    (FilePredictions::new(job)?, Predictor::new(self)?);
                answers.add(&(job.extend)(predictor.predict(&table)?)?)?;
                answers.notices = predictor.notices(&table)?;
                Ok(answers)
            }
        }
    }

    fn predict_batches(&self, job: &FileJob) -> Result<FilePredictions, Halt> {
        let (mut answers, mut predictor) = (FilePredictions::new(job)?, Predictor::new(self)?);
        let mut each = |batch: &Table| {
            let predicted = predictor.predict(batch).and_then(job.extend);
            // How it was read often explains the error.
            answers.add(&predicted.inspect_err(|_| (job.when_read)(batch))?)
        };
        // With many classes and few columns, the answers take more memory than the rows do.
        let used = self.0.encoder.column_names();
        let parts = (1 + 4 * self.outputs() / used.len().max(1)).min(MAX_PARTS);
        let source = (job.reader, job.file, job.batch_bytes / parts);
        let last = (self.0.schema).read_in_batches(source, &self.0.target, &used, &mut each)?;
        (job.when_read)(&last);
        answers.notices = predictor.notices(&last)?;
        Ok(answers)
    }
}

impl FilePredictions {
    fn new(job: &FileJob) -> Result<Self> {
        let format = job.out.map_or(Ok(TableFormat::CSV), TableFormat::of)?;
        let separator = match format {
            TableFormat::Delimited { separator, .. } => separator,
            _ => b',',
        };
        Ok(Self {
            notices: Vec::new(),
            rows: 0,
            format,
            provenance: Provenance::default(),
            text: DelimitedText::new(separator, 8 * job.batch_bytes),
            gathered: None,
        })
    }

    fn add(&mut self, batch: &Predictions) -> Result<()> {
        self.provenance.clone_from(&batch.provenance);
        self.rows = (self.rows + batch.labels.len()).min(batch.riskiest.unwrap_or(usize::MAX));
        match self.format.is_typed() || batch.riskiest.is_some() {
            true => (self.gathered.get_or_insert_default()).add(batch, self.format.is_typed()),
            false => self.text.append(batch.frame()?.columns()),
        }
    }

    pub fn save(mut self, path: &Path) -> Result<()> {
        let TableFormat::Delimited { gzip, .. } = self.format else {
            let columns = self.gathered.unwrap_or_default().finish()?;
            return self
                .provenance
                .save(path, &table_bytes(&columns, self.format, path)?);
        };
        self.write_gathered()?;
        self.provenance
            .save_from(path, &mut self.text.as_file(gzip)?)
    }

    /// Gives `each` piece of the text. A piece ends with a line.
    pub fn for_each_piece<E: From<crate::base::Error>>(
        mut self,
        mut each: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        self.write_gathered()?;
        let (mut text, mut piece) = (BufReader::new(self.text.plain()?), String::new());
        while text.read_line(&mut piece).map_err(cannot_write_temporary)? > 0 {
            if piece.len() >= PIECE_BYTES || text.fill_buf().is_ok_and(<[u8]>::is_empty) {
                each(&piece)?;
                piece.clear();
            }
        }
        Ok(())
    }

    fn write_gathered(&mut self) -> Result<()> {
        (self.gathered.take()).map_or(Ok(()), |all| self.text.append(&all.finish()?))
    }
}
