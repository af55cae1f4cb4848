//! The mini-batch network against PyTorch, with the same layers and at equal test loss.

use std::path::Path;

use cotejo::prelude::*;
use serde_json::json;

use crate::Outcome;
use crate::peer::{Peer, number};
use crate::timing::{heading, in_turn};

const TABLES: [(&str, [usize; 3], Task); 5] = [
    ("letter", [128, 128, 64], Task::Classification),
    ("electricity", [64, 64, 64], Task::Classification),
    ("california", [64, 64, 64], Task::Regression),
    ("diamonds", [64, 64, 64], Task::Regression),
    ("pol", [64, 64, 64], Task::Regression),
];
const BATCH: usize = 256;
const PEER_EPOCHS: usize = 30;
const RATES: [f64; 3] = [0.003, 0.007, 0.015];
const EPOCHS: [usize; 8] = [10, 15, 20, 30, 40, 60, 90, 130];
/// A loss within this factor of the peer's counts as equal.
const EQUAL: f64 = 1.005;

pub fn run() -> Outcome {
    let Some(python) = std::env::var_os("COTEJO_TORCH_PYTHON") else {
        println!("\nNot run: `network` needs a Python with PyTorch in COTEJO_TORCH_PYTHON.");
        return Ok(());
    };
    let columns = [
        "table",
        "Cotejo's epochs",
        "Cotejo",
        "PyTorch",
        "ratio",
        "test loss: Cotejo, PyTorch",
    ];
    heading("The network against PyTorch", &columns);
    let mut peer = Peer::running(python, "torch_peer.py")?;
    let folder = Path::new(&std::env::var_os("COTEJO_DATA").unwrap_or_default()).join("arena");
    for (name, hidden, task) in TABLES {
        let data = Prep::new("y")
            .task(task)
            .run(&load(folder.join(format!("{name}.csv.gz")))?)?;
        peer.send(&data)?;
        let sizes = [&hidden[..], &[data.classes().len().max(1)]].concat();
        let mut request =
            json!({"do": "tune", "sizes": sizes, "epochs": PEER_EPOCHS, "batch": BATCH});
        let tuned = peer.ask(request.clone())?;
        (request["do"], request["rate"]) = (json!("fit"), tuned["rate"].clone());
        request["threads"] = tuned["threads"].clone();
        let goal = number(&peer.ask(request.clone())?, "loss");

        let usual = neural_network().hidden(hidden).batch(BATCH).patience(0);
        let (mut least, mut best) = (f64::MAX, (usual.clone(), 0));
        for (epochs, rate) in EPOCHS
            .into_iter()
            .flat_map(|epochs| RATES.map(|rate| (epochs, rate)))
        {
            let settings = usual.clone().epochs(epochs).rate(rate);
            let loss = test_loss(&train(&data, &settings)?, &data)?;
            if loss < least {
                (least, best) = (loss, (settings, epochs));
            }
            if least <= EQUAL * goal {
                break;
            }
        }
        let ours = || Ok(train(&data, &best.0)?.fit_seconds());
        let times = in_turn(ours, || Ok(number(&peer.ask(request.clone())?, "seconds")))?;
        println!("| {name} | {} | {times} | {least:.4}, {goal:.4} |", best.1);
    }
    Ok(())
}

fn test_loss(model: &Model, data: &Data) -> Outcome<f64> {
    let evaluation = evaluate(model, data)?;
    Ok(evaluation
        .log_loss()
        .map_or_else(|| evaluation.rmse(), Ok)?)
}
