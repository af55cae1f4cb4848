//! Labels, encoding and splits.

use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{clouds, random, refused, table};

fn said(data: &Data, kind: NoticeKind) -> Vec<String> {
    let notices = data.notices().iter().filter(|notice| notice.kind() == kind);
    notices
        .map(|notice| notice.message().en().to_owned())
        .collect()
}

#[test]
fn everything_is_learned_from_the_training_rows() {
    let frame = df!(
        "size" => [Some(1.0), Some(3.0), None, Some(8.0), Some(1e6), None],
        "town" => [Some("a"), Some("b"), Some("c"), Some("b"), Some("new"), None],
        "late" => [0, 0, 0, 0, 1, 2],
        "y" => ["no", "yes", "no", "yes", "no", "yes"],
    );
    let data = Prep::new("y")
        .split(Split::in_order(0.67))
        .run(&table(frame.unwrap()))
        .unwrap();
    assert_eq!(data.features(), ["size", "town=a", "town=b", "town=c"]);
    assert_eq!(
        data.test().records(),
        array![[1e6, 0.0, 0.0, 0.0], [3.0, 0.0, 1.0, 0.0]]
    );
    assert_eq!(data.scaler().means()[0], 3.75);
    assert!((data.scaler().deviations()[0] - (26.75f64 / 3.0).sqrt()).abs() < 1e-12);
    assert!(said(&data, NoticeKind::ColumnLeftOut)[0].contains("`late`"));
    assert!(said(&data, NoticeKind::UnseenCategory)[0].contains("`new`"));
    assert_eq!(said(&data, NoticeKind::Imputed).len(), 1);
}

#[test]
fn each_fold_fits_its_own_encoding() {
    let size: Vec<_> = (0..40)
        .map(|row| (row % 4 != 0).then_some(f64::from(row).powi(2)))
        .collect();
    let frame =
        df!("size" => size, "y" => (0..40).map(|row| row % 3 == 0).collect::<Vec<_>>()).unwrap();
    let data = Prep::new("y")
        .split(Split::none())
        .run(&table(frame))
        .unwrap();
    for rows in data.folds(4, 1).unwrap() {
        let known: Vec<f64> = rows
            .train()
            .iter()
            .filter(|&row| row % 4 != 0)
            .map(|&row| (row * row) as f64)
            .collect();
        let median = known[known.len() / 2].midpoint(known[(known.len() - 1) / 2]);
        let fold = data.within_train(&rows).unwrap();
        for (&row, &value) in rows.test().iter().zip(fold.test().records().column(0)) {
            assert_eq!(
                value,
                if row % 4 == 0 {
                    median
                } else {
                    (row * row) as f64
                }
            );
        }
    }
}

#[test]
fn identifiers_constants_and_unlabelled_rows_are_left_out_and_reported() {
    let each = |value: fn(i64) -> i64| (0..100).map(value).collect::<Vec<_>>();
    let frame = df!(
        "n" => each(|row| row + 1),
        "client_id" => each(|row| row * 7919),
        "name" => (0..100).map(|row| format!("client {row}")).collect::<Vec<_>>(),
        "bank" => ["one"; 100],
        "income" => each(|row| row * row + 500),
        "y" => (0..100).map(|row| (row >= 4).then_some(["No", " no", "yes", "no"][row % 4])).collect::<Vec<_>>(),
    );
    let table = table(frame.unwrap());
    let data = prep(&table, " Y ").unwrap();
    assert_eq!(
        (data.features(), data.rows()),
        (&["income".to_owned()][..], 96)
    );
    assert_eq!(data.classes(), ["no", "yes"]);
    let left_out = said(&data, NoticeKind::ColumnLeftOut);
    assert!(left_out[0].starts_with("Columns `n`, `client_id` and `name` are left out"));
    assert!(left_out.len() == 2 && left_out[1].contains("`bank`"));
    assert!(said(&data, NoticeKind::RowsLeftOut)[0].contains(": 4"));
    assert_eq!(
        Prep::new("y")
            .features(["n", "N"])
            .run(&table)
            .unwrap()
            .features(),
        ["n"]
    );
}

#[test]
fn the_positive_class_is_stated_and_can_be_set() {
    let with = |labels: [&str; 6]| table(df!("x" => [1, 2, 3, 4, 5, 6], "y" => labels).unwrap());
    let positive = |data: Data| data.classes()[data.positive().unwrap()].clone();
    let mostly_yes = with(["sí", "sí", "sí", "sí", "no", "no"]);
    assert_eq!(positive(prep(&mostly_yes, "y").unwrap()), "sí");
    assert_eq!(
        positive(prep(&with(["bad", "bad", "ok", "ok", "ok", "ok"]), "y").unwrap()),
        "bad"
    );
    assert_eq!(
        positive(Prep::new("y").positive("NO").run(&mostly_yes).unwrap()),
        "no"
    );
    assert!(
        prep(&mostly_yes, "y")
            .unwrap()
            .to_string()
            .contains("positive class is `sí`")
    );
    refused(
        Prep::new("y").positive("maybe").run(&mostly_yes),
        ErrorKind::Setting,
        &["maybe", "no, sí"],
    );
}

#[test]
fn an_unlearnable_target_is_refused_by_name() {
    let x: Vec<f64> = (0..300).map(f64::from).collect();
    let with = |labels: &dyn Fn(usize) -> String| {
        prep(
            &table(df!("x" => &x, "y" => (0..300).map(labels).collect::<Vec<_>>()).unwrap()),
            "y",
        )
    };
    refused(
        with(&|_| "a".into()),
        ErrorKind::Data,
        &["`y`", "one class"],
    );
    refused(
        with(&|row| {
            if row == 7 {
                "odd".into()
            } else {
                "usual".into()
            }
        }),
        ErrorKind::Data,
        &["`y`", "`odd`", "row 8"],
    );
    refused(
        with(&|row| format!("c{}", row / 2)),
        ErrorKind::Limit,
        &["150 classes", "100"],
    );
    let table = table(clouds(50, 2, 1));
    let as_classes = Prep::new("x").task(Task::Classification).run(&table);
    refused(as_classes, ErrorKind::Data, &["`x`"]);
    refused(prep(&table.head(0), "y"), ErrorKind::Data, &["no rows"]);
    refused(prep(&table, "color"), ErrorKind::Column, &["colour"]);
    refused(
        Prep::new("y").features(["x", "y"]).run(&table),
        ErrorKind::Setting,
        &["target"],
    );
    refused(
        Prep::new("y").without(["x", "z", "colour"]).run(&table),
        ErrorKind::Data,
        &["No column"],
    );
    refused(
        Prep::new("y").split(Split::random(1.0)).run(&table),
        ErrorKind::Setting,
        &["`share`"],
    );
}

#[test]
fn too_many_categories_are_refused_by_name() {
    let y = |rows: usize| (0..rows).map(|row| row % 2 == 0).collect::<Vec<_>>();
    let towns: Vec<_> = (0..12_000).map(|row| format!("t{}", row % 1_200)).collect();
    refused(
        Prep::new("y")
            .plain(["town"])
            .run(&table(df!("town" => towns, "y" => y(12_000)).unwrap())),
        ErrorKind::Limit,
        &["`town`", "1000"],
    );
}

#[test]
fn a_time_split_tests_on_the_future_and_keeps_a_moment_whole() {
    let frame = df!("day" => [5, 1, 4, 4, 2, 4, 3, 6], "x" => [5, 1, 4, 4, 2, 4, 3, 6], "y" => [0, 1, 0, 1, 0, 1, 0, 1]).unwrap();
    let data = Prep::new("y")
        .split(Split::by_time("day", 0.65))
        .run(&table(frame))
        .unwrap();
    assert_eq!(data.features(), ["x"]);
    assert_eq!(data.test().records(), array![[5.0], [6.0]]);
}

#[test]
fn a_test_table_is_encoded_as_the_training_table() {
    let training = table(
        df!("code" => ["007", "A1", "007", "B2"], "y" => ["no", "yes", "no", "yes"]).unwrap(),
    );
    let test = |labels| table(df!("Y" => labels, "code" => [7, 7]).unwrap());
    let data = Prep::new("y")
        .test_table(&test(["YES", "no"]))
        .run(&training)
        .unwrap();
    assert_eq!(
        (data.train_rows(), data.test().targets()),
        (4, &array![1, 0])
    );
    assert_eq!(data.test().records().row(0), array![1.0, 0.0, 0.0]);
    refused(
        Prep::new("y")
            .test_table(&test(["no", "maybe"]))
            .run(&training),
        ErrorKind::Data,
        &["row 2", "maybe"],
    );
}

#[test]
fn the_single_steps_make_what_prep_makes() {
    let table = table(clouds(90, 3, 2));
    let labels = Labels::index(&table, "y").unwrap();
    let features = Features::assemble(&table, ["x", "z"]).unwrap();
    let by_steps = Data::new(
        &features,
        &labels,
        &Split::default().rows(&features, &labels, 1234).unwrap(),
    )
    .unwrap();
    let in_one = Prep::new("y").features(["x", "z"]).run(&table).unwrap();
    assert_eq!(by_steps.test().records(), in_one.test().records());
    assert_eq!(
        labels.decode(labels.indices()).unwrap(),
        table.texts("y").unwrap()
    );
    refused(labels.decode(&[3]), ErrorKind::Data, &["number 3"]);
}

#[test]
fn features_with_few_values_are_indexed() {
    let table = table(df!("few" => [10, 30, 10, 20], "many" => [4, 3, 2, 1]).unwrap());
    let categories = Categories::index(&Features::assemble(&table, ["few", "many"]).unwrap(), 3);
    assert_eq!(categories.categorical(), [true, false]);
    assert_eq!(
        categories.features().matrix(),
        array![[0.0, 4.0], [2.0, 3.0], [0.0, 2.0], [1.0, 1.0]]
    );
}

#[test]
fn random_splits_and_folds_use_every_row_once_and_keep_the_class_shares() {
    let mut random = random(11);
    for seed in 0..40 {
        let (count, classes, share) = (
            random.gen_range(20..200),
            random.gen_range(2..6),
            random.gen_range(0.05..0.95),
        );
        let table = table(clouds(count, classes, seed));
        let (features, labels) = (
            Features::assemble(&table, ["x"]).unwrap(),
            Labels::index(&table, "y").unwrap(),
        );
        let is_whole = |rows: &Rows| {
            let mut all = [rows.train(), rows.test()].concat();
            all.sort_unstable();
            all.into_iter().eq(0..count)
        };
        let of_class = |rows: &[usize], class| {
            rows.iter().filter(|&row| row % classes == class).count() as f64
        };
        let size = |class| of_class(&(0..count).collect::<Vec<_>>(), class);
        for split in [
            Split::stratified(share),
            Split::random(share),
            Split::in_order(share),
            Split::spark(share, &[7, count - 7]),
        ] {
            let rows = split.rows(&features, &labels, seed).unwrap();
            assert!(is_whole(&rows) && rows == split.rows(&features, &labels, seed).unwrap());
        }
        let rows = Split::stratified(share)
            .rows(&features, &labels, seed)
            .unwrap();
        let folds = Prep::new("y")
            .split(Split::none())
            .run(&table)
            .unwrap()
            .folds(3, seed)
            .unwrap();
        assert_eq!(
            folds.iter().map(|fold| fold.test().len()).sum::<usize>(),
            count
        );
        for class in 0..classes {
            assert!((of_class(rows.train(), class) - share * size(class)).abs() < 1.0);
            assert!(of_class(rows.train(), class) > 0.0 && of_class(rows.test(), class) > 0.0);
            assert!(folds.iter().all(|fold| is_whole(fold)
                && (of_class(fold.test(), class) - size(class) / 3.0).abs() < 1.0));
        }
    }
}
