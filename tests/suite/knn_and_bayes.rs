//! Nearest neighbours and naive Bayes, against answers worked out apart from them.

use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{answer, clouds, data, random, rare, refused, table};

const ENGINES: [Engine; 2] = [Engine::Native, Engine::Linfa];

fn all_rows(frame: DataFrame) -> Data {
    let prep = Prep::new("y").split(Split::none());
    prep.run(&table(frame)).unwrap()
}

/// The probability of the positive class for one row.
fn probability(data: &Data, settings: impl Into<Settings>, row: &[f64]) -> f64 {
    let row = Array2::from_shape_vec((1, row.len()), row.to_vec()).unwrap();
    train(data, settings).unwrap().scores(&row).unwrap()[(0, data.positive().unwrap())]
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() < 1e-4, "{value} is not {expected}");
}

#[test]
fn neighbours_vote_and_share_a_tied_place() {
    let x = [0.0, 2.0, 2.0, 2.0, 9.0];
    let data = all_rows(df!("x" => x, "y" => ["yes", "no", "no", "yes", "no"]).unwrap());
    for engine in ENGINES {
        let k = |k| knn().neighbours(k).engine(engine);
        assert_near(probability(&data, k(1), &[0.5]), 1.0);
        assert_near(probability(&data, k(2), &[0.5]), (1.0 + 1.0 / 3.0) / 2.0);
        assert_near(probability(&data, k(99), &[0.5]), 0.4);
        assert_near(probability(&data, k(99).balanced(), &[0.5]), 0.5);
        assert_near(
            probability(&data, k(4).by_distance(), &[0.5]),
            (3.0 + 1.0) / 6.0,
        );
        assert_near(probability(&data, k(5).by_distance(), &[2.0]), 1.0 / 3.0);
        assert!(probability(&data, k(2), &[1e300]).is_finite());
    }
}

#[test]
fn both_searches_agree_on_duplicates_and_many_categories() {
    for categories in [3, 30] {
        let mut random = random(categories);
        let mut draw = |most: u64| Vec::from_iter((0..900).map(|_| random.gen_range(0..most)));
        let town = Vec::from_iter(draw(categories).iter().map(|at| format!("town {at}")));
        let y = Vec::from_iter(draw(3).iter().map(|class| format!("c{class}")));
        let data = data(df!("size" => draw(3), "town" => town, "y" => y).unwrap());
        for settings in [
            knn(),
            knn().neighbours(1),
            knn().neighbours(90).by_distance(),
        ] {
            let [native, linfa] = ENGINES.map(|engine| {
                let model = train(&data, settings.clone().engine(engine)).unwrap();
                model.scores(data.test().records()).unwrap()
            });
            (native.iter().zip(&linfa)).for_each(|(&a, &b)| assert_near(a, b));
        }
    }
}

#[test]
fn bayes_fits_a_bernoulli_to_a_binary_feature() {
    let flag = [1, 1, 1, 0, 0, 0, 0, 0, 0, 0];
    let y = Vec::from_iter((0..10).map(|row| answer(row < 4)));
    let data = all_rows(df!("flag" => flag, "y" => y).unwrap());
    // Two pseudo-counts hold 0.6 ones on the native engine, and one on linfa's.
    for (engine, ones) in ENGINES.into_iter().zip([0.6, 1.0]) {
        let (yes, no) = ((3.0 + ones) / 6.0, ones / 8.0);
        let bayes = bayes().engine(engine);
        assert_near(
            probability(&data, &bayes, &[1.0]),
            0.4 * yes / (0.4 * yes + 0.6 * no),
        );
        assert_near(
            probability(&data, bayes.balanced(), &[1.0]),
            yes / (yes + no),
        );
    }
}

#[test]
fn bayes_fits_a_gaussian_to_each_class() {
    let y = ["no", "no", "yes", "yes"];
    let data = all_rows(df!("x" => [1.0, 3.0, 4.0, 8.0], "y" => y).unwrap());
    let density = |mean: f64, spread: f64| (-0.5 * ((3.5 - mean) / spread).powi(2)).exp() / spread;
    let (no, yes) = (density(2.0, 1.0), density(6.0, 2.0));
    for engine in ENGINES {
        let plain = bayes().smoothing(1e-6).engine(engine);
        assert_near(probability(&data, plain, &[3.5]), yes / (yes + no));
    }
}

#[test]
fn bayes_scores_thousands_of_features() {
    let mut random = random(3);
    let mut frame = df!("y" => Vec::from_iter((0..40).map(|row| answer(row % 2 == 0)))).unwrap();
    for feature in 0..1_500 {
        let values = (0..40).map(|row| f64::from(row % 2) + random.gen_range(0.0..4.0));
        let name = format!("x{feature}").into();
        let column = cotejo::polars::prelude::Column::new(name, Vec::from_iter(values));
        frame.with_column(column).unwrap();
    }
    let data = data(frame);
    let evaluation = evaluate(&train(&data, bayes()).unwrap(), &data).unwrap();
    assert_eq!(evaluation.accuracy(), 1.0);
}

#[test]
fn threads_change_no_score() {
    let data = data(clouds(2_000, 3, 2));
    for settings in [Settings::from(knn().by_distance()), bayes().into()] {
        let [one, three] = [1, 3].map(|count| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(count);
            let model = || train(&data, &settings).unwrap();
            (pool.build().unwrap()).install(|| model().scores(data.test().records()).unwrap())
        });
        assert_eq!(one, three);
    }
}

#[test]
fn they_are_named_shown_and_checked() {
    let data = data(rare(200));
    assert_eq!("knn".parse::<ModelKind>().unwrap(), ModelKind::Knn);
    assert_eq!("Bayes".parse::<ModelKind>().unwrap(), ModelKind::Bayes);
    let shown = |settings: Settings| train(&data, settings).unwrap().view().html();
    let votes = shown(knn().neighbours(7).into());
    assert!(votes.contains("The 7 training rows"));
    let profiles = shown(bayes().into());
    assert!(profiles.contains(" ± ") && profiles.contains("Prior probability"));
    let bad = ErrorKind::Setting;
    refused(train(&data, knn().neighbours(0)), bad, &["`neighbours`"]);
    refused(train(&data, bayes().smoothing(0.0)), bad, &["`smoothing`"]);
    for settings in [Settings::from(knn()), bayes().into()] {
        let on_spark = train(&data, settings.with_engine(Engine::Spark));
        refused(on_spark, ErrorKind::Unsupported, &["spark", "native"]);
    }
}

#[test]
fn a_file_whose_parts_do_not_fit_is_refused() {
    use serde_json::{Value, json};
    use sha2::{Digest, Sha256};
    let (data, folder) = (data(clouds(60, 2, 1)), tempfile::tempdir().unwrap());
    let path = folder.path().join("model.json");
    let edits = [
        ("knn", "/k", json!(0)),
        ("knn", "/labels/0", json!(2)),
        ("knn", "/class_weights", json!([1.0])),
        ("knn", "/points/0/number/values", json!([0.0])),
        ("knn", "/points/2/flag/ones", json!([9_999])),
        ("bayes", "/priors", json!([0.0, 0.0])),
        ("bayes", "/features/0/normal/deviations/1", json!(0.0)),
        ("bayes", "/features/2/flag/shares", json!([0.5])),
    ];
    for (key, place, value) in edits {
        let model = train(&data, key.parse::<ModelKind>().unwrap()).unwrap();
        model.save(&path).unwrap();
        let mut file: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        let reload = |file: &mut Value| {
            file["sha256"] = format!("{:x}", Sha256::digest(file["model"].to_string())).into();
            std::fs::write(&path, file.to_string()).unwrap();
            Model::load(&path)
        };
        assert!(reload(&mut file).is_ok());
        *file["model"]["classifier"][key].pointer_mut(place).unwrap() = value;
        refused(reload(&mut file), ErrorKind::Format, &["damaged"]);
    }
}
