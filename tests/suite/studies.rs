use cotejo::prelude::*;

use crate::command::{Workspace, each};
use crate::common::real_bank;

fn correct(runs: &Runs) -> usize {
    let counts = runs.evaluation().confusion();
    counts[0][0] + counts[1][1]
}

fn findings(replication: &Replication) -> String {
    replication
        .findings()
        .iter()
        .map(|finding| format!("{}\n", finding.en()))
        .collect()
}

#[test]
fn study_a_rebuilds_the_published_split_and_finds_the_baseline() {
    if real_bank(Bank::AdditionalFull, "study A").is_none() {
        return;
    }
    let a = Replicate::new(Study::A).runs(1).run().unwrap();
    assert_eq!(a.baseline_accuracy(), 0.8901808785529716);
    // Spark's right answers on these test rows, and how many ours may differ by.
    let spark = [
        (ModelKind::Svm, Engine::Native, 11_120, 6),
        (ModelKind::Tree, Engine::Native, 11_318, 25),
        (ModelKind::Tree, Engine::Linfa, 11_318, 25),
        (ModelKind::Logistic, Engine::Native, 11_257, 1),
        (ModelKind::Logistic, Engine::Linfa, 11_257, 6),
    ];
    for (model, engine, rows, slack) in spark {
        let ours = correct(a.result(model, engine).unwrap());
        assert!(
            ours.abs_diff(rows) <= slack,
            "{model:?} on {engine:?}: {ours}"
        );
    }
    let report: serde_json::Value = serde_json::from_str(&a.json()).unwrap();
    assert_eq!(
        (&report["train_rows"], &report["test_rows"]),
        (&28_804.into(), &12_384.into())
    );
    let scaled = report["results"].as_array().unwrap().last().unwrap();
    assert_eq!(scaled["variant"], "scaled");
    assert!(scaled["accuracy"].as_f64().unwrap() >= 0.908 && scaled.get("published").is_none());

    let found = findings(&a);
    assert!(
        found.contains(
            "for SVM and MLP, 0.8901808785529716, is exactly the baseline's: 11024 of the 12384"
        ),
        "{found}"
    );
    assert!(!found.contains("spread of time"));
    assert_eq!(a.view().tables().len(), 5);
    assert_eq!(a.table(ModelKind::Tree).frame().unwrap().shape(), (1, 7));
    assert!(a.table(ModelKind::Svm).to_string().contains("subsample"));
    assert!(a.table(ModelKind::Mlp).to_string().contains("linfa"));
    assert!(a.summary().to_string().contains("no speed-up"));
    assert!(a.timing_chart().svg().is_ok() && a.accuracy_chart().svg().is_ok());
    assert!(
        closing_table([&a])
            .to_string()
            .contains("The published figure is the baseline's")
    );
}

#[test]
fn study_b_has_no_winner() {
    if real_bank(Bank::Small, "study B").is_none() {
        return;
    }
    let b = Replicate::new(Study::B)
        .engine(Engine::Native)
        .run()
        .unwrap();
    let svm = b.result(ModelKind::Svm, Engine::Native).unwrap();
    assert_eq!(svm.evaluation().confusion(), [[1166, 0], [151, 0]]);
    assert_eq!(svm.accuracies().len(), 10);
    assert!(svm.accuracies().windows(2).all(|pair| pair[0] != pair[1]));
    let found = findings(&b);
    for finding in [
        "ranking means nothing",
        "Nothing beats the baseline",
        "zero in SVM and logistic",
    ] {
        assert!(found.contains(finding), "{found}");
    }
    assert!(!found.contains("spread of time"));
}

#[test]
fn study_c_gives_each_model_its_own_rows() {
    if real_bank(Bank::Full, "study C").is_none() {
        return;
    }
    let c = Replicate::new(Study::C)
        .runs(2)
        .engine(Engine::Native)
        .run()
        .unwrap();
    assert_eq!(c.baseline_accuracy(), 0.8848956335944776);
    let fitted: Vec<usize> = c
        .results()
        .iter()
        .map(|runs| runs.model().fitted_rows())
        .collect();
    assert_eq!(fitted[..4], [26_958, 45_211, 45_211, 45_211]);
    assert!(fitted[4].abs_diff(45_211 * 7 / 10) < 300);
    assert!(c.results()[2].name().en().contains("multinomial"));
    assert!(c.protocol().en().contains("two outputs"));
    assert!(
        findings(&c).contains("16152 of the 18253") && findings(&c).contains("cannot be ranked")
    );
    assert!(findings(&c).contains("only the spread of time"));
    assert_eq!(c.table(ModelKind::Tree).frame().unwrap().shape(), (3, 4));
    assert!(c.differences_table().is_none());
    assert_eq!(closing_table([&c]).frame().unwrap().shape(), (5, 6));
}

#[test]
fn on_simulated_rows_a_study_says_so_and_drops_the_published_figures() {
    let workspace = Workspace::new();
    let report = workspace.json("study b --engine native --runs 2");
    assert_eq!(report["simulated"], true);
    assert_eq!(each(&report, "variant"), ["published"; 4]);
    assert!(
        each(&report, "published")
            .iter()
            .all(|figures| figures.is_null())
    );
    assert!(
        report["notices"][0]
            .as_str()
            .unwrap()
            .contains("COTEJO_DATA")
    );

    let shown = workspace.run("study b --engine native --runs 2").out;
    assert!(shown.contains("Simulated data") && shown.contains("Study B. Means"));
    assert!(
        !shown.contains("Published")
            && !shown.contains("0.88374")
            && !shown.contains("published ranking")
    );
}

#[test]
fn a_study_reports_what_its_engine_cannot_fit() {
    let report = Workspace::new().json("study b --engine linfa --runs 1");
    assert_eq!(each(&report, "model"), ["svm", "tree"]);
    assert!(
        report["failures"][0]["error"]
            .as_str()
            .unwrap()
            .contains("l1")
    );
    assert_eq!(report["failures"][1]["model"], "mlp");
}

#[test]
fn a_study_needs_a_run_and_an_engine() {
    for options in [
        Replicate::new(Study::A).runs(0),
        Replicate::new(Study::A).engines([]),
    ] {
        assert_eq!(options.run().unwrap_err().kind(), ErrorKind::Setting);
    }
}
