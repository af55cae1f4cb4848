//! The Spark engine against a real Spark with two executor processes, which these tests share.

use std::io::Write;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use cotejo::prelude::*;

use crate::reference::{spark_right, study};
use crate::toy;

/// On so few rows, Java's optimising compiler costs far more than it saves.
pub const LIGHT_JVM: &str = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

/// Two workers of one core and 1 GB, each with an executor in a process of its own.
pub fn cluster() -> Spark {
    Spark::new()
        .master("local-cluster[2,1,1024]")
        .conf("spark.driver.extraJavaOptions", LIGHT_JVM)
        .conf("spark.executor.extraJavaOptions", LIGHT_JVM)
        // Other tests keep the cores busy meanwhile.
        .timeout(300)
}

/// A turn at Spark, which holds one test's rows at a time. If it is not installed, says that
/// `check` did not run.
pub fn spark_turn(check: &str) -> Option<MutexGuard<'static, ()>> {
    static TURN: Mutex<()> = Mutex::new(());
    static STARTED: OnceLock<Result<SparkStatus>> = OnceLock::new();
    let Err(error) = STARTED.get_or_init(|| cluster().start()) else {
        return Some(TURN.lock().unwrap_or_else(PoisonError::into_inner));
    };
    let cause = error.message().en();
    let absent = cause.contains("cargo lab spark") || cause.contains("Install Java");
    let required = std::env::var_os("COTEJO_REQUIRE_SPARK").is_some_and(|value| value == "1");
    assert!(absent && !required, "{cause}");
    // libtest captures eprintln!, but not the stream itself.
    let line = format!("NOT RUN: {check} (needs Java, and PySpark from `cargo lab spark`)\n");
    std::io::stderr().write_all(line.as_bytes()).unwrap();
    None
}

fn on_spark(data: &Data, settings: impl Into<Settings>) -> Result<Model> {
    train(data, settings.into().with_engine(Engine::Spark))
}

#[track_caller]
fn assert_near(ours: f64, theirs: f64, relative: f64) {
    assert!(
        (ours / theirs - 1.0).abs() < relative,
        "{ours} against {theirs}"
    );
}

#[test]
fn one_start_serves_a_comparison_and_both_executors_work() {
    let Some(_turn) = spark_turn("a comparison on Spark") else {
        return;
    };
    let before = cluster().start().unwrap();
    let data = toy::data(toy::slope(600));
    let comparison = Compare::new()
        .model(tree().depth(3).min_leaf(20))
        .model(mlp().hidden([3]).iterations(8).tolerance(1e-7))
        .model(svm().kernel(Kernel::Gaussian { gamma: 1.0 }))
        .engine(Engine::Spark)
        .run(&data)
        .unwrap();
    assert_eq!(comparison.failures().len(), 1);
    let [tree, network] = comparison.results() else {
        panic!("{comparison}");
    };
    assert!(tree.mean_accuracy() > 0.75 && network.mean_accuracy() > 0.75);
    assert_eq!(tree.model().depth(), Some(3));
    assert_eq!(network.model().iterations(), Some(8));
    assert!(!network.model().converged());
    let said = toy::said(comparison.notices(), NoticeKind::Engine).unwrap();
    assert!(
        said.starts_with("Spark ") && said.lines().count() == 1,
        "{said}"
    );
    assert!(said.contains(&format!("started once, in {:.1} s", before.startup_seconds)));

    assert!(
        provenance()
            .html()
            .contains(&format!("Spark {}", before.version))
    );

    let after = cluster().start().unwrap();
    assert_eq!(after.startup_seconds, before.startup_seconds);
    assert_eq!(after.executors.len(), 2, "{after}");
    for executor in &after.executors {
        assert!(executor.name != "driver" && executor.tasks > 1, "{after}");
    }
}

#[test]
fn weights_and_families_reach_the_native_optimum() {
    let Some(_turn) = spark_turn("Spark's objectives") else {
        return;
    };
    let (two, three) = (
        toy::data(toy::rare(500)),
        toy::data(toy::three_classes(500)),
    );
    let cases: [(&Data, Settings, f64); 4] = [
        (&two, svm().reg(0.5).balanced().into(), 1e-3),
        (
            &two,
            logistic().reg(0.1).l1(0.5).class_weight("yes", 4.0).into(),
            1e-5,
        ),
        (&two, logistic().reg(0.1).multinomial(true).into(), 1e-5),
        (&three, logistic().reg(0.1).balanced().into(), 1e-5),
    ];
    for (data, settings, tolerance) in cases {
        let (spark, native) = (
            on_spark(data, &settings).unwrap(),
            train(data, &settings).unwrap(),
        );
        assert_near(
            spark.objective().unwrap(),
            native.objective().unwrap(),
            tolerance,
        );
        let scores = |model: &Model| model.scores(data.test().records()).unwrap();
        let differences = scores(&spark) - scores(&native);
        assert!(
            differences
                .iter()
                .all(|difference| difference.abs() < 10.0 * tolerance.sqrt() / 3.0),
            "{settings}"
        );
    }
}

#[test]
fn the_studies_rows_give_the_reference_results() {
    let Some(_turn) = spark_turn("Spark's reference results") else {
        return;
    };
    for key in ["a", "b", "c"] {
        let Some((data, reference)) = study(key, "Spark's reference results") else {
            continue;
        };
        let mut cases: Vec<(&str, Settings, f64, usize)> = vec![(
            "logistic_reg_0.01_l1_0.8",
            logistic().reg(0.01).l1(0.8).into(),
            1e-5,
            6,
        )];
        if key == "a" {
            cases.push(("svm_reg_0.1", svm().reg(0.1).into(), 1e-4, 25));
            cases.push(("logistic_unpenalised", logistic().reg(0.0).into(), 1e-5, 6));
            // Spark takes its thresholds from a sample, which depends on the partitions.
            cases.push((
                "tree_depth_5_bins_32",
                tree().depth(5).bins(32).into(),
                0.0,
                25,
            ));
        }
        for (name, settings, tolerance, rows) in cases {
            let (model, expected) = (on_spark(&data, settings).unwrap(), &reference[name]);
            if let Some(objective) = expected["objective"].as_f64() {
                assert_near(model.objective().unwrap(), objective, tolerance);
            }
            let evaluation = evaluate(&model, &data).unwrap();
            let right = evaluation.confusion()[0][0] + evaluation.confusion()[1][1];
            assert!(
                right.abs_diff(spark_right(expected)) <= rows,
                "{key} {name}: {right}"
            );
        }
    }
}

#[test]
fn settings_that_mllib_lacks_are_refused_before_it_starts() {
    let (two, three) = (
        toy::data(toy::rare(200)),
        toy::data(toy::three_classes(200)),
    );
    let cases: [(&Data, Settings, &str); 6] = [
        (
            &two,
            svm().kernel(Kernel::Gaussian { gamma: 1.0 }).into(),
            "`kernel`",
        ),
        (&two, tree().prune(0.01).into(), "`prune`"),
        (&two, tree().depth(31).into(), "at most 30"),
        (&two, mlp().reg(0.1).into(), "`reg`"),
        (&two, mlp().balanced().into(), "class_weight"),
        (&three, logistic().multinomial(false).into(), "multinomial"),
    ];
    for (data, settings, named) in cases {
        let error = on_spark(data, settings).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.message().en().contains(named), "{error}");
    }
    for options in [Spark::new().timeout(0), Spark::new().conf("memory", "1g")] {
        assert_eq!(options.start().unwrap_err().kind(), ErrorKind::Setting);
    }
}
