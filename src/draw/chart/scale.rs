//! A plotters coordinate that is linear or logarithmic, and takes any number.
//!
//! plotters' own overflow on a value far beyond their ends. They also leave a very short range, or
//! a logarithmic one within two powers of ten, with one tick or none.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use crate::draw::number;

#[derive(Clone, Default)]
pub(super) struct Scale {
    /// On a log scale the ends are exponents.
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) log: bool,
    /// Every value is a whole number, so ticks are too.
    pub(super) whole: bool,
    pub(super) ticks: Vec<Tick>,
}

type Tick = (f64, String);

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    /// What lies beyond an end is put at that end, and what has no logarithm at the low one.
    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        let share = self.share(*value);
        let share = if share > 0.0 { share.min(1.0) } else { 0.0 };
        RangedCoordf64::from(0.0..1.0).map(&share, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().take(hint.max_num_points());
        ticks.map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        let value = |end| if self.log { 10f64.powf(end) } else { end };
        value(self.low)..value(self.high)
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|tick| tick.0 == *value);
        tick.map_or_else(String::new, |tick| tick.1.clone())
    }
}

impl Scale {
    pub(super) fn between(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            ..Self::default()
        }
    }

    /// Where `value` falls: 0 at the low end, 1 at the high one.
    pub(super) fn share(&self, value: f64) -> f64 {
        let value = if self.log { value.log10() } else { value };
        // Far enough to keep a clipped line's slope, near enough to stay finite.
        ((value - self.low) / (self.high - self.low)).clamp(-1e9, 1e9)
    }

    pub(super) fn contains(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.share(value))
    }

    /// With as many round values as fit in `length` pixels when a label needs `room(label)`.
    pub(super) fn with_ticks(self, length: f64, room: fn(&str) -> f64) -> Self {
        let fit = |ticks: &Vec<Tick>| {
            ticks.windows(2).all(|pair| {
                let gap = length * (self.share(pair[1].0) - self.share(pair[0].0));
                gap >= room(&pair[0].1).midpoint(room(&pair[1].1))
            })
        };
        let mut candidates = (1..=10).rev().map(|most| self.at_most(f64::from(most)));
        let ticks = candidates.find(fit).unwrap_or_default();
        Self { ticks, ..self }
    }

    /// Ticks that cut the scale into about `most` parts.
    pub(super) fn at_most(&self, most: f64) -> Vec<Tick> {
        let span = self.high - self.low;
        if !self.log || span < 1.0 {
            return self.evenly(most);
        }
        let factors: &[u8] = if 3.0 * span <= most { &[1, 2, 5] } else { &[1] };
        let stride = (span / most).ceil() as i32;
        let powers =
            (self.low.floor() as i32..=self.high.ceil() as i32).filter(|p| p % stride == 0);
        let tick = |factor: u8, power: i32| {
            let value = f64::from(factor) * 10f64.powi(power);
            let label = if self.low > -8.0 && self.high < 10.0 {
                grouped(number::fixed(value, (-power).max(0) as usize))
            } else {
                format!("{factor}e{power}")
            };
            (value, label)
        };
        (powers.flat_map(|power| factors.iter().map(move |&factor| tick(factor, power))))
            .filter(|tick| self.contains(tick.0))
            .collect()
    }

    fn evenly(&self, most: f64) -> Vec<Tick> {
        let Range { start, end } = self.range();
        let step = round_step((end - start) / most).max(f64::from(self.whole));
        let place = (step.log10() + 1e-9).floor();
        let largest = start.abs().max(end.abs());
        let label = |value: f64| {
            if (1e-5..1e10).contains(&largest) {
                grouped(number::fixed(value, (-place).max(0.0) as usize))
            } else if value == 0.0 {
                "0".into()
            } else {
                let decimals = (largest.log10().floor() - place).clamp(0.0, 15.0) as usize;
                format!("{value:.decimals$e}")
            }
        };
        let (first, last) = ((start / step - 1e-6).ceil(), (end / step + 1e-6).floor());
        let values = (first as i64..=last as i64).map(|index| index as f64 * step);
        values.take(11).map(|value| (value, label(value))).collect()
    }
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `rough`.
pub(super) fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
    (steps.into_iter().find(|&step| step >= rough * (1.0 - 1e-9))).unwrap_or(10.0 * power)
}

/// Long whole numbers with a space between thousands, which reads the same in both languages.
pub(super) fn grouped(mut digits: String) -> String {
    let count = digits.trim_start_matches('-').len();
    if count > 4 && digits.parse::<i64>().is_ok() {
        let end = digits.len();
        for from_end in (3..count).step_by(3) {
            digits.insert(end - from_end, '\u{A0}');
        }
    }
    digits
}
