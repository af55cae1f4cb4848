//! Repeated people: splits and folds by group, and the notice that asks for them.

use std::collections::BTreeSet;

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{self, refused, said};

/// Each person's visits are alike and share a label, which follows `a` only if `honest`.
/// The whole part of `tag` is the person's number.
fn visits(people: usize, each: usize, honest: bool) -> DataFrame {
    let mut random = toy::random(people as u64);
    let traits: Vec<[f64; 4]> = (0..people)
        .map(|_| std::array::from_fn(|_| random.gen_range(-1.0..1.0)))
        .collect();
    let who = || (0..people * each).map(|row| row % people);
    let mut measure = |at: usize| {
        Vec::from_iter(who().map(|one| traits[one][at] + random.gen_range(-0.05..0.05)))
    };
    let label = |one: usize| toy::answer(traits[one][if honest { 0 } else { 3 }] > 0.2);
    df!(
        "a" => measure(0),
        "b" => measure(1),
        "c" => measure(2),
        "tag" => Vec::from_iter(who().map(|one| one as f64 + 0.5)),
        "who" => Vec::from_iter(who().map(|one| format!("P{one}"))),
        "y" => Vec::from_iter(who().map(label)),
    )
    .unwrap()
}

fn grouped() -> Prep {
    Prep::new("y").split(Split::by_group("who", 0.7))
}

fn by_group(frame: DataFrame) -> Data {
    grouped().run(&toy::table(frame)).unwrap()
}

fn people(records: &Array2<f64>) -> BTreeSet<usize> {
    records.column(3).iter().map(|&tag| tag as usize).collect()
}

#[track_caller]
fn assert_apart(data: &Data) {
    assert!(people(data.train().records()).is_disjoint(&people(data.test().records())));
}

fn entity_notice(prep: Prep, frame: DataFrame) -> Option<String> {
    said(
        prep.run(&toy::table(frame)).unwrap().notices(),
        NoticeKind::RepeatedEntities,
    )
}

#[test]
fn nobody_is_on_both_sides_of_any_split_or_fold() {
    let data = by_group(visits(60, 5, false));
    assert_eq!(data.features(), ["a", "b", "c", "tag"]);
    assert_eq!(data.test_rows(), 90);
    assert_apart(&data);
    let positives = |data: &Data| data.test().targets().sum();
    for data in [
        data.sample(120, 3).unwrap(),
        data.with_shuffled_labels(3).unwrap(),
        data,
    ] {
        let folds = data.folds(4, 9).unwrap();
        let folds = Vec::from_iter(folds.iter().map(|rows| data.within_train(rows).unwrap()));
        assert_eq!(
            folds.iter().map(Data::test_rows).sum::<usize>(),
            data.train_rows()
        );
        for fold in &folds {
            assert_apart(fold);
            assert_apart(&fold.within_train(&fold.folds(2, 1).unwrap()[0]).unwrap());
            assert!(positives(fold).abs_diff(positives(&folds[0])) <= 5);
        }
    }
}

#[test]
fn a_sample_and_a_shuffle_take_people_whole() {
    let data = by_group(visits(60, 5, true));
    let sample = data.sample(50, 1).unwrap();
    assert_eq!(sample.train_rows(), 50);
    assert!(people(sample.train().records()).len() <= 11);

    let shuffled = data.with_shuffled_labels(1).unwrap();
    let (records, labels) = shuffled.train_arrays();
    let pairs = BTreeSet::from_iter(
        records
            .column(3)
            .iter()
            .map(|&tag| tag as usize)
            .zip(&labels),
    );
    assert_eq!(pairs.len(), people(&records).len());
    assert_ne!(&labels, data.train().targets());
}

#[test]
fn the_single_steps_split_by_group_too() {
    let table = toy::table(visits(30, 4, true));
    let features = Features::assemble(&table, ["a", "tag"]).unwrap();
    let labels = Labels::index(&table, "y").unwrap();
    let rows = Split::by_group("tag", 0.7)
        .rows(&features, &labels, 1)
        .unwrap();
    let whose = |rows: &[usize]| BTreeSet::from_iter(rows.iter().map(|row| row % 30));
    assert!(whose(rows.train()).is_disjoint(&whose(rows.test())));
    assert_eq!(
        Data::new(&features, &labels, &rows).unwrap().features(),
        ["a"]
    );
}

#[test]
fn recognising_people_is_no_skill_but_a_real_signal_is() {
    let models = Compare::new().model(tree().depth(12)).model(logistic());
    let fooled = models.run(&toy::data(visits(60, 8, false))).unwrap();
    assert!(fooled.best().is_some());
    assert!(
        said(fooled.notices(), NoticeKind::RepeatedEntities)
            .unwrap()
            .contains("`who`")
    );
    for compare in [
        models.clone(),
        models.clone().folds(5),
        models.clone().metric(Metric::Auc),
        models.tune_threshold(Metric::Mcc),
    ] {
        let noise = compare.run(&by_group(visits(60, 8, false))).unwrap();
        assert_eq!(noise.outcome(), Outcome::NothingBeatsBaseline);
        assert_eq!(said(noise.notices(), NoticeKind::RepeatedEntities), None);
        assert!(
            compare
                .run(&by_group(visits(80, 4, true)))
                .unwrap()
                .best()
                .is_some()
        );
    }
}

#[test]
fn more_visits_of_the_same_people_do_not_narrow_an_interval() {
    let width = |each| {
        let data = by_group(visits(60, each, false));
        let comparison = Compare::new().model(logistic()).run(&data).unwrap();
        let baseline = comparison.standings().iter().find(|one| one.is_baseline());
        let (low, high) = baseline.unwrap().interval();
        high - low
    };
    assert!(width(25) > 0.9 * width(1) && width(25) > 0.4);
}

#[test]
fn a_few_groups_are_called_too_few() {
    let data = by_group(visits(10, 30, true));
    let comparison = Compare::new().model(logistic()).run(&data).unwrap();
    assert!(
        comparison
            .verdict()
            .en()
            .contains("groups of `who` are too few")
    );
    assert!(comparison.ranking_chart().svg().is_ok());
    refused(data.folds(9, 1), ErrorKind::Data, &["9 groups", "`who`"]);
}

#[test]
fn a_test_table_has_its_groups_too() {
    let all = visits(40, 3, true);
    let (first, rest) = (toy::table(all.head(Some(25))), all.slice(25, 15));
    let with = |test: DataFrame| grouped().test_table(&toy::table(test)).run(&first);
    let apart = with(rest.clone()).unwrap();
    assert_eq!((apart.features().len(), apart.test_rows()), (4, 15));
    assert_eq!(said(apart.notices(), NoticeKind::RepeatedEntities), None);
    let mixed = with(all.slice(25, 20)).unwrap();
    assert!(
        said(mixed.notices(), NoticeKind::RepeatedEntities)
            .unwrap()
            .starts_with("25.0%")
    );
    refused(
        with(rest.drop("who").unwrap()),
        ErrorKind::Column,
        &["test table", "`who`"],
    );
}

#[test]
fn groups_that_cannot_work_are_refused() {
    let frame = toy::with(&visits(20, 2, true), Column::new("site".into(), ["x"; 40]));
    let table = toy::table(frame);
    let by = |column| {
        Prep::new("y")
            .split(Split::by_group(column, 0.7))
            .run(&table)
    };
    refused(by("y"), ErrorKind::Setting, &["is the target"]);
    refused(by("site"), ErrorKind::Data, &["one value"]);
    refused(by("whom"), ErrorKind::Column, &["whom"]);
    refused(
        grouped().features(["a", "who"]).run(&table),
        ErrorKind::Setting,
        &["cannot be a feature"],
    );
    let unloaded = Compare::new().run_on_spark(&SparkFile::new("Cargo.toml"), &grouped());
    refused(unloaded, ErrorKind::Unsupported, &["--group", "--no-load"]);
}

#[test]
fn long_keys_and_missing_values_keep_their_own_groups() {
    let key = |row: i64| (row >= 4).then_some(9_000_000_000_000_000_000 + row % 20);
    let keys = Column::new("who".into(), Vec::from_iter((0..60).map(key)));
    let data = by_group(toy::with(&visits(20, 3, true), keys));
    assert!(
        said(data.notices(), NoticeKind::Method)
            .unwrap()
            .contains("`who`: 4")
    );
    assert!(data.folds(10, 1).is_ok());
}

#[test]
fn an_entity_is_noticed_in_any_form() {
    let names =
        |prep, frame, name: &str| assert!(entity_notice(prep, frame).expect(name).contains(name));
    let plain = || Prep::new("y");
    names(plain().without(["who"]), visits(50, 6, false), "`who`");
    names(plain(), visits(3_000, 2, false), "`who`");
    let numbers = Column::new(
        "who".into(),
        Vec::from_iter((0..300_i64).map(|row| 700 + row % 50)),
    );
    names(plain(), toy::with(&visits(50, 6, false), numbers), "`who`");
    let test = toy::table(visits(50, 1, false));
    names(plain().test_table(&test), visits(50, 6, false), "one table");
    for name in ["patient_no", "CustomerID", "paciente"] {
        let mut frame = toy::with(&toy::slope(300), visits(50, 6, false)["y"].clone());
        frame = toy::with(
            &frame,
            visits(50, 6, false)["who"].clone().with_name(name.into()),
        );
        names(plain(), frame, name);
    }
}

#[test]
fn an_honest_column_is_no_entity() {
    let (noise, people) = (toy::slope(600), visits(60, 10, false));
    let town = toy::with(&noise, people["who"].clone().with_name("town".into()));
    assert_eq!(
        entity_notice(Prep::new("y"), toy::with(&town, people["y"].clone())),
        None
    );

    let ages = Vec::from_iter((0..600_i64).map(|row| 20 + row % 60));
    let old = Column::new(
        "y".into(),
        Vec::from_iter(ages.iter().map(|&age| toy::answer(age > 50))),
    );
    let aged = toy::with(
        &toy::with(&noise, Column::new("patient_age".into(), ages)),
        old,
    );
    assert_eq!(entity_notice(Prep::new("y"), aged), None);

    // People whose label changes from visit to visit give nothing away.
    assert_eq!(
        entity_notice(Prep::new("y"), toy::with(&people, noise["y"].clone())),
        None
    );
}
