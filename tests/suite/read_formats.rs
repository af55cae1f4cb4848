//! Archives, workbooks, Parquet and DataFrames, the limits, and a table's own methods.

use std::io::{Cursor, Write};

use ::zip::write::{SimpleFileOptions, ZipWriter};
use cotejo::polars::prelude::*;
use cotejo::{ErrorKind, Reader, Show, Table};
use flate2::{Compression, write::GzEncoder};

use crate::read::{assert_notice, names, read, read_with, refusal};

pub const WORKBOOK: &[u8] = include_bytes!("../fixtures/read/sales.xlsx");
pub const PARQUET: &[u8] = include_bytes!("../fixtures/read/types.parquet");
const CSV: &[u8] = b"age,job,y\n30,admin.,no\n41,,yes\n52,admin.,no\n";

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(names: &[&str]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for name in names {
        writer
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        writer.write_all(CSV).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn archives_give_the_same_table() {
    let in_two_members = [gzip(&CSV[..15]), gzip(&CSV[15..])].concat();
    for packed in [
        gzip(CSV),
        in_two_members,
        zip(&["README", "__MACOSX/._a.csv", "data/a.csv"]),
    ] {
        assert_eq!(read(packed).frame(), read(CSV).frame());
    }
    refusal(zip(&["train.csv", "test.csv"]), "holds 2 tables");
}

#[test]
fn a_file_cut_short_is_called_damaged() {
    for whole in [&gzip(CSV), WORKBOOK, PARQUET] {
        refusal(&whole[..whole.len() - 9], "damaged");
    }
}

#[test]
fn a_workbook_is_read_like_a_clean_file() {
    let clean = "región,rate,typed,day,paid,code\n\
        Norte,1.234,1.5,2024-02-01,true,A12\n\
        Sur,2.345,1.234,2024-03-02,false,7\n\
        Norte,,2.25,,true,007\n";
    let table = read(WORKBOOK);
    assert_eq!(table.frame(), read(clean).frame());
    assert_notice(&table, "\"Cover\"");
    assert!(
        table
            .how_read()
            .unwrap()
            .en()
            .contains("sheet \"Ventas\", header on line 3")
    );
    for reader in [Reader::new().sheet("cover"), Reader::new().sheet(1)] {
        assert_eq!(names(&read_with(reader, WORKBOOK).unwrap()), ["note"]);
    }
    let error = read_with(Reader::new().sheet("Sales"), WORKBOOK).unwrap_err();
    assert!(error.to_string().contains("\"Cover\", \"Ventas\""));
}

#[test]
fn every_parquet_type_is_converted_or_left_out() {
    let table = read(PARQUET);
    let noon = "2024-01-31 12:00:00";
    let moment = DataType::Datetime(TimeUnit::Microseconds, None);
    let expected = [
        ("i8", DataType::Int64, "1", "-3"),
        ("u16", DataType::Int64, "1", "65535"),
        ("u64", DataType::String, "1", "18446744073709551615"),
        ("f16", DataType::Float64, "1.5", "-2"),
        ("f32", DataType::Float64, "0.5", "2"),
        ("decimal", DataType::Float64, "1.25", "-3.1"),
        ("wide_decimal", DataType::Float64, "1.25", "-3.1"),
        ("category", DataType::String, "a", "b"),
        ("flag", DataType::Boolean, "true", "false"),
        ("day", DataType::Date, "2024-01-31", "1969-12-31"),
        ("zoned", moment.clone(), noon, noon),
        ("seconds", moment, noon, noon),
        ("wait", DataType::Float64, "1.5", "0"),
        ("clock", DataType::Float64, "60", "3600"),
        ("old_text", DataType::String, "x", "y"),
        ("nothing", DataType::Float64, "", ""),
    ];
    assert_eq!(table.frame().width(), expected.len(), "{:?}", names(&table));
    for (name, dtype, first, last) in expected {
        assert_eq!(
            table.frame().column(name).unwrap().dtype(),
            &dtype,
            "{name}"
        );
        assert_eq!(table.texts(name).unwrap(), [first, "", last], "{name}");
        assert!(table.counts(name).unwrap().height() <= 3);
    }
    for name in ["bytes", "list", "record", "map"] {
        assert_notice(&table, &format!("\"{name}\" was left out"));
    }
    assert!(table.to_string().contains("Parquet"));
    assert_eq!(table.schema().frame().unwrap().height(), 16);
}

#[test]
fn a_dataframe_is_brought_to_the_same_types() {
    let categorical = DataType::from_categories(Categories::global());
    let list = || Series::new("".into(), [1]);
    let frame = DataFrame::new_infer_height(vec![
        Column::new(" age ".into(), [30u8, 41, 52]),
        Column::new("job".into(), ["admin. ", "", "ADMIN."]),
        Column::new("y".into(), ["no", "yes", "no"])
            .cast(&categorical)
            .unwrap(),
        Column::new("calls".into(), [list(), list(), list()]),
    ])
    .unwrap();
    let table = Table::try_from(frame.clone()).unwrap();
    assert_eq!(table.frame(), read(CSV).frame());
    assert_notice(&table, "\"calls\" was left out");
    assert!(Table::new(frame.select(["calls"]).unwrap()).is_err());
}

#[test]
fn input_past_a_limit_is_refused() {
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(3 << 30).unwrap();
    assert_eq!(
        cotejo::load(huge.path()).unwrap_err().kind(),
        ErrorKind::Limit
    );

    let wide = format!("{0}a\n{0}a\n", "a,".repeat(20_000));
    assert_eq!(refusal(wide, "20000 columns").kind(), ErrorKind::Limit);

    let swollen = gzip(&[b'0'; 1 << 20]).repeat(65);
    assert_eq!(
        refusal(swollen, "unpacks to more than 64 MiB").kind(),
        ErrorKind::Limit
    );

    // The size of the first entry, in the zip's index.
    let mut workbook = WORKBOOK.to_vec();
    let size = 24
        + workbook
            .windows(4)
            .position(|bytes| bytes == b"PK\x01\x02")
            .unwrap();
    workbook[size..size + 4].copy_from_slice(&(1u32 << 30).to_le_bytes());
    assert_eq!(
        refusal(workbook, "unpacks to more than").kind(),
        ErrorKind::Limit
    );
}

#[test]
fn an_archive_that_is_measured_first_arrives_whole() {
    let packed = [
        gzip(b"a,b\n1,"),
        gzip(&[b' '; 1 << 20]).repeat(33),
        gzip(b"2\n"),
    ]
    .concat();
    assert_eq!(read(packed).numbers("b").unwrap(), [2.0]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_oversized_gzip_is_refused_without_the_memory_to_hold_it() {
    // The empty members make the file large enough to be allowed about 500 MiB.
    let packed = [
        gzip(&[b'0'; 1 << 20]).repeat(600),
        gzip(b"").repeat(100_000),
    ]
    .concat();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, packed).unwrap();
    let capped = "ulimit -d 300000; exec \"$0\" compare \"$1\" --target y";
    let output = std::process::Command::new("sh")
        .args(["-c", capped, env!("CARGO_BIN_EXE_cotejo")])
        .arg(file.path())
        .env("COTEJO_LANG", "en")
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(said.contains("unpacks to more than"), "{said}");
}

#[test]
fn columns_are_found_by_loose_names_and_near_ones_are_suggested() {
    let table = read("duration,emp.var.rate,Día,x,X\n1,2,3,4,5\n6,7,8,9,0\n");
    let chosen = table.select([" DURATION", "día", "X", "duration"]).unwrap();
    assert_eq!(names(&chosen), ["duration", "Día", "X"]);
    for (asked, remedy) in [
        ("duartion", "mean \"duration\"?"),
        ("emp_var_rate", "mean \"emp.var.rate\"?"),
        (" x", "mean \"x\", \"X\"?"),
        ("target", "columns are \"duration\", "),
    ] {
        let error = table.numbers(asked).unwrap_err();
        assert_eq!(
            (error.kind(), error.column()),
            (ErrorKind::Column, Some(asked))
        );
        assert!(error.message().en().contains(remedy), "{error}");
    }
}

#[test]
fn a_table_counts_and_describes_its_columns() {
    let table = read(CSV);
    let counts = df!("job" => [Some("admin."), None], "count" => [2i64, 1]).unwrap();
    assert_eq!(table.counts("job").unwrap(), counts);
    let schema = table.schema().frame().unwrap();
    let numbers = |at: usize| {
        schema.columns()[at]
            .i64()
            .unwrap()
            .iter()
            .flatten()
            .collect::<Vec<_>>()
    };
    assert_eq!((numbers(2), numbers(3)), (vec![0, 1, 0], vec![3, 1, 2]));
    assert_eq!(table.head(2).texts("y").unwrap(), ["no", "yes"]);
    assert_eq!(table.head(0).counts("y").unwrap().height(), 0);
}

#[test]
fn markup_in_a_file_stays_text() {
    let table = read("<script>,<script>\n<b>,=1+1\n");
    assert_eq!(table.texts("<script>_2").unwrap(), ["=1+1"]);
    for html in [table.view().html(), table.schema().view().html()] {
        assert!(
            html.contains("&lt;script&gt;") && !html.contains("<script>") && !html.contains("<b>")
        );
    }
}
