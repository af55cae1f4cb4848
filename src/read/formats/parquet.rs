//! Reads Parquet a column at a time, because polars as built here panics on some types.

use std::io::Cursor;

use polars::prelude::*;
use polars_arrow::array::PrimitiveArray;
use polars_arrow::types::{NativeType, i256};
use polars_io::prelude::{FileMetadata, ParquetReader, SerReader};
use polars_parquet::read::{
    BasicDecompressor, PageReader, ParquetType, PhysicalType as ParquetPhysicalType,
    column_iter_to_arrays,
};

use crate::base::{Result, parallel};
use crate::read::bytes::unpack;
use crate::read::frame::{Format, Origin, convert};
use crate::read::options::Reader;
use crate::read::{limits, messages};

pub(super) fn read(bytes: &[u8], reader: &Reader, origin: &mut Origin) -> Result<DataFrame> {
    let file = origin.name.as_str();
    let damaged = |cause: PolarsError| messages::damaged(file, cause);
    let (schema, metadata) = unpack::guarded(file, || {
        let mut parquet = ParquetReader::new(Cursor::new(bytes));
        let metadata = parquet.get_metadata().map_err(damaged)?.clone();
        Ok((parquet.schema().map_err(damaged)?, metadata))
    })?;
    let groups = metadata.row_groups.iter();
    let sizes = groups.clone().map(|group| group.num_rows());
    let rows = sizes.fold(0, usize::saturating_add);
    limits::check_shape(file, rows, schema.len())?;
    let unpacked = (groups.flat_map(|group| group.parquet_columns()))
        .map(|chunk| chunk.uncompressed_size().unsigned_abs())
        .fold(0, u64::saturating_add);
    limits::check_unpacked(file, unpacked, limits::BYTES)?;
    if rows == 0 {
        return Err(messages::no_rows(file));
    }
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
    let columns = parallel::try_map(&fields, |field| {
        unpack::guarded(file, || column(bytes, &metadata, field).map_err(damaged))
    })?;
    let frame = DataFrame::new(rows, columns).map_err(damaged)?;
    origin.format = Format::Parquet;
    convert::frame(&frame, reader, origin)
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

fn column(bytes: &[u8], metadata: &FileMetadata, field: &ArrowField) -> PolarsResult<Column> {
    let mut parts = Vec::new();
    for group in (metadata.row_groups.iter()).filter(|group| group.num_rows() > 0) {
        let (mut chunks, mut types) = (Vec::new(), Vec::new());
        let found = group.columns_under_root_iter(&field.name);
        for chunk in found.into_iter().flatten() {
            let range = chunk.byte_range();
            let pages = (bytes.get(range.start as usize..range.end as usize))
                .ok_or_else(|| polars_err!(ComputeError: "a column lies outside the file"))?;
            let pages = Cursor::new(pages.to_vec().into());
            let pages = PageReader::new(pages, chunk, Vec::new(), usize::MAX);
            chunks.push(BasicDecompressor::new(pages, Vec::new()));
            types.push(&chunk.descriptor().descriptor.primitive_type);
        }
        parts.extend(column_iter_to_arrays(chunks, types, field.clone(), None)?.0);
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
