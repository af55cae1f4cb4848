//! One suite of checks, run on every model and local engine, with two classes and with three.

use cotejo::prelude::*;

use crate::toy::{accuracy, clouds, decisions, refused, table};

fn every_model() -> Vec<Settings> {
    let linfa_svm = svm().engine(Engine::Linfa);
    vec![
        svm().into(),
        tree().depth(4).into(),
        tree().into(),
        logistic().into(),
        logistic().reg(0.01).l1(0.5).multinomial(true).into(),
        mlp().hidden([6]).into(),
        neural_network().epochs(30).patience(0).batch(512).into(),
        linfa_svm.clone().into(),
        linfa_svm
            .clone()
            .kernel(Kernel::Gaussian { gamma: 0.2 })
            .into(),
        linfa_svm
            .kernel(Kernel::Polynomial {
                degree: 2,
                constant: 1.0,
            })
            .reg(0.05)
            .into(),
        tree().depth(4).engine(Engine::Linfa).into(),
        logistic().engine(Engine::Linfa).into(),
        tree().engine(Engine::Linfa).into(),
        knn().into(),
        knn().neighbours(15).by_distance().into(),
        knn().engine(Engine::Linfa).into(),
        bayes().into(),
        bayes().engine(Engine::Linfa).into(),
    ]
}

fn check_each(check: impl Fn(&Model, &Data, &Table)) {
    for classes in [2, 3] {
        let table = table(clouds(300, classes, 1));
        let data = prep(&table, "y").unwrap();
        for settings in every_model() {
            println!("{settings} with {classes} classes");
            check(&train(&data, settings).unwrap(), &data, &table);
        }
    }
}

fn scores(model: &Model, data: &Data) -> Array2<f64> {
    model.scores(data.test().records()).unwrap()
}

#[test]
fn learns_converges_and_shows_itself() {
    check_each(|model, data, _| {
        assert!(accuracy(model, data) > 0.8, "{}", accuracy(model, data));
        assert!(model.converged());
        assert!(model.view().html().contains("<table"));
        let scores = scores(model, data);
        assert_eq!(scores.dim(), (data.test_rows(), data.classes().len()));
        if model.has_probabilities() {
            assert!(scores.iter().all(|score| (0.0..=1.0).contains(score)));
            assert!(
                scores
                    .sum_axis(Axis(1))
                    .iter()
                    .all(|sum| (sum - 1.0).abs() < 1e-9)
            );
        }
    });
}

#[test]
fn passes_the_exported_checks() {
    for settings in every_model() {
        assert!(
            check_learner(settings)
                .unwrap()
                .en()
                .contains("and with three.")
        );
    }
}

#[test]
fn a_refit_is_identical() {
    check_each(|model, data, _| {
        for _ in 0..3 {
            assert_eq!(
                scores(model, data),
                scores(&train(data, model.settings()).unwrap(), data)
            );
        }
    });
}

#[test]
fn the_order_of_rows_does_not_matter() {
    check_each(|model, data, source| {
        let fit = |rows: &Table| {
            let data = Prep::new("y").split(Split::none()).run(rows).unwrap();
            decisions(
                &train(&data, model.settings()).unwrap(),
                &prep(source, "y").unwrap(),
            )
        };
        let (forward, backward) = (fit(source), fit(&table(source.frame().reverse())));
        assert!(
            forward
                .iter()
                .zip(&backward)
                .filter(|(a, b)| a != b)
                .count()
                <= 1
        );

        let reversed = data
            .test()
            .records()
            .slice(cotejo::ndarray::s![..;-1, ..])
            .to_owned();
        let mut back = model.scores(&reversed).unwrap();
        back.invert_axis(Axis(0));
        assert_eq!(back, scores(model, data));
    });
}

#[test]
fn bad_rows_are_refused_and_no_rows_are_fine() {
    check_each(|model, data, _| {
        let width = data.features().len();
        assert_eq!(model.scores(&Array2::zeros((0, width))).unwrap().nrows(), 0);
        refused(
            model.scores(&Array2::zeros((2, width + 1))),
            ErrorKind::Data,
            &["5 features", "6"],
        );
        for bad in [f64::NAN, f64::INFINITY] {
            refused(
                model.scores(&Array2::from_elem((2, width), bad)),
                ErrorKind::Data,
                &["Feature 1"],
            );
        }
    });
}

#[test]
fn saving_and_loading_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    check_each(|model, _, table| {
        model.save(&path).unwrap();
        let loaded = Model::load(&path).unwrap();
        assert!(loaded == *model);
        assert_eq!(
            loaded.predict(table).unwrap().scores(),
            model.predict(table).unwrap().scores()
        );
    });
}

#[test]
fn constant_repeated_and_separating_features_are_fitted() {
    let x = [1.0, 2.0, 3.0, 7.0, 8.0, 9.0];
    let frame =
        df!("x" => x, "copy" => x, "flat" => [5.0; 6], "y" => ["a", "a", "a", "b", "b", "b"])
            .unwrap();
    let only = |names: &[&str]| {
        Prep::new("y")
            .features(names)
            .split(Split::none())
            .run(&table(frame.clone()))
            .unwrap()
    };
    let (separable, blank) = (only(&["x", "copy", "flat"]), only(&["flat"]));
    for settings in every_model()
        .into_iter()
        .chain([logistic().reg(0.0).into()])
    {
        assert_eq!(
            accuracy(&train(&separable, &settings).unwrap(), &separable),
            1.0,
            "{settings}"
        );
        assert_eq!(
            accuracy(&train(&blank, &settings).unwrap(), &blank),
            0.5,
            "{settings}"
        );
    }
}

#[test]
fn the_thread_count_does_not_change_a_result() {
    for classes in [2, 3] {
        let data = prep(&table(clouds(40_000, classes, 2)), "y").unwrap();
        let models: [Settings; 4] = [
            svm().into(),
            tree().into(),
            logistic().into(),
            mlp().hidden([8]).iterations(5).into(),
        ];
        for settings in models {
            let with_threads = |count| {
                let pool = rayon::ThreadPoolBuilder::new()
                    .num_threads(count)
                    .build()
                    .unwrap();
                pool.install(|| scores(&train(&data, &settings).unwrap(), &data))
            };
            assert_eq!(with_threads(1), with_threads(3), "{settings}");
        }
    }
}
