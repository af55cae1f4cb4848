//! Cotejo against scikit-learn and LightGBM, on the same rows at the same quality.

use std::time::Instant;

use cotejo::prelude::*;
use serde_json::{Value, json};

use crate::cases::{self, BINS, DEPTH, HIDDEN, SVM_REG};
use crate::peer::{Peer, number};
use crate::timing::{heading, in_turn};
use crate::{Outcome, THREADS};

pub fn study() -> Outcome {
    println!(
        "\nPeers: {}",
        Peer::start()?.ask(json!({"do": "versions"}))?["text"]
            .as_str()
            .unwrap_or_default()
    );
    race_all("Study A", &Study::A.data()?, 0.0)
}

pub fn tenfold() -> Outcome {
    race_all(
        "Study A's table, ten times over",
        &cases::repeated_data(10)?,
        0.0,
    )
}

pub fn wide() -> Outcome {
    race_all(
        "Every bank column, one-hot",
        &prep(&cases::bank_table()?, "y")?,
        1e-4,
    )
}

pub fn ten_classes() -> Outcome {
    race_all("Ten classes, simulated", &cases::ten_classes()?, 1e-4)
}

fn race_all(title: &str, data: &Data, logistic_reg: f64) -> Outcome {
    let title = format!("{title}: {} × {}", data.train_rows(), data.features().len());
    heading(
        &title,
        &[
            "model",
            "peer",
            "Cotejo",
            "peer's time",
            "ratio (range)",
            "quality: Cotejo, peer",
        ],
    );
    let mut peer = Peer::start()?;
    peer.send(data)?;
    let [svm, tree, _, mlp] = cases::study_models();
    for (settings, reg, tolerance) in [
        (logistic().reg(logistic_reg).into(), logistic_reg, 1e-6),
        (svm, SVM_REG, 1e-4),
    ] {
        let goal = train(data, &settings)?.objective().unwrap_or_default() * (1.0 + tolerance);
        against_peer(
            &mut peer,
            data,
            &settings,
            json!({"do": "linear", "kind": settings.kind().key(), "reg": reg, "goal": goal}),
        )?;
    }
    against_peer(
        &mut peer,
        data,
        &tree,
        json!({"do": "tree", "depth": DEPTH}),
    )?;
    if data.classes().len() == 2 {
        against_peer(
            &mut peer,
            data,
            &tree,
            json!({"do": "lightgbm", "depth": DEPTH, "bins": BINS, "threads": THREADS}),
        )?;
    }
    let passes = train(data, &mlp)?.passes();
    against_peer(
        &mut peer,
        data,
        &mlp,
        json!({"do": "mlp", "hidden": HIDDEN, "passes": passes}),
    )
}

fn against_peer(peer: &mut Peer, data: &Data, settings: &Settings, choose: Value) -> Outcome {
    let chosen = peer.ask(choose)?;
    peer.ask(json!({"do": "threads", "most": THREADS}))?;
    let model = train(data, settings)?;
    let mut last = Value::Null;
    let theirs = || {
        last = peer.ask(json!({"do": "run"}))?;
        // An MLP that stopped after another number of passes is charged for ours.
        let passes = last["passes"].as_f64().zip(model.passes());
        Ok(number(&last, "seconds") * passes.map_or(1.0, |(theirs, ours)| ours as f64 / theirs))
    };
    let times = in_turn(|| Ok(train(data, settings)?.fit_seconds()), theirs)?;
    let quality = match chosen["objective"].as_f64().zip(model.objective()) {
        Some((theirs, ours)) => format!("objective {ours:.7}, {theirs:.7}"),
        None => format!(
            "accuracy {:.4}, {:.4}",
            evaluate(&model, data)?.accuracy(),
            number(&last, "accuracy")
        ),
    };
    println!(
        "| {} | {} | {times} | {quality} |",
        settings.kind().key(),
        chosen["name"].as_str().unwrap_or_default()
    );
    Ok(())
}

/// Both sides read the bank table from CSV, encode it, split it, and fit and score their defaults.
pub fn from_file() -> Outcome {
    heading(
        "From file to comparison",
        &[
            "models",
            "Cotejo",
            "pandas with scikit-learn",
            "ratio (range)",
            "best accuracy: Cotejo, peer",
        ],
    );
    let mut peer = Peer::start()?;
    let path = peer.folder.path().join("bank.csv");
    cases::write_csv(&cases::bank_table()?, 1, &path)?;
    for kinds in [ModelKind::ALL, &ModelKind::ALL[..3]] {
        let keys: Vec<&str> = kinds.iter().map(|kind| kind.key()).collect();
        let (mut our_best, mut their_best) = (0.0, 0.0);
        let ours = || {
            let clock = Instant::now();
            let plan = kinds
                .iter()
                .fold(Compare::new().runs(1), |plan, &kind| plan.model(kind));
            let comparison = plan.run(&prep(&load(&path)?, "y")?)?;
            our_best = comparison
                .results()
                .iter()
                .map(|runs| runs.evaluation().accuracy())
                .fold(0.0, f64::max);
            Ok(clock.elapsed().as_secs_f64())
        };
        let theirs = || {
            let answer = peer.ask(json!({"do": "file", "path": path, "kinds": keys}))?;
            their_best = number(&answer, "accuracy");
            Ok(number(&answer, "seconds"))
        };
        let times = in_turn(ours, theirs)?;
        println!(
            "| {} | {times} | {our_best:.4}, {their_best:.4} |",
            keys.join(", ")
        );
    }
    Ok(())
}
