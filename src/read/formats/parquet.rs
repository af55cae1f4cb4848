//! Reads Parquet a column at a time, because polars as built here panics on some types.

use std::io::Cursor;
use std::ops::Range;

use polars::prelude::*;
use polars_arrow::array::PrimitiveArray;
use polars_arrow::types::{NativeType, i256};
use polars_io::mmap::MmapBytesReader;
use polars_io::prelude::{FileMetadata, ParquetReader, SerReader};
use polars_parquet::read::{
    BasicDecompressor, Filter, PageReader, ParquetType, PhysicalType as ParquetPhysicalType,
    column_iter_to_arrays,
};

use crate::base::{Result, parallel};
use crate::read::bytes::unpack;
use crate::read::frame::{Format, Origin, convert};
use crate::read::options::Reader;
use crate::read::{limits, messages};

pub(super) fn read(bytes: &[u8], reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let parquet = Parquet::open(Cursor::new(bytes), origin)?;
    let (file, rows) = (&origin.name, parquet.rows());
    limits::check_shape(file, rows, parquet.width)?;
    limits::check_unpacked(file, parquet.unpacked_bytes(), limits::BYTES)?;
    if rows == 0 {
        return Err(messages::no_rows(file));
    }
    let fetch = |range: Range<u64>| {
        Some(
            bytes
                .get(range.start as usize..range.end as usize)?
                .to_vec(),
        )
    };
    parquet.read(0..rows, &fetch, reader, origin)
}

/// What a file's footer says.
pub(super) struct Parquet {
    metadata: Arc<FileMetadata>,
    /// The columns that can be read, and how many there are in all.
    fields: Vec<ArrowField>,
    pub(super) width: usize,
}

/// Gives these bytes of the file, if it has them.
type Fetch<'a> = &'a (dyn Fn(Range<u64>) -> Option<Vec<u8>> + Sync);

impl Parquet {
    pub(super) fn rows(&self) -> usize {
        let sizes = self
            .metadata
            .row_groups
            .iter()
            .map(|group| group.num_rows());
        sizes.fold(0, usize::saturating_add)
    }

    pub(super) fn unpacked_bytes(&self) -> u64 {
        (self
            .metadata
            .row_groups
            .iter()
            .flat_map(|group| group.parquet_columns()))
        .map(|chunk| chunk.uncompressed_size().unsigned_abs())
        .fold(0, u64::saturating_add)
    }

    pub(super) fn read(
        &self,
        rows: Range<usize>,
        fetch: Fetch,
        reader: &Reader,
        origin: &mut Origin,
    ) -> Result<DataFrame> {
        let file = origin.name.as_str();
        let damaged = |cause: PolarsError| messages::damaged(file, cause);
        let columns = parallel::try_map(&self.fields, |field| {
            unpack::guarded(file, || {
                column(fetch, &self.metadata, field, &rows).map_err(damaged)
            })
        })?;
        let frame = DataFrame::new(rows.len(), columns).map_err(damaged)?;
        convert::frame(&frame, reader, origin)
    }

    pub(super) fn open(source: impl MmapBytesReader, origin: &mut Origin) -> Result<Self> {
        let file = origin.name.as_str();
        let damaged = |cause: PolarsError| messages::damaged(file, cause);
        let (schema, metadata) = unpack::guarded(file, || {
            let mut parquet = ParquetReader::new(source);
            let metadata = parquet.get_metadata().map_err(damaged)?.clone();
            Ok((parquet.schema().map_err(damaged)?, metadata))
        })?;
        let stored: PlHashMap<&str, &ParquetType> = (metadata.schema().fields().iter())
            .map(|field| (field.name(), field))
            .collect();
        let (mut fields, mut left_out) = (Vec::new(), Vec::new());
        for field in schema.iter_values() {
            let name = field.name.clone();
            let stored = stored.get(name.as_str());
            match stored.and_then(|stored| readable_as(field.dtype(), stored)) {
                Some(dtype) => fields.push(ArrowField::new(name, dtype, field.is_nullable)),
                None => left_out.push(messages::type_left_out(&name)),
            }
        }
        origin.notices.extend(messages::joined(&left_out));
        origin.format = Format::Parquet;
        Ok(Self {
            metadata: Arc::clone(&metadata),
            fields,
            width: schema.len(),
        })
    }
}

/// The type to decode a column as, unless it is nested or otherwise of no use to a model.
fn readable_as(dtype: &ArrowDataType, stored: &ParquetType) -> Option<ArrowDataType> {
    use ArrowDataType::*;
    let ParquetType::PrimitiveType(primitive) = stored else {
        return None;
    };
    let physical = primitive.physical_type;
    Some(match dtype {
        Dictionary(_, values, _) => return readable_as(values, stored),
        Extension(extension) => return readable_as(&extension.inner, stored),
        UInt16 => UInt32,
        Decimal(digits, scale) | Decimal256(digits, scale) => match physical {
            ParquetPhysicalType::FixedLenByteArray(33..) => return None,
            ParquetPhysicalType::FixedLenByteArray(17..) => Decimal256(*digits, *scale),
            _ => Decimal(*digits, *scale),
        },
        // Spark's timestamps. Nanoseconds would reach only from 1677 to 2262.
        Timestamp(..) if physical == ParquetPhysicalType::Int96 => {
            Timestamp(ArrowTimeUnit::Microsecond, None)
        }
        // Parquet has no times in seconds, so it stores those in milliseconds.
        Time32(_) => Time32(ArrowTimeUnit::Millisecond),
        Time64(unit) => Duration(*unit),
        // The values are in UTC whatever the zone.
        Timestamp(unit, _) => Timestamp(*unit, None),
        Null | Boolean | Int8 | Int16 | Int32 | Int64 | UInt8 | UInt32 | UInt64 | Float16
        | Float32 | Float64 | Date32 | Date64 | Duration(_) | Utf8View | BinaryView => {
            dtype.clone()
        }
        _ => return None,
    })
}

fn column(
    fetch: Fetch,
    metadata: &FileMetadata,
    field: &ArrowField,
    rows: &Range<usize>,
) -> PolarsResult<Column> {
    let (mut parts, mut first) = (Vec::new(), 0);
    for group in &metadata.row_groups {
        let within = |row: usize| row.saturating_sub(first).min(group.num_rows());
        let wanted = within(rows.start)..within(rows.end);
        first += group.num_rows();
        if wanted.is_empty() {
            continue;
        }
        let (mut chunks, mut types) = (Vec::new(), Vec::new());
        let found = group.columns_under_root_iter(&field.name);
        for chunk in found.into_iter().flatten() {
            let pages = fetch(chunk.byte_range())
                .ok_or_else(|| polars_err!(ComputeError: "a column lies outside the file"))?;
            let pages = Cursor::new(pages.into());
            let pages = PageReader::new(pages, chunk, Vec::new(), usize::MAX);
            chunks.push(BasicDecompressor::new(pages, Vec::new()));
            types.push(&chunk.descriptor().descriptor.primitive_type);
        }
        let filter = (wanted.len() < group.num_rows()).then_some(Filter::Range(wanted));
        parts.extend(column_iter_to_arrays(chunks, types, field.clone(), filter)?.0);
    }
    let series = match field.dtype() {
        ArrowDataType::Decimal(_, scale) => {
            let unit = 10f64.powi(*scale as i32);
            floats(&parts, |units: i128| units as f64 / unit)
        }
        ArrowDataType::Decimal256(_, scale) => floats(&parts, |units: i256| {
            format!("{units}e-{scale}").parse().unwrap_or(f64::NAN)
        }),
        // polars overflows when it turns these into nanoseconds.
        ArrowDataType::Time32(_) => floats(&parts, |millis: i32| millis.into())
            .cast(&DataType::Int64)?
            .into_duration(TimeUnit::Milliseconds),
        ArrowDataType::Float16 => floats(&parts, |half: pf16| half.into()),
        _ => Series::try_from((field, parts))?,
    };
    Ok(series.with_name(field.name.clone()).into_column())
}

fn floats<T: NativeType>(parts: &[ArrayRef], float: impl Fn(T) -> f64) -> Series {
    let values: Float64Chunked = (parts.iter())
        .filter_map(|part| part.as_any().downcast_ref::<PrimitiveArray<T>>())
        .flat_map(|part| part.iter().map(|value| value.copied().map(&float)))
        .collect();
    values.into_series()
}
