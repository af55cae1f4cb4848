//! JSON records and JSON Lines.

use crate::read::{assert_notice, names, read, refusal, utf16};

const RECORDS: [&str; 3] = [
    r#"{"zone": "Le\u00f3n", "age": 31, "rate": 1.250, "paid": true, "day": "2024-01-31"}"#,
    r#"{"age": 58, "zone": "a \"NaN\"", "rate": NaN, "paid": false}"#,
    r#"{"zone": null, "age": null, "rate": 2e1, "paid": null, "day": "2024-02-01"}"#,
];
const CSV: &str = "zone,age,rate,paid,day\nLeón,31,1.25,true,2024-01-31\n\
    \"a \"\"NaN\"\"\",58,,false,\n,,20,,2024-02-01\n";

#[test]
fn every_layout_gives_the_table_of_the_csv() {
    let list = format!("[{}]", RECORDS.join(","));
    for json in [
        list.clone().into_bytes(),
        format!("\u{feff}\n[\r\n  {}\r\n]\r\n", RECORDS.join(",\r\n  ")).into_bytes(),
        (RECORDS.join("\n") + "\n\n").into_bytes(),
        format!(r#"{{"count": 3, "data": {list}}}"#).into_bytes(),
        format!("// exported\n```json\n{list}\n```\n").into_bytes(),
        utf16(&list, u16::to_le_bytes),
    ] {
        assert_eq!(read(json).frame(), read(CSV).frame());
    }
    assert_eq!(read(RECORDS[0]).rows(), 1);
    assert!(read(list).how_read().unwrap().en().contains("as JSON"));
    assert_eq!(names(&read("[id],[name]\n1,a\n2,b\n")), ["[id]", "[name]"]);
}

#[test]
fn objects_are_flattened_and_lists_are_left_out() {
    let table = read(
        r#"{"id": 1, "home": null, "tags": ["a"]}
           {"id": 2, "home": {"city": "Lima", "at": {"lat": -12.5}}, "tags": []}"#,
    );
    assert_eq!(names(&table), ["id", "home.city", "home.at.lat"]);
    assert_eq!(table.texts("home.city").unwrap(), ["", "Lima"]);
    assert_notice(&table, "\"tags\" was left out");
    let deep = format!("{}1{}", r#"{"x": 1, "a": "#.repeat(5000), "}".repeat(5000));
    assert_notice(&read(deep), "was left out");
}

#[test]
fn bad_json_is_refused_with_its_line() {
    for (json, saying, line) in [
        ("{\"a\": 1}\n{\"a\": 2,}\n", "not valid JSON", Some(2)),
        ("# note\n{\"a\": 1,}\n", "not valid JSON", Some(2)),
        ("{'a': 1}\n", "not valid JSON", Some(1)),
        (
            "[\n{\"a\": 1},\n{\"a\": 2",
            "before its JSON is complete",
            Some(3),
        ),
        (
            "[\n{\"a\": 1},\n[1, 2]]",
            "where a record should be",
            Some(3),
        ),
        (
            "{\"a\": 1}\n{\"a\": 1, \"a\": 2}",
            "gives \"a\" twice",
            Some(2),
        ),
        (
            r#"{"a": {"0": 1}, "b": {"0": 2}}"#,
            "orient=\"records\"",
            None,
        ),
        (r#"{"a": [1, 2], "b": [3, 4]}"#, "orient=\"records\"", None),
        ("[]", "list of records", None),
    ] {
        assert_eq!(refusal(json, saying).line(), line, "{json}");
    }
}
