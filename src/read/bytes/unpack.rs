//! Tells the formats apart by their first bytes, and opens gzip, bzip2 and zip.

use std::io::{self, Cursor, Read, Write};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;
use zip::ZipArchive;

use crate::base::interrupt::checkpoint;
use crate::base::{Result, contain};
use crate::read::{limits, messages};

const KEPT_UNMEASURED: usize = 32 << 20;
pub(super) const GZIP: &[u8] = b"\x1f\x8b";
const ZIP: &[u8] = b"PK\x03\x04";
/// Excel 97-2003, and any workbook with a password.
const OLD_OFFICE: &[u8] = b"\xd0\xcf\x11\xe0";
const OTHER_FORMATS: [&[u8]; 4] = [GZIP, ZIP, b"%PDF-", b"<?xml"];
const OTHER_COMPRESSIONS: [(&[u8], &str); 5] = [
    (b"\x28\xb5\x2f\xfd", "Zstandard"),
    (b"\xfd7zXZ\0", "xz"),
    (b"7z\xbc\xaf\x27\x1c", "7z"),
    (b"Rar!\x1a\x07", "RAR"),
    (b"\x04\x22\x4d\x18", "LZ4"),
];

pub(crate) enum Contents {
    Text(Vec<u8>),
    Workbook(Vec<u8>),
    Parquet(Vec<u8>),
}

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The contents, and the name of the compression that was undone, if any.
pub(crate) fn contents(mut bytes: Vec<u8>, file: &str) -> Result<(Contents, Option<&'static str>)> {
    let mut compression = None;
    let limit = limits::unpacked(bytes.len());
    if bytes.starts_with(GZIP) {
        bytes = all_of(limit, file, |sink| {
            io::copy(&mut MultiGzDecoder::new(&bytes[..]).take(limit + 1), sink)
        })?;
        compression = Some("gzip");
    } else if is_bzip2(&bytes) {
        bytes = all_of(limit, file, |sink| {
            io::copy(&mut MultiBzDecoder::new(&bytes[..]).take(limit + 1), sink)
        })?;
        compression = Some("bzip2");
    } else if bytes.starts_with(ZIP) && !is_workbook(&open(&bytes, file)?) {
        bytes = only_table(open(&bytes, file)?, limit, file)?;
        compression = Some("zip");
    }
    if bytes.starts_with(ZIP) && is_workbook(&open(&bytes, file)?) {
        check_unpacked_size(open(&bytes, file)?, limits::unpacked(bytes.len()), file)?;
        Ok((Contents::Workbook(bytes), compression))
    } else if is_parquet(&bytes) {
        Ok((Contents::Parquet(bytes), compression))
    } else if bytes.starts_with(OLD_OFFICE) {
        Err(messages::old_workbook(file))
    } else if let Some((_, method)) = OTHER_COMPRESSIONS.iter().find(|it| bytes.starts_with(it.0)) {
        Err(messages::unknown_compression(file, method))
    } else if is_html(&bytes)
        || is_bzip2(&bytes)
        || OTHER_FORMATS.iter().any(|magic| bytes.starts_with(magic))
    {
        Err(messages::not_a_table(file))
    } else {
        Ok((Contents::Text(bytes), compression))
    }
}

pub(crate) fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PAR1") && !bytes.get(4).is_some_and(u8::is_ascii_graphic)
}

/// `BZh` could begin a column's name, so the mark of the first block must follow.
pub(super) fn is_bzip2(bytes: &[u8]) -> bool {
    bytes.starts_with(b"BZh") && bytes.get(4..10) == Some(b"1AY&SY")
}

/// A download link often yields the web page and not the file.
fn is_html(bytes: &[u8]) -> bool {
    let opening = bytes.trim_ascii_start();
    [&b"<!doctype html"[..], b"<html"]
        .iter()
        .any(|tag| (opening.get(..tag.len())).is_some_and(|start| start.eq_ignore_ascii_case(tag)))
}

pub(crate) fn open<'a>(bytes: &'a [u8], file: &str) -> Result<Archive<'a>> {
    ZipArchive::new(Cursor::new(bytes)).map_err(|cause| messages::damaged(file, cause))
}

/// The path of each entry, without the folders and the hidden files that macOS adds.
pub(crate) fn entries(archive: &Archive) -> Vec<String> {
    (archive.file_names().flatten())
        .filter(|path| !base_name(path).is_empty() && !base_name(path).starts_with('.'))
        .map(String::from)
        .collect()
}

pub(crate) fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

pub(crate) fn entry(archive: &mut Archive, path: &str, limit: u64, file: &str) -> Result<Vec<u8>> {
    let declared = (archive.by_name(path))
        .map_err(|cause| messages::cannot_unpack(file, cause))?
        .size();
    limits::check_unpacked(file, declared, limit)?;
    all_of(limit, file, |sink| {
        io::copy(&mut archive.by_name(path)?.take(limit + 1), sink)
    })
}

/// What `unpack` writes. An archive can understate its size, so a large one is first unpacked
/// only to be measured, and takes memory once it is known to be within the limit.
fn all_of(
    limit: u64,
    file: &str,
    mut unpack: impl FnMut(&mut Sink) -> io::Result<u64>,
) -> Result<Vec<u8>> {
    let failed = |cause| messages::cannot_unpack(file, cause);
    let mut sink = Sink::keeping(KEPT_UNMEASURED);
    let size = unpack(&mut sink).map_err(failed)?;
    limits::check_unpacked(file, size, limit)?;
    if size > sink.bytes.len() as u64 {
        sink = Sink::keeping(size as usize);
        (sink.bytes.try_reserve_exact(sink.most)).map_err(|_| messages::no_memory(file, size))?;
        unpack(&mut sink).map_err(failed)?;
    }
    Ok(sink.bytes)
}

/// Keeps the first bytes that are written to it.
struct Sink {
    bytes: Vec<u8>,
    most: usize,
}

impl Sink {
    fn keeping(most: usize) -> Self {
        let bytes = Vec::new();
        Self { bytes, most }
    }
}

impl Write for Sink {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        checkpoint();
        let room = self.most - self.bytes.len();
        self.bytes.extend_from_slice(&more[..more.len().min(room)]);
        Ok(more.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn is_workbook(archive: &Archive) -> bool {
    entries(archive)
        .iter()
        .any(|path| path.eq_ignore_ascii_case("xl/workbook.xml"))
}

fn only_table(mut archive: Archive, limit: u64, file: &str) -> Result<Vec<u8>> {
    let mut paths = entries(&archive);
    let is_old_workbook = |path: &String| path == "mimetype" || path == "xl/workbook.bin";
    if paths.iter().any(is_old_workbook) {
        return Err(messages::old_workbook(file));
    }
    if paths.len() > 1 {
        let endings = [".csv", ".tsv", ".xlsx", ".parquet", ".arff", ".libsvm"];
        paths.retain(|path| endings.iter().any(|end| path.to_lowercase().ends_with(end)));
    }
    match paths.as_slice() {
        [path] => entry(&mut archive, path, limit, file),
        _ => Err(messages::not_one_table(file, paths.len())),
    }
}

/// Counts what a workbook really unpacks to, since its index can understate it.
fn check_unpacked_size(mut archive: Archive, limit: u64, file: &str) -> Result<()> {
    let mut total = 0;
    for index in 0..archive.len() {
        let entry =
            (archive.by_index(index)).map_err(|cause| messages::cannot_unpack(file, cause))?;
        total += match entry.size() {
            declared if declared > limit - total => limit + 1,
            _ => io::copy(&mut entry.take(limit - total + 1), &mut Sink::keeping(0))
                .map_err(|cause| messages::cannot_unpack(file, cause))?,
        };
        limits::check_unpacked(file, total, limit)?;
    }
    Ok(())
}

/// Runs another crate's decoder, which a damaged file can make panic.
pub(crate) fn guarded<T>(file: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    contain::quietly(decode).unwrap_or_else(|_| Err(messages::damaged(file, "invalid data")))
}
