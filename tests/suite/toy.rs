//! Small seeded tables with a known answer, and ways to look at results.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Columns `a`, `b` and `noise`, each from -1 to 1, and a `y` made from `a`, `b` and a fourth draw.
pub fn frame(rows: usize, seed: u64, label: impl Fn(f64, f64, f64) -> &'static str) -> DataFrame {
    let mut random = random(seed);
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

/// A smooth wave and a sharp box, which suit different kinds of model.
pub fn wavy(rows: usize) -> DataFrame {
    frame(rows, 8, |a, b, luck| {
        let in_box = f64::from(a.abs() < 0.3 && b > 0.2);
        answer((4.0 * (a + b)).sin() + 2.0 * in_box + luck > 0.2)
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

pub fn random(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// Overlapping clouds around a circle, on very different scales, with a colour that is noise.
pub fn clouds(rows: usize, classes: usize, seed: u64) -> DataFrame {
    let mut random = random(seed);
    let angle = |row: usize| std::f64::consts::TAU * (row % classes) as f64 / classes as f64;
    let mut axis = |wave: fn(f64) -> f64, scale: f64| -> Vec<f64> {
        let mut noise = || (0..3).map(|_| random.gen_range(-0.5..0.5)).sum::<f64>();
        (0..rows)
            .map(|row| scale * (3.0 + wave(angle(row)) + noise()))
            .collect()
    };
    let (x, z) = (axis(f64::cos, 1000.0), axis(f64::sin, 0.01));
    let colour: Vec<_> = (0..rows)
        .map(|_| ["red", "green", "blue"][random.gen_range(0..3)])
        .collect();
    let labels: Vec<_> = (0..rows).map(|row| format!("c{}", row % classes)).collect();
    df!("x" => x, "z" => z, "colour" => colour, "y" => labels).unwrap()
}

pub fn decisions(model: &Model, data: &Data) -> Array1<usize> {
    model.decide(&model.scores(data.test().records()).unwrap())
}

pub fn rows_right(model: &Model, data: &Data) -> usize {
    decisions(model, data)
        .iter()
        .zip(data.test().targets())
        .filter(|(a, b)| a == b)
        .count()
}

pub fn accuracy(model: &Model, data: &Data) -> f64 {
    rows_right(model, data) as f64 / data.test_rows() as f64
}

/// Asserts an error of this kind whose English has all these words, and whose Spanish differs.
#[track_caller]
pub fn refused<T>(result: Result<T>, kind: ErrorKind, words: &[&str]) {
    let error = result.err().expect("an error");
    assert_eq!(error.kind(), kind, "{error}");
    assert_ne!(error.message().en(), error.message().es());
    for word in words {
        assert!(
            error.message().en().contains(word),
            "{word} is not in: {error}"
        );
    }
}

/// Invented customers. About a quarter leave, and few of those have a long contract.
pub fn churn(rows: usize, seed: u64) -> Table {
    let mut random = random(seed);
    let (mut contracts, mut prices, mut months) = (Vec::new(), Vec::new(), Vec::new());
    let (mut regions, mut labels) = (Vec::new(), Vec::new());
    for _ in 0..rows {
        let (contract, effect) =
            [("monthly", 1.0), ("monthly", 1.0), ("long", -2.0)][random.gen_range(0..3)];
        let (price, month) = (random.gen_range(20..120), random.gen_range(1..72));
        let logit: f64 = effect + f64::from(price - 70) / 25.0 - f64::from(month) / 25.0;
        contracts.push(contract);
        prices.push(price);
        months.push(random.gen_bool(0.95).then_some(month));
        regions.push(["north", "south", "east", "west"][random.gen_range(0..4)]);
        labels.push(answer(random.gen_bool(1.0 / (1.0 + (-logit).exp()))));
    }
    let frame = df!("contract" => contracts, "price" => prices, "months" => months, "region" => regions, "y" => labels);
    table(frame.unwrap())
}

/// The model as another process would get it.
pub fn saved_and_loaded(model: &Model) -> Model {
    let folder = tempfile::tempdir().unwrap();
    model.save(folder.path().join("model.json")).unwrap();
    Model::load(folder.path().join("model.json")).unwrap()
}

/// Columns `a`, `b` and `noise` as in [`frame`], and a numeric `y`.
pub fn amounts(rows: usize, seed: u64, value: impl Fn(f64, f64, f64) -> f64) -> Table {
    let mut random = random(seed);
    let [a, b, noise, luck]: [Vec<f64>; 4] =
        std::array::from_fn(|_| (0..rows).map(|_| random.gen_range(-1.0..1.0)).collect());
    let y = Vec::from_iter((0..rows).map(|row| value(a[row], b[row], luck[row])));
    table(df!("a" => a, "b" => b, "noise" => noise, "y" => y).unwrap())
}

/// A plane with noise. The best R² is about 0.93.
pub fn plane(rows: usize, seed: u64) -> Table {
    amounts(rows, seed, |a, b, luck| {
        100.0 + 30.0 * a - 20.0 * b + 10.0 * luck
    })
}
