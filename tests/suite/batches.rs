//! A file that is predicted in batches gets the answers and the notices of the file loaded whole.

use std::cell::{Cell, RefCell};
use std::io::Write;
use std::path::{Path, PathBuf};

use cotejo::prelude::*;
use cotejo::{FileJob, Predictions};
use flate2::Compression;
use flate2::write::GzEncoder;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::command::Workspace;

const ROWS: usize = 3_000;
const BATCH_BYTES: usize = 24_000;
const HEADER: [&str; 7] = ["id", "age", "income", "job", "day", "note", "y"];

type Rows = Vec<[String; 7]>;
type Extend<'a> = &'a dyn Fn(Predictions) -> Result<Predictions>;

fn rows(seed: u64) -> Rows {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let row = |at: usize| {
        let (age, income) = (random.gen_range(18..80), random.gen_range(10.0..90.0));
        let job = ["cook", "nurse", "clerk"][random.gen_range(0..3)];
        let day = format!(
            "{:02}/{:02}/2024",
            random.gen_range(1..=28),
            random.gen_range(1..=12)
        );
        let is_yes = f64::from(age) + income + random.gen_range(0.0..40.0) > 120.0;
        let y = if is_yes { "yes" } else { "no" };
        [
            format!("{}", at + 1),
            age.to_string(),
            format!("{income:.2}"),
            job.into(),
            day,
            "none of note".into(),
            y.into(),
        ]
    };
    (0..ROWS).map(row).collect()
}

fn text(rows: &Rows, separator: &str) -> String {
    let lines = rows.iter().map(|row| row.join(separator) + "\n");
    HEADER.join(separator) + "\n" + &lines.collect::<String>()
}

struct Fixture {
    folder: Workspace,
    model: Model,
}

/// The answers, and all that is said of them.
#[derive(Debug, PartialEq)]
struct Seen {
    answers: String,
    remarks: Vec<String>,
}

fn remarks(table: &Table) -> Vec<String> {
    let how = table.how_read().map(|how| how.to_string());
    let mut all = Vec::from_iter(table.notices().iter().map(Notice::to_string).chain(how));
    all.sort();
    all
}

/// A typed file is compared by the types and the values that it holds.
fn contents(path: &Path) -> String {
    let Ok(text) = std::fs::read_to_string(path) else {
        let table = load(path).unwrap();
        let column = |it: &polars::prelude::Column| {
            format!(
                "{} {:?} {:?}\n",
                it.name(),
                it.dtype(),
                table.texts(it.name()).unwrap()
            )
        };
        return table.frame().columns().iter().map(column).collect();
    };
    text
}

impl Fixture {
    fn new(target: &str) -> Self {
        let folder = Workspace::new();
        folder.write("train.csv", text(&rows(1), ","));
        let prep = Prep::new(target).without(["id", "note"]).with(["day"]);
        let data = prep.run(&load(folder.path("train.csv")).unwrap()).unwrap();
        let model = train(&data, boosting().rounds(10)).unwrap();
        Self { folder, model }
    }

    fn file(&self, bytes: impl AsRef<[u8]>) -> PathBuf {
        self.folder.write("new", bytes);
        self.folder.path("new")
    }

    fn whole(&self, file: &Path, out: &Path, extend: Extend) -> Result<Seen> {
        let table = Reader::new().load_for(&self.model, file)?;
        let predictions = extend(self.model.predict(&table)?)?;
        predictions.save(out)?;
        let mut remarks = remarks(&table);
        remarks.extend(predictions.notices().iter().map(Notice::to_string));
        Ok(Seen {
            answers: contents(out),
            remarks,
        })
    }

    /// Also gives the most rows that were predicted at once.
    fn batched(&self, file: &Path, out: &Path, extend: Extend) -> Result<(Seen, usize)> {
        let (read, most) = (RefCell::new(Vec::new()), Cell::new(0));
        let answers = self.model.predict_file(&FileJob {
            reader: &Reader::new(),
            file,
            out: Some(out),
            batch_bytes: BATCH_BYTES,
            when_read: &|table| read.borrow_mut().extend(remarks(table)),
            extend: &|batch| {
                most.set(most.get().max(batch.labels().len()));
                extend(batch)
            },
        })?;
        let mut remarks = read.into_inner();
        remarks.extend(answers.notices.iter().map(Notice::to_string));
        answers.save(out)?;
        Ok((
            Seen {
                answers: contents(out),
                remarks,
            },
            most.get(),
        ))
    }

    /// Returns the remarks as one text, and whether the file was read in batches.
    #[track_caller]
    fn agree(&self, file: &Path, out: &str, extend: Extend) -> (String, bool) {
        let out = self.folder.path(out);
        let whole = self.whole(file, &out, extend).unwrap();
        let (batched, most) = self.batched(file, &out, extend).unwrap();
        assert_eq!(batched.remarks, whole.remarks);
        assert!(batched.answers == whole.answers, "the answers differ");
        (whole.remarks.join("\n"), most < ROWS / 3)
    }

    #[track_caller]
    fn in_batches(&self, bytes: impl AsRef<[u8]>) -> String {
        let (remarks, is_batched) =
            self.agree(&self.file(bytes), "out.csv", &|it| it.keep(["id", "note"]));
        assert!(is_batched, "it was read whole");
        remarks
    }
}

#[test]
fn notices_count_the_whole_file_and_name_its_rows() {
    let mut new = rows(2);
    for at in [700, 1_900, 2_950] {
        new[at][1] = "900".into();
        new[at + 1][2] = "ask".into();
        new[at + 2][2] = "5 kg".into();
        new[at + 3][1..5].fill(String::new());
        new[at + 4].fill(String::new());
        new[at + 5] = HEADER.map(String::from);
    }
    (new.iter_mut().skip(1_000).step_by(10)).for_each(|row| row[3] = "pilot".into());
    let remarks = Fixture::new("y").in_batches(text(&new, ",") + "Total,5,6,,,,\n");
    for expected in [
        "18 to 79: 3. Data row 701 has 900",
        "data row 702 is unlike the training values, so it was read as missing (cells that do not fit: 3)",
        "cells in another unit: 3",
        "model's columns: 3 (row 704, 1902, 2950)",
        "Empty rows skipped: 3",
        "Line 707 repeats the header",
        "Line 3002 is a row of totals",
        "`job` is “pilot” in 7%",
    ] {
        assert!(
            remarks.contains(expected),
            "{expected} is not in: {remarks}"
        );
    }
}

#[test]
fn any_way_of_saving_the_file_is_read_in_batches() {
    let (fixture, mut new) = (Fixture::new("y"), rows(3));
    new[5][5] = "añejo".into();
    // Some of these lie across the end of a batch.
    (new.iter_mut().skip(300).step_by(2))
        .for_each(|row| row[5] = "\"two\n\"\"lines\"\",\n\"".into());
    let plain = text(&new, ",");
    fixture.in_batches(&plain);
    fixture.in_batches(plain.trim_end());
    fixture.in_batches(plain.replace('\n', "\r\n") + "\u{1a}");
    fixture.in_batches(plain.replace('\n', "\r"));
    fixture.in_batches(format!("\u{feff}Clients\n\n{plain}\n\n"));
    fixture.in_batches(text(&new, ";").replace('.', ","));
    let utf16 = format!("\u{feff}{plain}");
    fixture.in_batches(Vec::from_iter(
        utf16.encode_utf16().flat_map(u16::to_le_bytes),
    ));
    let windows = fixture.in_batches(encoding_rs::WINDOWS_1252.encode(&plain).0);
    assert!(windows.contains("Windows-1252"));
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(plain.as_bytes()).unwrap();
    assert!(
        fixture
            .in_batches(packed.finish().unwrap())
            .contains("gzip")
    );

    let parquet = fixture.folder.path("new.parquet");
    load(fixture.file(plain)).unwrap().save(&parquet).unwrap();
    fixture.in_batches(std::fs::read(parquet).unwrap());
}

#[test]
fn a_file_that_only_all_its_rows_explain_is_read_whole() {
    let fixture = Fixture::new("y");
    let read_whole = |bytes: &[u8]| {
        let (remarks, is_batched) = fixture.agree(&fixture.file(bytes), "out.csv", &Ok);
        assert!(!is_batched);
        remarks
    };
    // Only the last row shows that the month comes first.
    let mut new = rows(4);
    new.iter_mut().for_each(|row| row[4] = "02/11/2024".into());
    new[ROWS - 1][4] = "02/25/2024".into();
    assert!(read_whole(text(&new, ",").as_bytes()).contains("month first"));
    // They are many for their batch, and few for the file.
    let mut new = rows(4);
    new[1_500..1_560]
        .iter_mut()
        .for_each(|row| row[1] = "ask".into());
    assert!(read_whole(text(&new, ",").as_bytes()).contains("cells that do not fit: 60"));
    for quote in ["", "\""] {
        let mut new = rows(4);
        new[2_000][5] = [quote, &"long".repeat(BATCH_BYTES), quote].concat();
        read_whole(text(&new, ",").as_bytes());
    }
    let mut new = rows(4);
    new[2_000][5] = "añejo".into();
    assert!(
        read_whole(&encoding_rs::WINDOWS_1252.encode(&text(&new, ",")).0).contains("line 2002")
    );
}

#[test]
fn a_late_fault_gets_the_same_error_and_writes_nothing() {
    let fixture = Fixture::new("y");
    let out = fixture.folder.path("out.csv");
    for fault in ["a,b", "\"never closed"] {
        let mut new = rows(5);
        new[2_500][5] = fault.into();
        let file = fixture.file(text(&new, ","));
        let error = fixture.batched(&file, &out, &Ok).unwrap_err();
        assert_eq!(error.line(), Some(2_502));
        assert_eq!(
            error.message(),
            fixture.whole(&file, &out, &Ok).unwrap_err().message()
        );
        assert!(!out.exists());
    }
}

#[test]
fn sorting_reasons_and_typed_files_span_the_batches() {
    let mut new = rows(6);
    // A late cell decides the type of a kept column, and whether the file needs a byte order mark.
    new[2_900][0] = "007".into();
    new[2_800][5] = "añejo".into();
    for fixture in ["y", "income"].map(Fixture::new) {
        let file = fixture.file(text(&new, ","));
        let kept = |it: Predictions| it.keep(["id", "age", "day", "note"]);
        for out in ["out.tsv", "out.csv.gz", "out.parquet", "out.xlsx"] {
            assert!(fixture.agree(&file, out, &kept).1);
            assert!(
                fixture
                    .agree(&file, out, &|it| kept(it)?.riskiest(40)?.reasons(2))
                    .1
            );
        }
        assert!(
            fixture
                .agree(&file, "out.csv", &|it| it.riskiest(usize::MAX))
                .1
        );
    }
}

#[test]
fn the_command_prints_a_long_file_whole_and_in_order() {
    let fixture = Fixture::new("y");
    fixture
        .model
        .save(fixture.folder.path("model.json"))
        .unwrap();
    let mut new = rows(7);
    new.iter_mut().for_each(|row| row[5] = "long ".repeat(700));
    let file = fixture.file(text(&new, ","));
    let expected = fixture.model.predict(&load(file).unwrap()).unwrap();
    let reply = fixture.folder.run("predict model.json new --keep id,note");
    assert!(
        reply.out == expected.keep(["id", "note"]).unwrap().csv().unwrap(),
        "{}",
        reply.err
    );
}
