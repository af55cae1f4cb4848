use std::ops::Range;

use super::ratio;

/// How many rows of each true class were given each class.
///
/// With two classes, precision, recall and F1 are those of the positive class. With more, they are
/// plain means over the classes that occur or are predicted. A ratio of nothing to nothing is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "confusion_matrix")]
pub struct Confusion {
    /// Shape `(true classes, predicted classes)`.
    counts: Vec<Vec<usize>>,
    positive: Option<usize>,
}

/// One class against all the others.
#[derive(Clone, Copy)]
pub(crate) struct ClassCounts {
    pub true_positives: usize,
    /// The rows that are of the class.
    pub support: usize,
    pub predicted: usize,
}

impl ClassCounts {
    pub fn precision(self) -> f64 {
        ratio(self.true_positives, self.predicted)
    }

    pub fn recall(self) -> f64 {
        ratio(self.true_positives, self.support)
    }

    pub fn f1(self) -> f64 {
        ratio(2 * self.true_positives, self.support + self.predicted)
    }
}

impl Confusion {
    pub(crate) fn new(counts: Vec<Vec<usize>>, positive: Option<usize>) -> Self {
        Self { counts, positive }
    }

    /// Counts `(true class, predicted class, how many rows)`.
    pub(crate) fn tally(
        classes: usize,
        positive: Option<usize>,
        rows: impl IntoIterator<Item = (usize, usize, usize)>,
    ) -> Self {
        let mut counts = vec![vec![0; classes]; classes];
        for (truth, predicted, rows) in rows {
            counts[truth][predicted] += rows;
        }
        Self { counts, positive }
    }

    /// The same rows, had every one been given `class`.
    pub(crate) fn always(&self, class: usize) -> Self {
        let rows = self.counts.iter().enumerate();
        let rows = rows.map(|(truth, row)| (truth, class, row.iter().sum()));
        Self::tally(self.counts.len(), self.positive, rows)
    }

    pub(crate) fn positive(&self) -> Option<usize> {
        self.positive
    }

    pub(crate) fn class(&self, class: usize) -> ClassCounts {
        ClassCounts {
            true_positives: self.counts[class][class],
            support: self.counts[class].iter().sum(),
            predicted: self.counts.iter().map(|row| row[class]).sum(),
        }
    }

    pub(crate) fn classes(&self) -> impl Iterator<Item = ClassCounts> {
        (0..self.counts.len()).map(|class| self.class(class))
    }

    /// The class given to every row, if there is one.
    pub(crate) fn only_prediction(&self) -> Option<usize> {
        let rows = self.rows();
        self.classes().position(|class| class.predicted == rows)
    }

    /// The counts: a row for each true class, a column for each predicted one.
    pub fn counts(&self) -> &[Vec<usize>] {
        &self.counts
    }

    /// How many rows were scored.
    pub fn rows(&self) -> usize {
        self.counts.iter().flatten().sum()
    }

    /// How many rows got their true class.
    pub fn correct(&self) -> usize {
        (0..self.counts.len()).map(|c| self.counts[c][c]).sum()
    }

    /// Positive rows that were predicted positive. With more than two classes, summed over them all.
    pub fn true_positives(&self) -> usize {
        self.scored_classes().map(|c| c.true_positives).sum()
    }

    /// Other rows that were predicted positive. With more than two classes, summed over them all.
    pub fn false_positives(&self) -> usize {
        self.scored_classes()
            .map(|c| c.predicted - c.true_positives)
            .sum()
    }

    /// Positive rows that were missed. With more than two classes, summed over them all.
    pub fn false_negatives(&self) -> usize {
        self.scored_classes()
            .map(|c| c.support - c.true_positives)
            .sum()
    }

    pub(crate) fn accuracy(&self) -> f64 {
        ratio(self.correct(), self.rows())
    }

    pub(crate) fn balanced_accuracy(&self) -> f64 {
        mean_of(
            self.classes().filter(|c| c.support > 0),
            ClassCounts::recall,
        )
    }

    pub(crate) fn precision(&self) -> f64 {
        mean_of(self.scored_classes(), ClassCounts::precision)
    }

    pub(crate) fn recall(&self) -> f64 {
        mean_of(self.scored_classes(), ClassCounts::recall)
    }

    pub(crate) fn f1(&self) -> f64 {
        mean_of(self.scored_classes(), ClassCounts::f1)
    }

    /// Matthews' correlation, in Gorodkin's form for any number of classes.
    pub(crate) fn mcc(&self) -> f64 {
        let rows = self.rows() as i128;
        let mut covariance = self.correct() as i128 * rows;
        let (mut true_variance, mut predicted_variance) = (rows * rows, rows * rows);
        for class in self.classes() {
            let (support, predicted) = (class.support as i128, class.predicted as i128);
            covariance -= support * predicted;
            true_variance -= support * support;
            predicted_variance -= predicted * predicted;
        }
        if true_variance == 0 || predicted_variance == 0 {
            return 0.0;
        }
        covariance as f64 / (true_variance as f64 * predicted_variance as f64).sqrt()
    }

    pub(crate) fn scored_classes(&self) -> impl Iterator<Item = ClassCounts> {
        reported_classes(self.counts.len(), self.positive)
            .map(|class| self.class(class))
            .filter(|class| class.support + class.predicted > 0)
    }
}

/// The classes that a score is about: the positive one, or else all of them.
pub(super) fn reported_classes(classes: usize, positive: Option<usize>) -> Range<usize> {
    positive.map_or(0..classes, |class| class..class + 1)
}

fn mean_of(classes: impl Iterator<Item = ClassCounts>, measure: fn(ClassCounts) -> f64) -> f64 {
    let (sum, count) = classes.fold((0.0, 0), |(sum, count), c| (sum + measure(c), count + 1));
    sum / f64::from(count.max(1))
}
