//! Units, months, zones, full-width digits, invalid values and infinities.

use cotejo::polars::prelude::DataType;
use cotejo::prelude::*;

use crate::read::{assert_notice, read, read_with};
use crate::read_values::{assert_read, file};

#[test]
fn a_number_may_have_a_unit_or_a_currency_code() {
    for (cells, values) in [
        (["76.5 kg", "80Kg", "81"], ["76.5", "80", "81"]),
        (["USD 8,663.65", "-USD 5", "7 USD"], ["8663.65", "-5", "7"]),
        (
            ["R$ 4.011,08", "(R$ 2,50)", "R$ -3"],
            ["4011.08", "-2.5", "-3"],
        ),
        (["S/ 12.5", "S/. 3", "S/4"], ["12.5", "3", "4"]),
        (["-3,5 °C", "21ºC", "0 °c"], ["-3.5", "21", "0"]),
        (["1.5 m2", "2 m2", "3m2"], ["1.5", "2", "3"]),
        (["１２．５", "－３", "4"], ["12.5", "-3", "4"]),
    ] {
        assert_notice(&assert_read(&cells, DataType::Float64, &values), "--text");
        let kept = read_with(Reader::new().text(["x"]), file(',', &cells)).unwrap();
        assert_eq!(kept.texts("x").unwrap(), cells);
    }
    let years = ["1 año", "2 años", "3 años", "5 años", "8 años"];
    assert_read(&years, DataType::Int64, &["1", "2", "3", "5", "8"]);
}

#[test]
fn codes_categories_and_mixed_units_stay_text() {
    for cells in [
        &["A12", "A13", "A14", "A15", "A16"][..],
        &["ABC 12", "ABC 13", "ABC 14", "ABC 15", "ABC 16"],
        &["12B", "13B", "14B", "15B", "16B"],
        &["3G", "4G", "5G"],
        &["4th", "5th", "6th", "7th", "8th"],
        &["1 room", "2 rooms", "3 rooms+"],
        &["10-20 kg", "20-30 kg"],
        &[
            "2 million",
            "3 million",
            "4 million",
            "5 million",
            "700",
            "800",
        ],
        &["2029-1", "2029-2"],
        &["1234-05", "4321-06"],
    ] {
        assert_read(cells, DataType::String, cells);
    }
    for cells in [["76 kg", "150 lb"], ["USD 5", "EUR 5"]] {
        assert_notice(
            &assert_read(&cells, DataType::String, &cells),
            "mixes units",
        );
    }
}

#[test]
fn a_rare_invalid_value_becomes_missing_but_the_top_of_a_scale_or_a_code_is_not() {
    for (invalid, is_missing) in [
        ("<5", true),
        ("pending", true),
        ("60+", false),
        ("V45", false),
    ] {
        let mut cells: Vec<String> = (10..50).map(|value| value.to_string()).collect();
        cells[3] = invalid.into();
        let table = read(file(
            ',',
            &cells.iter().map(String::as_str).collect::<Vec<_>>(),
        ));
        assert_notice(&table, &format!("\"{invalid}\" on line 5"));
        assert_eq!(
            table.texts("x").unwrap()[3],
            if is_missing { "" } else { invalid }
        );
        assert_eq!(table.numbers("x").is_ok(), is_missing);
    }
}

#[test]
fn a_month_is_its_first_day() {
    for cell in [
        "2029-06",
        "2029/06",
        "6/2029",
        "06-2029",
        "2029M06",
        "Jun 2029",
        "junio de 2029",
        "jun-29",
        "2029-Jun",
    ] {
        assert_notice(
            &assert_read(&[cell], DataType::Date, &["2029-06-01"]),
            "--text",
        );
    }
}

#[test]
fn models_learn_from_the_hour_that_the_clock_showed() {
    let features = |cell: &str| {
        let features = Features::assemble(&read(file(',', &[cell])), ["x"]);
        features.unwrap().matrix().clone()
    };
    for cell in [
        "2024/01/31 3:30:00 PM GMT-6",
        "2024/01/31 3:30:00 p. m. GMT+5:30",
        "31/01/2024 15:30 UTC-06:00",
        "2024-01-31 15:30:00 CEST",
        "Wed Jan 31 2024 15:30:00 GMT-0600 (Central Standard Time)",
        "2024-01-31T15:30:00-08:00",
        "２０２４/０１/３１ １５：３０",
    ] {
        assert_eq!(features(cell), features("2024-01-31 15:30"), "{cell}");
    }
}

#[test]
fn an_infinity_is_a_missing_value() {
    let frame = df!("x" => [1.5, f64::INFINITY, f64::NEG_INFINITY]).unwrap();
    for table in [
        read(file(',', &["1.5", "inf", "-Infinity"])),
        Table::new(frame).unwrap(),
    ] {
        assert_eq!(table.texts("x").unwrap(), ["1.5", "", ""]);
        assert_notice(&table, "(inf) was read as missing (cells: 2)");
    }
}
