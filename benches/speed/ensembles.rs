//! Default boosting against default LightGBM, and the default forest against scikit-learn's.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use cotejo::prelude::*;
use serde_json::json;

use crate::growth::peak_bytes;
use crate::peer::{Peer, number};
use crate::timing::{heading, median, milliseconds};
use crate::{Outcome, THREADS, cases};

pub const ONE_SIZE: &str = "ensembles-at";
const KINDS: [ModelKind; 2] = [ModelKind::Boosting, ModelKind::Forest];
const MILLION: usize = 1_000_000;

pub fn run() -> Outcome {
    let columns = [
        "table",
        "model",
        "fit: Cotejo, peer",
        "ratio",
        "scoring: Cotejo, peer",
        "ratio",
        "test AUC: Cotejo, peer",
    ];
    heading(
        "Boosting against LightGBM, and forests against scikit-learn",
        &columns,
    );
    let mut peer = Peer::start()?;
    let folder = std::env::var_os("COTEJO_DATA").unwrap_or_default();
    match load(Path::new(&folder).join("suite/adult.csv.gz")) {
        Ok(adult) => against_peer(&mut peer, "adult", &prep(&adult, "y")?, 3)?,
        Err(_) => println!("| adult | not run: it needs suite/adult.csv.gz in COTEJO_DATA |"),
    }
    against_peer(&mut peer, "bank", &prep(&cases::bank_table()?, "y")?, 3)?;
    let million = prep(&cases::curved_table(MILLION)?, "y")?;
    against_peer(&mut peer, "a million rows, simulated", &million, 1)?;

    let columns = [
        "simulated rows",
        "boosting",
        "forest",
        "peak memory",
        "3 × matrix + table",
    ];
    heading(
        "Ensembles' growth: fit time for each training row",
        &columns,
    );
    for rows in [MILLION / 10, MILLION] {
        let mut child = Command::new(std::env::current_exe()?);
        if !child
            .arg(ONE_SIZE)
            .arg(rows.to_string())
            .status()?
            .success()
        {
            return Err("A growth run failed.".into());
        }
    }
    Ok(())
}

/// The two sides take turns, and each time is the median of the rounds.
fn against_peer(peer: &mut Peer, title: &str, data: &Data, rounds: usize) -> Outcome {
    peer.send(data)?;
    for kind in KINDS {
        let request = json!({"do": "ensemble", "kind": kind.key(), "features": data.features(), "threads": THREADS});
        let (mut times, mut aucs) = ([const { Vec::new() }; 4], [f64::NAN; 2]);
        for _ in 0..rounds {
            let model = train(data, kind)?;
            let clock = Instant::now();
            model.scores(data.test().records())?;
            let scoring = clock.elapsed().as_secs_f64();
            let theirs = peer.ask(request.clone())?;
            let seconds = [
                model.fit_seconds(),
                number(&theirs, "seconds"),
                scoring,
                number(&theirs, "scoring"),
            ];
            (times.iter_mut().zip(seconds)).for_each(|(times, seconds)| times.push(seconds));
            aucs = [
                evaluate(&model, data)?.auc().unwrap_or(f64::NAN),
                number(&theirs, "auc"),
            ];
        }
        let cells = |ours: &[f64], theirs: &[f64]| {
            let (ours, theirs) = (median(ours), median(theirs));
            format!(
                "{}, {} | **{:.1}×**",
                milliseconds(ours),
                milliseconds(theirs),
                theirs / ours
            )
        };
        let (fit, scoring) = (cells(&times[0], &times[1]), cells(&times[2], &times[3]));
        println!(
            "| {title} | {} | {fit} | {scoring} | {:.4}, {:.4} |",
            kind.key(),
            aucs[0],
            aucs[1]
        );
    }
    Ok(())
}

/// Prepares, fits and evaluates in a process of its own, and prints one row.
pub fn one_size(rows: usize) -> Outcome {
    let table = cases::curved_table(rows)?;
    let data = prep(&table, "y")?;
    let mut cells = vec![rows.to_string()];
    for kind in KINDS {
        let model = train(&data, kind)?;
        evaluate(&model, &data)?;
        cells.push(format!(
            "{:.2} µs",
            1e6 * model.fit_seconds() / data.train_rows() as f64
        ));
    }
    let allowed = 3 * 8 * rows * data.features().len() + table.frame().estimated_size();
    for bytes in [peak_bytes(), Some(allowed as f64)] {
        cells.push(bytes.map_or("unknown".to_owned(), |bytes| {
            format!("{:.0} MB", bytes / 1e6)
        }));
    }
    println!("| {} |", cells.join(" | "));
    Ok(())
}
