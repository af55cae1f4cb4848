//! What preparing says of columns that it leaves out or warns of.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;

use crate::prep_signal::labelled;
use crate::toy::{said, table, with};

const ROWS: usize = 200;

fn notice(column: Column, kind: NoticeKind) -> Option<String> {
    let other = Vec::from_iter((0..ROWS).map(|row| row as f64 / 3.0));
    let frame = with(&labelled(column), Column::new("other".into(), other));
    let data = Prep::new("y").split(Split::none()).run(&table(frame));
    said(data.unwrap().notices(), kind)
}

/// A different made-up word for each number.
fn word(number: usize) -> String {
    let letter = |at: usize| char::from(b'a' + (at % 26) as u8);
    format!("{}o{}", letter(number), letter(number / 26))
}

#[test]
fn a_column_that_is_left_out_is_called_what_it_is() {
    let called = |expected: &str, cell: fn(usize) -> String| {
        let column = Column::new("x".into(), Vec::from_iter((0..ROWS).map(cell)));
        let said = notice(column, NoticeKind::ColumnLeftOut).unwrap();
        assert!(said.contains(expected), "{expected}: {said}");
    };
    called("identifier", |row| format!("INV-{row:05}"));
    called("e-mail", |row| format!("{}@example.org", word(row)));
    called("web addresses", |row| format!("https://example.org/{row}"));
    called("names", |row| format!("María de la R{}", word(row)));
    called("telephone", |row| format!("+34 600 100 {row:03}"));
    called("dates", |row| {
        format!("{} brumaire {}", 1 + row % 28, 1800 + row)
    });
    called("free text", |row| {
        format!("{} {}", word(row), word(row + ROWS))
    });
    called("too many different values", |row| {
        word(row / 2 * (1 + row % 2 * 3))
    });
}

fn outlier(code: f64, usual: fn(usize) -> f64) -> Option<String> {
    let value = |row: usize| if row % 10 == 3 { code } else { usual(row) };
    let column = Column::new("level".into(), Vec::from_iter((0..ROWS).map(value)));
    notice(column, NoticeKind::Outlier)
}

#[test]
fn a_sentinel_is_quoted_with_its_remedy() {
    for code in [
        999_999.0, 9_999.0, 999.9, 998.0, 8_888.0, -999.0, -99.0, -1.0,
    ] {
        let said = outlier(code, |row| (row % 90) as f64).unwrap();
        assert!(said.contains("`level`") && said.contains(&format!("--missing={code})")));
    }
    assert!(outlier(-999.0, |row| 500.0 * row as f64).is_some());
}

#[test]
fn the_remedy_for_a_sentinel_works_however_many_decimals_it_has() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("levels.csv");
    let missing = |cells: [&str; 3]| {
        let rows = cells.map(|cell| format!("{cell};a\n")).concat();
        std::fs::write(&path, "level;y\n".to_owned() + &rows).unwrap();
        let table = Reader::new().missing(["999"]).load(&path).unwrap();
        Vec::from_iter(table.numbers("level").unwrap().into_iter().map(f64::is_nan))
    };
    assert_eq!(missing(["999.0", "999.5", "9990"]), [true, false, false]);
    assert_eq!(missing(["999,00", "1,25", "999"]), [true, false, true]);
    assert_eq!(
        missing(["999,000", "1,250,000", "999"]),
        [false, false, true]
    );
}

#[test]
fn an_ordinary_extreme_is_no_sentinel() {
    assert_eq!(outlier(99.0, |row| (row % 90) as f64), None);
    assert_eq!(outlier(999.0, |row| 4.0 * row as f64), None);
    assert_eq!(outlier(-99.0, |row| row as f64 - 90.0), None);
    assert_eq!(outlier(-1.0, |row| (row % 2) as f64), None);
    assert_eq!(outlier(5_310.0, |row| (row % 90) as f64), None);
}

#[test]
fn a_code_that_is_used_as_a_quantity_gets_a_notice() {
    let warning = |name: &str, value: fn(i64) -> i64| {
        let values = Vec::from_iter((0..ROWS as i64).map(|row| value(row % 12)));
        notice(Column::new(name.into(), values), NoticeKind::CodeAsQuantity)
    };
    for name in [
        "ZIP",
        "homePostcode",
        "código postal",
        "store_id",
        "region_code",
    ] {
        let said = warning(name, |at| 1_000 + 37 * at).unwrap();
        assert!(said.contains(name) && said.contains("--text"));
    }
    assert!(warning("area", |at| 28_001 + 1_013 * at).is_some());
    assert_eq!(warning("salary", |at| 28_000 + 1_500 * at), None);
    assert_eq!(warning("lines_of_code", |at| 10 + at), None);
    assert_eq!(warning("year", |at| 2_000 + at), None);
}

#[test]
fn zero_is_a_sentinel_only_among_values_that_keep_away_from_it() {
    let said = outlier(0.0, |row| 60.0 + (row * 7 % 45) as f64).unwrap();
    assert!(said.contains("(--missing-in level=0)") && !said.contains("--missing="));
    // An amount, a count, a rating, and a temperature.
    assert_eq!(outlier(0.0, |row| 5.0 * 1.03f64.powi(row as i32)), None);
    assert_eq!(outlier(0.0, |row| (1 + row % 30) as f64), None);
    assert_eq!(outlier(0.0, |row| (3 + row % 3) as f64), None);
    assert_eq!(outlier(0.0, |row| (row % 40) as f64 - 5.0), None);
}

#[test]
fn columns_with_one_cause_share_one_notice() {
    let column = |at: usize| {
        let value = |row: usize| match (row + at) % 10 {
            0 => None,
            1 => Some(-999.0),
            _ => Some(row as f64 / 7.0),
        };
        Column::new(
            format!("lab{at}").into(),
            Vec::from_iter((0..ROWS).map(value)),
        )
    };
    let frame = (1..30).fold(labelled(column(0)), |frame, at| with(&frame, column(at)));
    let data = prep(&table(frame), "y").unwrap();
    let kinds = Vec::from_iter(data.notices().iter().map(Notice::kind));
    assert_eq!(kinds, [NoticeKind::Outlier, NoticeKind::Imputed]);
    let missing = data.notices()[1].message().en();
    for part in [
        "in 30 columns",
        "in the test rows",
        "`lab19` (20) and 10 more",
    ] {
        assert!(missing.contains(part), "{missing}");
    }
}

#[test]
fn a_count_of_rows_is_known_by_the_shape_of_its_table() {
    // Each of 24 combinations of two categories and the label stands `copies` times.
    let kind = |name: &str, copies: usize, count: fn(usize) -> usize| {
        let rows = || 0..24 * copies;
        let frame = df!(
            "a" => Vec::from_iter(rows().map(|row| format!("a{}", row / 8 % 3))),
            "b" => Vec::from_iter(rows().map(|row| (row / 2 % 4) as i64)),
        );
        let counts = Vec::from_iter(rows().map(|row| count(row) as i64));
        let counted = labelled(Column::new(name.into(), counts));
        let frame = frame.unwrap().hstack(counted.columns()).unwrap();
        let data = prep(&table(frame), "y").unwrap();
        let mut notices = data.notices().iter();
        let says = format!("`{name}` looks like a count of rows");
        notices
            .find(|it| it.message().en().contains(&says))
            .map(Notice::kind)
    };
    let (telling, mixed): (fn(_) -> _, fn(_) -> _) = (|row| row + row % 2 * 90, |row| row * 7 % 11);
    assert_eq!(kind("Freq", 1, telling), Some(NoticeKind::FrequencyTable));
    assert_eq!(kind("Anzahl", 1, mixed), Some(NoticeKind::FrequencyTable));
    assert_eq!(kind("count", 3, mixed), None);
}
