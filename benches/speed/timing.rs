use std::time::Duration;

use cotejo::prelude::*;

use crate::Outcome;

pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[sorted.len() / 2]
}

pub fn milliseconds(seconds: f64) -> String {
    let decimals = usize::from(seconds < 0.1) + usize::from(seconds < 0.01);
    format!("{:.decimals$} ms", seconds * 1e3)
}

pub fn heading(title: &str, columns: &[&str]) {
    println!(
        "\n### {title}\n\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

/// The last of several fits, and their median seconds.
pub fn fit_often(data: &Data, settings: &Settings, fits: usize) -> Result<(Model, f64)> {
    let mut model = train(data, settings)?;
    let mut seconds = Vec::new();
    for _ in 0..fits {
        model = train(data, settings)?;
        seconds.push(model.fit_seconds());
    }
    Ok((model, median(&seconds)))
}

/// Runs two contenders in turn. Returns table cells: our median time, theirs, and the median ratio
/// with its range.
pub fn in_turn(
    mut ours: impl FnMut() -> Outcome<f64>,
    mut theirs: impl FnMut() -> Outcome<f64>,
) -> Outcome<String> {
    // Idle BLAS and OpenMP threads spin for a while, and must not eat into the other side's turn.
    const SETTLE: Duration = Duration::from_millis(250);
    let (mut our_times, mut their_times) = (Vec::new(), Vec::new());
    while our_times.len() < 3 || (our_times.len() < 9 && their_times.iter().sum::<f64>() < 6.0) {
        for (contender, times) in [
            (
                &mut ours as &mut dyn FnMut() -> Outcome<f64>,
                &mut our_times,
            ),
            (&mut theirs, &mut their_times),
        ] {
            std::thread::sleep(SETTLE);
            // A short fit is run again, so that neither side is timed on a cold cache.
            let first = contender()?;
            times.push(if first < 0.5 { contender()? } else { first });
        }
    }
    let mut ratios: Vec<f64> = their_times
        .iter()
        .zip(&our_times)
        .map(|(theirs, ours)| theirs / ours)
        .collect();
    ratios.sort_by(f64::total_cmp);
    Ok(format!(
        "{} | {} | **{:.1}×** ({:.1}–{:.1})",
        milliseconds(median(&our_times)),
        milliseconds(median(&their_times)),
        median(&ratios),
        ratios[0],
        ratios[ratios.len() - 1]
    ))
}
