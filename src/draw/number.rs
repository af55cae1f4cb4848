//! Numbers as people read them. Both languages use a decimal point.

/// What stands for a missing value.
pub(super) const MISSING: &str = "–";

/// `value` to `decimals` places, never as a negative zero.
pub(super) fn fixed(value: f64, decimals: usize) -> String {
    if value.is_nan() {
        return MISSING.into();
    }
    if value.is_infinite() {
        return if value > 0.0 { "∞" } else { "-∞" }.into();
    }
    if value.abs() >= 1e15 {
        return format!("{value:.2e}");
    }
    let digits = format!("{value:.*}", decimals.min(30));
    match digits.strip_prefix('-') {
        Some(zero) if zero.chars().all(|c| matches!(c, '0' | '.')) => zero.into(),
        _ => digits,
    }
}

/// `value` to `digits` significant digits; whole parts are never rounded.
pub(super) fn significant(value: f64, digits: usize) -> String {
    if value != 0.0 && value.abs() < 1e-6 {
        return format!("{value:.*e}", digits - 1);
    }
    fixed(value, decimals_for(value, digits))
}

/// [`significant`] without trailing zeros.
pub(crate) fn brief(value: f64, digits: usize) -> String {
    trimmed(&significant(value, digits)).into()
}

fn trimmed(digits: &str) -> &str {
    if digits.contains('.') && !digits.contains('e') {
        digits.trim_end_matches('0').trim_end_matches('.')
    } else {
        digits
    }
}

fn decimals_for(value: f64, digits: usize) -> usize {
    if value == 0.0 || !value.is_finite() {
        return 0;
    }
    (digits as f64 - 1.0 - value.abs().log10().floor()).max(0.0) as usize
}

/// One number of decimals for a whole column, so that its points line up.
#[derive(Clone, Copy)]
pub(super) struct Decimals(usize);

impl Decimals {
    /// The fewest that lose nothing, up to four, or six where values are small.
    pub(super) fn fitting(values: impl Iterator<Item = f64>) -> Self {
        let needed = |value: f64| {
            let digits = fixed(value, decimals_for(value, 2).clamp(4, 6));
            let fraction = trimmed(&digits).split_once('.');
            fraction.map_or(0, |(_, fraction)| fraction.len())
        };
        let ordinary = values.filter(|value| (1e-5..1e15).contains(&value.abs()));
        Self(ordinary.map(needed).max().unwrap_or(0))
    }

    pub(super) fn format(self, value: f64) -> String {
        if value != 0.0 && value.abs() < 1e-5 {
            format!("{value:.1e}")
        } else {
            fixed(value, self.0)
        }
    }
}
