//! Steps that drop, rename, add or replace columns.

use polars::prelude::{Column, DataFrame};

use super::Row;
use super::levels::{Levels, interval};
use super::value::{IntoValue, Value, column_of};
use crate::base::Result;
use crate::read::frame::{Origin, Table, convert, similarity};
use crate::read::layout::names;
use crate::read::messages::{self, ColumnNotice};
use crate::read::values::spelling::{folded, unaccented};
use crate::read::values::{Derivation, texts_of};

/// A value this like one of the column's is taken for a typing mistake.
const MISTYPED: f64 = 0.7;

impl Table {
    /// The table without these columns.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// assert_eq!(wine()?.drop(["pH", "density"])?.frame().width(), 10);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn drop(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let mut kept = Vec::from_iter(self.frame().columns().iter().map(Column::name));
        for dropped in self.columns(names)? {
            kept.retain(|name| *name != dropped.name());
        }
        match kept.is_empty() {
            true => Err(messages::no_column_left()),
            false => self.select(kept),
        }
    }

    /// The table with one column under a new name.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// assert_eq!(wine()?.rename("quality", "calidad")?.numbers("calidad")?[0], 5.0);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn rename(&self, column: &str, name: &str) -> Result<Self> {
        let (column, name) = (self.column(column)?, &checked(name)?);
        let old = column.name();
        if self.find(name).is_some_and(|other| other.name() != old) {
            return Err(messages::name_taken(name));
        }
        let mut origin = self.origin().clone();
        let mut meta = origin.meta(column);
        let derivation = meta.derivation.get_or_insert_default();
        derivation.steps += &format!(".rename({old:?}, {name:?})");
        derivation.in_place &= folded(old) == folded(name);
        meta.header.clone_from(name);
        origin.meta.remove(old.as_str());
        origin.meta.insert(name.clone(), meta);
        self.replaced(Some(column), column.clone().with_name(name.into()), origin)
    }

    /// Adds a column that is computed from each [`Row`], or replaces the one of that name.
    ///
    /// `compute` gives a number, a `bool` or text. NaN, empty text and `None` are missing values.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let table = wine()?.with_column("good", |row| row.number("quality") >= 7.0)?;
    /// assert_eq!(table.numbers("good")?.iter().sum::<f64>(), 217.0);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "assign", alias = "apply", alias = "fillna")]
    pub fn with_column<'t, V: IntoValue<'t>>(
        &'t self,
        name: &str,
        mut compute: impl FnMut(&Row<'t>) -> V,
    ) -> Result<Self> {
        self.computed(name, &mut |row| compute(row).into_value())
    }

    fn computed<'t>(
        &'t self,
        name: &str,
        compute: &mut dyn FnMut(&Row<'t>) -> Value<'t>,
    ) -> Result<Self> {
        let name = checked(name)?;
        let mut values = Vec::with_capacity(self.rows());
        self.for_each_row(&mut |row| values.push(compute(row)))?;
        let step = format!(".with_column({name:?}, …)");
        self.derived(&name, &values, &step, Vec::new())
    }

    /// Replaces some values of a column, from pairs of an old and a new value. The others stay.
    /// The empty text stands for a missing value, on either side.
    ///
    /// An old value that no row has is an error if it looks mistyped, and otherwise a notice.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let people = Table::new(df!("job" => ["cook", "chef", "unknown"])?)?;
    /// let people = people.recode("job", [("chef", "cook"), ("unknown", "")])?;
    /// assert_eq!(people.texts("job")?, ["cook", "cook", ""]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "replace", alias = "map")]
    pub fn recode<'v>(
        &self,
        column: &str,
        pairs: impl IntoIterator<Item = (impl IntoValue<'v>, impl IntoValue<'v>)>,
    ) -> Result<Self> {
        let mut values = Vec::new();
        for (old, new) in pairs {
            values.push((old.into_value(), new.into_value()));
        }
        self.recoded(column, &values)
    }

    fn recoded(&self, name: &str, pairs: &[(Value, Value)]) -> Result<Self> {
        let column = self.column(name)?;
        let (name, levels) = (column.name(), Levels::of(column)?);
        let distinct = levels.values(column)?;
        let (mut values, texts) = (Value::all_of(&distinct)?, texts_of(&distinct)?);
        let keys = Vec::from_iter(texts.iter().map(|text| folded(text)));
        let (mut unnamed, mut absent) = (Vec::from_iter(&texts), Vec::new());
        for (old, new) in pairs {
            let old = old.text().unwrap_or_default();
            let wanted = folded(&old);
            let found = Vec::from_iter((0..keys.len()).filter(|&level| keys[level] == wanted));
            for &level in &found {
                values[level] = new.clone();
                unnamed.retain(|text| **text != texts[level]);
            }
            absent.extend((found.is_empty() && !old.is_empty()).then_some(old));
        }
        for old in &absent {
            if let Some(meant) = meant_by(old, &unnamed) {
                return Err(messages::mistyped_value(name, old, meant));
            }
        }
        let notice = (!absent.is_empty()).then(|| {
            ColumnNotice::of(
                "absent values",
                name,
                messages::absent_values(name, &absent),
            )
        });
        let values = Vec::from_iter(levels.codes.iter().map(|&code| values[code].clone()));
        let step = format!(".recode({name:?}, …)");
        self.derived(name, &values, &step, Vec::from_iter(notice))
    }

    /// Replaces each number of a column by its interval. `edges` are where the intervals meet, in
    /// rising order, and each edge belongs to the interval above it. Missing values stay missing.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let people = Table::new(df!("age" => [9, 18, 70])?)?.bin("age", [18, 65])?;
    /// assert_eq!(people.texts("age")?, ["(-∞, 18)", "[18, 65)", "[65, ∞)"]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "cut")]
    pub fn bin(
        &self,
        column: &str,
        edges: impl IntoIterator<Item = impl Into<f64>>,
    ) -> Result<Self> {
        self.binned(column, &Vec::from_iter(edges.into_iter().map(Into::into)))
    }

    fn binned(&self, name: &str, edges: &[f64]) -> Result<Self> {
        let bounds = [&[f64::NEG_INFINITY], edges, &[f64::INFINITY]].concat();
        if edges.is_empty() || !bounds.is_sorted_by(|low, high| low < high) {
            return Err(messages::bad_edges(edges));
        }
        let name = self.column(name)?.name();
        let labels = Vec::from_iter(bounds.windows(2).map(|ends| interval(ends[0], ends[1])));
        let label = |number: f64| match number.is_nan() {
            true => Value::Missing,
            false => (&labels[edges.partition_point(|&edge| edge <= number)]).into_value(),
        };
        let values = Vec::from_iter(self.numbers(name)?.into_iter().map(label));
        let step = format!(".bin({name:?}, {edges:?})");
        self.derived(name, &values, &step, Vec::new())
    }

    /// The table with `values` as its column `name`, which `step` made.
    fn derived(
        &self,
        name: &str,
        values: &[Value],
        step: &str,
        notices: Vec<ColumnNotice>,
    ) -> Result<Self> {
        let old = self.frame().column(name).ok();
        let (column, mut meta) = convert::of_values(&column_of(name, values), notices);
        let mut origin = self.origin().clone();
        let before = old.map(|old| origin.meta(old)).unwrap_or_default();
        let mut derivation = before.derivation.unwrap_or(Derivation {
            steps: String::new(),
            // A model also finds a column whose name differs in case.
            in_place: self.find(name).is_some(),
        });
        derivation.steps += step;
        (meta.index, meta.header) = (before.index, name.to_owned());
        meta.derivation = Some(derivation);
        origin.notices.extend(meta.plain_notices());
        origin.meta.insert(name.to_owned(), meta);
        self.replaced(old, column, origin)
    }

    /// `new` takes the place of `old`, or else goes last.
    fn replaced(&self, old: Option<&Column>, new: Column, origin: Origin) -> Result<Self> {
        let mut columns = self.frame().columns().to_vec();
        match old {
            Some(old) => columns[self.frame().try_get_column_index(old.name())?] = new,
            None => columns.push(new),
        }
        let mut table = Self::from_parts(DataFrame::new(self.rows(), columns)?, origin);
        table.head_of = self.head_of;
        Ok(table)
    }
}

fn checked(name: &str) -> Result<String> {
    let name = names::tidy(name);
    (!name.is_empty())
        .then_some(name)
        .ok_or_else(messages::empty_name)
}

/// The value that `typed` is probably a slip for. Codes that differ in their digits are not.
fn meant_by<'a>(typed: &str, values: &[&'a String]) -> Option<&'a str> {
    let digits = |text: &str| text.replace(|letter: char| !letter.is_ascii_digit(), "");
    let scored = (values.iter().filter(|value| digits(value) == digits(typed)))
        .map(|value| (similarity(&unaccented(typed), &unaccented(value)), *value));
    let (likeness, value) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (likeness >= MISTYPED).then_some(value)
}
