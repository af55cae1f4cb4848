//! What each model and engine does beyond the shared checks.

use cotejo::prelude::*;

use crate::toy::{accuracy, clouds, decisions, random, refused, table};

fn data(rows: usize, classes: usize) -> Data {
    prep(&table(clouds(rows, classes, 3)), "y").unwrap()
}

fn has(model: &Model, kind: NoticeKind) -> bool {
    model.notices().iter().any(|notice| notice.kind() == kind)
}

#[test]
fn both_engines_reach_one_optimum() {
    for classes in [2, 4] {
        let data = data(400, classes);
        let cases: [(Settings, f64); 4] = [
            (svm().reg(0.05).into(), 1e-3),
            (svm().into(), 1e-3),
            (logistic().reg(0.01).into(), 1e-6),
            (logistic().reg(0.01).multinomial(true).into(), 1e-6),
        ];
        for (settings, tolerance) in cases {
            let objective = |engine| {
                train(&data, settings.clone().with_engine(engine))
                    .unwrap()
                    .objective()
                    .unwrap()
            };
            let (native, linfa) = (objective(Engine::Native), objective(Engine::Linfa));
            assert!(
                (native / linfa - 1.0).abs() < tolerance,
                "{settings}: {native} against {linfa}"
            );
        }
    }
}

#[test]
fn multinomial_elastic_net_meets_the_optimality_conditions() {
    let (data, reg, l1) = (data(600, 3), 0.05, 0.8);
    let model = train(&data, logistic().reg(reg).l1(l1)).unwrap();
    let mut errors = model.scores(data.train().records()).unwrap();
    for (row, &class) in data.train().targets().iter().enumerate() {
        errors[(row, class)] -= 1.0;
    }
    let gradients = errors
        .t()
        .dot(&data.scaler().apply(data.train().records()).unwrap())
        / data.train_rows() as f64;
    let weights = model.coefficients().unwrap().standardised();
    assert!(
        weights.iter().any(|&weight| weight == 0.0) && weights.iter().any(|&weight| weight != 0.0)
    );
    for (&weight, &gradient) in weights.iter().zip(&gradients) {
        match weight {
            0.0 => assert!(gradient.abs() <= reg * l1 + 1e-4),
            _ => assert!(
                (gradient + reg * (l1 * weight.signum() + (1.0 - l1) * weight)).abs() < 1e-4
            ),
        }
    }
}

#[test]
fn wide_tables_reach_the_same_optimum() {
    use cotejo::polars::prelude::Column;
    use rand::Rng;
    let mut frame = clouds(150, 2, 4);
    let mut random = random(4);
    for extra in 0..420 {
        let noise: Vec<f64> = (0..150).map(|_| random.gen_range(0.0..1.0)).collect();
        frame
            .with_column(Column::new(format!("noise{extra}").into(), noise))
            .unwrap();
    }
    let data = prep(&table(frame), "y").unwrap();
    for settings in [Settings::from(svm().reg(1.0)), logistic().reg(1.0).into()] {
        let native = train(&data, &settings).unwrap();
        let linfa = train(&data, settings.with_engine(Engine::Linfa)).unwrap();
        assert!(native.converged());
        assert!((native.objective().unwrap() / linfa.objective().unwrap() - 1.0).abs() < 2e-3);
    }
}

#[test]
fn a_class_weight_acts_as_repeated_rows() {
    let frame = clouds(200, 2, 5);
    let second = frame
        .filter(&(0..200).map(|row| row % 2 == 1).collect())
        .unwrap();
    let all = |frame| {
        Prep::new("y")
            .features(["x"])
            .split(Split::none())
            .run(&table(frame))
            .unwrap()
    };
    let (once, twice) = (all(frame.clone()), all(frame.vstack(&second).unwrap()));
    let pairs: [(Settings, Settings); 3] = [
        (
            logistic().reg(0.0).class_weight("C1", 2.0).into(),
            logistic().reg(0.0).into(),
        ),
        (
            tree().depth(2).class_weight("c1", 2.0).into(),
            tree().depth(2).into(),
        ),
        (
            tree()
                .depth(2)
                .class_weight("c1", 2.0)
                .engine(Engine::Linfa)
                .into(),
            tree().depth(2).engine(Engine::Linfa).into(),
        ),
    ];
    for (weighted, plain) in pairs {
        let scores = |data, settings| {
            train(data, settings)
                .unwrap()
                .scores(once.test().records())
                .unwrap()
        };
        let difference = scores(&once, &weighted) - scores(&twice, &plain);
        assert!(
            difference.iter().all(|value| value.abs() < 1e-3),
            "{weighted}"
        );
    }
}

#[test]
fn balancing_finds_more_of_a_rare_class() {
    let data = Prep::new("y")
        .features(["duration", "balance"])
        .run(&Bank::Small.simulated().unwrap())
        .unwrap();
    let models: [Settings; 5] = [
        svm().into(),
        tree().depth(3).into(),
        logistic().into(),
        mlp().hidden([3]).into(),
        svm().engine(Engine::Linfa).subsample(400).into(),
    ];
    for settings in models {
        let positives =
            |settings: &Settings| decisions(&train(&data, settings).unwrap(), &data).sum();
        assert!(
            positives(&settings.clone().balanced()) > positives(&settings) + 50,
            "{settings}"
        );
    }
}

#[test]
fn curved_boundaries_need_a_curved_model() {
    use rand::Rng;
    let mut random = random(6);
    let mut axis = || {
        (0..500)
            .map(|_| random.gen_range(-1.0..1.0))
            .collect::<Vec<f64>>()
    };
    let (a, b) = (axis(), axis());
    let inside: Vec<bool> = a.iter().zip(&b).map(|(a, b)| a * a + b * b < 0.6).collect();
    let data = prep(&table(df!("a" => a, "b" => b, "y" => inside).unwrap()), "y").unwrap();
    assert!(accuracy(&train(&data, svm()).unwrap(), &data) < 0.7);
    let kernel = |kernel| svm().engine(Engine::Linfa).kernel(kernel).into();
    let curved: [Settings; 4] = [
        kernel(Kernel::Gaussian { gamma: 0.5 }),
        kernel(Kernel::Polynomial {
            degree: 2,
            constant: 1.0,
        }),
        tree().into(),
        mlp().into(),
    ];
    for settings in curved {
        let model = train(&data, &settings).unwrap();
        assert!(accuracy(&model, &data) > 0.88, "{settings}");
        assert!(
            model
                .boundary(&data)
                .unwrap()
                .svg()
                .unwrap()
                .contains("<svg")
        );
    }
}

#[test]
fn linfa_svm_refuses_too_many_rows_and_labels_a_subsample() {
    let data = data(20_000, 2);
    let linfa = svm().engine(Engine::Linfa);
    refused(
        train(&data, &linfa),
        ErrorKind::Limit,
        &["14000 rows", "12000", "subsample"],
    );
    let model = train(&data, linfa.subsample(300)).unwrap();
    assert_eq!(model.fitted_rows(), 300);
    assert!(has(&model, NoticeKind::Subsample));

    // The native engine has no kernels, so it must not be the advice.
    let curved = svm()
        .engine(Engine::Linfa)
        .kernel(Kernel::Gaussian { gamma: 0.5 });
    let advice = train(&data, &curved).unwrap_err().message().en().to_owned();
    assert!(advice.contains("Add `.subsample(2000)`") && !advice.contains("native"));
    assert_eq!(
        train(&data, curved.subsample(2_000)).unwrap().fitted_rows(),
        2_000
    );
}

#[test]
fn naming_a_default_changes_nothing() {
    let data = data(300, 3);
    let pairs: [(Settings, Settings); 3] = [
        (svm().into(), svm().iterations(2_000).into()),
        (logistic().into(), logistic().iterations(1_000).into()),
        (
            mlp().into(),
            mlp().iterations(500).reg(1e-3).tolerance(1e-3).into(),
        ),
    ];
    let curve = |settings: Settings| train(&data, settings).unwrap().loss_curve().to_vec();
    for (default, named) in pairs {
        assert_eq!(curve(default), curve(named));
    }
    assert_eq!(curve(mlp().into()), curve(mlp().iterations(500).into()));
    assert!(curve(mlp().tolerance(1e-6).into()).len() > curve(mlp().into()).len());
}

#[test]
fn an_error_gives_its_cause() {
    use std::error::Error as _;
    use std::io;

    let folder = tempfile::tempdir().unwrap();
    let absent = folder.path().join("absent");
    for error in [
        load(&absent).unwrap_err(),
        Model::load(&absent).unwrap_err(),
    ] {
        let cause: &io::Error = error.source().unwrap().downcast_ref().unwrap();
        assert_eq!(cause.kind(), io::ErrorKind::NotFound);
    }
    let model = train(&data(40, 2), tree()).unwrap();
    assert!(
        model
            .save(folder.path())
            .unwrap_err()
            .source()
            .unwrap()
            .is::<io::Error>()
    );
    assert!(model.coefficients().unwrap_err().source().is_none());
}

#[test]
fn a_bad_setting_names_itself_what_is_allowed_and_what_it_got() {
    let data = data(60, 3);
    let cases: [(Settings, &[&str]); 9] = [
        (svm().reg(0.0).into(), &["`reg`", "above 0", "is 0"]),
        (
            svm().kernel(Kernel::Gaussian { gamma: f64::NAN }).into(),
            &["`gamma`", "NaN"],
        ),
        (tree().depth(0).into(), &["`depth`", "1 to 64"]),
        (tree().bins(300).into(), &["`bins`", "2 to 256", "300"]),
        (logistic().l1(1.5).into(), &["`l1`", "0 to 1", "1.5"]),
        (
            logistic().iterations(0).into(),
            &["`iterations`", "1 or more"],
        ),
        (
            logistic().class_weight("c1", -1.0).into(),
            &["`class_weight`", "-1"],
        ),
        (
            logistic().class_weight("c9", 2.0).into(),
            &["c9", "c0, c1, c2"],
        ),
        (mlp().hidden([4, 0]).into(), &["`hidden`", "[4, 0]"]),
    ];
    for (settings, words) in cases {
        refused(train(&data, settings), ErrorKind::Setting, words);
    }
}

#[test]
fn an_engine_refuses_what_it_cannot_honour() {
    let data = data(60, 3);
    let cases: [(Settings, &str); 7] = [
        (mlp().engine(Engine::Linfa).into(), "native"),
        (tree().bins(32).engine(Engine::Linfa).into(), "`bins`"),
        (logistic().l1(0.5).engine(Engine::Linfa).into(), "`l1`"),
        (
            logistic()
                .class_weight("c0", 2.0)
                .engine(Engine::Linfa)
                .into(),
            "class_weight",
        ),
        (
            svm().iterations(5).engine(Engine::Linfa).into(),
            "`iterations`",
        ),
        (
            svm().kernel(Kernel::Gaussian { gamma: 1.0 }).into(),
            "linfa",
        ),
        (logistic().multinomial(false).into(), "two classes"),
    ];
    for (settings, word) in cases {
        refused(train(&data, settings), ErrorKind::Unsupported, &[word]);
    }
}

#[test]
fn stopping_early_is_a_visible_notice() {
    let data = data(300, 2);
    let models: [Settings; 4] = [
        svm().iterations(1).into(),
        logistic().iterations(1).into(),
        mlp().iterations(1).into(),
        logistic().iterations(1).engine(Engine::Linfa).into(),
    ];
    for settings in models {
        let model = train(&data, &settings).unwrap();
        assert!(
            !model.converged() && has(&model, NoticeKind::NotConverged),
            "{settings}"
        );
        assert!(model.to_string().contains("not converged"));
    }
}

#[test]
fn a_model_tells_what_it_learned_in_the_tables_units() {
    let frame = df!("age" => [20, 20, 20, 20, 30, 30, 30, 30], "y" => ["no", "no", "no", "yes", "no", "yes", "yes", "yes"]).unwrap();
    let towards = |label| {
        Prep::new("y")
            .positive(label)
            .split(Split::none())
            .run(&table(frame.clone()))
            .unwrap()
    };
    // The odds go from 1:3 to 3:1 in ten years.
    let slope = 9f64.ln() / 10.0;
    for (label, expected) in [("yes", slope), ("no", -slope)] {
        let model = train(&towards(label), logistic().reg(0.0)).unwrap();
        assert!((model.coefficients().unwrap().weights()[(0, 0)] - expected).abs() < 1e-4);
        assert!(
            model
                .odds_ratios()
                .unwrap()
                .to_string()
                .contains(&format!("{:.4}", expected.exp()))
        );
        refused(
            model.rules(),
            ErrorKind::Unsupported,
            &["`rules`", "decision tree"],
        );
    }
    let model = train(&towards("yes"), tree()).unwrap();
    let rules = model.rules().unwrap().to_string();
    assert!(
        rules.contains("age ≤ 25  →  no (n = 4, 75%)") && rules.contains("age > 25  →  yes"),
        "{rules}"
    );
    assert_eq!((model.depth(), model.leaves()), (Some(1), Some(2)));
    let strict = model.with_threshold(0.8).unwrap();
    assert_eq!(decisions(&strict, &towards("yes")).sum(), 0);
    assert!(!strict.rules().unwrap().to_string().contains("yes"));
}

#[test]
fn an_svm_finds_the_classes_that_lie_between_others() {
    let data = prep(&wine().unwrap(), "quality").unwrap();
    let model = train(&data, svm()).unwrap();
    assert!(accuracy(&model, &data) > data.baseline_accuracy() + 0.1);
    assert_eq!(model.coefficients().unwrap().weights().dim(), (15, 11));
    assert!(
        model
            .coefficients()
            .unwrap()
            .to_string()
            .contains("6 against 5")
    );
}
