//! An axis as the user asked for it, and the scale that fits its data.

use super::canvas::{DASHED, DOTTED, Dash, pen};
use super::colour::{BORDER, FOREGROUND, MUTED};
use super::legend::{Entry, Swatch};
use super::scale::Scale;
use crate::base::{Result, Text};
use crate::draw::messages;

/// Beyond this a value counts as infinite, so that no arithmetic on it overflows.
const HUGE: f64 = 1e150;
/// The room left between the data and the ends of an axis, as a share of its length.
const PADDING: f64 = 0.04;

#[derive(Clone, Default)]
pub(super) struct Axis {
    pub(super) label: Text,
    pub(super) log: bool,
    pub(super) range: Option<(f64, f64)>,
    pub(super) guides: Vec<(f64, Text)>,
}

impl Axis {
    pub(super) fn new(label: Text) -> Self {
        Self {
            label,
            ..Self::default()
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

    /// Whether `value` can be drawn, and no fixed range cuts it off.
    pub(super) fn shows(&self, value: f64) -> bool {
        self.can_draw(value) && (self.range).is_none_or(|(from, to)| (from..=to).contains(&value))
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
            log: self.log,
            whole: most - least > 1.0 && drawable().all(|value| value.fract() == 0.0),
            ..Scale::between(low, high)
        }
    }

    /// The guides that fall on `scale`, each with its own pen. `first` counts those of another axis.
    pub(super) fn guides_on(&self, scale: &Scale, first: usize) -> Vec<(f64, Entry)> {
        const DASHES: [Dash; 3] = [DASHED, DOTTED, (16.0, 5.0)];
        let mut names: Vec<&Text> = Vec::new();
        let mut guides = Vec::new();
        for (value, name) in self.guides.iter().filter(|guide| scale.contains(guide.0)) {
            let index = names.iter().position(|earlier| *earlier == name);
            let index = first + index.unwrap_or(names.len());
            if index == first + names.len() {
                names.push(name);
            }
            let colour = [MUTED, FOREGROUND, BORDER][(index + index / 3) % 3];
            let swatch = Swatch::Line(pen(colour, 1.4), Some(DASHES[index % 3]));
            guides.push((*value, (name.clone(), swatch)));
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
