//! Numbers, dates, booleans, categories and missing values.

use cotejo::polars::prelude::DataType;
use cotejo::{Reader, Table};

use crate::read::{assert_notice, read, read_with, unsettled};

/// A file whose column `x` holds these cells.
pub fn file(separator: char, cells: &[&str]) -> String {
    let rows = cells.iter().map(|cell| format!("\"{cell}\"{separator}a\n"));
    format!("x{separator}y\n{}", rows.collect::<String>())
}

fn x(table: &Table) -> (&DataType, Vec<String>) {
    (
        table.frame().columns()[0].dtype(),
        table.texts("x").unwrap(),
    )
}

#[track_caller]
pub fn assert_read(cells: &[&str], dtype: DataType, texts: &[&str]) -> Table {
    let table = read(file(',', cells));
    assert_eq!(x(&table).1, texts);
    assert_eq!(x(&table).0, &dtype, "{cells:?}");
    table
}

#[test]
fn numbers_in_every_spelling() {
    for (cell, value) in [
        ("1234,5", "1234.5"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1\u{a0}234,5", "1234.5"),
        ("1'234.5", "1234.5"),
        ("12,34,567.5", "1234567.5"),
        ("0,125", "0.125"),
        ("  +.5 ", "0.5"),
        ("−1.5E+2", "-150"),
        ("1,5e-1", "0.15"),
        ("(2.5)", "-2.5"),
        ("2.5-", "-2.5"),
        ("-$1,200.50", "-1200.5"),
        ("3,5 €", "3.5"),
        ("7.1%", "0.071"),
    ] {
        assert_read(&[cell, "7"], DataType::Float64, &[value, "7"]);
    }
    let wholes = ["1234567", "1000", "9007199254740993"];
    assert_read(
        &["1.234.567", "1 000", "9007199254740993"],
        DataType::Int64,
        &wholes,
    );
}

#[test]
fn what_only_resembles_a_number_stays_text() {
    for cells in [
        ["1.2.3", "1.2.10"],
        ["10.0.0.1", "1"],
        ["$5", "5€"],
        ["1-2", "3"],
        ["123456789012345678901", "1"],
    ] {
        assert_read(&cells, DataType::String, &cells);
    }
}

#[test]
fn a_type_is_decided_by_every_row() {
    for (late, dtype) in [
        ("5099.1", DataType::Float64),
        ("5099,1", DataType::Float64),
        ("x", DataType::String),
    ] {
        let mut cells = vec!["5191"; 8_000];
        cells.push(late);
        let table = read(file(';', &cells));
        assert_eq!(x(&table).0, &dtype);
        assert_eq!(
            x(&table).1[7_999..],
            ["5191".to_owned(), late.replace(',', ".")]
        );
    }
}

#[test]
fn an_ambiguous_mark_is_settled_by_the_option_or_the_file() {
    let saved = "x;y\n1.250;a\n2.500;b\n";
    let error = unsettled(saved, "--decimal");
    assert_eq!((error.line(), error.column()), (Some(2), Some("x")));
    unsettled("x\ty\n1,250\ta\n", "--decimal");
    for (mark, first) in [(',', 1250.0), ('.', 1.25)] {
        let told = read_with(Reader::new().decimal(mark), saved).unwrap();
        let shown = read(format!("x;y\n1.250;0{mark}5\n"));
        for table in [told, shown] {
            assert_eq!(table.numbers("x").unwrap()[0], first);
            assert_eq!(table.notices(), []);
        }
    }
    let contradicted = read_with(Reader::new().decimal(','), "x,y\n1.5,a\n").unwrap();
    assert_notice(&contradicted, "does not fit");
}

#[test]
fn a_guessed_mark_comes_with_a_notice() {
    let balances = ["29", "950", "-3", "1.787", "4.789", "12.000"];
    for (separator, cells, last) in [
        (',', &["45,000"][..], 45_000.0),
        (';', &["93,994"], 93.994),
        (';', &balances, 12_000.0),
        (',', &balances, 12.0),
    ] {
        let table = read(file(separator, cells));
        assert_eq!(table.numbers("x").unwrap().last(), Some(&last));
        assert_notice(&table, "--decimal");
    }
    assert_eq!(
        assert_read(&["4.857"], DataType::Float64, &["4.857"]).notices(),
        []
    );
}

#[test]
fn an_invalid_value_is_named_and_can_be_marked_missing() {
    let saved = file(',', &["30", "41", "52", "forty", "63"]);
    let table = read(&saved);
    assert_notice(&table, "\"forty\" on line 5");
    assert!(
        table
            .numbers("x")
            .unwrap_err()
            .to_string()
            .contains("\"forty\"")
    );
    let mended = read_with(Reader::new().missing(["forty", "30"]), &saved).unwrap();
    assert_eq!(
        x(&mended),
        (
            &DataType::Int64,
            ["", "41", "52", "", "63"].map(String::from).to_vec()
        )
    );
    let dates = read(file(',', &["2024-01-01", "2024-02-30", "2024-03-01"]));
    assert_notice(&dates, "\"2024-02-30\" on line 3");
    assert_eq!(
        read(file(',', &["0", "1", "2", "3+", "0", "3+", "1"])).notices(),
        []
    );
}

#[test]
fn missing_values_depend_on_their_column() {
    for word in [
        "", "NA", "n/a", "NaN", "null", "None", "?", "-", ".", "#DIV/0!",
    ] {
        assert_read(&["1", word, "2"], DataType::Int64, &["1", "", "2"]);
    }
    assert_notice(
        &read(file(',', &["1", "none"])),
        "\"none\" was read as a missing value",
    );
    for labels in [
        &["unknown", "none", "None?", "-"][..],
        &["EU", "NA", "APAC"],
        &["none"],
        &["NA"],
    ] {
        assert_read(labels, DataType::String, labels);
    }
    assert_read(&["YES", "NA", "NO"], DataType::String, &["YES", "", "NO"]);
    let table = assert_read(
        &["red", "NA", "?", "NULL"],
        DataType::String,
        &["red", "", "", ""],
    );
    assert_eq!(table.frame().columns()[0].null_count(), 3);
    assert_read(&["", "N/A"], DataType::Float64, &["", ""]);
}

#[test]
fn booleans_and_categories() {
    let truths = ["true", "false", "", "true"];
    assert_read(
        &["TRUE", "False", "NA", "verdadero"],
        DataType::Boolean,
        &truths,
    );
    let merged = ["yes", "yes", "yes", "Sí", "Sí"];
    let table = assert_read(
        &["YES", " yes", "yes ", "Sí", "SÍ"],
        DataType::String,
        &merged,
    );
    assert_notice(&table, "\"YES\" was read as \"yes\"");
}

#[test]
fn a_column_can_be_kept_as_written() {
    assert_notice(
        &assert_read(&["007", "12"], DataType::Int64, &["7", "12"]),
        "--text",
    );
    for cells in [["007", "1.10"], ["a", "A"], ["NA", "null"], ["1", "2"]] {
        let table = read_with(Reader::new().text(["X"]), file(',', &cells)).unwrap();
        assert_eq!(
            x(&table),
            (&DataType::String, cells.map(String::from).to_vec())
        );
    }
}

#[test]
fn dates_in_every_spelling() {
    for cell in [
        "2024-01-31",
        "2024/1/31",
        "31/01/2024",
        "1/31/24",
        "31-01-2024",
        "31.01.2024",
        "31 Jan 2024",
        "January 31, 2024",
        "31-ene-24",
        "31 de enero de 2024",
        "2024-01-31 00:00:00",
    ] {
        assert_read(&[cell, ""], DataType::Date, &["2024-01-31", ""]);
    }
    for cell in [
        "2024-01-31T15:30",
        "1/31/2024 3:30:00 PM",
        "2024-01-31T07:30:00.000-08:00",
        "2024-01-31 15:30:00Z",
    ] {
        assert_eq!(x(&read(file(',', &[cell]))).1, ["2024-01-31 15:30:00"]);
    }
    assert_eq!(
        read(file(',', &["1970-01-02 12:00"])).numbers("x").unwrap(),
        [1.5]
    );
}

#[test]
fn an_ambiguous_date_is_settled_by_the_option_or_the_file() {
    let saved = file(',', &["05/05/2024", "01/02/2024"]);
    let error = unsettled(&saved, "--month-first");
    assert_eq!((error.line(), error.column()), (Some(3), Some("x")));
    for (day_first, date) in [(true, "2024-02-01"), (false, "2024-01-02")] {
        let table = read_with(Reader::new().day_first(day_first), &saved).unwrap();
        assert_eq!(x(&table).1[1], date);
    }
    assert_eq!(x(&read("x,y\n01/02/2024,13/02/2024\n")).1, ["2024-02-01"]);
    assert_eq!(x(&read("x\n01/02/2024\n02/13/2024\n")).1[0], "2024-01-02");
}
