//! How near each fit comes to what the machine can compute or read.

use std::hint::black_box;
use std::time::Instant;

use cotejo::prelude::*;
use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use crate::cases::{self, DEPTH, HIDDEN};
use crate::timing::{fit_often, heading};
use crate::{Outcome, THREADS};

/// The best of five rates for `work`, which returns how much it did.
fn best_rate(work: impl Fn() -> f64) -> f64 {
    let rate = |_| {
        let clock = Instant::now();
        work() / clock.elapsed().as_secs_f64()
    };
    (0..5).map(rate).fold(0.0, f64::max)
}

/// Returns the double-precision multiply-adds that it did.
#[inline(always)]
fn multiply_add<S: Simd>(simd: S) -> f64 {
    const CHAINS: usize = 12;
    const ROUNDS: usize = 20_000_000;
    let factor = S::f64s::splat(simd, black_box(0.5));
    let mut chains = black_box([factor; CHAINS]);
    for _ in 0..ROUNDS {
        for chain in &mut chains {
            *chain = chain.mul_add(factor, factor);
        }
    }
    black_box(chains);
    (CHAINS * ROUNDS * S::f64s::LEN) as f64
}

/// The multiply-adds of one pass over one row, in double-precision equivalents, that the method
/// cannot do without. Exponentials, logarithms and scaling are not counted.
fn work_of(kind: ModelKind, features: usize) -> Option<f64> {
    let width = features + 1;
    let (first, later) = (
        width * HIDDEN[0],
        (HIDDEN[0] + 1) * HIDDEN[1] + (HIDDEN[1] + 1) * 2,
    );
    match kind {
        ModelKind::Svm => Some((2 * width) as f64),
        ModelKind::Logistic => Some((2 * width + width * (width + 1) / 2) as f64),
        ModelKind::Mlp => Some((2 * first + 3 * later) as f64 / 2.0),
        _ => None,
    }
}

pub fn run() -> Outcome {
    let arithmetic = best_rate(|| {
        (0..THREADS)
            .into_par_iter()
            .map(|_| dispatch!(Level::new(), simd => multiply_add(simd)))
            .sum()
    });
    let block = vec![1u64; 1 << 27];
    let bandwidth = best_rate(|| {
        black_box(
            black_box(&block)
                .par_chunks(1 << 20)
                .map(|part| part.iter().sum::<u64>())
                .sum::<u64>(),
        );
        8.0 * block.len() as f64
    });
    drop(block);
    let title = format!(
        "Share of the machine's limits: {:.0} G multiply-adds/s, {:.0} GB/s",
        arithmetic / 1e9,
        bandwidth / 1e9
    );
    heading(
        &title,
        &[
            "model",
            "training rows",
            "passes",
            "of arithmetic",
            "of memory bandwidth",
        ],
    );
    for data in [Study::A.data()?, cases::repeated_data(100)?] {
        for settings in cases::study_models() {
            let (model, seconds) = fit_often(&data, &settings, 3)?;
            let (kind, features) = (settings.kind(), data.features().len());
            let passes = model.passes().unwrap_or(DEPTH);
            // One read to scale or bin, then each pass in the solver's own form of the rows.
            let row_bytes = match kind {
                ModelKind::Tree => 5 * features + 12,
                ModelKind::Mlp => 4 * (features + 3),
                _ => 8 * (features + 1),
            };
            let share = |per_row: f64, limit: f64| {
                format!(
                    "{:.0}%",
                    100.0 * per_row * data.train_rows() as f64 / seconds / limit
                )
            };
            let computed = work_of(kind, features).map_or("–".to_owned(), |work| {
                share(work * passes as f64, arithmetic)
            });
            let in_cache = data.train_rows() < 1_000_000;
            let read = if in_cache {
                "in cache".to_owned()
            } else {
                share((8 * features + passes * row_bytes) as f64, bandwidth)
            };
            println!(
                "| {} | {} | {passes} | {computed} | {read} |",
                kind.key(),
                data.train_rows()
            );
        }
    }
    Ok(())
}
