//! Compressed files: a sound one is read, or its method is named.

use std::io::{Cursor, Write};

use bzip2::write::BzEncoder;
use cotejo::prelude::*;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const ROWS: &[u8] = b"BZh9,y\n1,a\n2,b\n";

fn loaded(bytes: &[u8]) -> Result<Table> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    load(&file)
}

fn zipped(name: &str, method: CompressionMethod) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(method);
    zip.start_file(name, options).unwrap();
    zip.write_all(ROWS).unwrap();
    zip.finish().unwrap().into_inner()
}

/// A zip with one byte changed, at this offset of the entry's header and in the directory too.
fn with_field(name: &str, offset: usize, value: u8) -> Vec<u8> {
    let mut bytes = zipped(name, CompressionMethod::Stored);
    let directory = bytes.windows(4).position(|mark| mark == b"PK\x01\x02");
    (bytes[offset], bytes[directory.unwrap() + offset + 2]) = (value, value);
    bytes
}

#[test]
fn bzip2_is_read_in_a_zip_and_alone() {
    let mut alone = BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    alone.write_all(ROWS).unwrap();
    let alone = alone.finish().unwrap();
    for bytes in [&zipped("a.csv", CompressionMethod::Bzip2), &alone, ROWS] {
        assert_eq!(loaded(bytes).unwrap().numbers("BZh9").unwrap(), [1.0, 2.0]);
    }
    let cut = loaded(&alone[..alone.len() - 8]).unwrap_err();
    assert!(cut.message().en().contains("damaged"), "{cut}");
}

#[test]
fn compressed_json_is_read() {
    let mut packed = BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    packed.write_all(br#"[{"a": 1}, {"a": 2}]"#).unwrap();
    let table = loaded(&packed.finish().unwrap()).unwrap();
    assert_eq!(table.numbers("a").unwrap(), [1.0, 2.0]);
}

#[test]
fn what_cannot_be_unpacked_is_named_and_not_called_damaged() {
    let (flags, method) = (6, 8);
    for (bytes, named) in [
        (with_field("a.csv", method, 14), "LZMA"),
        (with_field("a.csv", method, 9), "Deflate64"),
        (with_field("a.csv", method, 77), "#77"),
        (with_field("xl/workbook.xml", method, 93), "Zstandard"),
        (with_field("a.csv", flags, 1), "password"),
        (b"\xfd7zXZ\0\0\x04".to_vec(), "xz"),
    ] {
        let said = loaded(&bytes).unwrap_err().message().en().to_owned();
        assert!(
            said.contains(named) && said.contains("Extract it"),
            "{said}"
        );
    }
}
