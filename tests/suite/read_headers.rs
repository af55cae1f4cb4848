//! Headers of several rows, and merged cells, in text and in workbooks.

use std::io::{Cursor, Write};

use cotejo::{Reader, Table};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::read::{assert_notice, names, read, read_with};

const NAMES: &str = "age,pay,town,y\n";
const ROWS: &str = "30,1.5,León,no\n41,2.5,León,yes\n52,0.5,Tepic,no\n";
const QUESTIONS: &str = "Your age,Hourly pay,Where do you live?,Would you return?\n";

/// A workbook with the cells of a CSV whose cells hold no comma, and these ranges merged.
fn workbook(csv: &str, merged: &[&str]) -> Vec<u8> {
    let mut rows = String::new();
    for (line, row) in (1..).zip(csv.lines()) {
        rows += &format!("<row r='{line}'>");
        for (column, cell) in ('A'..).zip(row.split(',')) {
            rows += &match cell.parse::<f64>() {
                Ok(_) => format!("<c r='{column}{line}'><v>{cell}</v></c>"),
                Err(_) => format!("<c r='{column}{line}' t='str'><v>{cell}</v></c>"),
            };
        }
        rows += "</row>";
    }
    let merged: String = merged
        .iter()
        .map(|range| format!("<mergeCell ref='{range}'/>"))
        .collect();
    let sheet = format!(
        "<worksheet><sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells></worksheet>"
    );
    let link = |kind: &str, to: &str| {
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        format!(
            "<Relationships><Relationship Id='a' Type='{kinds}/{kind}' Target='{to}'/></Relationships>"
        )
    };
    let book = "<workbook><sheets><sheet name='S' r:id='a'/></sheets></workbook>";
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, xml) in [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", book.to_owned()),
        (
            "xl/_rels/workbook.xml.rels",
            link("worksheet", "worksheets/s.xml"),
        ),
        ("xl/worksheets/s.xml", sheet),
    ] {
        writer
            .start_file(path, SimpleFileOptions::default())
            .unwrap();
        writer
            .write_all(xml.replace('\'', "\"").as_bytes())
            .unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[track_caller]
fn like(file: impl AsRef<[u8]>, header: &str) -> Table {
    let table = read(file);
    assert_eq!(table.frame(), read(format!("{header}{ROWS}")).frame());
    table
}

#[test]
fn questions_and_import_codes_under_the_names_are_skipped() {
    let codes = ["{\"ImportId\":\"QID1\"}"; 4].join(",") + "\n";
    for above in [
        format!("{QUESTIONS}{codes}"),
        QUESTIONS.to_owned(),
        codes.clone(),
        format!("{QUESTIONS}number,number,text,choice\n"),
    ] {
        let csv = format!("{NAMES}{above}{ROWS}");
        assert_notice(&like(&csv, NAMES), "Line 2 describes the columns");
        assert_notice(&like(workbook(&csv, &[]), NAMES), "Line 2 describes");
    }
    let csv = format!("{NAMES}{QUESTIONS}{codes}{ROWS}");
    let asked = read_with(Reader::new().header_line(2), csv).unwrap();
    assert_eq!((names(&asked)[0], asked.rows()), ("Your age", 3));
    assert_eq!(
        read("Q1,Q2\nWhich town?,Happy?\nLeón,no\nTepic,yes\n").rows(),
        2
    );
}

#[test]
fn an_odd_first_row_is_still_data() {
    for first in [
        "unknown,unknown,Lima,maybe",
        "not known,,León,no",
        ",,La Paz,not sure",
    ] {
        assert_eq!(read(format!("{NAMES}{first}\n{ROWS}")).rows(), 4, "{first}");
    }
    assert_eq!(read("x,kind\n,Response\n1,Request\n2,Response\n").rows(), 3);
    assert_eq!(read("a,,c\nu,v,w\np,q,r\n").rows(), 2);
}

#[test]
fn a_question_names_the_columns_of_its_options() {
    let rows = "1,30,Bus,,no\n2,41,,Bike,yes\n3,52,Bus,Bike,no\n";
    let csv = format!("id,Age?,Travel?,,y\n,Open-Ended Response,Bus,Bike,Response\n{rows}");
    let clean = read(format!("id,Age?,Travel? Bus,Travel? Bike,y\n{rows}"));
    for table in [read(&csv), read(workbook(&csv, &[]))] {
        assert_eq!(table.frame(), clean.frame());
        assert_notice(&table, "lines 1 and 2");
    }
    like(format!("{NAMES},Response,Response,Response\n{ROWS}"), NAMES);
}

#[test]
fn two_rows_of_names_give_one_name_to_each_column() {
    let tall = ["A1:A2", "B1:C1", "D1:D2"];
    for (header, merged, joined) in [
        ("age,Work,,y\n,pay,town,\n", &tall[..], NAMES),
        ("age,Work,,y\n,pay,town,\n", &[], NAMES),
        (
            "Person,,Visit,\nage,pay,town,y\n",
            &["A1:B1", "C1:D1"],
            NAMES,
        ),
        (
            "Before,,After,\nx,z,x,y\n",
            &["A1:B1", "C1:D1"],
            "Before x,z,After x,y\n",
        ),
        ("A,A,B,B\nx,y,x,y\n", &[], "A x,A y,B x,B y\n"),
    ] {
        like(format!("{header}{ROWS}"), joined);
        like(workbook(&format!("{header}{ROWS}"), merged), joined);
    }
    let sheet = |header: &str, merged: &[&str]| workbook(&format!("{header}{ROWS}"), merged);
    let years = sheet("Pay,,town,y\n2023,2024,,\n", &["A1:B1", "C1:C2", "D1:D2"]);
    like(years, "Pay 2023,Pay 2024,town,y\n");
    like(
        sheet("age,pay,town,y\n,(USD),,\n", &["A1:A2", "C1:C2", "D1:D2"]),
        NAMES,
    );
    let titled = sheet(
        "Report\nage,Work,,y\n,pay,town,\n",
        &["A1:D1", "A2:A3", "B2:C2", "D2:D3"],
    );
    like(titled, NAMES);
}

#[test]
fn a_merged_cell_is_in_every_row_that_it_covers() {
    let csv = format!("{NAMES}{}", ROWS.replace("León,yes", ",yes"));
    let table = like(workbook(&csv, &["C2:C3", "D4:D1048576"]), NAMES);
    assert_notice(&table, "\"León\" to line 3");
    assert_eq!(read(workbook(&csv, &[])).texts("town").unwrap()[1], "");
}
