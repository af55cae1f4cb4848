//! Text files as people save them: encodings, separators, headers and errors.

use cotejo::{Error, ErrorKind, Reader, Result, Table};

pub fn read_with(reader: Reader, bytes: impl AsRef<[u8]>) -> Result<Table> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.csv");
    std::fs::write(&path, bytes).unwrap();
    reader.load(path)
}

#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>) -> Table {
    read_with(Reader::new(), bytes).unwrap()
}

#[track_caller]
pub fn refusal(bytes: impl AsRef<[u8]>, saying: &str) -> Error {
    let error = read_with(Reader::new(), bytes).unwrap_err();
    assert!(error.message().en().contains(saying), "{error}");
    error
}

/// The file loads with a notice, since a model could settle it, but nothing can be learned from it.
#[track_caller]
pub fn unsettled(bytes: impl AsRef<[u8]>, saying: &str) -> Error {
    let table = read(bytes);
    assert_notice(&table, saying);
    let error = table.numbers("x").unwrap_err();
    assert!(error.message().en().contains(saying), "{error}");
    assert_eq!(
        cotejo::prep(&table, "x").err().unwrap().message(),
        error.message()
    );
    error
}

#[track_caller]
pub fn assert_notice(table: &Table, saying: &str) {
    let mut notices = table.notices().iter();
    let found = notices.any(|notice| notice.message().en().contains(saying));
    assert!(found, "{saying} is not in {:?}", table.notices());
}

pub fn names(table: &Table) -> Vec<&str> {
    (table.frame().columns().iter())
        .map(|column| column.name().as_str())
        .collect()
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

const CLEAN: &str = "año,city,rate\n30,León,1.5\n41,Tijuana,-2\n52,León,0.25\n";

#[track_caller]
fn like_clean(bytes: impl AsRef<[u8]>) -> Table {
    let table = read(bytes);
    assert_eq!(table.frame(), read(CLEAN).frame());
    table
}

#[test]
fn a_clean_file_needs_no_notice_and_says_how_it_was_read() {
    let table = read(CLEAN);
    assert_eq!(table.notices(), []);
    assert_eq!(table.numbers("rate").unwrap(), [1.5, -2.0, 0.25]);
    let how = table.how_read().unwrap();
    assert_eq!(
        how.en(),
        "Read as text: UTF-8, separated by commas, header on line 1, decimal point."
    );
    let shown = table.to_string();
    assert!(shown.contains("saved.csv") && shown.contains("UTF-8") && shown.contains("Tijuana"));
}

#[test]
fn encodings() {
    let marked = format!("\u{feff}{CLEAN}");
    like_clean(&marked);
    for text in [CLEAN, &marked] {
        like_clean(utf16(text, u16::to_le_bytes));
        like_clean(utf16(text, u16::to_be_bytes));
    }
    like_clean(CLEAN.replace('ñ', "n\u{303}").replacen('ó', "o\u{301}", 1));
    let western = like_clean(encoding_rs::WINDOWS_1252.encode(CLEAN).0);
    assert_notice(&western, "\"año\" on line 1");
    let mac = encoding_rs::MACINTOSH.encode(CLEAN).0;
    let table = read_with(Reader::new().encoding("macintosh"), mac).unwrap();
    assert_eq!(table.frame(), read(CLEAN).frame());
}

#[test]
fn a_stray_byte_does_not_garble_a_utf8_file() {
    let error = refusal([CLEAN.as_bytes(), b"63,Le\xf3n,1\n"].concat(), "--encoding");
    assert_eq!(error.line(), Some(5));
}

#[test]
fn separators_and_line_ends() {
    for separator in [";", "\t", "|", ", ", " ; "] {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            like_clean(CLEAN.replace(',', separator).replace('\n', end));
        }
    }
    like_clean(CLEAN.trim_end());
    like_clean(format!("sep=^\r\n{}", CLEAN.replace(',', "^")));
    like_clean(CLEAN.replace(',', ";").replace('.', ","));
    let spaced = read_with(Reader::new().separator(' '), CLEAN.replace(',', " ")).unwrap();
    assert_eq!(spaced.frame(), read(CLEAN).frame());
}

#[test]
fn two_separators_that_both_fit_are_named() {
    let table = read("peso, kg;y\n1,5;a\n2,5;b\n");
    assert_eq!(table.numbers("peso, kg").unwrap(), [1.5, 2.5]);
    assert_notice(&table, "--separator");
}

#[test]
fn quotes() {
    let table = read(
        "a,b\n1, \"x, y\" \n2,\"say \"\"hi\"\"\"\n3,\"two\r\nlines\"\n4,5\" nail\n5,\"Big\" Joe\n",
    );
    let texts = [
        "x, y",
        "say \"hi\"",
        "two\nlines",
        "5\" nail",
        "\"Big\" Joe",
    ];
    assert_eq!(table.texts("b").unwrap(), texts);
}

#[test]
fn what_surrounds_a_table_is_skipped_and_reported() {
    for titles in [
        "Report\n\n",
        "Report,,\n,,\n",
        "Exported,2024-01-31\n",
        "# a, b, c\n",
        "\"Q1\" sales\n",
    ] {
        like_clean(format!("{titles}{CLEAN}"));
    }
    assert_notice(&like_clean(format!("Clients\n\n{CLEAN}")), "line 3");
    assert_notice(
        &like_clean(CLEAN.replace("41,", ",,\n\n41,")),
        "Empty rows skipped: 2",
    );
    assert_notice(
        &like_clean(CLEAN.replace(',', ",,").replace('\n', ",\n")),
        "no values: 3",
    );
    assert_notice(
        &like_clean(CLEAN.replace("30,", "years,,%\n30,")),
        "Line 2 holds units",
    );
    assert_notice(
        &like_clean(format!("{CLEAN}Total,,-0.25\n\n")),
        "Line 5 is a row of totals",
    );
    like_clean(format!("```csv\n{CLEAN}```\n"));
    like_clean(CLEAN.replace("Tijuana", "Tijuana\0\0") + "\u{1a}");
}

#[test]
fn rows_that_only_resemble_units_or_totals_are_data() {
    assert_eq!(read("loss,x\ntotal,1\npartial,2\ntotal,3\n").rows(), 3);
    assert_eq!(read("x,y\nNA,no\n1,yes\n2,no\n").rows(), 3);
    assert_eq!(read("x,y\nNA,NA\n1,4\n2,6\n").rows(), 3);
}

#[test]
fn an_index_column_is_left_out() {
    let numbered = |header: &str| {
        let rows = CLEAN.lines().enumerate().skip(1);
        rows.fold(format!("{header}año,city,rate\n"), |text, (at, row)| {
            format!("{text}{at},{row}\n")
        })
    };
    for header in [",", "\"\",", "Unnamed: 0,", ""] {
        assert_notice(&like_clean(numbered(header)), "Column 1 has no name");
    }
    assert_eq!(names(&read(",x\na,1\na,2\n")), ["column_1", "x"]);
}

#[test]
fn every_column_gets_a_name_of_its_own() {
    let table = read("x, x ,x_2,,emp.var.rate,\"two\nlines\",empty\n1,2,3,4,5,6,\n7,8,9,4,1,2,\n");
    let expected = [
        "x",
        "x_3",
        "x_2",
        "column_4",
        "emp.var.rate",
        "two lines",
        "empty",
    ];
    assert_eq!(names(&table), expected);
    assert_notice(&table, "repeats the name \"x\"");
}

#[test]
fn a_missing_header_is_refused_until_it_is_settled() {
    let rows = "5.1,3.5,a\n4.9,3.0,a\n6.2,2.9,a\n";
    assert_eq!(unsettled(rows, "--header-line 0").line(), Some(1));
    let table = read_with(Reader::new().header_line(0), rows).unwrap();
    assert_eq!(
        (names(&table), table.rows()),
        (vec!["column_1", "column_2", "column_3"], 3)
    );
    let table = read_with(Reader::new().header_line(2), rows).unwrap();
    assert_eq!((names(&table), table.rows()), (vec!["4.9", "3.0", "a"], 1));
    assert_eq!(names(&read("0,1,y\n5,7,a\n6,3,b\n")), ["0", "1", "y"]);
    assert_eq!(
        names(&read("400,450,y\n5,7,a\n6,3,a\n")),
        ["400", "450", "y"]
    );
}

#[test]
fn a_file_of_one_column_or_only_text_is_read() {
    assert_eq!(read("x\n1\n2\n").numbers("x").unwrap(), [1.0, 2.0]);
    assert_eq!(
        read("x\n1,5\n2\n3,25\n").numbers("x").unwrap(),
        [1.5, 2.0, 3.25]
    );
    assert_eq!(
        names(&read("sky,play\nsun,yes\nrain,no\n")),
        ["sky", "play"]
    );
}

#[test]
fn errors_name_their_line() {
    for (text, saying, line) in [
        ("a,b\n1,2\n3\n4,5\n", "1 against 2", 3),
        ("a,b\r1,\"x\ry\"\r3,4,5\r6,7\r", "3 against 2", 4),
        ("a,b\n1,5,x\n2,5,y\n9,5,z\n", "3 against 2", 2),
        ("a,b\n1,x\n2,\"y\n3,z\n", "quote", 3),
        ("a,b\n1,\"x\n2,\"y\"\n", "quote", 2),
        ("a,\"b\n1,x\n2,y\n", "quote", 1),
    ] {
        let error = refusal(text, saying);
        assert_eq!(
            (error.kind(), error.line()),
            (ErrorKind::Format, Some(line)),
            "{text}"
        );
    }
}

#[test]
fn what_is_no_table_is_named() {
    refusal("", "is empty");
    refusal("\u{feff}\n \n,,\n", "is empty");
    refusal("a,b\n", "no rows");
    refusal(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "not a table");
    refusal("<!DOCTYPE html>\n<p>a,b</p>", "not a table");
    refusal(b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as xlsx");
    for path in ["no-such-file.csv", "src"] {
        let error = cotejo::load(path).unwrap_err();
        assert!(error.kind() == ErrorKind::Io && error.to_string().contains(path));
    }
}

#[test]
fn bad_options_are_named() {
    let new = Reader::new;
    for (reader, option) in [
        (new().separator('é'), "separator"),
        (new().decimal(';'), "decimal"),
        (new().encoding("klingon"), "encoding"),
        (new().header_line(99), "header_line"),
        (new().text(["citty"]), "\"city\""),
    ] {
        let error = read_with(reader, CLEAN).unwrap_err();
        assert!(error.to_string().contains(option), "{error}");
    }
}
