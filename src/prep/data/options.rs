use super::dataset::Data;
use crate::base::Result;
use crate::prep::common::DEFAULT_SEED;
use crate::prep::splitting::Split;
use crate::prep::targets::Task;
use crate::read::Table;

/// Prepares `table` for learning column `target` from all the others.
///
/// The target can be a class or a number: see [`Prep::task`]. It splits 70/30 by class, or by the
/// quantiles of a number. On the training rows alone it then learns how to impute missing values,
/// encode categories and scale. [`Prep`] takes options.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = prep(&wine()?, "quality")?;
/// assert_eq!(data.features().len(), 11);
/// assert_eq!(data.train_rows() + data.test_rows(), 1599);
/// # Ok::<(), Error>(())
/// ```
pub fn prep(table: &Table, target: &str) -> Result<Data> {
    Prep::new(target).run(table)
}

/// [`prep`] with options.
///
/// ```
/// # use cotejo::prelude::*;
/// let data = Prep::new("quality")
///     .features(["alcohol", "sulphates"])
///     .split(Split::stratified(0.8))
///     .seed(7)
///     .run(&wine()?)?;
/// assert_eq!(data.features(), ["alcohol", "sulphates"]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Prep {
    pub(crate) target: String,
    pub(crate) task: Option<Task>,
    pub(crate) features: Option<Vec<String>>,
    pub(super) with: Vec<String>,
    pub(super) without: Vec<String>,
    pub(super) plain: Vec<String>,
    /// Each column with a value that stands for a missing one.
    pub(crate) missing_codes: Vec<(String, String)>,
    pub(crate) missing_label: Option<String>,
    pub(crate) split: Option<Split>,
    pub(crate) seed: u64,
    pub(crate) positive: Option<String>,
    pub(crate) test_table: Option<Table>,
}

fn owned(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    Vec::from_iter(names.into_iter().map(|name| name.as_ref().to_owned()))
}

impl Prep {
    /// Starts from the defaults, to learn column `target`.
    pub fn new(target: &str) -> Self {
        Self {
            target: target.to_owned(),
            task: None,
            features: None,
            with: Vec::new(),
            without: Vec::new(),
            plain: Vec::new(),
            missing_codes: Vec::new(),
            missing_label: None,
            split: None,
            seed: DEFAULT_SEED,
            positive: None,
            test_table: None,
        }
    }

    /// Whether to predict classes or a number. By default a target is a number only if it cannot
    /// be classes: it has many values, or fractions.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// assert_eq!(prep(&wine()?, "alcohol")?.task(), Task::Regression);
    /// assert_eq!(prep(&wine()?, "quality")?.task(), Task::Classification);
    /// let grades = Prep::new("quality").task(Task::Regression).run(&wine()?)?;
    /// assert!(evaluate(&train(&grades, linear())?, &grades)?.mae()? < 0.6);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn task(mut self, task: Task) -> Self {
        self.task = Some(task);
        self
    }

    /// Learns from these columns only, even if they look like identifiers.
    pub fn features(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.features = Some(owned(names));
        self
    }

    /// Keeps these columns beside all the others, even if they look like identifiers or order
    /// the split.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = wine()?.with_column("lot", |_| 7)?;
    /// assert_eq!(prep(&table, "quality")?.features().len(), 11);
    /// assert_eq!(Prep::new("quality").with(["lot"]).run(&table)?.features().len(), 12);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn with(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with.extend(owned(names));
        self
    }

    /// Leaves these columns out.
    pub fn without(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.without.extend(owned(names));
        self
    }

    /// Takes these columns as they stand: a date is one number, each different text is one
    /// category, and missing values are only imputed. They get no missing indicator, hour,
    /// weekday or month. Multi-hot encoding, bag of words and target encoding are not used on
    /// them. In the target, each spelling of a label is a class, whatever its case.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let uses = ["bus", "bike", "bus;bike", "bus"];
    /// let table = Table::new(df!("uses" => uses, "y" => [0, 1, 1, 0])?)?;
    /// let prep = Prep::new("y").split(Split::none());
    /// assert_eq!(prep.run(&table)?.features(), ["uses has bike", "uses has bus"]);
    /// assert_eq!(prep.plain(["uses"]).run(&table)?.features()[2], "uses=bus;bike");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn plain(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.plain.extend(owned(names));
        self
    }

    /// Takes `code` for a missing value in this column alone. A saved model does the same.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = Table::new(df!("pulse" => [62, 0, 70, 0], "y" => [0, 1, 1, 0])?)?;
    /// let data = Prep::new("y").missing_in("pulse", 0).split(Split::none()).run(&table)?;
    /// assert_eq!(data.features(), ["pulse", "pulse=(missing)"]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "na_values")]
    pub fn missing_in(mut self, column: &str, code: impl ToString) -> Self {
        self.missing_codes
            .push((column.to_owned(), code.to_string()));
        self
    }

    /// The class or value of the rows whose target is empty, which are otherwise left out.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let ticks = [Some("x"), None, Some("x"), None];
    /// let table = Table::new(df!("age" => [31, 58, 44, 27], "paid" => ticks)?)?;
    /// assert_eq!(Prep::new("paid").missing_label("no").run(&table)?.classes(), ["no", "x"]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn missing_label(mut self, label: &str) -> Self {
        self.missing_label = Some(label.to_owned());
        self
    }

    /// How to divide the rows. The default is stratified, 70/30.
    pub fn split(mut self, split: Split) -> Self {
        self.split = Some(split);
        self
    }

    /// Seeds the split, and the models that have no seed of their own. The default is 1234.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The class of two that precision and recall are about. The default is the one that says
    /// yes, else the rarer.
    pub fn positive(mut self, label: &str) -> Self {
        self.positive = Some(label.to_owned());
        self
    }

    /// Tests on this table, and trains on every row of the other. Its cells are read again as the
    /// training file's were.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let earlier = Table::new(df!("x" => [1.5, 2.5, 3.5, 4.5], "y" => ["a", "a", "b", "b"])?)?;
    /// let later = Table::new(df!("x" => [1.0, 5.0], "y" => ["a", "b"])?)?;
    /// let data = Prep::new("y").test_table(&later).run(&earlier)?;
    /// assert_eq!((data.train_rows(), data.test_rows()), (4, 2));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn test_table(mut self, table: &Table) -> Self {
        self.test_table = Some(table.clone());
        self
    }
}
