//! Every model of a number: its fit, its file and its intervals.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use serde_json::Value;

use crate::spark::spark_turn;
use crate::toy::{self, amounts, plane, refused, said, saved_and_loaded};

fn every_regressor() -> Vec<Settings> {
    let on_linfa = |settings: Settings| settings.with_engine(Engine::Linfa);
    vec![
        linear().into(),
        ridge().into(),
        lasso().into(),
        svm().into(),
        tree().into(),
        tree().depth(6).into(),
        forest().trees(30).into(),
        forest().trees(30).extra().into(),
        boosting().into(),
        knn().into(),
        knn().by_distance().into(),
        mlp().hidden([8]).into(),
        neural_network().into(),
        on_linfa(linear().into()),
        on_linfa(lasso().into()),
        on_linfa(knn().into()),
        on_linfa(svm().into()),
        on_linfa(svm().kernel(Kernel::Gaussian { gamma: 0.3 }).into()),
    ]
}

fn values(model: &Model, table: &Table) -> Vec<f64> {
    model.predict(table).unwrap().values().unwrap()
}

fn r2(model: &Model, data: &Data) -> f64 {
    evaluate(model, data).unwrap().r2().unwrap()
}

fn best(table: &Table) -> Model {
    auto(&prep(table, "y").unwrap()).unwrap().model().clone()
}

#[test]
fn linear_models_and_metrics_equal_scikit_learns() {
    let reference: Value = serde_json::from_str(include_str!("../fixtures/linear.json")).unwrap();
    let numbers = |list: &Value| serde_json::from_value::<Vec<f64>>(list.clone()).unwrap();
    let mut frame = df!("y" => numbers(&reference["y"])).unwrap();
    for (at, column) in reference["x"].as_array().unwrap().iter().enumerate() {
        frame = toy::with(
            &frame,
            Column::new(format!("x{at}").into(), numbers(column)),
        );
    }
    let table = toy::table(frame);
    let data = Prep::new("y").split(Split::none()).run(&table).unwrap();
    for engine in [Engine::Native, Engine::Linfa] {
        for fit in reference["fits"].as_array().unwrap() {
            let number = |key: &str| fit[key].as_f64().unwrap();
            let settings = linear().reg(number("reg")).l1(number("l1"));
            let model = train(&data, settings.engine(engine)).unwrap();
            let (found, scores) = (
                model.coefficients().unwrap(),
                model.evaluate(&table).unwrap(),
            );
            let mut pairs = Vec::from_iter(
                found
                    .weights()
                    .iter()
                    .copied()
                    .zip(numbers(&fit["weights"])),
            );
            pairs.extend([
                (found.intercepts()[0], number("intercept")),
                (scores.rmse().unwrap(), number("rmse")),
                (scores.mae().unwrap(), number("mae")),
                (scores.r2().unwrap(), number("r2")),
            ]);
            for (ours, theirs) in pairs {
                let is_near = (ours - theirs).abs() <= 1e-4 * theirs.abs();
                assert!(is_near, "{engine:?} {fit}: {ours} against {theirs}");
            }
        }
    }
}

#[test]
fn every_regressor_passes_the_shared_checks() {
    for settings in every_regressor() {
        let data = prep(&plane(60, 1), "y").unwrap();
        train(&data, &settings).unwrap();
        check_learner(&settings).unwrap();
    }
}

#[test]
fn every_regressor_learns_saves_and_ignores_the_thread_count() {
    let (table, new) = (plane(500, 1), plane(40, 2));
    let data = prep(&table, "y").unwrap();
    for settings in every_regressor() {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap().install(|| {
                let model = train(&data, &settings).unwrap();
                (model.predict(&new).unwrap().csv().unwrap(), model)
            })
        });
        assert_eq!(one.0, three.0, "{settings:?}");
        assert!(r2(&one.1, &data) > 0.78, "{settings:?}");
        let loaded = saved_and_loaded(&one.1);
        assert_eq!(loaded.predict(&new).unwrap().csv().unwrap(), one.0);
        assert!(!loaded.to_string().contains("NaN"), "{loaded}");
    }
}

#[test]
fn large_fits_ignore_the_thread_count_and_follow_the_seed() {
    let (data, new) = (prep(&plane(30_000, 1), "y").unwrap(), plane(40, 2));
    let records = prep(&new, "y").unwrap().train().records().clone();
    let models: [Settings; 3] = [
        boosting().rounds(15).into(),
        forest().trees(4).into(),
        mlp().hidden([4]).iterations(5).into(),
    ];
    for settings in models {
        let scores = |threads, seed| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let model = pool
                .unwrap()
                .install(|| train(&data, settings.clone().with_seed(seed)));
            model.unwrap().scores(&records).unwrap()
        };
        assert_eq!(scores(1, 1), scores(3, 1), "{settings:?}");
        assert_ne!(scores(1, 1), scores(1, 2), "{settings:?}");
    }
}

#[test]
fn the_targets_unit_and_offset_change_no_fit() {
    let moved = |scale: f64, offset: f64| {
        let value = |a: f64, b: f64, luck: f64| offset + scale * (3.0 * a + b * b + luck);
        prep(&amounts(300, 3, value), "y").unwrap()
    };
    let all = [
        moved(1.0, 0.0),
        moved(1.0, 1e9),
        moved(1e-9, 0.0),
        moved(1e12, 0.0),
    ];
    for settings in every_regressor() {
        let scores = all
            .each_ref()
            .map(|data| r2(&saved_and_loaded(&train(data, &settings).unwrap()), data));
        let is_same = scores.iter().all(|score| (score - scores[0]).abs() < 0.02);
        assert!(is_same, "{settings:?}: {scores:?}");
    }
}

#[test]
fn the_two_svm_regressors_agree() {
    let (table, new) = (plane(400, 1), plane(40, 2));
    let data = prep(&table, "y").unwrap();
    let [native, other] = [Engine::Native, Engine::Linfa]
        .map(|engine| values(&train(&data, svm().engine(engine)).unwrap(), &new));
    for (native, other) in native.iter().zip(other) {
        assert!((native - other).abs() < 0.5, "{native} against {other}");
    }
}

#[test]
fn a_regressor_of_ones_own_is_checked_compared_and_given_intervals() {
    let nearest = || {
        learner(
            "Nearest",
            |rows| Ok((rows.records().clone(), rows.values().to_vec())),
            |(seen, values), records| {
                Ok(records.map_axis(Axis(1), |row| {
                    let far = (seen - &row).pow2().sum_axis(Axis(1));
                    let nearest = (0..far.len()).min_by(|&a, &b| far[a].total_cmp(&far[b]));
                    values[nearest.unwrap()]
                }))
            },
        )
    };
    let data = prep(&plane(600, 1), "y").unwrap();
    refused(
        train(&data, nearest()),
        ErrorKind::Unsupported,
        &[".regression()"],
    );
    let own = nearest().regression();
    check_learner(&own).unwrap();
    let comparison = Compare::new()
        .model(&own)
        .model(linear())
        .run(&data)
        .unwrap();
    assert!(comparison.to_string().contains("Linear regression"));
    let evaluation = evaluate(&train(&data, &own).unwrap(), &data).unwrap();
    assert!(evaluation.r2().unwrap() > 0.7 && evaluation.coverage().unwrap() > 0.82);
    let constant = learner(
        "Constant",
        |_| Ok(()),
        |(), x| Ok(Array1::from_elem(x.nrows(), 1.0)),
    );
    assert!(check_learner(constant.regression()).is_err());
}

#[test]
fn intervals_cover_nine_in_ten_and_widen_with_the_noise() {
    let uneven = |rows, seed| {
        amounts(rows, seed, |a, b, luck| {
            5.0 * b + 4.0 * (a + 1.05) * luck.powi(3)
        })
    };
    let (table, new) = (uneven(3000, 1), uneven(4000, 2));
    let (a, y) = (new.numbers("a").unwrap(), new.numbers("y").unwrap());
    let data = prep(&table, "y").unwrap();
    for model in [
        best(&table),
        train(&data, linear()).unwrap(),
        train(&data, boosting()).unwrap(),
    ] {
        let intervals = model.predict(&new).unwrap().intervals().unwrap();
        let within = |from: f64, to: f64| {
            let rows = Vec::from_iter((0..y.len()).filter(|&row| (from..to).contains(&a[row])));
            let mean = |of: &dyn Fn(usize) -> f64| {
                rows.iter().map(|&row| of(row)).sum::<f64>() / rows.len() as f64
            };
            (
                mean(&|row| f64::from((intervals[row].0..=intervals[row].1).contains(&y[row]))),
                mean(&|row| intervals[row].1 - intervals[row].0),
            )
        };
        let (all, quiet, noisy) = (within(-1.0, 1.0), within(-1.0, -0.6), within(0.6, 1.0));
        assert!((0.87..0.93).contains(&all.0), "{all:?}");
        assert!(
            noisy.0 > 0.83 && noisy.1 > 2.5 * quiet.1,
            "{quiet:?} {noisy:?}"
        );
    }
}

#[test]
fn too_few_rows_for_an_interval_get_a_notice() {
    let table = plane(14, 1);
    let model = train(&prep(&table, "y").unwrap(), linear()).unwrap();
    let predictions = model.predict(&table).unwrap();
    assert!(
        said(predictions.notices(), NoticeKind::Coverage)
            .unwrap()
            .contains("Add rows")
    );
}

#[test]
fn a_target_that_is_never_negative_gets_no_negative_answer() {
    let table = amounts(600, 1, |a, _, luck| (10.0 * a + 3.0 * luck).max(0.0));
    let data = prep(&table, "y").unwrap();
    for model in [best(&table), train(&data, linear()).unwrap()] {
        let predictions = saved_and_loaded(&model).predict(&table).unwrap();
        let (values, intervals) = (
            predictions.values().unwrap(),
            predictions.intervals().unwrap(),
        );
        for (value, (low, high)) in values.into_iter().zip(intervals) {
            assert!(
                0.0 <= low && low <= value && value <= high,
                "{low} {value} {high}"
            );
        }
    }
}

#[test]
fn predictions_of_a_skewed_target_add_up_to_its_total() {
    let skewed = |seed| amounts(3000, seed, |a, _, luck| (a + 3.0 * luck).exp());
    let predicted: f64 = values(&best(&skewed(1)), &skewed(2)).iter().sum();
    let total: f64 = skewed(2).numbers("y").unwrap().iter().sum();
    assert!(
        (predicted / total - 1.0).abs() < 0.12,
        "{predicted} against {total}"
    );
}

#[test]
fn one_row_beyond_the_training_range_gets_a_notice() {
    let model = train(&prep(&plane(300, 1), "y").unwrap(), forest()).unwrap();
    let notice = |last: f64| {
        let rows = df!("a" => [0.1, -0.5, 0.7, last], "b" => [0.0; 4], "noise" => [0.0; 4]);
        said(
            model.predict(&toy::table(rows.unwrap())).unwrap().notices(),
            NoticeKind::OutOfRange,
        )
    };
    assert!(notice(1.8).unwrap().contains("`a`"));
    assert_eq!(notice(1.01), None);
}

#[test]
fn spark_fits_its_regressors_and_names_those_it_lacks() {
    let Some(_turn) = spark_turn("Spark's regressors") else {
        return;
    };
    let table = plane(600, 1);
    let data = prep(&table, "y").unwrap();
    let on_spark = |settings: Settings| train(&data, settings.with_engine(Engine::Spark));
    for settings in [linear(), ridge().reg(0.3), lasso().reg(2.0)] {
        let theirs = on_spark(settings.clone().into())
            .unwrap()
            .coefficients()
            .unwrap();
        let ours = train(&data, settings).unwrap().coefficients().unwrap();
        let gaps = ours.weights().to_owned() - theirs.weights();
        assert!(gaps.iter().all(|gap| gap.abs() < 0.05), "{ours}{theirs}");
    }
    let trees: [Settings; 3] = [
        tree().into(),
        forest().trees(5).into(),
        boosting().rounds(3).into(),
    ];
    for settings in trees {
        let model = on_spark(settings).unwrap();
        let evaluation = evaluate(&model, &data).unwrap();
        assert!(evaluation.r2().unwrap() > 0.6, "{evaluation}");
        assert!(evaluation.coverage().unwrap() > 0.8, "{evaluation}");
        assert_eq!(
            values(&saved_and_loaded(&model), &table),
            values(&model, &table)
        );
    }
    for settings in [svm().into(), mlp().into()] {
        refused(on_spark(settings), ErrorKind::Unsupported, &["native"]);
    }
}
