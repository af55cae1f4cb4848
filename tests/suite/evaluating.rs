use cotejo::prelude::*;

use crate::toy::{self, said};

fn evaluated(data: &Data, settings: impl Into<Settings>) -> Evaluation {
    evaluate(&train(data, settings).unwrap(), data).unwrap()
}

#[test]
fn an_evaluation_counts_the_models_own_predictions() {
    let data = toy::data(toy::rare(1500));
    let model = train(&data, logistic()).unwrap();
    let predictions = model.decide(&model.scores(data.test().records()).unwrap());
    let mut counts = vec![vec![0; 2]; 2];
    for (&truth, &predicted) in data.test().targets().iter().zip(&predictions) {
        counts[truth][predicted] += 1;
    }
    let evaluation = evaluate(&model, &data).unwrap();
    assert_eq!(evaluation.confusion(), counts);
    let true_positives = counts[1][1] as f64;
    assert_eq!(
        evaluation.recall(),
        true_positives / (true_positives + counts[1][0] as f64)
    );
    assert_eq!(
        evaluation.precision(),
        true_positives / (true_positives + counts[0][1] as f64)
    );
    assert_eq!(evaluation.test_error(), 1.0 - evaluation.accuracy());
    assert_eq!(evaluation.baseline_accuracy(), data.baseline_accuracy());
    assert_eq!(evaluation.frame().unwrap().shape(), (8, 3));
}

#[test]
fn the_positive_class_decides_what_recall_means() {
    let table = toy::table(toy::rare(1500));
    let seeking = |label| {
        evaluated(
            &Prep::new("y").positive(label).run(&table).unwrap(),
            logistic(),
        )
    };
    let (yes, no) = (seeking("yes"), seeking("no"));
    assert!(no.recall() > 0.9 && yes.recall() < 0.7);
    assert!((yes.auc().unwrap() - no.auc().unwrap()).abs() < 1e-9);
    assert!(no.to_string().contains("The positive class is “no”"));
}

#[test]
fn the_best_scored_rows_hold_more_than_their_share() {
    let evaluation = evaluated(&toy::data(toy::rare(1500)), logistic());
    assert!(evaluation.reach(0.1).unwrap() > 0.3);
    assert_eq!(evaluation.reach(1.0).unwrap(), 1.0);
    for share in [-0.1, 10.0, f64::NAN] {
        assert_eq!(
            evaluation.reach(share).unwrap_err().kind(),
            ErrorKind::Setting
        );
    }
}

#[test]
fn every_curve_draws_for_two_classes_and_for_three() {
    for frame in [toy::slope(300), toy::three_classes(300)] {
        let data = toy::data(frame);
        let one = evaluated(&data, tree());
        let all = Compare::new()
            .model(svm())
            .model(logistic())
            .run(&data)
            .unwrap();
        let charts = [
            one.roc(),
            one.precision_recall(),
            one.gains(),
            one.calibration(),
        ];
        for chart in charts
            .into_iter()
            .chain([all.roc(), all.precision_recall(), all.gains()])
        {
            assert!(chart.unwrap().svg().unwrap().contains("<polyline"));
        }
        assert!(
            all.calibration()
                .unwrap()
                .svg()
                .unwrap()
                .contains("not probabilities")
        );
    }
}

#[test]
fn an_svm_has_no_calibration() {
    let error = evaluated(&toy::data(toy::slope(200)), svm())
        .calibration()
        .unwrap_err();
    assert!(error.message().en().contains("not probabilities"));
}

#[test]
fn test_rows_of_one_class_have_no_auc() {
    let only_no = toy::table(toy::frame(40, 9, |_, _, _| "no"));
    let data = Prep::new("y")
        .test_table(&only_no)
        .run(&toy::table(toy::slope(200)))
        .unwrap();
    let evaluation = evaluated(&data, logistic());
    assert_eq!(evaluation.auc(), None);
    assert_eq!(evaluation.roc().unwrap_err().kind(), ErrorKind::Data);
    assert_eq!(evaluation.view().charts().len(), 1);
    assert!(Compare::new().metric(Metric::Auc).run(&data).is_err());
}

#[test]
fn a_model_refuses_data_with_other_features() {
    let table = toy::table(toy::slope(200));
    let model = train(&prep(&table, "y").unwrap(), logistic()).unwrap();
    let other = Prep::new("y").without(["noise"]).run(&table).unwrap();
    assert!(evaluate(&model, &other).is_err());
    assert!(importance(&model, &other).is_err());
}

#[test]
fn repeated_runs_repeat_the_accuracy_and_time_each_step() {
    let data = toy::data(toy::slope(300));
    let runs = repeat(&data, tree(), 4).unwrap();
    assert_eq!(runs.accuracies(), [runs.evaluation().accuracy(); 4]);
    assert_eq!(runs.fit_seconds()[0], runs.model().fit_seconds());
    assert_eq!(
        runs.seconds()[3],
        runs.fit_seconds()[3] + runs.predict_seconds()[3]
    );
    assert_eq!(runs.frame().unwrap().shape(), (4, 5));
    assert!(runs.to_string().contains("Standard deviation"));
    assert!(runs.chart().svg().is_ok());
    assert_eq!(
        repeat(&data, tree(), 0).unwrap_err().kind(),
        ErrorKind::Setting
    );
}

#[test]
fn a_tuned_threshold_moves_every_metric_but_the_auc() {
    let data = toy::data(toy::rare(3000));
    for settings in [Settings::from(logistic()), tree().depth(4).into()] {
        let usual = evaluated(&data, settings.clone());
        let model = tune_threshold(&data, settings, Metric::BalancedAccuracy).unwrap();
        let tuned = evaluate(&model, &data).unwrap();
        assert!(model.threshold().unwrap() < 0.4);
        assert!(tuned.balanced_accuracy() > usual.balanced_accuracy() + 0.05);
        assert!(tuned.confusion()[1][1] > usual.confusion()[1][1]);
        assert_eq!(tuned.auc().unwrap(), usual.auc().unwrap());
        assert_ne!(
            tuned.roc().unwrap().svg().unwrap(),
            usual.roc().unwrap().svg().unwrap()
        );
    }
}

#[test]
fn a_threshold_needs_two_classes_and_a_metric_that_depends_on_it() {
    let (two, three) = (
        toy::data(toy::slope(100)),
        toy::data(toy::three_classes(100)),
    );
    let refused = |data, metric| tune_threshold(data, logistic(), metric).unwrap_err().kind();
    assert_eq!(refused(&two, Metric::Auc), ErrorKind::Setting);
    assert_eq!(refused(&three, Metric::F1), ErrorKind::Unsupported);
}

#[test]
fn choices_do_not_depend_on_the_test_rows() {
    let training = toy::table(toy::rare(600));
    let choices = [toy::slope(100), toy::ring(300)].map(|test| {
        let data = Prep::new("y")
            .test_table(&toy::table(test))
            .run(&training)
            .unwrap();
        let search = grid_search(
            &data,
            (1..4).map(|depth| tree().depth(depth)),
            3,
            Metric::Auc,
        )
        .unwrap();
        let folds = Compare::new()
            .model(logistic())
            .folds(3)
            .tune_threshold(Metric::F1)
            .run(&data)
            .unwrap();
        let standings = search.standings().iter().chain(folds.standings());
        (
            tune_threshold(&data, logistic(), Metric::F1)
                .unwrap()
                .threshold()
                .unwrap(),
            standings
                .map(|one| one.fold_scores().to_vec())
                .collect::<Vec<_>>(),
            learning_curve(&data, logistic())
                .unwrap()
                .validation_scores(),
        )
    });
    assert_eq!(choices[0], choices[1]);
}

#[test]
fn grid_search_finds_the_depth_that_the_shape_needs() {
    let data = toy::data(toy::ring(800));
    let candidates = [tree().depth(1), tree().depth(6), tree().depth(2).bins(0)];
    let search = grid_search(&data, candidates, 4, Metric::Accuracy).unwrap();
    assert!(*search.best() == tree().depth(6).into());
    assert_eq!(search.model().fitted_rows(), data.train_rows());
    assert_eq!(search.frame().unwrap().height(), 2);
    assert!(
        said(search.notices(), NoticeKind::ModelFailed)
            .unwrap()
            .contains("bins")
    );
    assert!(search.chart().svg().is_ok());
    assert!(grid_search(&data, Vec::<Settings>::new(), 4, Metric::Accuracy).is_err());
}

#[test]
fn a_learning_curve_rises_with_the_rows() {
    let curve = learning_curve(&toy::data(toy::ring(1500)), tree().depth(8)).unwrap();
    let (training, validation) = (curve.training_scores(), curve.validation_scores());
    assert!(curve.rows().is_sorted() && curve.rows().len() == 6);
    assert!(validation[5] > validation[0] + 0.1 && training[0] > validation[0] + 0.1);
    assert!(curve.chart().svg().is_ok());
}

#[test]
fn importance_ranks_columns_by_their_part_in_the_label() {
    let data = toy::data(toy::slope(1000));
    let found = importance(&train(&data, logistic()).unwrap(), &data).unwrap();
    let (names, importances): (Vec<String>, Vec<f64>) = found.columns().into_iter().unzip();
    assert_eq!(names, ["a", "b", "noise"]);
    assert!(importances[1] > 0.03 && importances[2].abs() < 0.01);
}

#[test]
fn timing_by_rows_goes_on_after_a_model_fails() {
    let data = toy::data(toy::slope(400));
    let models = [Settings::from(tree()), mlp().engine(Engine::Linfa).into()];
    let timed = time_by_rows(&data, models, [100_000, 50]).unwrap();
    assert_eq!(timed.rows(), [50, data.train_rows()]);
    assert_eq!(
        timed.seconds().iter().map(Vec::len).collect::<Vec<_>>(),
        [2, 0]
    );
    assert!(said(timed.notices(), NoticeKind::ModelFailed).is_some());
    assert!(timed.chart().svg().is_ok());
}
