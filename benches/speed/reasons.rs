//! Each row's reasons from boosting, against LightGBM's contributions.

use std::time::Instant;

use cotejo::prelude::*;
use serde_json::json;

use crate::peer::{Peer, number};
use crate::timing::{heading, in_turn};
use crate::{Outcome, THREADS, cases};

const ROWS: usize = 100_000;

pub fn run() -> Outcome {
    let columns = ["table", "boosting", "trees", "Cotejo", "LightGBM", "ratio"];
    heading("Reasons for 100,000 rows, against LightGBM", &columns);
    let mut peer = Peer::start()?;
    let tables = [
        ("bank", cases::bank_table()?),
        ("simulated", cases::curved_table(ROWS)?),
    ];
    for (title, table) in tables {
        let data = prep(&table, "y")?;
        peer.send(&data)?;
        let mut frame = table.frame().clone();
        while frame.height() < ROWS {
            frame.vstack_mut(table.frame())?;
        }
        let rows = Table::new(frame)?.head(ROWS);
        let alike = boosting().rounds(100).leaves(31).rate(0.1).patience(0);
        for (name, settings) in [("LightGBM's size", alike), ("default", boosting())] {
            let model = train(&data, settings)?;
            let ours = || {
                let clock = Instant::now();
                model.predict(&rows)?.reasons(3)?;
                Ok(clock.elapsed().as_secs_f64())
            };
            let request = json!({"do": "contributions", "rows": ROWS, "threads": THREADS});
            let theirs = || Ok(number(&peer.ask(request.clone())?, "seconds"));
            let trees = model.trees().unwrap_or(0);
            println!(
                "| {title} | {name} | {trees} | {} |",
                in_turn(ours, theirs)?
            );
        }
    }
    Ok(())
}
