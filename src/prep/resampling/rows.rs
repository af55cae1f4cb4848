use std::sync::Arc;

/// The positions of the training rows and of the test rows.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = Table::new(df!("x" => [1, 2, 3, 4], "y" => ["a", "b", "a", "b"])?)?;
/// let (features, labels) = (Features::assemble(&table, ["x"])?, Labels::index(&table, "y")?);
/// let rows = Split::in_order(0.5).rows(&features, &labels, 1234)?;
/// assert_eq!(rows.train(), [0, 1]);
/// assert_eq!(rows.test(), [2, 3]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Eq)]
pub struct Rows {
    pub(in crate::prep) train: Vec<usize>,
    pub(in crate::prep) test: Vec<usize>,
    /// Whether the test rows come after the training rows in time.
    pub(in crate::prep) ordered: bool,
    /// The time of each training row, as a rank.
    pub(in crate::prep) times: Option<Arc<[u32]>>,
    pub(in crate::prep) seed: Option<u64>,
    pub(in crate::prep) groups: Option<Grouping>,
}

impl PartialEq for Rows {
    fn eq(&self, other: &Self) -> bool {
        (&self.train, &self.test, self.ordered) == (&other.train, &other.test, other.ordered)
    }
}

impl Rows {
    pub(crate) fn new(train: Vec<usize>, test: Vec<usize>) -> Self {
        Self {
            train,
            test,
            ordered: false,
            times: None,
            seed: None,
            groups: None,
        }
    }

    /// Puts each of `rows` rows on the side that `trains` says.
    pub(in crate::prep) fn by(rows: usize, trains: impl Fn(usize) -> bool) -> Self {
        let (train, test) = (0..rows).partition(|&row| trains(row));
        Self::new(train, test)
    }

    /// The training rows.
    pub fn train(&self) -> &[usize] {
        &self.train
    }

    /// The test rows.
    pub fn test(&self) -> &[usize] {
        &self.test
    }
}

/// The group of each training row and of each test row. The numbers only tell groups apart.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::prep) struct Grouping {
    pub(in crate::prep) column: String,
    pub(in crate::prep) train: Arc<[u32]>,
    pub(in crate::prep) test: Arc<[u32]>,
}

impl Grouping {
    /// `groups` is indexed by the positions in `rows`.
    pub(in crate::prep) fn of(column: &str, groups: &[u32], rows: &Rows) -> Self {
        Self {
            column: column.to_owned(),
            train: take(groups, &rows.train).into(),
            test: take(groups, &rows.test).into(),
        }
    }

    pub(in crate::prep) fn training_on(&self, rows: &[usize]) -> Self {
        Self {
            train: take(&self.train, rows).into(),
            ..self.clone()
        }
    }
}

/// The values at these positions, as NumPy's `take`.
pub(crate) fn take<T: Copy>(values: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| values[row]).collect()
}
