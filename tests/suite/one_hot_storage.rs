//! One-hot columns are stored as codes. Every result must equal that of the dense matrix.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::Rng;

use crate::command::Workspace;
use crate::toy::{self, random, refused, said};

/// A number, and `columns` columns of `categories` each, with some missing values.
fn table(rows: usize, columns: usize, categories: usize) -> Table {
    let mut draws = random(1);
    let mut frame = toy::slope(rows);
    let mut y = toy::table(frame.clone()).texts("y").unwrap();
    for column in 0..columns {
        let codes = Vec::from_iter((0..rows).map(|_| draws.gen_range(0..=categories)));
        for (label, _) in y
            .iter_mut()
            .zip(&codes)
            .filter(|(_, code)| column == 0 && **code == 1)
        {
            *label = "other".into();
        }
        let cells = Vec::from_iter(
            codes
                .iter()
                .map(|&code| (code > 0).then(|| format!("k{code}"))),
        );
        frame = toy::with(&frame, Column::new(format!("c{column}").into(), cells));
    }
    toy::table(toy::with(&frame, Column::new("y".into(), y)))
}

/// The same training rows, with every feature as a column of numbers.
fn as_numbers(data: &Data, table: &Table) -> Data {
    let features = data.features().iter().zip(data.train().records().columns());
    let mut columns =
        Vec::from_iter(features.map(|(name, values)| Column::new(name.into(), values.to_vec())));
    columns.push(table.frame().column("y").unwrap().clone());
    let table = toy::table(DataFrame::new(data.train_rows(), columns).unwrap());
    Prep::new("y")
        .features(data.features())
        .split(Split::none())
        .run(&table)
        .unwrap()
}

#[test]
fn models_learn_the_same_from_codes_as_from_numbers() {
    // The second is too large for the solvers to pack, and for the tree to bin feature by feature.
    for (rows, columns, categories) in [(600, 3, 9), (30_000, 3, 90)] {
        let table = table(rows, columns, categories);
        let data = Prep::new("y").split(Split::none()).run(&table).unwrap();
        let dense = as_numbers(&data, &table);
        assert!(data.scaler() == dense.scaler());
        let models: [Settings; 5] = [
            logistic().iterations(5).into(),
            svm().iterations(3).into(),
            mlp().hidden([2]).iterations(3).into(),
            tree().depth(3).into(),
            bayes().into(),
        ];
        for settings in models {
            let [coded, plain] = [&data, &dense].map(|data| {
                train(data, &settings)
                    .unwrap()
                    .scores(dense.train().records())
                    .unwrap()
            });
            assert!(
                (coded - plain).iter().all(|gap| gap.abs() < 1e-9),
                "{settings:?}"
            );
        }
    }
}

#[test]
fn every_model_scores_codes_as_it_scores_the_matrix() {
    let table = table(900, 2, 300);
    let data = Prep::new("y")
        .plain(["c0", "c1"])
        .split(Split::none())
        .run(&table)
        .unwrap();
    assert!(data.features().len() > 500);
    let own = learner(
        "Sum",
        |_| Ok(()),
        |(), x| Ok(x.slice(cotejo::ndarray::s![.., 3..6]).to_owned()),
    );
    let models: [Settings; 9] = [
        logistic().into(),
        svm().into(),
        mlp().iterations(5).into(),
        tree().into(),
        forest().trees(5).into(),
        boosting().rounds(5).into(),
        knn().into(),
        neural_network().epochs(2).into(),
        own.into(),
    ];
    for settings in models {
        let model = train(&data, &settings).unwrap();
        let gaps =
            model.scores(data.train().records()).unwrap() - model.predict(&table).unwrap().scores();
        assert!(gaps.iter().all(|gap| gap.abs() < 1e-12), "{settings:?}");
    }
}

#[test]
fn a_table_too_large_as_a_matrix_is_learned_and_predicted_in_batches() {
    let table = table(230_000, 50, 90);
    let data = Prep::new("y")
        .split(Split::stratified(0.99))
        .run(&table)
        .unwrap();
    assert!(data.train_rows() * data.features().len() > 1_000_000_000);
    refused(train(&data, knn()), ErrorKind::Limit, &["boosting()"]);
    let model = train(&data.sample(5000, 1).unwrap(), boosting().rounds(3)).unwrap();
    let all = model.predict(&table).unwrap();
    let last = table.filter(|row| row.number("noise") > 0.999).unwrap();
    let noise = table.numbers("noise").unwrap();
    let expected = (0..table.rows())
        .filter(|&row| noise[row] > 0.999)
        .map(|row| all.scores()[(row, 0)]);
    assert!(
        expected.eq(model
            .predict(&last)
            .unwrap()
            .scores()
            .column(0)
            .iter()
            .copied())
    );
    let missing = table.frame().column("c0").unwrap().null_count();
    assert!(
        said(all.notices(), NoticeKind::Imputed)
            .unwrap()
            .contains(&format!("`c0` ({missing})"))
    );
}

#[test]
fn a_small_sparse_file_of_too_many_cells_is_refused_unread() {
    let workspace = Workspace::new();
    let rows = (1..=15_000).map(|row| format!("{} {row}:1\n", row % 2));
    workspace.write("rows.libsvm", String::from_iter(rows));
    let header = String::from_iter((0..15_000).map(|at| format!("@attribute a{at} numeric\n")));
    workspace.write("rows.arff", header + "@data\n" + &"{0 1}\n".repeat(15_000));
    for name in ["rows.libsvm", "rows.arff"] {
        refused(
            load(workspace.path(name)),
            ErrorKind::Limit,
            &["15000 rows", "Keep fewer"],
        );
    }
}
