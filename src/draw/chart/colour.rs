use plotters::style::RGBColor;

/// A colour by its meaning, so that a model or a class looks the same in every chart.
///
/// The first four models' colours are from Okabe and Ito's palette for colour-blind readers.
///
/// ```
/// # use cotejo::prelude::*;
/// let bar = Bar::new("tree", 0.91).colour(Colour::Tree);
/// assert!(Chart::bars("Accuracy", "share").bar(bar).svg()?.contains("#009E73"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colour {
    /// The support vector machine: blue.
    Svm,
    /// The decision tree: green.
    Tree,
    /// Logistic regression: orange.
    Logistic,
    /// The multilayer perceptron: pink.
    Mlp,
    /// The baseline and other references: grey.
    Baseline,
    /// The class with this index. Colours repeat after ten.
    Class(usize),
    /// Anything else, by number. Colours repeat after eight.
    Other(usize),
    /// Nearest neighbours: indigo.
    Knn,
    /// Naive Bayes: brown.
    Bayes,
    /// Boosting: vermilion.
    Boosting,
    /// The forest: sky blue.
    Forest,
    /// A blend of models: dark teal.
    Blend,
}

const CLASSES: [u32; 10] = [
    0x332288, 0xD55E00, 0x44AA99, 0x882255, 0x999933, 0x33BBEE, 0xAA4499, 0x117733, 0xCCBB44,
    0xCC6677,
];
const OTHERS: [u32; 8] = [
    0x8070B8, 0x997700, 0x33BBEE, 0x882255, 0x225555, 0xEE99AA, 0xCC3311, 0xBBCC33,
];

pub(super) const BACKGROUND: RGBColor = rgb(0xFFFFFF);
pub(super) const FOREGROUND: RGBColor = rgb(0x222222);
pub(super) const MUTED: RGBColor = rgb(0x555555);
pub(super) const BORDER: RGBColor = rgb(0x999999);
pub(super) const GRID: RGBColor = rgb(0xE6E6E6);

pub(super) const fn rgb(hex: u32) -> RGBColor {
    RGBColor((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// `colour` mixed with white: a `strength` of 1 leaves it as it is.
pub(super) fn tint(colour: RGBColor, strength: f64) -> RGBColor {
    let lighten = |channel: u8| (255.0 - f64::from(255 - channel) * strength).round() as u8;
    RGBColor(lighten(colour.0), lighten(colour.1), lighten(colour.2))
}

impl Colour {
    pub(super) fn rgb(self) -> RGBColor {
        rgb(match self {
            Self::Svm => 0x0072B2,
            Self::Tree => 0x009E73,
            Self::Logistic => 0xE69F00,
            Self::Mlp => 0xCC79A7,
            Self::Boosting => 0xD55E00,
            Self::Forest => 0x56B4E9,
            Self::Blend => 0x1B4F5C,
            Self::Baseline => 0x777777,
            Self::Knn => 0x5D3A9B,
            Self::Bayes => 0x8C510A,
            Self::Class(index) => CLASSES[index % CLASSES.len()],
            Self::Other(index) => OTHERS[index % OTHERS.len()],
        })
    }
}
