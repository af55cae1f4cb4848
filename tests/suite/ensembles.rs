//! Boosting and forests.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{self, accuracy, answer, refused};

fn quick() -> [Settings; 3] {
    [
        boosting().rate(0.3).rounds(40).into(),
        forest().trees(30).into(),
        forest().trees(30).extra().into(),
    ]
}

fn test_scores(model: &Model, data: &Data) -> Array2<f64> {
    model.scores(data.test().records()).unwrap()
}

fn least_validation_loss(data: &Data) -> f64 {
    let model = train(data, boosting()).unwrap();
    let losses = model.held_aside_curve().iter().copied();
    losses.reduce(f64::min).unwrap()
}

#[test]
fn they_pass_the_shared_checks() {
    for settings in [
        Settings::from(boosting()),
        forest().into(),
        forest().extra().into(),
    ] {
        check_learner(settings).unwrap();
    }
}

#[test]
fn they_learn_curves_and_many_classes_as_probabilities() {
    for (frame, least) in [(toy::ring(900), 0.9), (toy::three_classes(900), 0.7)] {
        let data = toy::data(frame);
        for settings in quick() {
            let model = train(&data, &settings).unwrap();
            assert!(accuracy(&model, &data) > least, "{settings}");
            for row in test_scores(&model, &data).rows() {
                assert!((row.sum() - 1.0).abs() < 1e-9 && row.iter().all(|&share| share >= 0.0));
            }
            assert_eq!(
                model.gains().unwrap().last().unwrap().0,
                "noise",
                "{settings}"
            );
        }
    }
    for classes in [6, 20, 40] {
        let label = |row: i64| format!("class {}", row % classes);
        let (values, labels): (Vec<_>, Vec<_>) =
            (0..600).map(|row| (row % classes, label(row))).unzip();
        let data = toy::data(df!("x" => values, "y" => labels).unwrap());
        for settings in [
            Settings::from(boosting().rounds(8).rate(0.5).min_leaf(1)),
            forest().trees(5).into(),
        ] {
            assert!(
                accuracy(&train(&data, &settings).unwrap(), &data) > 0.9,
                "{settings}"
            );
        }
    }
}

#[test]
fn the_seed_decides_and_the_threads_do_not() {
    // Large enough for one tree's rows to be shared among threads.
    let large = [
        Settings::from(boosting().rounds(3)),
        forest().trees(2).depth(5).into(),
    ];
    for (frame, all) in [
        (toy::ring(110_000), &large[..]),
        (toy::three_classes(300), &quick()),
    ] {
        let data = toy::data(frame);
        for settings in all {
            let on = |threads, seed| {
                let pool = rayon::ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .build()
                    .unwrap();
                pool.install(|| {
                    test_scores(
                        &train(&data, settings.clone().with_seed(seed)).unwrap(),
                        &data,
                    )
                })
            };
            let alone = on(1, 1);
            assert!(alone == on(3, 1) && alone != on(1, 2), "{settings}");
        }
    }
}

#[test]
fn weights_move_the_answers_towards_a_rare_class() {
    let data = toy::data(toy::rare(1500));
    for settings in [
        Settings::from(boosting().rate(0.3)),
        forest().trees(20).min_leaf(10).into(),
    ] {
        let positives =
            |settings: Settings| toy::decisions(&train(&data, settings).unwrap(), &data).sum();
        assert!(positives(settings.clone().balanced()) > 2 * positives(settings));
    }
}

#[test]
fn one_split_of_boosting_divides_many_categories() {
    let town = |row: usize| row * 7 % 200;
    let (towns, labels): (Vec<_>, Vec<_>) = (0..6000)
        .map(|row| {
            (
                format!("town {}", town(row)),
                answer(town(row).is_multiple_of(3)),
            )
        })
        .unzip();
    let data = toy::data(df!("town" => towns, "y" => labels).unwrap());
    let stump = boosting()
        .rounds(1)
        .rate(1.0)
        .leaves(2)
        .row_share(1.0)
        .patience(0);
    let model = train(&data, stump).unwrap();
    assert_eq!((model.trees(), accuracy(&model, &data)), (Some(1), 1.0));
    // A town that was never seen follows most of the rows.
    let unseen = model
        .scores(&Array2::zeros((1, model.features().len())))
        .unwrap();
    assert_eq!(model.classes()[model.decide(&unseen)[0]], "no");
}

#[test]
fn boosting_keeps_the_round_that_suits_the_validation_rows() {
    let data = toy::data(toy::slope(600));
    let model = train(&data, boosting().rate(0.3).patience(7)).unwrap();
    let (kept, validation) = (model.iterations().unwrap(), model.held_aside_curve());
    assert!(kept < validation.len() - 1 && validation.len() <= kept + 8);
    assert_eq!(model.loss_curve().len(), validation.len());
    assert!(validation.iter().all(|&loss| loss >= validation[kept]));

    // With no validation rows, the curve ends at the loss of the model's own scores.
    for data in [data, toy::data(toy::three_classes(600))] {
        let model = train(&data, boosting().rounds(12).patience(0)).unwrap();
        assert!(model.held_aside_curve().is_empty() && model.iterations() == Some(12));
        let scores = model.scores(data.train().records()).unwrap();
        let losses = scores.rows().into_iter().zip(data.train().targets());
        let loss: f64 = losses.map(|(row, &label)| -row[label].ln()).sum();
        assert!((loss / data.train_rows() as f64 - model.loss_curve()[12]).abs() < 1e-4);
    }
}

#[test]
fn their_own_checks_find_no_skill_in_noise() {
    let mut random = toy::random(9);
    let codes: Vec<String> = (0..1500)
        .map(|_| format!("code {}", random.gen_range(0..60)))
        .collect();
    let frame = toy::frame(1500, 5, |_, _, luck| answer(luck > 0.0));
    let data = toy::data(toy::with(&frame, Column::new("code".into(), codes)));
    let out_of_bag = train(&data, forest().trees(30))
        .unwrap()
        .out_of_bag_accuracy();
    assert!((out_of_bag.unwrap() - 0.5).abs() < 0.05);
    assert!(least_validation_loss(&data) > 0.68);
}

#[test]
fn extreme_settings_and_tiny_tables_still_give_a_model() {
    let extremes: [Settings; 6] = [
        boosting()
            .rate(1.0)
            .reg(0.0)
            .min_leaf(1)
            .leaves(256)
            .noise(0.0)
            .rounds(30)
            .patience(0)
            .into(),
        boosting()
            .row_share(0.01)
            .column_share(0.001)
            .noise(100.0)
            .rounds(5)
            .into(),
        boosting()
            .min_leaf(usize::MAX)
            .depth(usize::MAX)
            .reg(1e9)
            .patience(usize::MAX)
            .rounds(5)
            .into(),
        boosting()
            .class_weight("yes", 1e6)
            .class_weight("no", 1e-6)
            .rounds(5)
            .into(),
        forest().trees(1).min_leaf(usize::MAX).into(),
        forest()
            .trees(3)
            .extra()
            .column_share(0.001)
            .class_weight("yes", 1e6)
            .into(),
    ];
    for rows in [14, 2000] {
        let data = toy::data(toy::slope(rows));
        for settings in &extremes {
            let scores = test_scores(&train(&data, settings).unwrap(), &data);
            assert!(
                scores.iter().all(|share| (0.0..=1.0).contains(share)),
                "{settings}"
            );
        }
    }
}

#[test]
fn bad_settings_and_linfa_are_refused() {
    let data = toy::data(toy::slope(60));
    let bad: [(Settings, &str); 6] = [
        (boosting().rounds(0).into(), "rounds"),
        (boosting().rate(f64::NAN).into(), "rate"),
        (boosting().leaves(257).into(), "leaves"),
        (boosting().row_share(0.0).into(), "row_share"),
        (forest().trees(0).into(), "trees"),
        (forest().column_share(1.5).into(), "column_share"),
    ];
    for (settings, name) in bad {
        assert!(
            train(&data, settings)
                .err()
                .unwrap()
                .message()
                .en()
                .contains(name)
        );
    }
    for settings in quick() {
        let on_linfa = train(&data, settings.with_engine(Engine::Linfa));
        refused(on_linfa, ErrorKind::Unsupported, &["linfa", "native"]);
    }
}

#[test]
fn a_saved_ensemble_opens_whole() {
    let shop = |row: usize| format!("shop {}", row % 11);
    let shops = Column::new("shop".into(), Vec::from_iter((0..400).map(shop)));
    let data = toy::data(toy::with(&toy::three_classes(400), shops));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    for settings in quick() {
        let model = train(&data, settings).unwrap();
        model.save(&path).unwrap();
        let loaded = Model::load(&path).unwrap();
        assert!(loaded == model && test_scores(&loaded, &data) == test_scores(&model, &data));
    }
}

#[test]
fn boosting_tells_a_missing_value_from_the_value_that_fills_it() {
    // The label is "yes" for a missing value and for a high one. The median is a common low value.
    let value = |row: usize| (!row.is_multiple_of(5)).then_some((row % 7) as f64);
    let labels = (0..700).map(|row| answer(value(row).is_none_or(|value| value > 4.0)));
    let values = Vec::from_iter((0..700).map(value));
    let data = toy::data(df!("x" => values, "y" => Vec::from_iter(labels)).unwrap());
    let stump = boosting().rounds(1).rate(1.0).leaves(2).patience(0);
    assert_eq!(accuracy(&train(&data, stump).unwrap(), &data), 1.0);
    assert_eq!(
        accuracy(&train(&data, forest().depth(1).trees(9)).unwrap(), &data),
        1.0
    );
}

#[test]
fn damaged_trees_are_refused_or_still_score() {
    use sha2::{Digest, Sha256};

    let shops = Vec::from_iter((0..200).map(|row| format!("shop {}", row % 3)));
    let data = toy::data(toy::with(
        &toy::three_classes(200),
        Column::new("shop".into(), shops),
    ));
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut random = toy::random(3);
    for settings in [
        Settings::from(boosting().rounds(2).patience(0)),
        forest().trees(2).into(),
    ] {
        train(&data, settings).unwrap().save(file.path()).unwrap();
        let saved: serde_json::Value =
            serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
        let mut refusals = 0;
        for _ in 0..150 {
            let mut damaged = saved.clone();
            let learned = damaged["model"]["classifier"].as_object_mut().unwrap();
            let trees = &mut learned.values_mut().next().unwrap()["trees"];
            let mut letters = trees.as_str().unwrap().as_bytes().to_vec();
            let at = random.gen_range(0..letters.len());
            letters[at] = b"AQgw/9"[random.gen_range(0..6)];
            *trees = String::from_utf8(letters).unwrap().into();
            damaged["sha256"] =
                format!("{:x}", Sha256::digest(damaged["model"].to_string())).into();
            std::fs::write(&file, damaged.to_string()).unwrap();
            match Model::load(file.path()) {
                Ok(model) => assert!(test_scores(&model, &data).iter().all(|share| *share <= 1.0)),
                Err(_) => refusals += 1,
            }
        }
        assert!((1..150).contains(&refusals));
    }
}

#[test]
fn spark_s_ensembles_come_back_with_the_answers_that_spark_gives() {
    let Some(_turn) = crate::spark::spark_turn("Spark's ensembles") else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let [train_file, test_file] = [("train.csv", 400), ("test.csv", 250)].map(|(name, rows)| {
        let path = folder.path().join(name);
        toy::ring(rows).view().tables()[0].save_csv(&path).unwrap();
        path
    });
    let comparison = Compare::new()
        .model(forest().trees(3).depth(4).column_share(1.0))
        .model(boosting().rounds(3).rate(0.5).depth(3))
        .model(boosting().leaves(4))
        .run_on_spark(
            &SparkFile::new(&train_file).test(&test_file),
            &Prep::new("y"),
        )
        .unwrap();
    assert_eq!(
        (comparison.results().len(), comparison.failures().len()),
        (2, 1)
    );
    let (table, rows) = (load(train_file).unwrap(), load(test_file).unwrap());
    let data = Prep::new("y").test_table(&rows).run(&table).unwrap();
    for runs in comparison.results() {
        let (there, here) = (runs.evaluation(), evaluate(runs.model(), &data).unwrap());
        assert!(runs.model().trees() == Some(3) && here.accuracy() > 0.75);
        assert_eq!(here.accuracy(), there.accuracy());
        assert!((here.auc().unwrap() - there.auc().unwrap()).abs() < 1e-3);
    }
}

#[test]
fn their_own_checks_keep_a_group_together() {
    // Each person's rows are alike, and the label says nothing of anyone else's.
    let mut random = toy::random(4);
    let people: Vec<(f64, f64, bool)> = (0..240).map(|_| random.r#gen()).collect();
    let rows = || (0..1440).map(|row| people[row / 6]);
    let frame = df!(
        "person" => Vec::from_iter((0..1440).map(|row| format!("p{}", row / 6))),
        "a" => Vec::from_iter(rows().map(|row| row.0)),
        "b" => Vec::from_iter(rows().map(|row| row.1)),
        "y" => Vec::from_iter(rows().map(|row| answer(row.2))),
    );
    let data = Prep::new("y")
        .split(Split::by_group("person", 0.7))
        .run(&toy::table(frame.unwrap()))
        .unwrap();
    let model = train(&data, forest().trees(30)).unwrap();
    assert!(model.out_of_bag_accuracy().unwrap() < 0.65);
    assert!(least_validation_loss(&data) > 0.64);
}

#[test]
fn they_show_their_checks_and_their_columns() {
    let data = toy::data(toy::ring(500));
    let [boosted, grown, _] = quick().map(|settings| train(&data, settings).unwrap().view());
    assert!(boosted.html().contains("Validation loss") && boosted.charts().len() == 2);
    assert!(grown.html().contains("Out-of-bag accuracy") && grown.charts().len() == 1);
    for chart in boosted.charts() {
        assert_ne!(chart.title().en(), chart.title().es());
    }
    refused(
        train(&data, tree()).unwrap().gains(),
        ErrorKind::Unsupported,
        &["gains", "forest"],
    );
}
