//! Names, encodings and folders that Spark would refuse or misread if left to itself.

use std::path::Path;

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;

use crate::command::Workspace;
use crate::spark::spark_turn;

/// 40 rows, whose label follows from the second column.
fn csv(header: &str) -> String {
    let row = |row: usize| format!("{},{},{}\r\n", row % 3, row % 7, ["no", "sí"][row % 7 / 4]);
    format!("{header}\r\n") + &(0..40).map(row).collect::<String>()
}

fn fitted(file: SparkFile, prep: Prep) -> Result<Comparison> {
    Compare::new()
        .model(tree().depth(1))
        .run_on_spark(&file, &prep)
}

/// With an unknown target, the error lists the columns that Spark found. That needs no fit.
fn refusal(file: SparkFile, target: &str) -> String {
    let error = fitted(file, Prep::new(target)).unwrap_err();
    error.message().en().to_owned()
}

fn save_part(path: &Path, names: [&str; 2], second: Column) {
    let [x, y] = [0, 1].map(|at| (0..40).map(move |row| [row % 7, row % 7 / 4][at]));
    let mut frame = df!(names[0] => Vec::from_iter(x), "y" => Vec::from_iter(y)).unwrap();
    frame
        .with_column(second.with_name(names[1].into()))
        .unwrap();
    Table::new(frame).unwrap().save(path).unwrap();
}

#[test]
fn a_hidden_file_in_utf16_with_repeated_names_is_read_as_when_loaded() {
    let Some(_turn) = spark_turn("an awkward file read by Spark") else {
        return;
    };
    let workspace = Workspace::new();
    let text = csv("\u{feff}año,año,y");
    let units = || text.encode_utf16();
    workspace.write(
        "_data, 1:2.csv",
        Vec::from_iter(units().flat_map(u16::to_le_bytes)),
    );
    workspace.write(
        ".test.csv",
        Vec::from_iter(units().skip(1).flat_map(u16::to_be_bytes)),
    );
    let path = workspace.path("_data, 1:2.csv");
    let file = SparkFile::new(&path).test(workspace.path(".test.csv"));
    let comparison = fitted(file, Prep::new("y")).unwrap();
    let (leader, table) = (comparison.leader(), load(&path).unwrap());
    assert_eq!(leader.model().features(), ["año", "año_2"]);
    assert_eq!(leader.evaluation().confusion(), [[24, 0], [0, 16]]);
    assert_eq!(
        leader.model().predict(&table).unwrap().labels(),
        table.texts("y").unwrap()
    );
    assert_eq!(comparison.notices()[0], table.notices()[0]);
}

#[test]
fn the_names_of_encodings_are_those_of_the_reader() {
    let Some(_turn) = spark_turn("encodings read by Spark") else {
        return;
    };
    let workspace = Workspace::new();
    for (label, encoding, name) in [
        ("latin-1", encoding_rs::WINDOWS_1252, "año€"),
        ("macintosh", encoding_rs::MACINTOSH, "año€"),
        ("shift_jis", encoding_rs::SHIFT_JIS, "年齢①"),
        ("utf_8", encoding_rs::UTF_8, "año€"),
    ] {
        workspace.write(
            "a.csv",
            encoding.encode(&format!("x,{name}\n1,one\n2,one\n")).0,
        );
        let file = SparkFile::new(workspace.path("a.csv")).reader(Reader::new().encoding(label));
        let said = refusal(file, "absent");
        assert!(said.contains(name), "{said}");
    }
}

#[test]
fn parquet_files_must_agree_on_the_columns_that_are_used() {
    let Some(_turn) = spark_turn("a Parquet folder read by Spark") else {
        return;
    };
    let workspace = Workspace::new();
    let part = |year: u32| workspace.path(&format!("all/year={year}/part.parquet"));
    let numbers = || Column::new("".into(), Vec::from_iter((0..40).map(|row| row % 3)));
    let words = Column::new("".into(), ["a", "b"].repeat(20));
    save_part(&part(1), ["x", "X"], numbers());
    save_part(&part(2), ["x", "X"], words);
    let file = || SparkFile::new(workspace.path("all"));
    let said = refusal(file(), "y");
    assert!(
        said.contains(": `X`. ") && said.contains("year=2/part.parquet"),
        "{said}"
    );

    save_part(&part(2), ["x", "renamed"], numbers());
    let said = refusal(file(), "y");
    assert!(
        said.contains("`X` and `renamed`") && said.contains("--without"),
        "{said}"
    );
    let comparison = fitted(file(), Prep::new("y").without(["X", "renamed"])).unwrap();
    let model = comparison.leader().model();
    assert_eq!(model.features(), ["x", "year"]);
    assert!(model.fitted_rows() > 40, "both files have training rows");

    workspace.write("all/part", "a file with no extension");
    let error = model.save(workspace.path("all/part")).unwrap_err();
    assert!(error.message().en().contains("overwrite"), "{error}");
}

#[test]
fn what_spark_cannot_read_gets_a_remedy() {
    let Some(_turn) = spark_turn("unreadable files given to Spark") else {
        return;
    };
    let workspace = Workspace::new();
    let table = wine().unwrap().head(3);
    for name in ["a.xlsx", "hidden/_data.csv", "packed [1]%20/a.csv.gz"] {
        table.save(workspace.path(name)).unwrap();
    }
    for (name, named) in [
        ("a.xlsx", "remove --no-load"),
        ("hidden", "rename the files"),
        ("absent.csv", "hdfs://"),
        ("packed [1]%20", "alcohol"),
        ("packed*/*.gz", "alcohol"),
    ] {
        let said = refusal(SparkFile::new(workspace.path(name)), "alcohl");
        assert!(said.contains(named), "{said}");
    }
}

#[test]
fn each_remedy_for_a_column_that_spark_cannot_parse_works() {
    let Some(_turn) = spark_turn("the remedies for Spark's reading") else {
        return;
    };
    let workspace = Workspace::new();
    let row = |row: usize| {
        let count = if row == 3 {
            "lost".to_owned()
        } else {
            (row % 5).to_string()
        };
        format!(
            "{},5;{count};1{}/12/2024;{}\n",
            row % 7,
            row % 2,
            row % 7 / 4
        )
    };
    workspace.write(
        "a.csv",
        "dose;count;day;y\n".to_owned() + &(0..40).map(row).collect::<String>(),
    );
    let file = |reader: &Reader| SparkFile::new(workspace.path("a.csv")).reader(reader.clone());
    let mut reader = Reader::new();
    type Remedy = fn(Reader) -> Reader;
    let steps: [(&str, &str, Remedy); 3] = [
        ("`dose`", "--decimal", |reader| reader.decimal(',')),
        ("`lost`", "--missing", |reader| reader.missing(["lost"])),
        ("`day`", "--text", |reader| reader.text(["day"])),
    ];
    for (fault, flag, remedy) in steps {
        let said = refusal(file(&reader), "y");
        assert!(said.contains(fault) && said.contains(flag), "{said}");
        reader = remedy(reader);
    }
    let comparison = fitted(file(&reader), Prep::new("y")).unwrap();
    assert_eq!(comparison.leader().evaluation().accuracy(), 1.0);
}

#[test]
fn a_spark_that_is_too_old_is_refused_by_its_version() {
    let Some(_turn) = spark_turn("an old PySpark") else {
        return;
    };
    let workspace = Workspace::new();
    std::fs::create_dir(workspace.path("pyspark")).unwrap();
    workspace.write("pyspark/__init__.py", "__version__ = '3.4.4'");
    workspace.write("a.csv", csv("a,b,y"));
    let mut command = workspace.command("compare a.csv --target y --no-load");
    let output = command.env("PYTHONPATH", workspace.path("")).output();
    let said = String::from_utf8(output.unwrap().stderr).unwrap();
    assert!(
        said.contains("3.5 or later") && said.contains("3.4.4"),
        "{said}"
    );
}
