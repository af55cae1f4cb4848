//! The solvers' short cuts for one-hot and for short, wide tables must change no answer.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{accuracy, clouds, data, random, slope, table, with};

fn all_rows(frame: DataFrame) -> Data {
    let prep = Prep::new("y").split(Split::none());
    prep.run(&table(frame)).unwrap()
}

/// The same features under other names, each plus `shift`.
fn shifted(data: &Data, shift: f64) -> Data {
    let labels = data.train().targets().iter();
    let mut frame =
        df!("y" => Vec::from_iter(labels.map(|&at| data.classes()[at].as_str()))).unwrap();
    for (at, values) in data.train().records().columns().into_iter().enumerate() {
        let column = Column::new(format!("x{at}").into(), (&values + shift).to_vec());
        frame.with_column(column).unwrap();
    }
    all_rows(frame)
}

fn training_scores(model: &Model, data: &Data) -> Array2<f64> {
    model.scores(data.train().records()).unwrap()
}

fn with_categories(rows: usize, levels: &[usize]) -> DataFrame {
    let (mut frame, mut random) = (slope(rows), random(1));
    for (at, &levels) in levels.iter().enumerate() {
        let mut level = || format!("level {}", random.gen_range(0..levels));
        let values = Vec::from_iter((0..rows).map(|_| level()));
        frame = with(&frame, Column::new(format!("kind{at}").into(), values));
    }
    frame
}

#[test]
fn sparse_indicators_reach_the_optimum_of_dense_features() {
    let sparse = all_rows(with_categories(1_500, &[2, 5, 12, 20]));
    // Standardising undoes the shift, but these are no longer 0 and 1.
    let dense = shifted(&sparse, 0.5);
    let models: [Settings; 4] = [
        svm().reg(0.01).into(),
        logistic().balanced().into(),
        logistic().reg(0.0).into(),
        logistic().reg(0.01).l1(0.7).into(),
    ];
    for settings in models {
        let [ours, plain] = [&sparse, &dense].map(|data| train(data, &settings).unwrap());
        let ratio = ours.objective().unwrap() / plain.objective().unwrap();
        assert!(
            ours.converged() && (ratio - 1.0).abs() < 1e-6,
            "{settings}: {ratio}"
        );
        // A wrong Hessian would reach the same place, in more steps.
        assert!(
            ours.iterations().unwrap() <= plain.iterations().unwrap() + 2,
            "{settings}"
        );
        let differences = training_scores(&ours, &sparse) - training_scores(&plain, &dense);
        assert!(
            differences.iter().all(|value| value.abs() < 1e-3),
            "{settings}"
        );
    }
}

#[test]
fn threads_change_no_one_hot_fit() {
    let data = data(with_categories(12_000, &[6, 12, 20]));
    for settings in [Settings::from(svm()), logistic().into()] {
        let [one, three] = [1, 3].map(|count| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(count);
            let fit = || training_scores(&train(&data, &settings).unwrap(), &data);
            pool.build().unwrap().install(fit)
        });
        assert_eq!(one, three);
    }
}

/// Thirty rows, the last ten a copy of the first, and 450 more features that hint at the class.
fn wide(classes: usize) -> Data {
    let (mut frame, mut random) = (clouds(20, classes, 3), random(2));
    for at in 0..450 {
        let hint = |row: usize| f64::from(row % classes == at % classes);
        let values = Vec::from_iter((0..20).map(|row| hint(row) + random.gen_range(0.0..3.0)));
        frame
            .with_column(Column::new(format!("hint{at}").into(), values))
            .unwrap();
    }
    all_rows(frame.vstack(&frame.head(Some(10))).unwrap())
}

#[test]
fn a_wide_table_reaches_the_optimum_over_all_its_features() {
    for classes in [2, 3] {
        let data = wide(classes);
        // The least L1 penalty keeps the solver on the features themselves.
        let [rotated, plain] =
            [0.0, 1e-12].map(|l1| train(&data, logistic().reg(1.0).l1(l1)).unwrap());
        assert!((rotated.objective().unwrap() - plain.objective().unwrap()).abs() < 1e-6);
        let differences =
            rotated.coefficients().unwrap().weights() - plain.coefficients().unwrap().weights();
        assert!(differences.iter().all(|value| value.abs() < 1e-2));
        let differences = training_scores(&rotated, &data) - training_scores(&plain, &data);
        assert!(differences.iter().all(|value| value.abs() < 1e-3));

        assert_eq!(accuracy(&train(&data, svm()).unwrap(), &data), 1.0);
        let network = train(&data, mlp().reg(0.0).iterations(2)).unwrap();
        let scores = training_scores(&network, &data);
        let losses =
            (data.train().targets().iter().enumerate()).map(|(row, &at)| -scores[(row, at)].ln());
        assert!((losses.sum::<f64>() / 30.0 - network.objective().unwrap()).abs() < 1e-4);
    }
}
