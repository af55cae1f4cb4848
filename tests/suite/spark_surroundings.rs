//! Spark among what other programs leave: their variables, their Java and their files.
#![cfg(target_os = "linux")]

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use cotejo::polars::prelude::{Column, DataFrame, DataType, TimeUnit};
use cotejo::prelude::*;
use polars_io::prelude::ParquetWriter;

use crate::spark::{LIGHT_JVM, spark_turn};

fn write(path: &Path, content: impl AsRef<[u8]>) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, content).unwrap();
}

fn csv(header: &str, index: impl Fn(usize) -> String) -> String {
    let row = |row: usize| {
        format!(
            "{}{},{}\n",
            index(row),
            row % 7,
            ["no", "sí"][usize::from(row % 7 > 3)]
        )
    };
    format!("{header}año,y\n") + &(0..70).map(row).collect::<String>()
}

/// The tree that Spark fits on a file must be right about every row of it, loaded here.
fn assert_learns(path: &Path, features: &[&str]) -> Comparison {
    let comparison = Compare::new().model(tree().depth(2));
    let comparison = comparison
        .run_on_spark(&SparkFile::new(path), &Prep::new("y"))
        .unwrap();
    let (model, table) = (comparison.leader().model(), load(path).unwrap());
    assert_eq!(model.features(), features);
    assert_eq!(
        model.predict(&table).unwrap().labels(),
        table.texts("y").unwrap()
    );
    comparison
}

#[test]
fn an_index_column_is_left_out() {
    let Some(_turn) = spark_turn("an index column read by Spark") else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rows.csv");
    let pandas = csv(",", |row| format!("{},", row * 37 % 101));
    for text in [
        &pandas,
        &csv("\"\",", |row| format!("\"r{row}\",")),
        &csv("", |row| format!("\"{}\",", row + 1)),
    ] {
        write(&path, text);
        let comparison = assert_learns(&path, &["año"]);
        assert!(
            comparison.notices()[0]
                .message()
                .en()
                .contains("Column 1 has no name")
        );
    }
    write(
        &folder.path().join("more rows.csv"),
        pandas.replace("año,y", "y,año"),
    );
    write(&path, pandas);
    let mixed = Compare::new().run_on_spark(&SparkFile::new(folder.path()), &Prep::new("y"));
    assert!(mixed.unwrap_err().message().en().contains("differ"));
}

#[test]
fn nanosecond_times_are_times() {
    let Some(_turn) = spark_turn("nanosecond times read by Spark") else {
        return;
    };
    let noon = |row: i64| (20_000 + row % 7) * 86_400_000_000_000 + 43_200_000_000_001;
    let seen = Column::new("seen".into(), (0..70).map(noon).collect::<Vec<_>>());
    let mut frame = DataFrame::new_infer_height(vec![
        seen.cast(&DataType::Datetime(TimeUnit::Nanoseconds, None))
            .unwrap(),
        Column::new(
            "y".into(),
            (0..70)
                .map(|row| ["no", "yes"][usize::from(row % 7 > 3)])
                .collect::<Vec<_>>(),
        ),
        Column::new(
            "__index_level_0__".into(),
            (0..70i64).map(|row| row * 37 % 101).collect::<Vec<_>>(),
        ),
    ])
    .unwrap();
    let folder = tempfile::tempdir().unwrap();
    let (path, mut bytes) = (folder.path().join("my rows.parquet"), Vec::new());
    ParquetWriter::new(&mut bytes).finish(&mut frame).unwrap();
    write(&path, bytes);
    assert_learns(&path, &["seen", "seen (weekday)"]);
}

#[test]
fn another_spark_too_new_a_java_and_another_file_system_are_passed_over() {
    let Some(_turn) = spark_turn("an inherited SPARK_HOME and JAVA_HOME") else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let at = |path: &str| folder.path().join(path);
    for program in ["spark/bin/spark-submit", "java/bin/java"] {
        write(&at(program), "#!/bin/sh\nexit 1\n");
        std::fs::set_permissions(at(program), PermissionsExt::from_mode(0o755)).unwrap();
    }
    write(&at("spark/python/pyspark/__init__.py"), "raise ImportError");
    write(&at("java/release"), "JAVA_VERSION=\"25.0.1\"\n");
    write(
        &at("rows.csv"),
        encoding_rs::WINDOWS_1252
            .encode(&csv("", |_| String::new()))
            .0,
    );
    let options =
        "--target y --models tree --no-load --encoding windows-1252 --json --spark-timeout 300";
    let output = Command::new(env!("CARGO_BIN_EXE_cotejo"))
        .arg("compare")
        .arg(at("rows.csv"))
        .args(options.split(' '))
        // On a cluster the default is HDFS. This one fails without opening a connection.
        .args(["--spark-conf", "spark.hadoop.fs.defaultFS=absent:///"])
        .env("SPARK_HOME", at("spark"))
        .env("PYTHONPATH", at("spark/python"))
        .env("JAVA_HOME", at("java"))
        .env("JAVA_TOOL_OPTIONS", LIGHT_JVM)
        .env("COTEJO_SPARK_MASTER", "local[1]")
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["classes"], serde_json::json!(["no", "sí"]));
}
