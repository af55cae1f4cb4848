//! A table summed up: by column, by pairs of values and by group.

use polars::prelude::{Column, DataFrame};

use super::groups::{Groups, has_mean};
use super::messages;
use super::statistics::Sorted;
use crate::base::{Result, Text, parallel};
use crate::draw::{Cell, TableView, unused_name};
use crate::eval::mean;
use crate::prep::commonest;
use crate::read::{Levels, Table, texts_of};

const MOST_ROWS: usize = 100;
const MOST_COLUMNS: usize = 12;
const LONGEST_VALUE: usize = 30;

impl Table {
    /// For each column, how many values it has and lacks, and its commonest. For numbers, also the
    /// mean, the sample standard deviation, the extremes and the quartiles.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let summary = wine()?.select(["alcohol"])?.describe();
    /// assert!(summary.to_string().contains("10.423"));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "summary")]
    pub fn describe(&self) -> TableView {
        let name = self.name();
        let headers = [
            messages::column(),
            text!("Values", "Valores"),
            text!("Missing", "Faltantes"),
            text!("Mean", "Media"),
            text!("Deviation", "Desviación"),
            text!("Min", "Mín."),
            "25%".into(),
            "50%".into(),
            "75%".into(),
            text!("Max", "Máx."),
            text!("Commonest", "Más común"),
        ];
        let table = TableView::new(text!("Summary of {name}", "Resumen de {name}"), headers);
        let rows = parallel::map(self.frame().columns(), |column| self.described(column));
        (rows.into_iter().fold(table, TableView::row)).simulated(self.is_simulated())
    }

    fn described(&self, column: &Column) -> Vec<Cell> {
        let (name, missing) = (column.name().as_str(), column.null_count());
        let numbers = has_mean(column).then(|| self.numbers(name).ok()).flatten();
        let sorted = Sorted::of(numbers.unwrap_or_default());
        let mut cells = row![name, column.len() - missing, missing];
        cells.extend([sorted.mean(), sorted.deviation()].map(Cell::brief));
        cells.extend([0.0, 0.25, 0.5, 0.75, 1.0].map(|share| Cell::brief(sorted.quantile(share))));
        cells.push(commonest_value(column).into());
        cells
    }

    /// Counts the rows for each pair of values of two columns, with totals. The last columns give
    /// each count as a share of its row's total. Missing values are counted as a value.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let calls = Table::new(df!("job" => ["cook", "cook", "nurse"], "y" => ["no", "yes", "no"])?)?;
    /// assert!(calls.crosstab("job", "y")?.to_string().contains("50.0%"));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "contingency table")]
    pub fn crosstab(&self, rows: &str, columns: &str) -> Result<TableView> {
        let down = Groups::of(self, rows, MOST_ROWS)?;
        let across = Groups::of(self, columns, MOST_COLUMNS)?;
        let total = Text::from("Total");
        let mut headers = vec![Text::from(&down.column)];
        headers.extend(across.labels());
        headers.push(total.clone());
        headers.extend(across.names.iter().map(|name| Text::from("% ") + name));
        let line = |name: &Text, counts: &[usize]| {
            let all: usize = counts.iter().sum();
            let mut cells = row![name];
            cells.extend(counts.iter().chain([&all]).map(|&count| Cell::from(count)));
            cells.extend(
                counts
                    .iter()
                    .map(|&count| Cell::percent(count as f64 / all as f64)),
            );
            cells
        };
        let mut table = TableView::new(messages::by(&down.column, &across.column), headers);
        for (name, counts) in down.names.iter().zip(down.counts(&across)) {
            table = table.row(line(name, &counts));
        }
        let totals = line(&total, &across.sizes());
        let table = table.row(totals.into_iter().map(Cell::strong));
        Ok(table.simulated(self.is_simulated()))
    }

    /// A row for each value of a column, with its `count` of rows and the mean of every column of
    /// numbers or booleans. A mean leaves missing values out.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let means = wine()?.means_by("quality")?;
    /// assert_eq!(means.numbers("count")?[0], 10.0);
    /// assert!(means.numbers("alcohol")?[5] > 12.0);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "groupby", alias = "group_by")]
    pub fn means_by(&self, column: &str) -> Result<Self> {
        let key = self.column(column)?;
        let levels = Levels::sorted(key)?;
        let groups = Groups::of_levels(key, &levels, usize::MAX)?;
        let mut columns = vec![levels.values(key)?];
        let others = self.frame().columns().iter();
        for other in others.filter(|other| has_mean(other) && other.name() != key.name()) {
            let means = groups
                .split(self.numbers(other.name())?)
                .into_iter()
                .map(|mut values| {
                    values.retain(|value| !value.is_nan());
                    mean(&values)
                });
            columns.push(Column::new(other.name().clone(), Vec::from_iter(means)));
        }
        let name = unused_name("count", &columns);
        let sizes = levels.sizes().into_iter().map(|size| size as i64);
        columns.insert(1, Column::new(name.into(), Vec::from_iter(sizes)));
        let (table, column) = (self.name(), key.name());
        let title = text!("{table}, means by {column}", "{table}, medias por {column}");
        Ok(self
            .with_frame(DataFrame::new(levels.count(), columns)?)?
            .titled(title))
    }
}

/// `None` if no value repeats.
fn commonest_value(column: &Column) -> Option<String> {
    let column = column.drop_nulls();
    let levels = Levels::of(&column).ok()?;
    let sizes = levels.sizes();
    let level = commonest(&sizes);
    let row = levels.first_rows.get(level).filter(|_| sizes[level] > 1)?;
    let text = texts_of(&column.slice(*row as i64, 1)).ok()?.pop()?;
    let more = text.chars().nth(LONGEST_VALUE).map(|_| '…');
    Some(text.chars().take(LONGEST_VALUE).chain(more).collect())
}
