//! Missing indicators, multi-hot encoding, bag of words, dates and target encoding.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{self, answer, random, refused, said, table};

fn whole(frame: DataFrame) -> Data {
    let prep = Prep::new("y").split(Split::none());
    prep.run(&table(frame)).unwrap()
}

/// Column `x` beside alternating labels.
pub fn labelled(x: Column) -> DataFrame {
    let y: Vec<_> = (0..x.len()).map(|row| answer(row % 2 == 1)).collect();
    DataFrame::new_infer_height(vec![x, Column::new("y".into(), y)]).unwrap()
}

fn cycled(cells: &[&str], rows: usize) -> DataFrame {
    let cells: Vec<&str> = cells.iter().copied().cycle().take(rows).collect();
    labelled(Column::new("x".into(), cells))
}

fn feature(data: &Data, name: &str) -> Vec<f64> {
    let at = data.features().iter().position(|one| one == name);
    let at = at.unwrap_or_else(|| panic!("no {name} in {:?}", data.features()));
    data.train().records().column(at).to_vec()
}

fn auc(data: &Data, learner: impl Into<Settings>) -> f64 {
    let model = train(data, learner.into()).unwrap();
    evaluate(&model, data).unwrap().auc().unwrap()
}

#[test]
fn a_missing_value_gets_a_category_or_a_missing_indicator() {
    let frame = df!(
        "income" => [Some(2.0), None, Some(4.0), None, Some(9.0), Some(4.0)],
        "paid" => [Some("cash"), None, Some("card"), None, Some("cash"), Some("cash")],
        "member" => [None, Some("x"), None, Some("x"), None, None],
        "agreed" => [Some(1), None, None, Some(1), None, None],
        "income=(missing)" => [1, 2, 3, 4, 5, 7],
        "y" => [0, 1, 0, 1, 0, 0],
    )
    .unwrap();
    let data = whole(frame.clone());
    let names = "income,income=(missing) #2,paid=card,paid=cash,paid=(missing),member=x,agreed=1,income=(missing)";
    assert_eq!(data.features().join(","), names);
    let notice = said(data.notices(), NoticeKind::Imputed).unwrap();
    assert!(notice.contains("`income` (2) are imputed with the training median."));
    let rows = data.train().records();
    assert_eq!(rows.row(0), array![2., 0., 0., 1., 0., 0., 1., 1.]);
    assert_eq!(rows.row(1), array![4., 1., 0., 0., 1., 1., 0., 2.]);

    let plain = Prep::new("y").plain(["INCOME", "paid", "member", "agreed"]);
    let plain = plain.split(Split::none()).run(&table(frame.clone()));
    assert_eq!(
        plain.unwrap().features(),
        ["income", "paid=cash", "income=(missing)"]
    );
    let misspelt = Prep::new("y").plain(["incme"]).run(&table(frame));
    refused(misspelt, ErrorKind::Column, &["income"]);
}

#[test]
fn lists_are_multi_hot_encoded_at_any_usual_separator() {
    for separator in [";", "; ", ", ", "|", " / ", "+", "\n", "、"] {
        let lists = ["Café", "Tea", "Café#Tea", "hot milk#café", "Tea#hot milk"];
        let lists = lists.map(|list| list.replace('#', separator));
        let data = whole(cycled(&lists.each_ref().map(String::as_str), 20));
        assert_eq!(data.features().len(), 3, "{separator}");
        assert_eq!(feature(&data, "x has Café")[..5], [1., 0., 1., 1., 0.]);
        assert_eq!(feature(&data, "x has hot milk")[..5], [0., 0., 0., 1., 1.]);
        let notice = said(data.notices(), NoticeKind::Derived).unwrap();
        assert!(notice.contains("multi-hot encoded") && notice.contains("--plain"));
    }
    let written = whole(cycled(&["['a']", "['a', 'b']", "['b']", "[]"], 8));
    assert_eq!(feature(&written, "x has b")[..4], [0., 1., 1., 0.]);
}

#[test]
fn a_separator_inside_a_category_does_not_make_a_list() {
    let people = [
        "Ruiz, Ana",
        "Ruiz, Eva",
        "Ruiz, Luz",
        "Paz, Ana",
        "Paz, Eva",
        "Paz, Luz",
    ];
    for cells in [
        &["Yes, often", "Yes, rarely", "No"][..],
        &["Lyon, France", "Nice, France", "Vigo, Spain"],
        &people,
    ] {
        let data = whole(cycled(cells, 24));
        assert!(data.features().iter().all(|name| name.starts_with("x=")));
    }
}

/// Comments of five random words, and then one of `ends`, which the label follows.
fn comments(filler: &[&str], ends: [&str; 2], space: &str) -> DataFrame {
    let mut random = random(5);
    let comment = |row: usize| {
        let words = (0..5).map(|_| filler[random.gen_range(0..filler.len())]);
        Vec::from_iter(words.chain([ends[row % 2]])).join(space)
    };
    labelled(Column::new(
        "x".into(),
        Vec::from_iter((0..120).map(comment)),
    ))
}

#[test]
fn free_text_becomes_a_bag_of_words_in_any_script() {
    let spanish = ["el", "envío", "llegó,", "año", "caja", "muy"];
    let russian = ["это", "заказ", "был", "очень", "дом"];
    let hindi = ["यह", "सामान", "बहुत", "दिन", "घर"];
    let chinese = ["这个", "商品", "非常", "今天", "包装"];
    for (frame, word) in [
        (comments(&spanish, ["¡Rápido!", "PÉSIMO."], " "), "pésimo"),
        (comments(&russian, ["хорошо", "Плохо"], " "), "плохо"),
        (comments(&hindi, ["खराब", "अच्छा"], " "), "अच्छा"),
        (comments(&chinese, ["满意", "失望"], ""), "失望"),
    ] {
        let data = whole(frame);
        assert_eq!(
            feature(&data, &format!("x has {word}")),
            [0., 1.].repeat(60)
        );
        assert!(
            said(data.notices(), NoticeKind::Derived).is_some_and(|it| it.contains("bag of words"))
        );
    }
}

fn moments(cells: &[&str]) -> Data {
    let rows = cells
        .iter()
        .zip(0..)
        .map(|(cell, row)| format!("{cell},{}\n", row % 2));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("moments.csv");
    std::fs::write(&path, "x,y\n".to_owned() + &rows.collect::<String>()).unwrap();
    whole(load(&path).unwrap().frame().clone())
}

#[test]
fn a_timestamp_gives_its_hour_and_weekday() {
    let data = moments(&[
        "2024-01-01 05:00",
        "2024-01-07 23:59",
        "1969-12-31 00:30",
        "2031-03-08 13:00",
    ]);
    assert_eq!(feature(&data, "x (hour)"), [5., 23., 0., 13.]);
    assert_eq!(feature(&data, "x (weekday)"), [1., 7., 3., 6.]);
    let days = moments(&["2024-01-01", "2024-01-07", "2024-01-09", "2024-01-20"]);
    assert_eq!(days.features(), ["x", "x (weekday)"]);
    let months = moments(&["2024-01-01", "2024-02-01", "2024-03-01", "2024-04-01"]);
    assert_eq!(months.features(), ["x"]);
}

/// Rows in 1,500 towns. Their label is the town's own, or else drawn at random.
fn towns(classes: usize, by_town: bool) -> DataFrame {
    let mut random = random(9);
    let (mut names, mut labels) = (Vec::new(), Vec::new());
    for _ in 0..9_000 {
        let town = random.gen_range(0..1_500);
        let class = if by_town {
            town
        } else {
            random.gen_range(0..1_500)
        };
        names.push(format!("t{town}"));
        labels.push(format!("c{}", class % classes));
    }
    df!("town" => names, "y" => labels).unwrap()
}

#[test]
fn many_categories_are_learned_through_target_encoding() {
    for (classes, width) in [(2, 1), (3, 3)] {
        let data = toy::data(towns(classes, true));
        assert_eq!(data.features().len(), width);
        assert!(data.features()[0].starts_with("town (rate of c"));
        let notice = said(data.notices(), NoticeKind::Derived).unwrap();
        assert!(notice.contains("target encoded"), "{notice}");
        assert!(auc(&data, logistic()) > 0.97);
        let again = toy::data(towns(classes, true));
        assert_eq!(data.train().records(), again.train().records());
    }
}

#[test]
fn cross_fitting_leaves_random_labels_unlearnable() {
    for classes in [2, 3] {
        let data = toy::data(towns(classes, false));
        let fold = data.within_train(&data.folds(3, 1).unwrap()[0]).unwrap();
        for data in [data, fold] {
            assert!((auc(&data, logistic()) - 0.5).abs() < 0.04);
            // An encoding that included a row's own label would get about 70% of these right.
            let model = train(&data, tree().depth(3)).unwrap();
            let answers = model.decide(&model.scores(data.train().records()).unwrap());
            let right = answers.iter().zip(data.train().targets());
            let right = right.filter(|(answer, label)| answer == label).count();
            assert!((right as f64 / data.train_rows() as f64) < 1.0 / classes as f64 + 0.04);
        }
    }
}

#[test]
fn a_few_common_values_among_rare_ones_are_no_identifier() {
    let shop = |row: usize| match row % 5 {
        0 | 1 => format!("chain{}", row % 2),
        _ => format!("shop{row}"),
    };
    let shops = Vec::from_iter((0..400).map(shop));
    assert!(
        auc(
            &toy::data(labelled(Column::new("x".into(), shops))),
            logistic()
        ) > 0.7
    );
}

#[test]
fn hundreds_of_categories_on_many_rows_take_little_memory() {
    let codes = Vec::from_iter((0..40_000).map(|row| format!("k{}", row % 900)));
    let data = whole(labelled(Column::new("x".into(), codes)));
    assert_eq!(data.features(), ["x (rate of yes)"]);
}

#[test]
fn a_short_table_may_be_very_wide_and_a_long_one_only_in_categories() {
    let mut random = random(3);
    let mut frame = labelled(Column::new("x".into(), [0.5; 40]));
    let gene = |gene: usize| {
        let level = |row: usize| random.gen_range(0.0..1.0) + f64::from(gene < 500 && row % 2 == 1);
        let levels = (0..40)
            .map(level)
            .zip(0..)
            .map(|(level, row)| (row != gene % 40).then_some(level));
        Column::new(format!("g{gene}").into(), Vec::from_iter(levels))
    };
    frame
        .hstack_mut(&Vec::from_iter((0..5_100).map(gene)))
        .unwrap();
    let data = toy::data(frame);
    assert!(data.features().len() == 5_100 && data.notices().len() < 50);
    assert!(auc(&data, logistic()) > 0.95);

    let codes = Vec::from_iter((0..20_000).map(|row| format!("k{}", row % 900)));
    let names = ["a", "b", "c", "d", "e", "f"];
    let mut frame = labelled(Column::new("x".into(), [0.5; 20_000]));
    frame
        .hstack_mut(&names.map(|name| Column::new(name.into(), &codes)))
        .unwrap();
    let prep = Prep::new("y").plain(names).split(Split::none());
    assert_eq!(prep.run(&table(frame)).unwrap().features().len(), 5_400);

    let mut frame = labelled(Column::new(
        "x".into(),
        Vec::from_iter((0..20_000).map(|row| f64::from(row % 7))),
    ));
    let copy = |at| {
        frame
            .column("x")
            .unwrap()
            .clone()
            .with_name(format!("x{at}").into())
    };
    frame
        .hstack_mut(&Vec::from_iter((1..5_100).map(copy)))
        .unwrap();
    refused(
        Prep::new("y").split(Split::none()).run(&table(frame)),
        ErrorKind::Limit,
        &["5100 features"],
    );
}

#[test]
fn a_saved_model_scores_each_row_alone_as_among_the_others() {
    let mut frame = towns(3, true);
    let mut add = |name: &str, cell: &dyn Fn(usize) -> String| {
        let cells = (0..9_000).map(|row| (row % 7 != 0).then(|| cell(row)));
        frame
            .with_column(Column::new(name.into(), Vec::from_iter(cells)))
            .unwrap();
    };
    add("uses", &|row| ["1", "2;3", "1;3", "2", "3"][row % 5].into());
    add("note", &|row| {
        format!("order {row} was {}", ["late", "fine"][row % 2])
    });
    add("member", &|_| "x".into());
    let all = table(frame.clone());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    let model = train(&prep(&all, "y").unwrap(), logistic()).unwrap();
    assert!(model.features().contains(&"note has late".to_owned()));
    model.save(&path).unwrap();
    let (together, saved) = (model.predict(&all).unwrap(), Model::load(&path).unwrap());
    for row in 0..8 {
        let alone = saved.predict(&table(frame.slice(row as i64, 1))).unwrap();
        let difference = &alone.scores().row(0) - &together.scores().row(row);
        assert!(difference.iter().all(|value| value.abs() < 1e-12));
    }
}

#[test]
fn a_season_is_learned_from_the_month_and_holds_in_a_new_year() {
    let days = |years: std::ops::Range<usize>| {
        let line = |at: usize| {
            let (year, month, day) = (at / 60, 1 + at / 5 % 12, 1 + at * 11 % 28);
            let is_summer = (6..=9).contains(&month);
            format!("{year}-{month:02}-{day:02},{}\n", answer(is_summer))
        };
        let lines = String::from_iter((60 * years.start..60 * years.end).map(line));
        crate::targets::loaded(&format!("day,y\n{lines}"))
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    let data = prep(&days(2019..2023), "y").unwrap();
    train(&data, tree()).unwrap().save(&path).unwrap();
    let saved = std::fs::read_to_string(&path).unwrap();
    assert!(saved.contains(r#""parts":["weekday","month"]"#));
    let later = days(2025..2026);
    let predictions = Model::load(&path).unwrap().predict(&later).unwrap();
    assert_eq!(predictions.labels(), later.texts("y").unwrap());
    assert_eq!(
        prep(&later, "y").unwrap().features(),
        ["day", "day (weekday)"]
    );
}
