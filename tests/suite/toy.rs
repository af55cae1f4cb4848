//! Small seeded tables for the tests of evaluating and comparing.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Columns `a`, `b` and `noise`, each from -1 to 1, and a `y` made from `a`, `b` and a fourth draw.
pub fn frame(rows: usize, seed: u64, label: impl Fn(f64, f64, f64) -> &'static str) -> DataFrame {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let [a, b, noise, luck]: [Vec<f64>; 4] =
        std::array::from_fn(|_| (0..rows).map(|_| random.gen_range(-1.0..1.0)).collect());
    let y: Vec<&str> = (0..rows)
        .map(|row| label(a[row], b[row], luck[row]))
        .collect();
    df!("a" => a, "b" => b, "noise" => noise, "y" => y).unwrap()
}

pub fn answer(yes: bool) -> &'static str {
    if yes { "yes" } else { "no" }
}

/// A noisy straight boundary, with even classes.
pub fn slope(rows: usize) -> DataFrame {
    frame(rows, 1, |a, b, luck| answer(a + 0.6 * b + 0.6 * luck > 0.0))
}

/// About one row in eight is "yes", and hard to pick out.
pub fn rare(rows: usize) -> DataFrame {
    frame(rows, 2, |a, b, luck| answer(a + 0.6 * b + 1.2 * luck > 1.2))
}

/// A boundary that no straight line can draw.
pub fn ring(rows: usize) -> DataFrame {
    frame(rows, 3, |a, b, luck| {
        answer(a * a + b * b + 0.1 * luck < 0.6)
    })
}

pub fn three_classes(rows: usize) -> DataFrame {
    frame(rows, 4, |a, b, luck| match a + 0.6 * b + 0.4 * luck {
        ..-0.4 => "low",
        ..0.4 => "middle",
        _ => "high",
    })
}

pub fn with(frame: &DataFrame, column: Column) -> DataFrame {
    let mut frame = frame.clone();
    frame.with_column(column).unwrap();
    frame
}

pub fn table(frame: DataFrame) -> Table {
    Table::new(frame).unwrap()
}

pub fn data(frame: DataFrame) -> Data {
    prep(&table(frame), "y").unwrap()
}

/// The English of the notices of one kind, or `None` if there are none.
pub fn said(notices: &[Notice], kind: NoticeKind) -> Option<String> {
    let of_kind = notices.iter().filter(|notice| notice.kind() == kind);
    of_kind
        .map(|notice| notice.message().en().to_owned())
        .reduce(|all, next| all + "\n" + &next)
}
