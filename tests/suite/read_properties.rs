//! Seeded properties of the reader.

use cotejo::polars::prelude::{Column, DataFrame};
use cotejo::{Reader, Show};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

use crate::read::{assert_notice, read, read_with, refusal, utf16};
use crate::read_formats::{PARQUET, WORKBOOK, gzip};

const LABELS: [&str; 9] = [
    "año",
    "a, b",
    "a;b|c",
    "say \"hi\"",
    "two\nlines",
    "tab\tbed",
    "unknown",
    "=1+1",
    "a long label in €",
];

fn pick<T: Copy>(rng: &mut Generator, choices: &[T]) -> T {
    *choices.choose(rng).unwrap()
}

/// Only the first row is sure to be whole, so that each column shows its type.
fn cells<T>(
    rng: &mut Generator,
    rows: usize,
    cell: impl Fn(&mut Generator) -> T,
) -> Vec<Option<T>> {
    (0..rows)
        .map(|row| (row == 0 || rng.gen_bool(0.9)).then(|| cell(rng)))
        .collect()
}

fn random_frame(rng: &mut Generator, rows: usize) -> DataFrame {
    let mut reals = cells(rng, rows, |rng| {
        let value = rng.gen_range(-1.0..1.0) * 10f64.powi(rng.gen_range(-8..9));
        pick(rng, &[value, (value * 1000.0).round() / 1000.0])
    });
    reals[0] = Some(0.5);
    let mut columns = vec![
        Column::new("id".into(), (0..rows as i64).collect::<Vec<_>>()),
        Column::new(
            "año".into(),
            cells(rng, rows, |rng| rng.r#gen::<i64>() >> rng.gen_range(0..64)),
        ),
        Column::new("emp.var.rate".into(), reals),
        Column::new(
            "label, long".into(),
            cells(rng, rows, |rng| pick(rng, &LABELS)),
        ),
        Column::new("flag".into(), cells(rng, rows, |rng| rng.gen_bool(0.5))),
    ];
    columns.shuffle(rng);
    DataFrame::new(rows, columns).unwrap()
}

/// The frame as one of many programs would save it. The `csv` crate does the quoting.
fn saved(frame: &DataFrame, rng: &mut Generator) -> Vec<u8> {
    use csv::{QuoteStyle, Terminator};
    let (mark, missing) = (
        pick(rng, &[".", ","]),
        pick(rng, &["", "NA", "N/A", "NULL"]),
    );
    let (padding, titled) = (pick(rng, &["", " "]), rng.gen_bool(0.3));
    let mut writer = csv::WriterBuilder::new()
        .delimiter(pick(rng, b",;\t|"))
        .quote_style(pick(rng, &[QuoteStyle::Necessary, QuoteStyle::Always]))
        .terminator(pick(
            rng,
            &[
                Terminator::CRLF,
                Terminator::Any(b'\n'),
                Terminator::Any(b'\r'),
            ],
        ))
        .flexible(true)
        .from_writer(Vec::new());
    if titled {
        writer.write_record(["Monthly report"]).unwrap();
    }
    writer
        .write_record(frame.get_column_names().iter().map(|name| name.as_str()))
        .unwrap();
    let table = cotejo::Table::new(frame.clone()).unwrap();
    let texts: Vec<_> = (frame.columns().iter())
        .map(|column| {
            (
                column.dtype().is_float(),
                table.texts(column.name()).unwrap(),
            )
        })
        .collect();
    for row in 0..frame.height() {
        let cells = texts
            .iter()
            .map(|(is_real, texts)| match texts[row].as_str() {
                "" => missing.to_owned(),
                text if *is_real => format!("{padding}{}", text.replace('.', mark)),
                text => format!("{text}{padding}"),
            });
        writer.write_record(cells).unwrap();
    }
    let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
    match rng.gen_range(0..5) {
        0 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        1 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        2 => gzip(text.as_bytes()),
        _ => text.into_bytes(),
    }
}

#[test]
fn any_way_of_saving_a_table_gives_it_back() {
    for seed in 0..400 {
        let rng = &mut Generator::seed_from_u64(seed);
        let rows = pick(rng, &[1, 2, 3, 10, 40]);
        let frame = random_frame(rng, rows);
        let table = read_with(Reader::new(), saved(&frame, rng));
        let table = table.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(table.frame() == &frame, "seed {seed}: {table}");
    }
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(work)
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let rng = &mut Generator::seed_from_u64(1);
    let frame = random_frame(rng, 12_000);
    let bytes = saved(&frame, rng);
    // Nearly every line break is inside a cell, so a thread's part starts inside one.
    let note = format!("\"{}\"", "1,2\n".repeat(50));
    let rows: String = (0..3_000).map(|row| format!("{row},{note}\n")).collect();
    let plain: String = (0..60_000).map(|row| format!("{row},label\r\n")).collect();
    for threads in [1, 2, 3, 4] {
        on_threads(threads, || {
            assert!(read(&bytes).frame() == &frame);
            assert_eq!(read(format!("a,b\n{rows}")).rows(), 3_000);
            for (rows, line) in [(&rows, 153_002), (&plain, 60_002)] {
                assert_eq!(
                    refusal(format!("a,b\n{rows}1,2,3\n"), "3 against 2").line(),
                    Some(line)
                );
                assert_notice(
                    &read(format!("a,b\n{rows}oops,x\n")),
                    &format!("line {line}"),
                );
            }
        });
    }
}

#[test]
fn a_damaged_file_gives_a_table_or_a_message_in_both_languages() {
    let (mut tables, mut errors) = (0, 0);
    for seed in 0..1_200 {
        let rng = &mut Generator::seed_from_u64(seed);
        let mut bytes = match seed % 12 {
            0 => WORKBOOK.to_vec(),
            1 => PARQUET.to_vec(),
            2..6 => {
                "x;día\n1.234,5 €;31/01/2024 3:30 p.m.\n(7%);2024-01-31T07:30:00.5-08:00\n".into()
            }
            _ => saved(&random_frame(rng, 3), rng),
        };
        for _ in 0..rng.gen_range(1..6) {
            let at = rng.gen_range(0..bytes.len());
            match rng.gen_range(0..3) {
                0 => bytes[at] = rng.r#gen(),
                1 => bytes[at] = pick(rng, b"\",;\n\r .:-9e"),
                _ => bytes.swap(at, at / 2),
            }
        }
        match read_with(Reader::new(), bytes) {
            Ok(table) => {
                assert!(
                    table.rows() > 0 && !table.view().html().is_empty(),
                    "seed {seed}"
                );
                tables += 1;
            }
            Err(error) => {
                assert_ne!(error.message().en(), error.message().es(), "seed {seed}");
                errors += 1;
            }
        }
    }
    assert!(
        tables > 100 && errors > 100,
        "{tables} tables, {errors} errors"
    );
}
