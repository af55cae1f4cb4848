//! Charts of numbers, functions and rows.

use super::{Numbers, messages, term};
use crate::base::interrupt::checkpoint;
use crate::base::{Result, Text};
use crate::draw::{Bar, Chart, Series};
use crate::prep::Data;
use crate::read::Table;
use crate::show::Plane;

const CURVE_STEPS: u32 = 240;

/// Two axes named by [terms](term), for any [`Series`].
///
/// ```
/// # use cotejo::prelude::*;
/// let chart = lesson::xy("loss by step", "step", "loss").series(lesson::by_step("", [0.7, 0.4]));
/// assert_eq!(chart.title().es(), "Pérdida según el paso");
/// ```
pub fn xy(title: impl Into<Text>, x: &str, y: &str) -> Chart {
    Chart::xy(term(title), term(x), term(y))
}

/// The line of a function, between two values of its argument.
///
/// ```
/// # use cotejo::prelude::*;
/// let hinge = lesson::curve("hinge loss", -2.0, 3.0, |score| f64::max(0.0, 1.0 - score));
/// assert!(lesson::xy("loss", "score", "loss").series(hinge).svg()?.contains("Hinge loss"));
/// # Ok::<(), Error>(())
/// ```
pub fn curve(name: impl Into<Text>, from: f64, to: f64, function: impl Fn(f64) -> f64) -> Series {
    sampled(term(name), from, to, &function)
}

fn sampled(name: Text, from: f64, to: f64, function: &dyn Fn(f64) -> f64) -> Series {
    let at = |step| from + (to - from) * f64::from(step) / f64::from(CURVE_STEPS);
    Series::line(name, (0..=CURVE_STEPS).map(at).map(|x| (x, function(x))))
}

/// A line through values at 1, 2, 3 and so on: the loss after each step, or each tree.
///
/// ```
/// # use cotejo::prelude::*;
/// let falling = lesson::by_step("training", [0.7, 0.4, 0.3]);
/// assert!(lesson::xy("loss", "step", "loss").series(falling).svg()?.contains("Training"));
/// # Ok::<(), Error>(())
/// ```
pub fn by_step(name: impl Into<Text>, values: impl Numbers) -> Series {
    Series::line(term(name), (1..).map(f64::from).zip(values.flat()))
}

/// A bar for each name.
///
/// ```
/// # use cotejo::prelude::*;
/// let chart = lesson::bars("rows by class", "rows", &["no", "yes"], [89, 11])?;
/// assert!(chart.to_string().contains("yes: 11"));
/// # Ok::<(), Error>(())
/// ```
pub fn bars(
    title: &str,
    value_label: &str,
    names: &[impl Into<Text> + Clone],
    values: impl Numbers,
) -> Result<Chart> {
    let names = names.iter().cloned().map(term).collect();
    named_bars(title, value_label, names, values.flat())
}

fn named_bars(title: &str, label: &str, names: Vec<Text>, values: Vec<f64>) -> Result<Chart> {
    if names.len() != values.len() {
        return Err(messages::lengths_differ(names.len(), values.len()));
    }
    let bar = |(name, value)| Bar::new(name, value);
    let bars = names.into_iter().zip(values).map(bar);
    Ok(bars.fold(Chart::bars(term(title), term(label)), Chart::bar))
}

/// A histogram of one column for each class of `target`. `label` names the axis, with its unit.
///
/// ```
/// # use cotejo::prelude::*;
/// let chart = lesson::by_class(&wine()?, "alcohol", "quality", "alcohol (%)")?;
/// assert_eq!(chart.title().es(), "alcohol, por clase");
/// # Ok::<(), Error>(())
/// ```
pub fn by_class(table: &Table, column: &str, target: &str, label: &str) -> Result<Chart> {
    let mut groups = std::collections::BTreeMap::<String, Vec<f64>>::new();
    for (class, value) in table.texts(target)?.into_iter().zip(table.numbers(column)?) {
        groups.entry(class).or_default().push(value);
    }
    let title = text!("{column}, by class", "{column}, por clase");
    Ok(Chart::histogram(title, term(label), groups).simulated(table.is_simulated()))
}

fn plane(data: &Data) -> Result<Plane<'_>> {
    data.check_classes("lesson::dots")?;
    match data.features().len() {
        2 => Ok(Plane::of(data)),
        features => Err(messages::needs_two_features(features)),
    }
}

/// The training rows of two features, as dots in the colours of their classes.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = Prep::new("quality").features(["alcohol", "sulphates"]).run(&wine()?)?;
/// assert!(lesson::dots("training rows", &data)?.svg()?.contains(">sulphates<"));
/// # Ok::<(), Error>(())
/// ```
pub fn dots(title: impl Into<Text>, data: &Data) -> Result<Chart> {
    let (plane, names) = (plane(data)?, data.features());
    let chart = Chart::xy(term(title), &names[0], &names[1]);
    let (xs, ys) = (plane.xs, plane.ys);
    Ok(plane.with_dots(chart.x_range(xs.0, xs.1).y_range(ys.0, ys.1)))
}

/// Those [`dots`] on the regions where `is_yes` holds for a row, given in the features' own units.
/// A trained model has [`boundary`](crate::Model::boundary) instead.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = lesson::invented(&["x₁", "x₂"], [[0, 0], [0, 1], [1, 0], [1, 1]], [0, 0, 1, 1])?;
/// let chart = lesson::regions("perceptron", &data, |row| row[0] > 0.5)?;
/// assert!(chart.svg()?.contains(">yes<"));
/// # Ok::<(), Error>(())
/// ```
pub fn regions(
    title: impl Into<Text>,
    data: &Data,
    is_yes: impl Fn(&[f64]) -> bool,
) -> Result<Chart> {
    shaded(term(title), data, &is_yes)
}

fn shaded(title: Text, data: &Data, is_yes: &dyn Fn(&[f64]) -> bool) -> Result<Chart> {
    let (plane, names) = (plane(data)?, data.features());
    let chart = Chart::regions(title, &names[0], &names[1], plane.xs, plane.ys, |x, y| {
        checkpoint();
        usize::from(is_yes(&[x, y]))
    });
    Ok(plane.with_dots(chart))
}
