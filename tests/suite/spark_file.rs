//! Files that Spark reads itself. It scores the test rows too, so its counts can be set against
//! those of the model that comes back.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use polars_io::prelude::ParquetWriter;

use crate::spark::spark_turn;
use crate::toy;

/// Every kind of column, with missing values, awkward names and two spellings of one category.
fn untidy_csv(rows: std::ops::Range<usize>) -> String {
    let table = toy::table(toy::slope(rows.end));
    let [a, b] = ["a", "b"].map(|name| table.numbers(name).unwrap());
    let y = table.texts("y").unwrap();
    let mut csv = "id;a.1;`b` <x>;región;same;member;seen;paid;tick;y\n".to_owned();
    for row in rows {
        let a = if row % 17 == 0 {
            "NA".to_owned()
        } else {
            (100.0 * a[row] + 500.0).to_string()
        };
        let side = if b[row] > 0.0 { "up" } else { "down" };
        let region = [
            "Norte",
            "\"Sur; \"\"lejos\"\"\"",
            "Norte",
            " norte",
            "Este",
            "NA",
        ][row % 6];
        let region = if row == 650 { "Oeste" } else { region };
        let (member, day) = (row % 3 == 0, 1 + row % 28);
        let (paid, tick) = (["1", ""][row % 2], ["x", "", "", "x", ""][row % 5]);
        let y = if row % 100 == 7 { "" } else { &y[row] };
        writeln!(
            csv,
            "{row};{a};{side};{region};1;{member};2024-02-{day:02};{paid};{tick};{y}"
        )
        .unwrap();
    }
    csv
}

fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    std::fs::write(&path, content).unwrap();
    path
}

fn quick_models() -> Compare {
    Compare::new()
        .model(svm().iterations(4).balanced())
        .model(tree().depth(6))
        .model(logistic().iterations(4))
        .model(mlp().hidden([4, 3]).iterations(10))
}

/// Spark's own scoring against that of each saved model on the same files, loaded here.
fn assert_same_answers(comparison: &Comparison, train: &Path, test: &Path) -> Data {
    assert_eq!(comparison.results().len(), 4, "{comparison}");
    let (table, rows) = (load(train).unwrap(), load(test).unwrap());
    let data = Prep::new("y").test_table(&rows).run(&table).unwrap();
    let truth = rows.texts("y").unwrap();
    for runs in comparison.results() {
        let path = train.with_extension("model");
        runs.model().save(&path).unwrap();
        let model = Model::load(&path).unwrap();
        assert_eq!(
            (model.features(), model.classes()),
            (data.features(), data.classes())
        );

        let index = |label: &String| model.classes().iter().position(|class| class == label);
        let mut confusion = vec![vec![0; model.classes().len()]; model.classes().len()];
        for (truth, answer) in truth.iter().zip(model.predict(&rows).unwrap().labels()) {
            if let Some(truth) = index(truth) {
                confusion[truth][index(answer).unwrap()] += 1;
            }
        }
        let spark = runs.evaluation();
        assert_eq!(confusion, spark.confusion(), "{}", runs.name());
        assert!(spark.balanced_accuracy() > 0.6, "{spark}");
        let local = evaluate(&model, &data).unwrap().auc().unwrap();
        assert!(
            (local - spark.auc().unwrap()).abs() < 1e-9,
            "{}",
            runs.name()
        );
    }
    data
}

#[test]
fn a_csv_is_prepared_by_the_same_rules_and_predicted_alike() {
    let Some(_turn) = spark_turn("a CSV file read by Spark") else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let train = write(folder.path(), "años [1] $(x).csv", untidy_csv(0..502));
    let test = write(folder.path(), "test.csv", untidy_csv(502..800));
    let file = SparkFile::new(&train).test(&test);
    let comparison = quick_models().run_on_spark(&file, &Prep::new("Y")).unwrap();
    let data = assert_same_answers(&comparison, &train, &test);
    for kind in [
        NoticeKind::ColumnLeftOut,
        NoticeKind::Derived,
        NoticeKind::Imputed,
        NoticeKind::UnseenCategory,
    ] {
        assert_eq!(
            toy::said(comparison.notices(), kind),
            toy::said(data.notices(), kind)
        );
    }
    let left_out = toy::said(comparison.notices(), NoticeKind::RowsLeftOut);
    assert!(left_out.unwrap().ends_with(": 8."));
    assert!(
        comparison
            .view()
            .html()
            .contains("read and prepare the file")
    );
}

#[test]
fn parquet_with_three_classes_is_predicted_alike() {
    let Some(_turn) = spark_turn("a Parquet file read by Spark") else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let mut frame = toy::three_classes(700);
    let with_missing = (0..700).map(|row| {
        if row % 9 == 0 {
            f64::NAN
        } else {
            f64::from(row % 3)
        }
    });
    frame = toy::with(
        &frame,
        Column::new("incomplete".into(), with_missing.collect::<Vec<_>>()),
    );
    let [train, test] = [("train", 0, 450), ("test", 450, 250)].map(|(name, start, rows)| {
        let mut bytes = Vec::new();
        ParquetWriter::new(&mut bytes)
            .finish(&mut frame.slice(start, rows))
            .unwrap();
        write(folder.path(), name, bytes)
    });
    let file = SparkFile::new(&train).test(&test);
    let comparison = quick_models().run_on_spark(&file, &Prep::new("y")).unwrap();
    assert_same_answers(&comparison, &train, &test);
}

#[test]
fn a_bad_file_is_named_and_spark_goes_on() {
    let Some(_turn) = spark_turn("bad files read by Spark") else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let cases: [(&[u8], &str); 5] = [
        (b"a,yy\n1,p\n2,q\n", "Did you mean"),
        (b"a,y\n1,p\n2,q,extra\n", "2,q,extra"),
        (b"a,y\n1,p\n2,p\n", "only one class"),
        (b"a;y\n1,5;p\n2,5;q\n", "--decimal"),
        (b"a\xf1o,y\n1,p\n2,q\n", "--encoding"),
    ];
    let error = |path: PathBuf| {
        let outcome = Compare::new().run_on_spark(&SparkFile::new(path), &Prep::new("y"));
        outcome.unwrap_err().message().en().to_owned()
    };
    for (content, named) in cases {
        let said = error(write(folder.path(), "bad.csv", content));
        assert!(said.contains(named), "{said}");
    }
    assert!(error(folder.path().join("absent.csv")).contains("absent.csv"));
}

#[test]
fn options_that_need_the_rows_are_refused_before_spark_starts() {
    let (file, prep) = (SparkFile::new("never-read.csv"), Prep::new("y"));
    let by_time = prep.clone().split(Split::by_time("day", 0.7));
    let sheet = file.clone().reader(Reader::new().sheet(2));
    for (compare, file, prep, named) in [
        (Compare::new().folds(5), &file, &prep, "`folds`"),
        (
            Compare::new().tune_threshold(Metric::F1),
            &file,
            &prep,
            "`tune_threshold`",
        ),
        (
            Compare::new().engine(Engine::Native),
            &file,
            &prep,
            "`engine`",
        ),
        (
            Compare::new().metric(Metric::Auc),
            &file,
            &prep,
            "--metric accuracy",
        ),
        (Compare::new(), &file, &by_time, "`split`"),
        (Compare::new(), &sheet, &prep, "`sheet`"),
    ] {
        let error = compare.run_on_spark(file, prep).unwrap_err();
        assert!(error.message().en().contains(named), "{error}");
    }
}
