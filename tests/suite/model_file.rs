//! Saving, loading and predicting.

use std::path::{Path, PathBuf};

use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{clouds, random, refused, said, table};

/// Each format version has a folder of these models, and a `rows.csv` with their predictions.
const FIXTURES: [(&str, &[&str]); 3] = [
    (
        "model-v1",
        &["svm", "kernel-svm", "paired-svm", "tree", "logistic", "mlp"],
    ),
    (
        "model-v2",
        &[
            "logistic",
            "rates",
            "tree",
            "boosting",
            "boosting-of-three",
            "forest",
            "knn",
            "bayes",
            "blend",
            "calibrated",
        ],
    ),
    ("model-v3", &["refit", "boosting", "forest", "knn", "blend"]),
];

fn fixture_in(folder: &str, name: &str) -> PathBuf {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    fixtures.join(folder).join(name)
}

fn fixture(name: &str) -> PathBuf {
    fixture_in("model-v1", name)
}

fn load_bytes(bytes: &[u8]) -> Result<Model> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Model::load(&file)
}

fn reseal(model: &serde_json::Value) -> Result<Model> {
    use sha2::Digest;
    let sum = sha2::Sha256::digest(model.to_string());
    let file =
        format!(r#"{{"format":"cotejo-model","version":1,"sha256":"{sum:x}","model":{model}}}"#);
    load_bytes(file.as_bytes())
}

/// These files were saved by their format version, and must never be made again.
#[test]
fn files_of_every_version_still_give_their_predictions() {
    let models = FIXTURES
        .iter()
        .flat_map(|(folder, names)| names.iter().map(move |name| (folder, name)));
    for (folder, name) in models {
        let rows = load(fixture_in(folder, "rows.csv")).unwrap();
        let predictions = Model::load(fixture_in(folder, &format!("{name}.json")))
            .unwrap()
            .predict(&rows)
            .unwrap();
        assert_eq!(predictions.labels(), rows.texts(name).unwrap());
        for (score, saved) in predictions
            .scores()
            .column(1)
            .iter()
            .zip(rows.numbers(&format!("{name} score")).unwrap())
        {
            assert!((score - saved).abs() < 1e-9, "{folder}/{name}");
        }
    }
}

#[test]
fn files_of_regressors_still_give_their_predictions_and_intervals() {
    let rows = load(fixture_in("model-v3", "numbers.csv")).unwrap();
    for name in [
        "linear", "svm", "tree", "forest", "boosting", "knn", "mlp", "blend",
    ] {
        let model = Model::load(fixture_in("model-v3", &format!("{name}-of-a-number.json")));
        let answers = table(model.unwrap().predict(&rows).unwrap().frame().unwrap());
        for column in ["prediction", "low", "high"] {
            let saved = rows.numbers(&format!("{name} {column}")).unwrap();
            for (found, saved) in answers.numbers(column).unwrap().iter().zip(saved) {
                assert!((found - saved).abs() < 1e-3, "{name} {column}");
            }
        }
    }
}

#[test]
fn files_of_networks_and_of_pairs_still_give_their_scores() {
    let rows = load(fixture_in("model-v3", "pairs.csv")).unwrap();
    for name in ["network", "pairs"] {
        let model = Model::load(fixture_in("model-v3", &format!("{name}.json"))).unwrap();
        let saved = Array1::from(rows.numbers(name).unwrap());
        let gaps = saved - model.predict(&rows).unwrap().scores().column(1);
        assert!(gaps.iter().all(|gap| gap.abs() < 1e-4), "{name}");
    }
}

#[test]
fn files_of_format_3_keep_their_reasons_and_their_summary() {
    let rows = load(fixture_in("model-v3", "rows.csv")).unwrap();
    for name in FIXTURES[2].1 {
        let model = Model::load(fixture_in("model-v3", &format!("{name}.json"))).unwrap();
        let answers = model.predict(&rows).unwrap().reasons(1).unwrap();
        let reasons = table(answers.frame().unwrap()).texts("reason_1").unwrap();
        assert_eq!(reasons, rows.texts(&format!("{name} reason")).unwrap());
        assert!(
            model
                .evaluate(&rows)
                .unwrap()
                .to_string()
                .contains("When trained")
        );
        let dearer = rows.with_column("price", |_| 119).unwrap();
        assert!(said(model.predict(&dearer).unwrap().notices(), NoticeKind::Drift).is_some());
    }
    let file = std::fs::read_to_string(fixture_in("model-v3", "refit.json")).unwrap();
    for key in [
        "month",
        "yes_no",
        "normalized",
        "dotted_month_first",
        "false_negative",
    ] {
        assert!(file.contains(&format!("\"{key}\"")), "{key}");
    }
}

#[test]
fn older_files_say_which_calls_they_are_too_old_for() {
    for folder in ["model-v1", "model-v2"] {
        let model = Model::load(fixture_in(folder, "logistic.json")).unwrap();
        let file = std::fs::read(fixture_in(folder, "logistic.json")).unwrap();
        let file: serde_json::Value = serde_json::from_slice(&file).unwrap();
        let rows = load(fixture_in(folder, "rows.csv")).unwrap();
        let rows = rows
            .rename("logistic", file["model"]["target"].as_str().unwrap())
            .unwrap();
        refused(
            model.explain(&rows, 0),
            ErrorKind::Unsupported,
            &["too old", "`explain`", "refit"],
        );
        refused(
            model.predict(&rows).unwrap().reasons(1),
            ErrorKind::Unsupported,
            &["too old"],
        );
        let evaluation = model.evaluate(&rows).unwrap();
        assert_eq!(evaluation.accuracy(), 1.0);
        assert!(
            said(evaluation.notices(), NoticeKind::Method)
                .unwrap()
                .contains("drift")
        );
        let column = file["model"]["encoder"][0]["column"].as_str().unwrap();
        assert!(
            model
                .partial_dependence(&rows, column)
                .unwrap()
                .frame()
                .unwrap()
                .height()
                > 1
        );
        assert!(crate::toy::saved_and_loaded(&model) == model);
    }
}

#[test]
fn an_edited_summary_must_still_fit_its_model() {
    let file = std::fs::read(fixture_in("model-v3", "boosting.json")).unwrap();
    let file: serde_json::Value = serde_json::from_slice(&file).unwrap();
    assert!(reseal(&file["model"]).is_ok());
    for (pointer, value) in [
        ("/leaf_rows", serde_json::json!("AQ==")),
        ("/training/means", serde_json::json!([])),
        ("/training/target/counts", serde_json::json!([1])),
        ("/training/columns/columns/0/counts", serde_json::json!([])),
        ("/training/columns/columns/0/missing", u32::MAX.into()),
        ("/test_score/confusion", serde_json::json!([[1]])),
    ] {
        let mut model = file["model"].clone();
        *model.pointer_mut(pointer).unwrap() = value;
        refused(reseal(&model), ErrorKind::Format, &["damaged"]);
    }
}

#[test]
fn random_models_survive_a_round_trip() {
    let mut random = random(8);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("año nuevo/model.json");
    for seed in 0..24 {
        let table = table(clouds(
            random.gen_range(30..120),
            random.gen_range(2..5),
            seed,
        ));
        let data = Prep::new("y").seed(seed).run(&table).unwrap();
        let model = train(
            &data,
            Settings::from(ModelKind::ALL[seed as usize % 4])
                .with_seed(random.r#gen())
                .balanced(),
        )
        .unwrap();
        let model = model.with_threshold(random.r#gen()).unwrap_or(model);
        model.save(&path).unwrap();
        assert!(Model::load(&path).unwrap() == model, "seed {seed}");
    }
}

#[test]
fn any_damage_is_noticed() {
    let whole = std::fs::read(fixture("tree.json")).unwrap();
    let mut random = random(9);
    for _ in 0..200 {
        let at = random.gen_range(0..whole.len() - 1);
        let mut changed = whole.clone();
        changed[at] ^= 1 << random.gen_range(0..7);
        refused(load_bytes(&changed), ErrorKind::Format, &[]);
        refused(load_bytes(&whole[..at]), ErrorKind::Format, &["damaged"]);
    }
}

#[test]
fn an_edited_model_with_a_fresh_checksum_must_still_hold_together() {
    let file: serde_json::Value =
        serde_json::from_slice(&std::fs::read(fixture("tree.json")).unwrap()).unwrap();
    assert!(reseal(&file["model"]).is_ok());
    for (pointer, value) in [
        ("/classifier/tree/0/question/yes", 0),
        ("/classifier/tree/0/question/feature", 99),
        ("/positive", 2),
    ] {
        let mut model = file["model"].clone();
        *model.pointer_mut(pointer).unwrap() = value.into();
        refused(reseal(&model), ErrorKind::Format, &["damaged"]);
    }
}

#[test]
fn newer_foreign_and_absent_files_are_told_apart() {
    refused(
        load_bytes(br#"{"format":"cotejo-model","version":4,"new":1}"#),
        ErrorKind::Format,
        &["version 4", "Update"],
    );
    refused(
        load_bytes(b"a,b\n1,2\n"),
        ErrorKind::Format,
        &["not a Cotejo model"],
    );
    refused(
        Model::load(fixture("absent.json")),
        ErrorKind::Io,
        &["absent.json"],
    );
}

#[test]
fn prediction_finds_columns_by_name_and_keeps_every_row() {
    let model = train(&prep(&table(clouds(200, 2, 10)), "y").unwrap(), logistic()).unwrap();
    let new = df!("extra" => [1, 2, 3], " Colour" => [Some("RED"), Some("pink"), None], "Z" => [Some(0.03), None, Some(0.03)], "x" => [4000, 2000, 4000]).unwrap();
    let predictions = model.predict(&table(new.clone())).unwrap();
    assert_eq!(predictions.labels(), ["c0", "c1", "c0"]);
    assert!(
        predictions
            .csv()
            .unwrap()
            .starts_with("prediction,score_c0,score_c1\nc0,0.9")
    );
    let kinds: Vec<_> = predictions.notices().iter().map(Notice::kind).collect();
    assert_eq!(kinds, [NoticeKind::Imputed, NoticeKind::UnseenCategory]);
    refused(
        model.predict(&table(new.drop("x").unwrap())),
        ErrorKind::Column,
        &["no column", "x"],
    );
    let worded = df!("colour" => ["red"], "z" => [0.1], "x" => ["many"]).unwrap();
    refused(
        model.predict(&table(worded)),
        ErrorKind::Data,
        &["`x`", "row 1", "many"],
    );
}
