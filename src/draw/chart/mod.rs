//! Charts: what to draw is kept as data, and laid out when shown.

mod alt;
mod axis;
mod bars;
mod canvas;
mod colour;
mod confusion;
mod curve;
mod font;
mod grid;
mod heat_map;
mod histogram;
mod legend;
mod network;
mod plot;
mod regions;
mod scale;
mod series;
#[cfg(test)]
mod tests;
mod tree;
mod xy;

use std::path::Path;

use ndarray::Array2;

pub use bars::Bar;
pub use colour::Colour;
pub use series::{Series, SeriesBesidePolars};
pub(crate) use tree::TreeNode;

use super::messages;
use super::provenance::{SimulatedLabel, save_without_origin};
use crate::base::{Output, Result, Text};
use axis::Axis;
use canvas::{Canvas, Drawn};

/// A chart that shows itself in a notebook and saves as SVG.
///
/// ```
/// use cotejo::prelude::*;
///
/// let sigmoid = (-60..=60).map(|i| f64::from(i) / 10.0).map(|z| (z, 1.0 / (1.0 + (-z).exp())));
/// let chart = Chart::xy("Sigmoid", "z", text!("Probability", "Probabilidad"))
///     .series(Series::line("σ(z)", sigmoid).colour(Colour::Logistic))
///     .horizontal(0.5, text!("Threshold", "Umbral"));
/// assert!(chart.svg()?.starts_with("<svg"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Chart {
    kind: Kind,
    title: Text,
    alt: Option<Text>,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    bars: Vec<Bar>,
    pub(super) notes: Vec<Text>,
    pub(super) label: SimulatedLabel,
}

#[derive(Clone)]
enum Kind {
    Xy,
    Bars,
    Histogram(Vec<(Text, Vec<f64>)>),
    Regions(regions::Regions),
    Confusion(confusion::Confusion),
    HeatMap(heat_map::HeatMap),
    Tree(TreeNode),
    Network(network::Network),
}

impl Chart {
    fn new(kind: Kind, title: Text, x_label: Text, y_label: Text) -> Self {
        Self {
            kind,
            title,
            alt: None,
            x: Axis::new(x_label),
            y: Axis::new(y_label),
            series: Vec::new(),
            bars: Vec::new(),
            notes: Vec::new(),
            label: SimulatedLabel::assumed(),
        }
    }

    fn diagram(kind: Kind, title: Text) -> Self {
        Self::new(kind, title, Text::default(), Text::default())
    }

    /// Two axes, for lines and points added with [`series`](Self::series).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let chart = Chart::xy("Time to fit", "rows", "seconds")
    ///     .series(Series::line("tree", [(100.0, 0.002), (10_000.0, 0.3)]))
    ///     .log_x()
    ///     .log_y();
    /// assert!(chart.svg()?.contains(">0.01<"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn xy(title: impl Into<Text>, x_label: impl Into<Text>, y_label: impl Into<Text>) -> Self {
        Self::new(Kind::Xy, title.into(), x_label.into(), y_label.into())
    }

    /// Horizontal bars, added with [`bar`](Self::bar).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let chart = Chart::bars("Wines", "count")
    ///     .bar(Bar::new("good", 855.0))
    ///     .bar(Bar::new("plain", 744.0));
    /// assert!(chart.to_string().contains("good: 855"));
    /// ```
    pub fn bars(title: impl Into<Text>, value_label: impl Into<Text>) -> Self {
        let x_label = value_label.into();
        Self::new(Kind::Bars, title.into(), x_label, Text::default())
    }

    /// How the values of each named group are distributed, on shared bins.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let alcohol = wine()?.numbers("alcohol")?;
    /// let chart = Chart::histogram("Alcohol", "% by volume", [("red", alcohol)]);
    /// assert!(chart.to_string().contains("1599"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn histogram(
        title: impl Into<Text>,
        x_label: impl Into<Text>,
        groups: impl IntoIterator<Item = (impl Into<Text>, Vec<f64>)>,
    ) -> Self {
        let groups = groups
            .into_iter()
            .map(|(name, values)| (name.into(), values));
        let kind = Kind::Histogram(groups.collect());
        let y_label = text!("Count", "Frecuencia");
        Self::new(kind, title.into(), x_label.into(), y_label)
    }

    /// A plane shaded by the class that `class_at(x, y)` gives, in the tints of [`Colour::Class`].
    /// Draw the rows on top with [`series`](Self::series).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let ends = (-2.0, 2.0);
    /// let in_disc = |x: f64, y: f64| usize::from(x.hypot(y) < 1.0);
    /// let chart = Chart::regions("A disc", "x", "y", ends, ends, in_disc)
    ///     .series(Series::points("outside", [(1.5, 1.5)]))
    ///     .series(Series::points("inside", [(0.0, 0.0)]));
    /// assert!(chart.svg()?.contains(">inside<"));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "decision boundary")]
    pub fn regions(
        title: impl Into<Text>,
        x_label: impl Into<Text>,
        y_label: impl Into<Text>,
        x_range: (f64, f64),
        y_range: (f64, f64),
        mut class_at: impl FnMut(f64, f64) -> usize,
    ) -> Self {
        let kind = Kind::Regions(regions::Regions::sample(x_range, y_range, &mut class_at));
        Self::new(kind, title.into(), x_label.into(), y_label.into())
            .x_range(x_range.0, x_range.1)
            .y_range(y_range.0, y_range.1)
    }

    /// A confusion matrix whose rows are the true classes.
    pub(crate) fn confusion(
        title: impl Into<Text>,
        classes: &[String],
        counts: &[Vec<usize>],
    ) -> Self {
        let matrix = confusion::Confusion {
            classes: classes.to_vec(),
            counts: counts.to_vec(),
        };
        Self::diagram(Kind::Confusion(matrix), title.into())
    }

    /// Each panel has a title, and correlations of shape `(names, names)`.
    pub(crate) fn heat_map(
        title: Text,
        names: Vec<String>,
        panels: Vec<(Text, Array2<f64>)>,
    ) -> Self {
        Self::diagram(Kind::HeatMap(heat_map::HeatMap { names, panels }), title)
    }

    pub(crate) fn tree(title: impl Into<Text>, root: TreeNode) -> Self {
        Self::diagram(Kind::Tree(root), title.into())
    }

    /// A network whose `layers` of weights are each outputs × inputs.
    pub(crate) fn network(
        title: impl Into<Text>,
        inputs: &[String],
        layers: &[Array2<f64>],
        outputs: &[String],
    ) -> Self {
        let network = network::Network {
            inputs: inputs.to_vec(),
            layers: layers.to_vec(),
            outputs: outputs.to_vec(),
        };
        Self::diagram(Kind::Network(network), title.into())
    }

    /// Adds a line or a set of points.
    #[must_use]
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Adds a bar below the others.
    #[must_use]
    pub fn bar(mut self, bar: Bar) -> Self {
        self.bars.push(bar);
        self
    }

    /// Makes the horizontal axis logarithmic, and says so in its label.
    #[must_use]
    pub fn log_x(mut self) -> Self {
        self.x.log = true;
        self
    }

    /// Makes the vertical axis logarithmic, and says so in its label.
    #[must_use]
    pub fn log_y(mut self) -> Self {
        self.y.log = true;
        self
    }

    /// Fixes the ends of the horizontal axis. What lies beyond is cut off.
    #[must_use]
    pub fn x_range(mut self, from: f64, to: f64) -> Self {
        self.x.range = Some((from, to));
        self
    }

    /// Fixes the ends of the vertical axis. What lies beyond is cut off.
    #[must_use]
    pub fn y_range(mut self, from: f64, to: f64) -> Self {
        self.y.range = Some((from, to));
        self
    }

    /// Adds a vertical reference line, named in the legend.
    #[must_use]
    pub fn vertical(mut self, x: f64, label: impl Into<Text>) -> Self {
        self.x.guides.push((x, label.into()));
        self
    }

    /// Adds a horizontal reference line, named in the legend.
    #[must_use]
    pub fn horizontal(mut self, y: f64, label: impl Into<Text>) -> Self {
        self.y.guides.push((y, label.into()));
        self
    }

    /// Adds a note under the chart.
    #[must_use]
    pub fn note(mut self, note: impl Into<Text>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Describes the chart for screen readers and terminals, in place of the automatic summary.
    #[must_use]
    pub fn alt(mut self, description: impl Into<Text>) -> Self {
        self.alt = Some(description.into());
        self
    }

    /// Says whether the figures come from simulated data. Unless told, the chart follows the data
    /// loaded last before it was made.
    #[must_use]
    pub fn simulated(mut self, simulated: bool) -> Self {
        self.label = SimulatedLabel::Stated(simulated);
        self
    }

    /// The chart's title.
    pub fn title(&self) -> &Text {
        &self.title
    }

    /// The chart as an SVG document, in the current language.
    pub fn svg(&self) -> Result<String> {
        self.check()?;
        canvas::svg(&self.title, &self.alt_text(), |canvas| self.draw(canvas))
    }

    /// Saves [`svg`](Self::svg).
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("wines.svg");
    /// Chart::bars("Wines", "count").bar(Bar::new("red", 1599.0)).save_svg(&path)?;
    /// assert!(std::fs::read_to_string(&path)?.starts_with("<svg"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save_svg(&self, path: impl AsRef<Path>) -> Result<()> {
        Output::Chart.check_name(path.as_ref())?;
        save_without_origin(&[(path.as_ref(), self.svg()?.as_bytes())])
    }

    /// Refuses what cannot be drawn as asked, rather than ignore it.
    pub(super) fn check(&self) -> Result<()> {
        let refuse = |method, chart| Err(messages::not_for_this_chart(method, chart));
        let is_bars = matches!(self.kind, Kind::Bars);
        let has_plane = matches!(self.kind, Kind::Xy | Kind::Histogram(_) | Kind::Regions(_));
        if !is_bars && !self.bars.is_empty() {
            return refuse("bar", "Chart::bars");
        }
        if !has_plane && !self.series.is_empty() {
            return refuse("series", "Chart::xy");
        }
        if !has_plane && self.y.is_adjusted() {
            return refuse("log_y, y_range, horizontal", "Chart::xy");
        }
        if !has_plane && !is_bars && self.x.is_adjusted() {
            return refuse("log_x, x_range, vertical", "Chart::xy");
        }
        self.x.check("x_range")?;
        self.y.check("y_range")?;
        self.series.iter().try_for_each(Series::check)?;
        match &self.kind {
            Kind::Confusion(matrix) => matrix.check(),
            Kind::Network(network) => network.check(),
            _ => Ok(()),
        }
    }

    fn draw(&self, canvas: &mut Canvas) -> Drawn {
        canvas.heading(&self.title, self.label.is_simulated())?;
        match &self.kind {
            Kind::Xy | Kind::Regions(_) => xy::draw(canvas, self, &[]),
            Kind::Histogram(groups) => histogram::draw(canvas, self, groups),
            Kind::Bars => bars::draw(canvas, &self.x, &self.bars),
            Kind::Confusion(matrix) => matrix.draw(canvas),
            Kind::HeatMap(map) => map.draw(canvas),
            Kind::Tree(root) => tree::draw(canvas, root),
            Kind::Network(network) => network.draw(canvas),
        }?;
        self.notes.iter().try_for_each(|note| canvas.note(note))
    }
}
