//! Finds the training file's columns in a file that has no header, or that needs its options.

use std::path::Path;

use polars::prelude::{Column, DataFrame};
use serde::{Deserialize, Serialize};

use super::Readings;
use crate::base::Result;
use crate::read::number::Mark;
use crate::read::origin::{Format, Origin, sha256};
use crate::read::written::{Form, Written};
use crate::read::{Reader, Table, lenient, messages, names, periods, reader, spelling, units};

/// The options that the training file was given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Layout {
    separator: Option<char>,
    encoding: Option<String>,
    sheet: Option<String>,
    header_line: Option<usize>,
    /// How many columns it had, if they had no names.
    unnamed_columns: Option<usize>,
}

impl Layout {
    pub(super) fn asked(reader: &Reader) -> Self {
        Self {
            separator: reader.separator,
            encoding: reader.encoding.clone(),
            sheet: reader.sheet.clone(),
            header_line: reader.header_line,
            unnamed_columns: None,
        }
    }

    pub(super) fn of(table: &Table) -> Self {
        let origin = table.origin();
        Self {
            unnamed_columns: has_no_header(origin).then_some(origin.width),
            ..Self::asked(&origin.asked)
        }
    }

    /// `reader`, with these options where it has none.
    fn beneath(&self, reader: &Reader) -> Reader {
        let header_line = self.header_line.or(self.unnamed_columns.map(|_| 0));
        Reader {
            separator: reader.separator.or(self.separator),
            encoding: reader.encoding.clone().or(self.encoding.clone()),
            sheet: reader.sheet.clone().or(self.sheet.clone()),
            header_line: reader.header_line.or(header_line),
            ..reader.clone()
        }
    }
}

fn has_no_header(origin: &Origin) -> bool {
    origin.width > 0 && origin.written.values().all(|one| one.heading.is_empty())
}

impl Reader {
    /// Reads a file as `training` was read, which settles what the file alone leaves open.
    ///
    /// [`Prep::test_table`](crate::Prep::test_table) does so with any table. This also falls back
    /// on the separator, encoding, sheet and header line that `training` was given.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let (earlier, later) = (folder.path().join("a.csv"), folder.path().join("b.csv"));
    /// std::fs::write(&earlier, "age,amount\n31,1.659.872\n")?;
    /// std::fs::write(&later, "age,amount\n58,570.577\n")?;
    /// let table = Reader::new().load_like(&load(&earlier)?, &later)?;
    /// assert_eq!(table.numbers("amount")?, [570_577.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load_like(&self, training: &Table, path: impl AsRef<Path>) -> Result<Table> {
        Readings::of(training).load(self, path.as_ref(), "", &[])
    }
}

impl Readings {
    /// Loads a file and [applies](Self::apply) the readings. The training file's options are
    /// tried when the file cannot be read without them, or its encoding had to be guessed.
    pub(crate) fn load(
        &self,
        own: &Reader,
        path: &Path,
        target: &str,
        used: &[String],
    ) -> Result<Table> {
        if self.layout == Layout::default() {
            return self.apply(&own.load(path)?, target, used);
        }
        let name = reader::file_name(path);
        let bytes = reader::read_file(path, &name)?;
        let attempt = |reader: &Reader| {
            reader.check()?;
            let table = reader.read(sha256(&bytes), bytes.clone(), Origin::named(&name))?;
            self.apply(&table, target, used)
        };
        let is_whole = |table: &Table| {
            !self.paired(table).is_empty() && used.iter().all(|name| table.find(name).is_some())
        };
        let is_guessed = |table: &Table| matches!(table.origin().format, Format::Delimited { encoding, .. } if !encoding.starts_with("UTF"));
        match attempt(own) {
            Ok(table)
                if is_whole(&table) && !(self.layout.encoding.is_some() && is_guessed(&table)) =>
            {
                Ok(table)
            }
            first => (attempt(&self.layout.beneath(own)).ok().filter(is_whole)).map_or(first, Ok),
        }
    }

    /// Names the columns by their places, if the training file had no header. A file with one
    /// column less lacks the target.
    pub(super) fn by_position(&self, table: &Table, target: &str) -> Result<Table> {
        let mut origin = table.origin().clone();
        let (headless, named) = (has_no_header(&origin), !self.paired(table).is_empty());
        let Some(width) = (self.layout.unnamed_columns).filter(|_| headless || !named) else {
            return Ok(table.clone());
        };
        let absent = (0..=origin.width)
            .find(|&place| origin.width + 1 == width && names::or_numbered("", place) == target);
        let place_of = |own: usize| own + usize::from(absent.is_some_and(|absent| own >= absent));
        let header_line = match &mut origin.format {
            Format::Delimited { header_line, .. } | Format::Excel { header_line, .. } => {
                header_line
            }
            _ => return Ok(table.clone()),
        };
        let mut columns: Vec<Option<(&Column, Written)>> = vec![None; origin.width];
        for column in table.frame().columns() {
            let written = table.written(column);
            if let Some(slot) = columns.get_mut(written.place) {
                *slot = Some((column, written));
            }
        }
        let is_a_row = !headless
            && origin.asked.header_line.is_none()
            && (columns.iter().flatten())
                .all(|(_, one)| self.admits(place_of(one.place), &one.heading));
        if !headless
            && ((origin.width != width && absent.is_none()) || (is_a_row && *header_line > 1))
        {
            return Ok(table.clone());
        }
        if is_a_row {
            *header_line = 0;
        }
        if let Some(doubt) = origin.header_doubt.take() {
            origin
                .notices
                .retain(|notice| *notice != messages::read_without_header(&doubt));
        }
        if !headless || absent.is_some_and(|absent| absent < origin.width) {
            let absent = absent.map(|_| target);
            origin
                .notices
                .push(messages::found_by_position(is_a_row, absent));
        }
        let mut placed = Vec::new();
        origin.written.clear();
        for (own, found) in columns.into_iter().enumerate() {
            let (column, written) = match found {
                Some((column, written)) if is_a_row => {
                    origin
                        .notices
                        .retain(|notice| !written.notices.contains(notice));
                    under_its_heading(column, &written)?
                }
                Some((column, written)) => (column.clone(), written),
                // It was skipped for having no name and no values. At an edge it may be an index.
                None if (headless || (1..origin.width - 1).contains(&own))
                    && origin.places.binary_search(&own).is_err() =>
                {
                    let gaps = vec![None::<&str>; table.rows() + usize::from(is_a_row)];
                    let column = Column::new("".into(), gaps);
                    (column, Written::new(Form::Verbatim, None))
                }
                None => continue,
            };
            let (place, heading) = (place_of(own), String::new());
            let name = names::or_numbered("", place);
            placed.push(column.with_name(name.as_str().into()));
            origin.written.insert(
                name,
                Written {
                    place,
                    heading,
                    ..written
                },
            );
        }
        origin.width += usize::from(absent.is_some());
        origin.places = (0..origin.width).collect();
        Ok(Table::from_parts(
            DataFrame::new_infer_height(placed)?,
            origin,
        ))
    }

    /// Whether `cell` could be a value of the training column at `place`.
    fn admits(&self, place: usize, cell: &str) -> bool {
        let name = names::or_numbered("", place);
        let Some(reading) = self.columns.iter().find(|one| one.column == name) else {
            return true;
        };
        let is_gap = cell.is_empty()
            || spelling::is_missing_among_values(cell)
            || lenient::is_bound(cell)
            || reading.missing.iter().any(|code| code.trim() == cell);
        is_gap
            || match reading.form {
                Form::Numbers { .. } => Mark::BOTH.iter().any(|&m| units::parse(cell, m).is_some()),
                Form::Dates { .. } => [true, false]
                    .iter()
                    .any(|&o| periods::parse(cell, o, false).is_some()),
                Form::Booleans => spelling::boolean(cell).is_some(),
                Form::Text { .. } | Form::Verbatim => true,
            }
    }
}

/// The column as text, with the cell that was taken for its name as its first row.
fn under_its_heading(column: &Column, written: &Written) -> Result<(Column, Written)> {
    let mut cells = written.cells(column)?;
    cells.insert(
        0,
        Some(written.heading.clone()).filter(|cell| !cell.is_empty()),
    );
    let written = Written {
        missing: written.missing.clone(),
        ..Written::new(Form::Verbatim, None)
    };
    Ok((Column::new("".into(), cells), written))
}
