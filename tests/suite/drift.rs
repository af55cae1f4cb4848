//! The notice that new rows differ from the training rows.

use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{self, answer, churn, said, saved_and_loaded};

fn drift(model: &Model, table: &Table) -> Option<String> {
    said(model.predict(table).unwrap().notices(), NoticeKind::Drift)
}

#[test]
fn the_columns_that_moved_are_named_and_no_other() {
    let live = train(&prep(&churn(2000, 1), "y").unwrap(), logistic()).unwrap();
    let next = churn(600, 2);
    let dearer = next.with_column("price", |row| 1.25 * row.number("price"));
    let one_kind = next.filter(|row| row.text("contract") == "monthly");
    let lost = next.with_column("months", |row| match row.text("region") {
        "north" => f64::NAN,
        _ => row.number("months"),
    });
    let cases = [
        (dearer, "`price` is above"),
        (one_kind, "`contract` is “monthly” in 100%"),
        (lost, "`months` is missing in 2"),
    ];
    for model in [saved_and_loaded(&live), live] {
        assert_eq!(drift(&model, &next), None);
        for (table, words) in &cases {
            let table = table.as_ref().unwrap();
            let notice = drift(&model, table).unwrap();
            assert!(
                notice.contains(words) && notice.matches('`').count() == 2,
                "{notice}"
            );
            assert_eq!(
                said(model.evaluate(table).unwrap().notices(), NoticeKind::Drift),
                Some(notice)
            );
        }
    }
}

/// Columns of every kind. `day` goes on from `first_day`.
fn mixed(rows: usize, first_day: usize, random: &mut impl Rng) -> Table {
    let mut csv = String::from("skewed,rare,count,shop,uses,note,day,y\n");
    for row in 0..rows {
        let skewed = random.r#gen::<f64>().powi(-2);
        let (rare, count) = (u8::from(random.gen_bool(0.04)), random.gen_range(0..4));
        let shop = random.gen_range(0..60) * random.gen_range(0..2);
        let uses = ["bus;bike", "bus", "car;bus", "bike", ""][random.gen_range(0..5)];
        let mut word = || format!("word{}", random.gen_range('a'..='z'));
        let note = format!("{} and {}{} or {}", word(), word(), word(), word());
        let (year, month) = (2000 + (first_day + row) / 400, 1 + row % 12);
        let y = answer(row % 2 == 0);
        csv += &format!("{skewed},{rare},{count},s{shop},{uses},{note},{year}-{month:02}-01,{y}\n");
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rows.csv"), csv).unwrap();
    load(folder.path().join("rows.csv")).unwrap()
}

#[test]
fn rows_from_the_same_source_seldom_get_the_notice_at_any_size() {
    let mut random = toy::random(3);
    for (trained, new) in [
        (60, 3),
        (60, 1500),
        (400, 30),
        (400, 400),
        (3000, 10),
        (3000, 3000),
    ] {
        let mut alarms = 0;
        for _ in 0..8 {
            let table = mixed(trained, 0, &mut random);
            let data = Prep::new("y")
                .with(["note", "shop", "day"])
                .run(&table)
                .unwrap();
            let model = train(&data, tree().depth(1)).unwrap();
            let files = (0..5).map(|_| mixed(new, trained, &mut random));
            alarms += files.filter(|file| drift(&model, file).is_some()).count();
        }
        assert!(alarms <= 2, "{alarms} of 40, with {trained} and {new} rows");
    }
}

#[test]
fn rows_that_come_in_groups_count_as_their_groups() {
    let visits = |seed| {
        let mut random = toy::random(seed);
        let ages = Vec::from_iter((0..40).map(|_| random.gen_range(20..90)));
        let rows = || 0..2000;
        let frame = df!(
            "patient" => Vec::from_iter(rows().map(|row| format!("p{}", row / 50))),
            "age" => Vec::from_iter(rows().map(|row| ages[row / 50])),
            "y" => Vec::from_iter(rows().map(|row| answer(row % 3 == 0))),
        );
        toy::table(frame.unwrap())
    };
    let data = Prep::new("y")
        .split(Split::by_group("patient", 0.7))
        .run(&visits(0))
        .unwrap();
    let model = train(&data, logistic()).unwrap();
    assert!((1..10).all(|seed| drift(&model, &visits(seed)).is_none()));
}

#[test]
fn rows_with_no_values_are_pointed_out() {
    let model = train(&prep(&churn(300, 1), "y").unwrap(), tree()).unwrap();
    let new = df!(
        "id" => [1, 2, 3],
        "contract" => [Some("long"), None, None],
        "price" => [Some(30), None, Some(50)],
        "months" => [Some(3), None, None],
        "region" => [Some("east"), None, None],
    );
    let predictions = model.predict(&toy::table(new.unwrap())).unwrap();
    let notice = said(predictions.notices(), NoticeKind::EmptyRows).unwrap();
    assert!(
        notice.contains("1 (row 2)") && predictions.labels().len() == 3,
        "{notice}"
    );
}

#[test]
fn the_summary_does_not_grow_with_the_rows() {
    let size = |rows| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.json");
        train(&prep(&churn(rows, 1), "y").unwrap(), logistic())
            .unwrap()
            .save(&path)
            .unwrap();
        let file: serde_json::Value =
            serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        file["model"]["training"].to_string().matches(',').count()
    };
    assert!((40..100).contains(&size(500)) && size(500) == size(5000));
}
