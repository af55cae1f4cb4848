//! The format that a file's name promises. Nothing is saved under the name of another format.

use std::path::Path;

use super::destination::Destination;
use super::{Result, messages};

/// Any other extension, such as `.txt` or `.model`, promises no format.
const FORMATS: &str = "7z accdb arff arrow avro bmp bz2 csv db dbf doc docx dta duckdb eps feather \
    gif gz h5 hdf5 htm html ipc ipynb joblib jpeg jpg json jsonl libsvm lz4 mat md mdb ndjson npy npz \
    numbers ods odt onnx orc parquet pdf pickle pkl pmml png pptx pq py rar rda rdata rds rs \
    sas7bdat sav sqlite svg svgz tab tar tex tgz tif tiff toml tsv webp xls xlsb xlsm xlsx xml xpt xz \
    yaml yml zip zst";

/// What a file will hold.
#[doc(hidden)]
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Output {
    Model,
    Report,
    Table,
    Chart,
}

impl Output {
    pub(crate) fn check_name(self, path: &Path) -> Result<()> {
        let is_stream = || Destination::of(path).is_ok_and(|to| to.is_stream());
        match (self, promised(path).as_deref()) {
            (Self::Table, _) => TableFormat::of(path).map(drop),
            // Users of scikit-learn call any model file so.
            (Self::Model, None | Some("json" | "joblib" | "pickle" | "pkl")) => Ok(()),
            (Self::Model, _) => Err(messages::not_a_model_name(path)),
            (Self::Chart, None | Some("svg")) => Ok(()),
            (Self::Chart, _) => Err(messages::not_a_chart_name(path)),
            (Self::Report, Some("html" | "htm")) => Ok(()),
            (Self::Report, None) if is_stream() => Ok(()),
            (Self::Report, _) => Err(messages::not_a_report_name(path)),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TableFormat {
    Delimited { separator: u8, gzip: bool },
    Workbook,
    Parquet,
}

impl TableFormat {
    pub(crate) const CSV: Self = Self::Delimited {
        separator: b',',
        gzip: false,
    };

    /// CSV, if the name promises no format.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let gzip = promised(path).is_some_and(|extension| extension == "gz");
        let inner = match gzip {
            true => promised(&path.with_extension("")),
            false => promised(path),
        };
        let delimited = |separator| Ok(Self::Delimited { separator, gzip });
        match inner.as_deref() {
            None | Some("csv") => delimited(b','),
            Some("tsv" | "tab") => delimited(b'\t'),
            Some("xlsx") if !gzip => Ok(Self::Workbook),
            Some("parquet" | "pq") if !gzip => Ok(Self::Parquet),
            Some(_) => Err(messages::not_a_table_name(path)),
        }
    }

    /// Whether the format stores each value's type.
    pub(crate) fn is_typed(self) -> bool {
        !matches!(self, Self::Delimited { .. })
    }
}

/// The extension in lower case, if it is that of a known format.
pub(crate) fn promised(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let (_, extension) = name.trim_end().rsplit_once('.')?;
    let is_known = FORMATS.split(' ').any(|known| known == extension);
    is_known.then(|| extension.to_owned())
}
