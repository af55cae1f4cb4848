//! New rows are read as the training file was.

use cotejo::prelude::*;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

use crate::read::{read, read_with};
use crate::toy::{self, answer, random, refused};

/// Writes a size from 0 to 1 as a cell.
type Writer = fn(f64, &mut Generator) -> String;

fn grouped(whole: u64, separator: char) -> String {
    match whole {
        ..1000 => whole.to_string(),
        _ => format!(
            "{}{separator}{:03}",
            grouped(whole / 1000, separator),
            whole % 1000
        ),
    }
}

fn among(size: f64, cells: &[&str]) -> String {
    cells[(size * cells.len() as f64) as usize].to_owned()
}

/// Columns of which a few rows alone can be read in another way.
const WRITERS: [Writer; 16] = [
    |size, _| grouped((size * size * 2e6) as u64, '.'),
    |size, _| grouped((size * size * 2e6) as u64, ','),
    |size, _| format!("{:.3}", size * 3.0).replace('.', ","),
    |size, _| format!("{:.3}", size * 3.0),
    |size, rng| match rng.gen_bool(0.3) {
        true => "-999".into(),
        false => format!("{:.1}", size * 90.0),
    },
    |size, rng| {
        format!(
            "{:02}/{:02}/2024",
            rng.gen_range(1..29),
            1 + (size * 12.0) as u8
        )
    },
    |size, rng| format!("{}/{}/24", 1 + (size * 12.0) as u8, rng.gen_range(1..29)),
    |size, _| {
        among(
            size,
            &[
                "007",
                "7.10",
                "7.1a",
                "1.250",
                "1,250",
                "01/02/2024",
                "5 kg",
                "TRUE",
            ],
        )
    },
    |size, _| among(size, &["NA", "EU", "APAC", "N/A"]),
    |size, _| among(size, &["NA", "red", "EU", "none"]),
    |size, _| format!("R$ {}", grouped((size * 2e6) as u64, '.')),
    |size, _| match size {
        ..0.01 => "<0.5".into(),
        ..0.02 => "1,5".into(),
        ..0.03 => "150 lb".into(),
        _ => format!("{:.1} kg", size * 90.0),
    },
    |size, _| {
        format!(
            "{}-{:02}",
            2020 + (size * 9.0) as u16,
            1 + (size * 1e4) as u16 % 12
        )
    },
    |size, rng| {
        format!(
            "2024-03-{}T{:02}:00:00-06:00",
            rng.gen_range(10..29),
            (size * 24.0) as u8
        )
    },
    |size, _| among(size, &["true", "FALSE", "none", ""]),
    |size, _| match size {
        ..0.1 => "inf".into(),
        _ => format!("{:e}", size * 1e3),
    },
];

fn lines(rng: &mut Generator, writers: &[Writer], separator: &str) -> Vec<String> {
    let line = |row: usize| {
        let sizes: Vec<f64> = writers.iter().map(|_| rng.r#gen()).collect();
        let mut cells = vec![(20 + row * 7 % 50).to_string()];
        cells.extend(
            (writers.iter().zip(&sizes)).map(|(write, &size)| format!("\"{}\"", write(size, rng))),
        );
        cells.push(answer(sizes[0] + sizes[1] > 1.0).into());
        cells.join(separator) + "\n"
    };
    (0..400).map(line).collect()
}

fn fitted(table: &Table, target: &str) -> Model {
    let data = Prep::new(target).split(Split::none()).run(table).unwrap();
    let model = train(&data, logistic().iterations(8)).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    model.save(&file).unwrap();
    Model::load(&file).unwrap()
}

fn load_for(model: &Model, text: &str) -> Result<Table> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Reader::new().load_for(model, &file)
}

#[test]
fn a_rows_scores_do_not_depend_on_the_other_rows_of_its_file() {
    for seed in 0..48 {
        let rng = &mut random(seed);
        let mut writers: Vec<Writer> = WRITERS.choose_multiple(rng, 2).copied().collect();
        writers.insert(0, WRITERS[seed as usize % WRITERS.len()]);
        let separator = *[",", ";", "\t"].choose(rng).unwrap();
        let rows = lines(rng, &writers, separator);
        let (header, target, reader) = match seed % 3 {
            0 => (String::new(), "column_5", Reader::new().header_line(0)),
            _ => ("age,a,b,c,y\n".replace(',', separator), "y", Reader::new()),
        };
        let table = read_with(reader.missing(["-999"]), header.clone() + &rows.concat()).unwrap();
        let model = fitted(&table, target);
        let whole = model.predict(&table).unwrap();
        let trained = Prep::new(target).split(Split::none()).run(&table).unwrap();
        assert_eq!(
            whole.scores(),
            model.scores(trained.test().records()).unwrap(),
            "seed {seed}"
        );
        for count in [1, 1, 1, 1, 2, 3, 12] {
            let chosen: Vec<usize> = (0..count).map(|_| rng.gen_range(0..rows.len())).collect();
            let text = chosen
                .iter()
                .fold(header.clone(), |text, &row| text + &rows[row]);
            let loaded = read(&text);
            for new in [&loaded, &load_for(&model, &text).unwrap()] {
                let part = model
                    .predict(new)
                    .unwrap_or_else(|error| panic!("{error}\n{text}"));
                let expected = whole.scores().select(ndarray::Axis(0), &chosen);
                assert_eq!(part.scores().dim(), expected.dim(), "seed {seed}:\n{text}");
                let off = (part.scores() - expected).mapv(f64::abs).sum();
                assert!(off < 1e-9, "seed {seed}:\n{text}");
                assert!(
                    !says(&part, NoticeKind::OutOfRange, ""),
                    "seed {seed}:\n{text}"
                );
            }
            if count == 2 {
                let data = Prep::new(target).test_table(&loaded).run(&table).unwrap();
                let expected = trained.test().records().select(ndarray::Axis(0), &chosen);
                assert_eq!(data.test().records(), expected, "seed {seed}:\n{text}");
            }
        }
    }
}

fn says(predictions: &Predictions, kind: NoticeKind, words: &str) -> bool {
    let is_it = |one: &Notice| one.kind() == kind && one.message().en().contains(words);
    predictions.notices().iter().any(is_it)
}

/// A model of a file whose column `x` repeats these cells.
fn model_of(cells: &[&str]) -> Model {
    let row = |row: usize| format!("{};{};{}\n", row % 7, cells[row % cells.len()], row % 2);
    let rows: String = (0..24).map(row).collect();
    fitted(&read(format!("n;x;y\n{rows}")), "y")
}

fn file_of(cells: &[&str]) -> String {
    (cells.iter()).fold("n,x\n".to_owned(), |text, cell| {
        format!("{text}3,\"{cell}\"\n")
    })
}

fn predicted(model: &Model, cells: &[&str]) -> Predictions {
    model.predict(&read(file_of(cells))).unwrap()
}

#[test]
fn a_file_in_another_convention_is_read_in_its_own_with_a_notice() {
    for (trained, new, first) in [
        (&["1,5", "2,25", "3"][..], &["2.125", "1.5"][..], "2.125"),
        (&["1,5", "2,25", "3"], &["2.125"], "2.125"),
        (&["1.5", "2.25", "3"], &["2,125"], "2.125"),
        (
            &["1.659.872", "64.346"],
            &["570,577", "1,200,000"],
            "570577",
        ),
        (
            &["21/01/2024", "10/02/2024"],
            &["02/03/2024", "02/13/2024"],
            "2024-02-03",
        ),
    ] {
        let model = model_of(trained);
        let table = load_for(&model, &file_of(new)).unwrap();
        assert_eq!(table.texts("x").unwrap()[0], first);
        assert!(says(
            &predicted(&model, new),
            NoticeKind::Reading,
            "`x` is not written as"
        ));
        assert_eq!(model.predict(&table).unwrap().notices(), []);
    }
    let told = read_with(Reader::new().day_first(false), file_of(&["02/03/2024"])).unwrap();
    let model = model_of(&["21/01/2024", "10/02/2024", "30/03/2024"]);
    assert_eq!(
        model.predict(&told).unwrap().scores(),
        predicted(&model, &["2024-02-03"]).scores()
    );
}

#[test]
fn another_unit_and_a_word_among_numbers_are_named() {
    let model = model_of(&["60 kg", "75.5 kg", "90 kg"]);
    assert!(says(
        &predicted(&model, &["80 lb"]),
        NoticeKind::Reading,
        "was in \"kg\""
    ));
    assert_eq!(predicted(&model, &["80 Kgs", "80"]).notices(), []);
    assert!(says(
        &predicted(&model, &["<40"]),
        NoticeKind::Reading,
        "data row 1"
    ));
    let worded = model.predict(&read(file_of(&["80 kg", "heavy"])));
    refused(worded, ErrorKind::Data, &["`x`", "row 2", "heavy"]);
}

#[test]
fn only_values_far_outside_the_training_range_get_a_warning() {
    let (metres, centimetres) = (["1.5", "1.72", "1.95"], ["50", "172", "195"]);
    let days = ["2024-01-05", "2024-02-11", "2024-03-20"];
    for (trained, new, warned) in [
        (metres, &["168"][..], true),
        (metres, &["1.6", "1.7", "17"], true),
        (metres, &["1.4", "2.1"], false),
        (metres, &["1.6", "1.7", "2.4"], false),
        (centimetres, &["1.68"], true),
        (days, &["2031-06-01"], false),
        (days, &["1970-01-01"], true),
    ] {
        let predictions = predicted(&model_of(&trained), new);
        assert_eq!(
            says(&predictions, NoticeKind::OutOfRange, "`x`"),
            warned,
            "{new:?}"
        );
    }
}

#[test]
fn the_training_schema_passes_through_frames() {
    let rows = "x,y\n1.659.872,a\n-999,a\n64.346,b\n389.747,b\n";
    let table = read_with(Reader::new().missing(["-999"]), rows).unwrap();
    let model = fitted(&table.with_frame(table.frame().reverse()).unwrap(), "y");
    let scores = |table: Table| model.predict(&table).unwrap().scores().clone();
    let typed = scores(toy::table(df!("x" => [Some(570_577), None]).unwrap()));
    assert_eq!(scores(read("x\n570.577\n-999\n")), typed);
    assert_eq!(scores(read("x\n570.577\n-999\n1.5\n").head(2)), typed);
    assert_eq!(
        scores(toy::table(df!("x" => [570_577.0, -999.0]).unwrap())),
        typed
    );
    assert_eq!(
        scores(toy::table(df!("x" => ["570.577", "-999"]).unwrap())),
        typed
    );
}

#[test]
fn a_file_with_no_header_may_lack_the_target_and_needs_no_option() {
    let rows = "a 1.5 red\na 2.5 red\nb 7.5 blue\nb 8.5 red\n";
    let table = read_with(Reader::new().separator(' ').header_line(0), rows).unwrap();
    let model = fitted(&table, "column_1");
    let whole = model.predict(&table).unwrap();
    for new in [
        "7.5,blue\n",
        "7.5 blue\n",
        "7.5,blue\n1.5,red\n",
        "size,colour\n7.5,blue\n",
    ] {
        let part = model.predict(&load_for(&model, new).unwrap()).unwrap();
        assert_eq!(part.scores().row(0), whole.scores().row(2), "{new}");
    }
}

#[test]
fn kept_columns_come_out_as_they_were_written() {
    let model = model_of(&["1.5", "2.5", "4"]);
    for cells in [
        &["00001", "00020", ""][..],
        &["1.10", "2", "NA", "-0", "1e3", "5.", "0.30000000000000004"],
        &["1,50", "2", "1.234,5"],
        &["aB", "Ab", "N/A"],
        &["TRUE", "31/01/2024", "76.0 kg"],
        &["31/01/2024", "1 Feb 2024"],
    ] {
        let rows: String = cells.iter().map(|id| format!("3;2.5;{id};7\n")).collect();
        let predictions = model
            .predict(&read(format!("n;x;id;prediction\n{rows}")))
            .unwrap();
        let frame = predictions
            .keep(["ID", "prediction"])
            .unwrap()
            .frame()
            .unwrap();
        let kept = frame.columns()[0].str().unwrap();
        assert_eq!(
            kept.iter()
                .map(Option::unwrap_or_default)
                .collect::<Vec<_>>(),
            cells
        );
        assert_eq!(frame.columns()[1].name().as_str(), "prediction_input");
    }
    let predictions = model
        .predict(&read("id,n,x\n=1+1,3,2.5\n,,\nb,3,2.5\n"))
        .unwrap();
    assert!(says(
        &predictions,
        NoticeKind::RowsLeftOut,
        "does not line up"
    ));
    assert!(
        predictions
            .clone()
            .keep(["id"])
            .unwrap()
            .csv()
            .unwrap()
            .contains("\n'=1+1,")
    );
    refused(predictions.keep(["ticket"]), ErrorKind::Column, &["ticket"]);
}

#[test]
fn test_labels_may_differ_in_punctuation_and_labels_keep_their_units() {
    let training = read("x,y\n1.5,5 kg\n2.5,5 kg\n3.5,10 kg\n4.5,10 kg\n");
    let test = read("x,y\n1.5,5 kg.\n4.5,10 kg.\n");
    let data = Prep::new("y").test_table(&test).run(&training).unwrap();
    assert_eq!(data.classes(), ["10 kg", "5 kg"]);
    assert_eq!(data.test().targets(), array![1, 0]);
    assert!((data.notices().iter()).any(|notice| notice.message().en().contains("punctuation")));
}

/// Format 1 is format 2 without the readings, and its reader took these columns for text.
#[test]
fn a_version_1_model_still_finds_categories_that_are_now_numbers_or_dates() {
    use sha2::Digest;
    let fixture = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/model-v1/logistic.json"
    );
    let file: serde_json::Value = serde_json::from_slice(&std::fs::read(fixture).unwrap()).unwrap();
    for categories in [
        ["2029-06", "2029-07", "2030-01"],
        ["10 kg", "5 kg", "7.5 kg"],
        ["１", "２", "３"],
        [
            "2024-01-31 10:00 GMT-6",
            "2024-01-31 11:00 GMT-6",
            "2024-01-31 12:00 GMT-6",
        ],
    ] {
        let mut model = file["model"].clone();
        let rule = serde_json::json!({"one_hot": {"categories": categories, "fill": 0}});
        model["encoder"] = serde_json::json!([{"column": "x", "rule": rule}]);
        model["features"] = categories.iter().map(|name| format!("x={name}")).collect();
        model["deviations"] = serde_json::json!([1.0, 1.0, 1.0]);
        model["classes"] = serde_json::json!(["no", "yes"]);
        model["classifier"] =
            serde_json::json!({"logistic": [{"coefficients": [-1.0, 0.5, 2.0], "intercept": 0.0}]});
        let sum = sha2::Sha256::digest(model.to_string());
        let saved = tempfile::NamedTempFile::new().unwrap();
        let text = format!(
            r#"{{"format":"cotejo-model","version":1,"sha256":"{sum:x}","model":{model}}}"#
        );
        std::fs::write(&saved, text).unwrap();
        let predictions = predicted(&Model::load(&saved).unwrap(), &categories);
        assert_eq!(predictions.notices(), []);
        for (score, logit) in predictions
            .scores()
            .column(1)
            .iter()
            .zip([-1.0f64, 0.5, 2.0])
        {
            assert!(
                (score - 1.0 / (1.0 + (-logit).exp())).abs() < 1e-9,
                "{categories:?}"
            );
        }
    }
}
