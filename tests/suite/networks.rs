//! The mini-batch network, pairs of columns and high effort.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::Rng;
use serde_json::Value;

use crate::command::Workspace;
use crate::toy::{self, amounts, random, refused, saved_and_loaded};

fn log_loss(model: &Model, data: &Data) -> f64 {
    evaluate(model, data).unwrap().log_loss().unwrap()
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(work)
}

/// Only the pair of `user` and `item` tells the target, and `user` is target encoded if `users` > 1000.
fn pairs(rows: usize, users: u64, as_number: bool) -> Table {
    let mut draws = random(1);
    let (mut user, mut item, mut y) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..rows {
        let (who, what) = (
            draws.gen_range(0..users),
            draws.gen_range(0..3000 / users + 1),
        );
        let likes = random(who * 1000 + what).gen_bool(0.5) ^ draws.gen_bool(0.05);
        user.push(format!("u{who}"));
        item.push(format!("i{what}"));
        y.push(
            f64::from(likes)
                + if as_number {
                    draws.gen_range(0.0..0.1)
                } else {
                    0.0
                },
        );
    }
    toy::table(df!("buyer" => user, "item" => item, "y" => y).unwrap())
}

#[test]
fn the_network_learns_curves_categories_and_missing_values() {
    let ring = toy::data(toy::ring(1500));
    assert!(toy::accuracy(&train(&ring, neural_network()).unwrap(), &ring) > 0.93);
    let churn = prep(&toy::churn(3000, 1), "y").unwrap();
    let [network, straight] = [Settings::from(neural_network()), logistic().into()]
        .map(|settings| log_loss(&train(&churn, settings).unwrap(), &churn));
    assert!(network < 1.08 * straight, "{network} against {straight}");
}

#[test]
fn knots_let_it_follow_a_fast_wave() {
    let data = prep(&amounts(2000, 1, |a, _, _| (25.0 * a).sin()), "y").unwrap();
    let r2 = |knots| {
        let model = train(&data, neural_network().knots(knots).epochs(15)).unwrap();
        evaluate(&model, &data).unwrap().r2().unwrap()
    };
    assert!(r2(0) < 0.5 && r2(128) > 0.9, "{} {}", r2(0), r2(128));
}

#[test]
fn it_keeps_the_epoch_with_the_lowest_validation_loss() {
    let data = toy::data(toy::slope(800));
    let model = train(&data, neural_network()).unwrap();
    let (curve, kept) = (model.held_aside_curve(), model.iterations().unwrap());
    assert!(curve.len() < 100 && curve.iter().all(|&loss| loss >= curve[kept - 1]));
    assert!(
        model
            .loss_chart()
            .unwrap()
            .svg()
            .unwrap()
            .contains("Epoch kept")
    );
    let fixed = train(&data, neural_network().epochs(3).patience(0)).unwrap();
    assert_eq!(
        (fixed.iterations(), fixed.held_aside_curve()),
        (Some(3), &[][..])
    );
}

#[test]
fn divided_batches_give_one_result_on_any_threads() {
    let data = toy::data(toy::three_classes(3000));
    let settings = neural_network().hidden([100, 70]).batch(250).epochs(2);
    let scores = |threads| {
        on_threads(threads, || {
            train(&data, &settings)
                .unwrap()
                .scores(data.test().records())
                .unwrap()
        })
    };
    assert_eq!(scores(1), scores(3));
}

#[test]
fn its_settings_are_checked() {
    let data = toy::data(toy::slope(60));
    for (settings, name) in [
        (neural_network().hidden([]), "hidden"),
        (neural_network().knots(1), "knots"),
        (neural_network().epochs(0), "epochs"),
        (neural_network().batch(0), "batch"),
        (neural_network().rate(f64::NAN), "rate"),
        (neural_network().reg(-1.0), "reg"),
        (neural_network().smoothing(0.9), "smoothing"),
    ] {
        refused(train(&data, settings), ErrorKind::Setting, &[name]);
    }
    refused(
        train(&data, neural_network().engine(Engine::Linfa)),
        ErrorKind::Unsupported,
        &["native"],
    );
}

#[test]
fn auto_finds_what_only_a_pair_of_columns_tells() {
    for (users, as_number) in [(60, false), (1200, false), (60, true)] {
        let table = pairs(20_000, users, as_number);
        let data = prep(&table, "y").unwrap();
        let choice = auto(&data).unwrap();
        let (model, evaluation) = (choice.model(), choice.evaluation());
        assert!(choice.json().contains(r#""model": "pairs""#));
        let score = evaluation.r2().unwrap_or(evaluation.accuracy());
        assert!(
            score > if as_number { 0.65 } else { 0.88 },
            "{users}: {score}"
        );

        let (few, loaded) = (table.head(50), saved_and_loaded(model));
        assert_eq!(
            loaded.predict(&few).unwrap().scores(),
            model.predict(&few).unwrap().scores()
        );
        let why = loaded.explain(&few, 0).unwrap();
        let total: f64 = why.columns().iter().map(|column| column.1).sum();
        assert!((why.usual() + total - why.probability()).abs() < 1e-6);
        let again = train(&data, model.settings()).unwrap();
        let dense = data.test().records();
        assert_eq!(again.scores(dense).unwrap(), model.scores(dense).unwrap());
        if !as_number {
            assert_eq!(toy::accuracy(model, &data), evaluation.accuracy());
        }
    }
}

#[test]
fn pairs_find_no_skill_in_noise() {
    let table = pairs(3000, 60, false);
    let is_alarm = |seed: &u64| {
        let mut draws = random(*seed);
        let y = Vec::from_iter((0..3000).map(|_| toy::answer(draws.r#gen())));
        let data = toy::data(toy::with(table.frame(), Column::new("y".into(), y)));
        auto(&data).unwrap().outcome() != Outcome::NothingBeatsBaseline
    };
    assert!((0..6).filter(is_alarm).count() <= 1);
}

#[test]
fn high_effort_tries_more_and_gives_one_result_on_any_threads() {
    let data = toy::data(toy::wavy(600));
    let high = |threads| {
        on_threads(threads, || {
            Auto::new().effort(Effort::High).run(&data).unwrap()
        })
    };
    let (choice, normal) = (high(1), auto(&data).unwrap());
    let scores = |model: &Model| model.scores(data.test().records()).unwrap();
    assert_eq!(scores(choice.model()), scores(high(3).model()));
    assert_eq!(
        scores(choice.model()),
        scores(&saved_and_loaded(choice.model()))
    );
    assert_eq!(
        scores(choice.model()),
        scores(&train(&data, choice.model().settings()).unwrap())
    );
    let tried = |choice: &Choice| {
        let report: Value = serde_json::from_str(&choice.json()).unwrap();
        report["search"]["candidates"].as_array().unwrap().len()
    };
    assert!(tried(&choice) > tried(&normal));
    assert!(log_loss(choice.model(), &data) < 1.05 * log_loss(normal.model(), &data));
}

#[test]
fn the_command_takes_an_effort_and_the_network() {
    let workspace = Workspace::new();
    toy::table(toy::ring(200))
        .save(workspace.path("rows.csv"))
        .unwrap();
    assert_eq!(
        workspace.json("auto rows.csv --target y --effort high")["search"]["effort"],
        "high"
    );
    assert_eq!(
        workspace.json("compare rows.csv --target y --models network")["results"][0]["model"],
        "network"
    );
    let reply = workspace.run("auto rows.csv --target y --effort most");
    assert!(
        reply.code == Some(2) && reply.err.contains("high"),
        "{}",
        reply.err
    );
}
