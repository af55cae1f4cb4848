//! Learners from outside the crate: a type, two closures, and other linfa estimators.

use std::error::Error as _;
use std::sync::atomic::{AtomicUsize, Ordering};

use cotejo::prelude::*;
use linfa_bayes::{GaussianNb, NaiveBayes};
use linfa_ensemble::EnsembleLearnerParams;

use crate::toy::{self, accuracy, data, refused, said, slope, table, three_classes};

/// Logistic regression by gradient descent, as a lesson would write it.
fn descent(steps: usize) -> FnLearner {
    learner(
        format!("Descent {steps}"),
        move |rows| {
            let scaler = Scaler::fit(rows.records())?;
            let (x, y, weights) = (
                scaler.apply(rows.records())?,
                rows.one_hot(),
                rows.weights(),
            );
            let (mut w, mut b) = (Array1::zeros(x.ncols()), 0.0);
            for _ in 0..steps {
                let miss = (sigmoid(x.dot(&w) + b) - y.column(1)) * &weights / y.nrows() as f64;
                w -= &x.t().dot(&miss);
                b -= miss.sum();
            }
            Ok((scaler, w, b))
        },
        |(scaler, w, b), records| Ok(sigmoid(scaler.apply(records)?.dot(w) + *b)),
    )
}

fn sigmoid(z: Array1<f64>) -> Array1<f64> {
    z.mapv(|z| 1.0 / (1.0 + (-z).exp()))
}

/// Averages the probabilities of other learners.
struct Average(Vec<Box<dyn Learner>>);

impl Learner for Average {
    fn fit(&self, rows: &Training) -> Result<Box<dyn Scorer>> {
        let fitted = self.0.iter().map(|one| one.fit(rows));
        let (fitted, classes) = (fitted.collect::<Result<Vec<_>>>()?, rows.classes().len());
        Ok(Box::new(move |records: &Array2<f64>| {
            let mut total = Array2::zeros((records.nrows(), classes));
            for one in &fitted {
                total += &one.scores(records)?;
            }
            Ok(total / fitted.len() as f64)
        }))
    }

    fn has_probabilities(&self) -> bool {
        self.0.iter().all(|one| one.has_probabilities())
    }
}

fn scoring<A: Answers>(
    name: &str,
    score: impl Fn(&Array2<f64>) -> A + Send + Sync + 'static,
) -> FnLearner {
    learner(name, |_| Ok(()), move |_, records| Ok(score(records)))
}

fn scores(model: &Model, data: &Data) -> Array2<f64> {
    model.scores(data.test().records()).unwrap()
}

#[test]
fn a_learner_from_scratch_reaches_our_optimum_with_and_without_weights() {
    let data = data(toy::rare(600));
    let (theirs, ours) = (
        Settings::from(descent(2_000)),
        Settings::from(logistic().reg(0.0)),
    );
    for (theirs, ours) in [
        (theirs.clone(), ours.clone()),
        (theirs.balanced(), ours.balanced()),
    ] {
        let (theirs, ours) = (train(&data, theirs).unwrap(), train(&data, ours).unwrap());
        let differences = scores(&theirs, &data) - scores(&ours, &data);
        assert!(differences.iter().all(|value| value.abs() < 1e-3));
        assert!(theirs.has_probabilities() && theirs.notices().is_empty());
    }
}

#[test]
fn every_call_takes_a_learner_of_your_own() {
    let source = table(slope(400));
    let data = Prep::new("y").features(["a", "b"]).run(&source).unwrap();
    let mine = descent(50);
    let model = train(&data, &mine).unwrap();
    assert!(model.to_string().contains("Descent 50"));
    assert_eq!(model.predict(&source).unwrap().labels().len(), 400);
    let evaluation = evaluate(&model, &data).unwrap();
    assert!(evaluation.auc().unwrap() > 0.9);
    for chart in [
        evaluation.roc(),
        evaluation.calibration(),
        model.boundary(&data),
    ] {
        assert!(chart.unwrap().svg().unwrap().contains("50"));
    }
    assert_eq!(importance(&model, &data).unwrap().columns()[0].0, "a");
    assert!(
        tune_threshold(&data, &mine, Metric::F1)
            .unwrap()
            .threshold()
            .is_some()
    );
    assert!(learning_curve(&data, &mine).unwrap().validation_scores()[0] > 0.7);
    assert_eq!(repeat(&data, &mine, 2).unwrap().accuracies().len(), 2);
    assert_eq!(
        time_by_rows(&data, [&mine], [50, 200]).unwrap().seconds()[0].len(),
        2
    );
    let search = grid_search(&data, [0, 50].map(descent), 3, Metric::Auc).unwrap();
    assert_eq!(search.best().name().en(), "Descent 50");

    let compare = Compare::new()
        .model(tree().depth(1))
        .model(&mine)
        .engine(Engine::Linfa);
    let comparison = compare.folds(3).run(&data).unwrap();
    assert_eq!(comparison.leader().name().en(), "Descent 50");
    assert!(
        comparison
            .timing_chart()
            .svg()
            .unwrap()
            .contains("Descent 50")
    );
    assert!(comparison.json().contains(r#""model": "own""#));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    refused(
        model.save(&path),
        ErrorKind::Unsupported,
        &["Descent 50", "cannot be saved"],
    );
    assert!(!path.exists());
}

#[test]
fn our_four_are_learners_like_any_other() {
    let data = data(three_classes(300));
    let ours = || -> [Box<dyn Learner>; 4] {
        [
            Box::new(svm().balanced()),
            Box::new(tree().engine(Engine::Linfa)),
            Box::new(logistic()),
            Box::new(mlp().hidden([3])),
        ]
    };
    for ((direct, inner), &kind) in ours().into_iter().zip(ours()).zip(ModelKind::ALL) {
        let direct = train(&data, direct).unwrap();
        let wrapped = train(&data, Average(vec![inner])).unwrap();
        assert_eq!(direct.settings().kind(), kind);
        assert_eq!(wrapped.settings().name().en(), "Average");
        assert_eq!(scores(&wrapped, &data), scores(&direct, &data));
        assert_eq!(wrapped.has_probabilities(), direct.has_probabilities());
    }
}

#[test]
fn other_linfa_crates_are_adapted_with_and_without_probabilities() {
    let trees = cotejo::linfa_trees::DecisionTree::params().max_depth(Some(4));
    let bagging = EnsembleLearnerParams::new_fixed_rng(trees, toy::random(1))
        .ensemble_size(9)
        .bootstrap_proportion(0.8);
    let bagging = from_linfa("Bagging", bagging);
    let classes = from_linfa("Bayes", GaussianNb::params());
    let shares = from_linfa_with("Bayes", GaussianNb::params(), |fitted, x| {
        fitted.predict_proba(x.view()).0
    })
    .probabilities();
    for data in [data(slope(400)), data(three_classes(400))] {
        let [bagging, classes, shares] =
            [&bagging, &classes, &shares].map(|one| train(&data, one).unwrap());
        assert!(accuracy(&bagging, &data) > 0.65 && accuracy(&shares, &data) > 0.7);
        assert_eq!(
            toy::decisions(&classes, &data),
            toy::decisions(&shares, &data)
        );
        assert!(shares.has_probabilities() && !classes.has_probabilities());
    }
    check_learner(&shares).unwrap();

    let bad = from_linfa("Bayes", GaussianNb::params().var_smoothing(-1.0));
    let error = train(&data(slope(40)), bad).unwrap_err();
    assert!(error.message().en().contains("“Bayes” could not be fitted"));
    assert!(error.source().unwrap().is::<linfa_bayes::NaiveBayesError>());
}

#[test]
fn a_faulty_learner_is_a_named_failure_and_the_others_finish() {
    let filled = |value: f64| move |x: &Array2<f64>| Array2::from_elem((x.nrows(), 2), value);
    let unused = |_: &(), _: &Array2<f64>| Ok(array![0.5]);
    let faulty = [
        (
            learner("A", |rows| panic!("row {}", rows.labels().len()), unused),
            "“A” panicked while fitting (row",
        ),
        (
            scoring("B", |x| x.column(9).to_owned()),
            "“B” panicked while scoring",
        ),
        (scoring("C", filled(f64::NAN)), "“C” gave the score NaN"),
        (scoring("D", |x| x.clone()), "“D” gave 3 × 3 scores"),
        (
            scoring("E", |_| Array2::<f64>::zeros((3, 2))),
            "“E” gave 3 × 2 scores",
        ),
        (
            scoring("F", filled(0.7)).probabilities(),
            "“F” promises probabilities",
        ),
        (
            scoring("G", |x| Array1::from_elem(x.nrows(), 2usize)),
            "“G” answered class 2",
        ),
        (
            learner("H", |_| Err(Error::custom("k is 0")), unused),
            "k is 0",
        ),
    ];
    let data = data(slope(200));
    let compare = faulty
        .iter()
        .fold(Compare::new(), |all, (one, _)| all.model(one))
        .model(logistic());
    for compare in [compare.clone(), compare.folds(3)] {
        let comparison = compare.run(&data).unwrap();
        assert_eq!(comparison.results().len(), 1);
        assert_eq!(comparison.failures().len(), faulty.len());
        for (failure, (one, words)) in comparison.failures().iter().zip(&faulty) {
            assert_eq!(*failure.name(), one.name());
            assert!(
                failure.error().message().en().contains(words),
                "{}",
                failure.error()
            );
        }
    }
    refused(
        train(&data, ModelKind::Own),
        ErrorKind::Unsupported,
        &["Pass the learner"],
    );
    assert!("own".parse::<ModelKind>().is_err());
}

#[test]
fn plain_scores_get_no_support_vectors_and_unread_weights_get_a_notice() {
    let data = Prep::new("y")
        .features(["a", "b"])
        .run(&table(slope(100)))
        .unwrap();
    let model = train(
        &data,
        Settings::from(scoring("Raw", |x| x.clone())).balanced(),
    )
    .unwrap();
    assert!(
        said(model.notices(), NoticeKind::Method)
            .unwrap()
            .contains("without class weights")
    );
    assert!(
        !model
            .boundary(&data)
            .unwrap()
            .svg()
            .unwrap()
            .contains("support")
    );
    assert_eq!(model.scores(&Array2::zeros((0, 2))).unwrap().dim(), (0, 2));
}

#[test]
fn the_checks_find_each_fault() {
    assert!(
        check_learner(descent(100))
            .unwrap()
            .en()
            .ends_with("It refuses three.")
    );
    static FITS: AtomicUsize = AtomicUsize::new(0);
    let side = |x: &Array2<f64>, cut: f64| x.column(0).mapv(|value| usize::from(value < cut));
    let faulty = [
        (scoring("Backwards", move |x| 1 - side(x, 3.0)), "guessing"),
        (
            learner(
                "Unseeded",
                |_| Ok(FITS.fetch_add(1, Ordering::Relaxed)),
                move |&fits, x| Ok(side(x, 3.0 + 0.3 * fits as f64)),
            ),
            "second fit",
        ),
        (
            scoring("Peeking", move |x| {
                side(x, x.column(0).mean().unwrap() + x[(0, 0)] / 4.0 - 1.0)
            }),
            "scored with it",
        ),
        (
            learner(
                "Hasty",
                |rows| Ok(rows.labels()[0]),
                move |&first, x| Ok(side(x, 3.0 + first as f64)),
            ),
            "reversed",
        ),
        (
            learner(
                "Brittle",
                |rows| Ok(rows.records().std_axis(Axis(0), 0.0).recip().sum()),
                move |&spread, x| Ok(side(x, 3.0 + 0.0 * spread)),
            ),
            "constant",
        ),
    ];
    for (one, words) in faulty {
        refused(
            check_learner(&one),
            ErrorKind::Engine,
            &[one.name().en(), words],
        );
    }
}

#[test]
fn settings_models_and_errors_still_cross_threads_and_panics() {
    fn portable<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe + 'static>(
        _: &T,
    ) {
    }
    let model = train(&data(slope(40)), descent(1)).unwrap();
    portable(&model);
    portable(model.settings());
    portable(&Error::custom("any"));
    assert!(model == model.clone() && *model.settings() != Settings::from(descent(1)));
}
