//! The same fits in a notebook's kernel and in this release build.

use cotejo::prelude::*;
use serde_json::json;

use crate::Outcome;
use crate::peer::Peer;
use crate::timing::{heading, milliseconds};

const FITS: usize = 200;

pub fn run() -> Outcome {
    heading(
        &format!("Inside the kernel: the best of {FITS} fits"),
        &["model", "release build", "kernel", "ratio"],
    );
    let data = Study::A.data()?;
    for &kind in ModelKind::ALL {
        let (settings, code) = match kind {
            ModelKind::Mlp => (Study::A.scaled_mlp(), "Study::A.scaled_mlp()".to_owned()),
            _ => (
                Study::A.settings(kind),
                format!("Study::A.settings(ModelKind::{kind:?})"),
            ),
        };
        let best = |seconds: Vec<f64>| seconds.into_iter().fold(f64::MAX, f64::min);
        let here = best(repeat(&data, settings, FITS)?.fit_seconds().to_vec());
        let cell = format!("repeat(&Study::A.data()?, {code}, {FITS})?.fit_seconds().to_vec()");
        let there = best(serde_json::from_value(
            Peer::start()?.ask(json!({"do": "kernel", "cell": cell}))?["value"].take(),
        )?);
        println!(
            "| {} | {} | {} | {:.2} |",
            kind.key(),
            milliseconds(here),
            milliseconds(there),
            there / here
        );
    }
    Ok(())
}
