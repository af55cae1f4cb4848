//! Workbooks whose cells store something other than what they show.

use std::io::{Cursor, Write};

use cotejo::Reader;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::read::{assert_notice, read, read_with};

/// A workbook whose second sheet has these `<row>` elements. Style 1 has the first of the number
/// `formats`, style 2 the second, and so on. `settings` goes into the workbook's own XML.
pub fn workbook(rows: &str, formats: &[&str], settings: &str) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut codes, mut styles) = (String::new(), String::new());
    for (id, code) in (164..).zip(formats) {
        codes += &format!("<numFmt numFmtId='{id}' formatCode='{code}'/>");
        styles += &format!("<xf numFmtId='{id}' applyNumberFormat='1'/>");
    }
    let link = |id: &str, kind: &str, target: &str| {
        format!("<Relationship Id='{id}' Type='{TYPES}/{kind}' Target='{target}'/>")
    };
    let links = |links: &[String]| format!("<Relationships>{}</Relationships>", links.concat());
    let sheet = |rows: &str| format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    let parts = [
        (
            "_rels/.rels",
            links(&[link("a", "officeDocument", "xl/workbook.xml")]),
        ),
        (
            "xl/workbook.xml",
            format!(
                "<workbook xmlns:r='{TYPES}'>{settings}<sheets>\
                 <sheet name='Empty' sheetId='1' r:id='b'/><sheet name='Data' sheetId='2' r:id='a'/>\
                 </sheets></workbook>"
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            links(&[
                link("a", "worksheet", "worksheets/sheet1.xml"),
                link("b", "worksheet", "/xl/worksheets/sheet2.xml"),
            ]),
        ),
        (
            "xl/styles.xml",
            format!(
                "<styleSheet><numFmts>{codes}</numFmts>\
                 <cellXfs><xf numFmtId='0'/>{styles}</cellXfs></styleSheet>"
            ),
        ),
        ("xl/worksheets/sheet1.xml", sheet(rows)),
        ("xl/worksheets/sheet2.xml", sheet("")),
    ];
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, xml) in parts {
        archive
            .start_file(path, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn text(text: &str) -> String {
    format!("<c t='inlineStr'><is><t>{text}</t></is></c>")
}

pub fn number(value: f64, style: usize) -> String {
    format!("<c s='{style}'><v>{value}</v></c>")
}

pub fn row(cells: &[String]) -> String {
    format!("<row>{}</row>", cells.concat())
}

/// The rows of a sheet whose only column is `x`.
fn column(cells: impl IntoIterator<Item = String>) -> String {
    let cells = [text("x")].into_iter().chain(cells);
    cells.map(|cell| row(&[cell])).collect()
}

fn formatted(format: &str, values: &[f64], settings: &str) -> Vec<String> {
    let rows = column(values.iter().map(|&value| number(value, 1)));
    read(workbook(&rows, &[format], settings))
        .texts("x")
        .unwrap()
}

#[test]
fn a_word_in_a_number_format_does_not_make_dates() {
    for format in [
        "#,##0.00 EUR",
        "USD #,##0.00;-USD #,##0.00",
        "0.0 kg",
        "0 days",
        "0.00 hrs",
        "General m",
        "[Red]#,##0 MXN",
    ] {
        assert_eq!(
            formatted(format, &[1234.5, 0.25, -3.0], ""),
            ["1234.5", "0.25", "-3"],
            "{format}"
        );
    }
    for format in [
        "dd/mm/yyyy",
        "d \"de 0\" mmmm",
        "[$-409]mmm-yy",
        "yyyy-mm-dd hh:mm:ss.000",
    ] {
        assert_eq!(
            formatted(format, &[45322.0], ""),
            ["2024-01-31"],
            "{format}"
        );
    }
}

#[test]
fn dates_before_1900_stay_dates() {
    let days = [-18_260.0, -1.0, 45_322.0];
    assert_eq!(
        formatted("yyyy-mm-dd", &days, ""),
        ["1850-01-01", "1899-12-29", "2024-01-31"]
    );
    let from_1904 = "<workbookPr date1904='1'/>";
    assert_eq!(
        formatted("d/m/yy h:mm", &[-0.5], from_1904),
        ["1903-12-31 12:00:00"]
    );
}

#[test]
fn times_agree_with_the_same_column_as_text() {
    let days = [0.25, 0.5, 1.0];
    let as_text = read("x\n06:00\n12:00\n24:00\n");
    assert_eq!(
        as_text.numbers("x").unwrap(),
        [21_600.0, 43_200.0, 86_400.0]
    );
    for format in ["h:mm", "hh:mm:ss.00", "h:mm AM/PM", "[h]:mm"] {
        assert_eq!(
            formatted(format, &days, ""),
            as_text.texts("x").unwrap(),
            "{format}"
        );
    }
    let mixed = column([number(0.25, 1), text("12:00 PM"), text("24:00")]);
    assert_eq!(
        read(workbook(&mixed, &["h:mm"], "")).frame(),
        as_text.frame()
    );

    let stored = read(workbook(
        &column(days.map(|day| number(day, 1))),
        &["h:mm"],
        "",
    ));
    let new = super::read_like(&stored, "x\n2:05 PM\n");
    assert_eq!(new.numbers("x").unwrap(), [50_700.0]);
}

#[test]
fn dates_that_a_spreadsheet_swapped_get_a_notice() {
    let with_days = |days: [f64; 3]| {
        let texts = ["16/02/2024", "27/12/2024"].map(text);
        let rows = column(days.map(|day| number(day, 1)).into_iter().chain(texts));
        read(workbook(&rows, &["m/d/yyyy"], ""))
    };
    // 2, 3 and 4 January, and then 2, 3 and 31 January.
    assert_notice(
        &with_days([45_293.0, 45_294.0, 45_295.0]),
        "\"x\", some dates may have",
    );
    assert_eq!(with_days([45_293.0, 45_294.0, 45_322.0]).notices(), []);
}

#[test]
fn hidden_rows_are_read_with_a_notice() {
    let rows = column([1.0, 2.0, 3.0].map(|value| number(value, 0)));
    assert_eq!(read(workbook(&rows, &[], "")).notices(), []);
    let more = format!(
        "{rows}<row hidden='0'>{0}</row><row hidden='1'>{0}</row>\
         <row r='9' hidden='true'>{0}</row><row r='10' hidden='1'/>",
        number(4.0, 0)
    );
    let table = read(workbook(&more, &[], ""));
    assert_eq!(table.rows(), 6);
    assert_notice(&table, "like the others: 2. The first is line 6.");
}

#[test]
fn formulas_with_no_saved_result_get_a_notice() {
    let with_result = |result: &str, settings: &str| {
        let data = row(&[number(2.0, 0), format!("<c><f>A2*2</f>{result}</c>")]);
        let rows = row(&[text("x"), text("total")]) + &data.repeat(3);
        read_with(Reader::new(), workbook(&rows, &[], settings)).unwrap()
    };
    let recalculate = "<calcPr fullCalcOnLoad='1'/>";
    let said = "\"total\" holds formulas with no saved result, which were read as";
    for result in ["", "<v/>"] {
        assert_notice(
            &with_result(result, ""),
            &format!("{said} missing values (cells: 3)"),
        );
    }
    assert_notice(&with_result("<v>0</v>", recalculate), &format!("{said} 0"));
    assert_eq!(with_result("<v>0</v>", "").notices(), []);
    assert_eq!(with_result("<v>4</v>", recalculate).notices(), []);
}

#[test]
fn a_repeated_header_is_skipped_in_a_sheet() {
    let part = row(&[text("x"), text("y")]) + &row(&[number(1.0, 0), text("no")]).repeat(3);
    let table = read(workbook(&part.repeat(2), &[], ""));
    assert_eq!(table.numbers("x").unwrap(), [1.0; 6]);
    assert_notice(&table, "Line 5 repeats the header");
}
