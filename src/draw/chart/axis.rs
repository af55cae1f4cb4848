//! Axes: their ends, their ticks, and where a value falls on them.

use plotters::style::text_anchor::HPos;

use super::canvas::{Area, Canvas, Dash, Pen};
use super::colour::{GRID, INK, RULE, SOFT_INK};
use super::legend::{Entry, Swatch};
use super::lettering::{LABEL, TICK};
use crate::base::{Result, Text};
use crate::draw::{messages, number};

/// Beyond this a value counts as infinite, so that no arithmetic on it overflows.
const HUGE: f64 = 1e150;
/// The room left between the data and the ends of an axis, as a share of its length.
const PADDING: f64 = 0.04;

/// An axis as the user asked for it.
#[derive(Clone)]
pub(super) struct Axis {
    pub(super) label: Text,
    pub(super) log: bool,
    pub(super) range: Option<(f64, f64)>,
    pub(super) guides: Vec<(f64, Text)>,
}

/// An axis fitted to its data. On a log scale its ends are powers of ten.
pub(super) struct Scale {
    low: f64,
    high: f64,
    log: bool,
    /// Every value is a whole number, so ticks are too.
    pub(super) whole: bool,
}

pub(super) type Tick = (f64, String);

impl Axis {
    pub(super) fn new(label: Text) -> Self {
        Self {
            label,
            log: false,
            range: None,
            guides: Vec::new(),
        }
    }

    pub(super) fn is_adjusted(&self) -> bool {
        self.log || self.range.is_some() || !self.guides.is_empty()
    }

    pub(super) fn check(&self, name: &str) -> Result<()> {
        match self.range {
            Some((from, to)) if !(self.can_draw(from) && self.can_draw(to) && from <= to) => {
                Err(messages::bad_range(name, (from, to), self.log))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn can_draw(&self, value: f64) -> bool {
        value.abs() < HUGE && (!self.log || value > 0.0)
    }

    pub(super) fn caption(&self) -> Text {
        let label = self.label.en().to_lowercase();
        let says_so = ["log scale", "logarithmic", "log)"]
            .iter()
            .any(|words| label.contains(words));
        if !self.log || says_so {
            return self.label.clone();
        }
        let with = |label: &str, scale| match label.strip_suffix(')') {
            Some(unit) if unit.contains(" (") => format!("{unit}, {scale})"),
            _ => format!("{label} ({scale})"),
        };
        Text::new(
            with(self.label.en(), "log scale"),
            with(self.label.es(), "escala logarítmica"),
        )
    }

    /// Fits the axis to `values` and its guides. With `from_zero` it starts or ends at zero.
    pub(super) fn scale(&self, values: &[f64], from_zero: bool) -> Scale {
        let drawable = || values.iter().copied().filter(|&value| self.can_draw(value));
        let guides = self.guides.iter().map(|guide| guide.0);
        let guides = guides.filter(|&value| self.can_draw(value));
        let from_zero = from_zero && !self.log;
        let ends = extent(drawable().chain(guides).chain(from_zero.then_some(0.0)));
        let (least, most) = self.range.or(ends).unwrap_or((f64::from(self.log), 1.0));
        let (mut low, mut high) = if self.log {
            (least.log10(), most.log10())
        } else {
            (least, most)
        };
        if is_constant(low, high) {
            let half = if self.log || low.abs() < 1.0 / HUGE {
                0.5
            } else {
                0.1 * low.abs()
            };
            (low, high) = if from_zero && low == 0.0 {
                (0.0, 1.0)
            } else {
                (low - half, high + half)
            };
        } else if self.range.is_none() {
            let room = PADDING * (high - low);
            let padded = |end: f64, room| {
                if from_zero && end == 0.0 {
                    end
                } else {
                    end + room
                }
            };
            (low, high) = (padded(low, -room), padded(high, room));
        }
        Scale {
            low,
            high,
            log: self.log,
            whole: most - least > 1.0 && drawable().all(|value| value.fract() == 0.0),
        }
    }

    /// The guides that fall on `scale`, each with its own pen. `first` counts those of another axis.
    pub(super) fn guides_on(&self, scale: &Scale, first: usize) -> Vec<(f64, Entry)> {
        const DASHES: [Dash; 3] = [Dash::Dashed, Dash::Dotted, Dash::Mixed];
        let mut names: Vec<&Text> = Vec::new();
        let mut guides = Vec::new();
        for (value, name) in self.guides.iter().filter(|guide| scale.holds(guide.0)) {
            let index = names.iter().position(|earlier| *earlier == name);
            let index = first + index.unwrap_or(names.len());
            if index == first + names.len() {
                names.push(name);
            }
            let colour = [SOFT_INK, INK, RULE][(index + index / 3) % 3];
            let swatch = Swatch::Line(Pen::new(colour, 1.4).dash(DASHES[index % 3]));
            guides.push((*value, Entry::new(name, swatch)));
        }
        guides
    }
}

pub(super) fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    (values.map(|value| (value, value))).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// Whether two ends are too close to tell apart.
pub(super) fn is_constant(low: f64, high: f64) -> bool {
    high - low <= (1e-12 * low.abs().max(high.abs())).max(1.0 / HUGE)
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `rough`.
pub(super) fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
    (steps.into_iter().find(|&step| step >= rough * (1.0 - 1e-9))).unwrap_or(10.0 * power)
}

impl Scale {
    /// Where `value` falls: 0 at the low end, 1 at the high one.
    pub(super) fn share(&self, value: f64) -> f64 {
        let value = if self.log { value.log10() } else { value };
        // Far enough to keep a clipped line's slope, near enough to stay finite.
        ((value - self.low) / (self.high - self.low)).clamp(-1e9, 1e9)
    }

    pub(super) fn holds(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.share(value))
    }

    pub(super) fn across(&self, value: f64, plot: Area) -> f64 {
        plot.left + self.share(value) * (plot.right - plot.left)
    }

    pub(super) fn down(&self, value: f64, plot: Area) -> f64 {
        plot.bottom - self.share(value) * (plot.bottom - plot.top)
    }

    /// As many round values as fit in `length` pixels when a label needs `room(label)`.
    pub(super) fn ticks(&self, length: f64, room: fn(&str) -> f64) -> Vec<Tick> {
        let fit = |ticks: &Vec<Tick>| {
            ticks.windows(2).all(|pair| {
                let gap = length * (self.share(pair[1].0) - self.share(pair[0].0));
                gap >= room(&pair[0].1).midpoint(room(&pair[1].1))
            })
        };
        let mut candidates = (1..=10).rev().map(|most| self.at_most(f64::from(most)));
        candidates.find(fit).unwrap_or_default()
    }

    fn at_most(&self, most: f64) -> Vec<Tick> {
        let span = self.high - self.low;
        if !self.log {
            return self.evenly(self.low, self.high, most);
        }
        if span < 1.0 {
            return self.evenly(10f64.powf(self.low), 10f64.powf(self.high), most);
        }
        let factors: &[u8] = if 3.0 * span <= most { &[1, 2, 5] } else { &[1] };
        let stride = (span / most).ceil() as i32;
        let powers =
            (self.low.floor() as i32..=self.high.ceil() as i32).filter(|p| p % stride == 0);
        let label = |factor: u8, power: i32| {
            let value = f64::from(factor) * 10f64.powi(power);
            if self.low > -8.0 && self.high < 10.0 {
                (
                    value,
                    grouped(number::fixed(value, (-power).max(0) as usize)),
                )
            } else {
                (value, format!("{factor}e{power}"))
            }
        };
        (powers.flat_map(|power| factors.iter().map(move |&factor| label(factor, power))))
            .filter(|tick| self.holds(tick.0))
            .collect()
    }

    fn evenly(&self, low: f64, high: f64, most: f64) -> Vec<Tick> {
        let step = round_step((high - low) / most).max(f64::from(self.whole));
        let place = (step.log10() + 1e-9).floor();
        let largest = low.abs().max(high.abs());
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
        let (first, last) = ((low / step - 1e-6).ceil(), (high / step + 1e-6).floor());
        let values = (first as i64..=last as i64)
            .take(12)
            .map(|index| index as f64 * step);
        values.map(|value| (value, label(value))).collect()
    }

    /// Grid lines, ticks and the caption under `plot`, which the canvas then ends below.
    pub(super) fn draw_below(&self, canvas: &mut Canvas, plot: Area, caption: &Text, grid: bool) {
        for (value, label) in self.ticks_across(plot.right - plot.left) {
            let x = self.across(value, plot);
            if grid {
                canvas.line(&[(x, plot.top), (x, plot.bottom)], Pen::new(GRID, 1.0));
            }
            canvas.line(
                &[(x, plot.bottom), (x, plot.bottom + 4.0)],
                Pen::new(RULE, 1.0),
            );
            canvas.text(&label, (x, plot.bottom + 14.0), TICK, HPos::Center);
        }
        let lines = LABEL.fit(caption, plot.right - plot.left, 2);
        let (top, height) = (plot.bottom + 27.0, LABEL.height(lines.len()));
        canvas.lines(
            &lines,
            (plot.centre().0, top + height / 2.0),
            LABEL,
            HPos::Center,
        );
        canvas.bottom = top + height;
    }

    fn ticks_across(&self, length: f64) -> Vec<Tick> {
        self.ticks(length, |label| (TICK.width(label) + 14.0).max(40.0))
    }

    /// How far a tick's label may stick out past either end of a horizontal axis.
    pub(super) fn overhang(&self) -> f64 {
        let ticks = self.at_most(10.0);
        TICK.widest(ticks.iter().map(|tick| &tick.1)) / 2.0
    }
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
