//! The accuracy of the default settings beside scikit-learn's, on standardised features.

use cotejo::prelude::*;
use serde_json::json;

use crate::peer::{Peer, number};
use crate::timing::heading;
use crate::{Outcome, cases};

pub fn run() -> Outcome {
    let keys = ModelKind::ALL.iter().map(|kind| kind.key());
    heading(
        "Mean test accuracy of the defaults: Cotejo / scikit-learn",
        &["data", "splits"]
            .into_iter()
            .chain(keys)
            .collect::<Vec<_>>(),
    );
    let mut peer = Peer::start()?;
    row(&mut peer, "bank", &cases::bank_table()?, "y", 1)?;
    row(&mut peer, "wine quality", &wine()?, "quality", 5)?;
    for name in ["breast_cancer", "digits", "iris", "wine"] {
        let path = peer.folder.path().join("bundled.csv");
        peer.ask(json!({"do": "bundled", "name": name, "path": path}))?;
        row(
            &mut peer,
            &format!("scikit-learn's {name}"),
            &load(&path)?,
            "target",
            5,
        )?;
    }
    Ok(())
}

fn row(peer: &mut Peer, name: &str, table: &Table, target: &str, splits: u32) -> Outcome {
    let mut sums = vec![(0.0, 0.0); ModelKind::ALL.len()];
    for seed in 0..splits {
        let data = Prep::new(target).seed(seed.into()).run(table)?;
        peer.send(&data)?;
        for (&kind, (ours, theirs)) in ModelKind::ALL.iter().zip(&mut sums) {
            *ours += evaluate(&train(&data, kind)?, &data)?.accuracy();
            *theirs += number(
                &peer.ask(json!({"do": "default", "kind": kind.key()}))?,
                "accuracy",
            );
        }
    }
    let count = f64::from(splits);
    let cells: Vec<String> = sums
        .iter()
        .map(|(ours, theirs)| format!("{:.3} / {:.3}", ours / count, theirs / count))
        .collect();
    println!("| {name} | {splits} | {} |", cells.join(" | "));
    Ok(())
}
