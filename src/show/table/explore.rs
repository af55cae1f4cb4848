//! The first look at a table, on one page.

use polars::prelude::{Column, DataType};

use super::association::{categories, cramers_v};
use super::groups::has_mean;
use super::messages;
use crate::base::{Notice, Result, SortShort, parallel};
use crate::draw::{Cell, TableView, View};
use crate::prep::no_rows;
use crate::read::{Levels, Table};
use crate::show::read::type_name;

const MOST_LISTED: usize = 30;
const MOST_PLOTTED: usize = 8;
const MOST_CORRELATED: usize = 12;
const MOST_NOTICES: usize = 8;
/// A column this strongly associated with the target all but repeats it.
const LEAK: f64 = 0.95;

/// A first look at a table: each column, and how it goes with the column `target`.
///
/// The columns are ranked by their association with the target. However large the table, the page
/// lists 30 of them and draws 8.
///
/// ```
/// # use cotejo::prelude::*;
/// let page = explore(&wine()?, "quality")?;
/// assert!(page.charts()[1].title().en().starts_with("alcohol"));
/// # Ok::<(), Error>(())
/// ```
pub fn explore(table: &Table, target: &str) -> Result<View> {
    let target = table.usable_column(target)?.name().as_str();
    if table.rows() == 0 {
        return Err(no_rows());
    }
    let ranked = ranked(table, target)?;
    let copies = table.rows() - table.distinct_rows()?.len();
    let mut page = View::new().text(messages::size(table, copies));
    page = table.how_read().into_iter().fold(page, View::text);
    page = page
        .notices(&notices(table, &ranked))
        .with(&table.plot(target)?);

    let listed = &ranked[..ranked.len().min(MOST_LISTED)];
    if !listed.is_empty() {
        page = page.with(&ranking_table(listed, ranked.len(), target)?);
        page = page.with(&table.select(listed.iter().map(Ranked::name))?.describe());
    }
    for one in listed.iter().filter(|one| one.varies).take(MOST_PLOTTED) {
        page = page.with(&table.plot_by_target(one.name(), target)?);
    }
    let numbers = ranked
        .iter()
        .filter(|one| one.varies && has_mean(one.column));
    let numbers = Vec::from_iter(numbers.take(MOST_CORRELATED).map(Ranked::name));
    if numbers.len() > 1 {
        page = page.with(&table.select(numbers)?.heat_map(None)?);
    }
    Ok(page.simulated(table.is_simulated()))
}

struct Ranked<'a> {
    column: &'a Column,
    association: f64,
    /// False for a constant, and for text that hardly repeats.
    varies: bool,
}

impl Ranked<'_> {
    fn name(&self) -> &str {
        self.column.name()
    }
}

/// The other columns, the most associated with the target first.
fn ranked<'a>(table: &'a Table, target: &str) -> Result<Vec<Ranked<'a>>> {
    let classes = categories(table, target)?;
    let rank = |column: &'a Column| {
        let codes = categories(table, column.name())?;
        let is_text = column.dtype() == &DataType::String;
        let levels = Levels::by(codes.iter());
        let is_label = is_text && 2 * Levels::of(column)?.count() > table.rows().max(20);
        Ok(Ranked {
            column,
            association: cramers_v(&codes, &classes),
            varies: levels.count() > 1 && !is_label,
        })
    };
    let others = (table.frame().columns().iter()).filter(|column| column.name() != target);
    let mut ranked = parallel::try_map(others, rank)?;
    ranked.sort_short_by(|a, b| b.association.total_cmp(&a.association));
    Ok(ranked)
}

fn notices(table: &Table, ranked: &[Ranked]) -> Vec<Notice> {
    let leaks = ranked.iter().take_while(|one| one.association >= LEAK);
    let leak = messages::leak(&Vec::from_iter(leaks.take(MOST_NOTICES).map(Ranked::name)));
    let read = table.notices().iter().take(MOST_NOTICES).cloned();
    let unshown = table.notices().len().saturating_sub(MOST_NOTICES);
    let more = (unshown > 0).then(|| messages::more_notices(unshown));
    leak.into_iter().chain(read).chain(more).collect()
}

fn ranking_table(listed: &[Ranked], all: usize, target: &str) -> Result<TableView> {
    let title = text!(
        "How each column goes with {target}",
        "Relación de cada columna con {target}"
    );
    let headers = [
        messages::column(),
        text!("Type", "Tipo"),
        text!("Missing", "Faltantes"),
        text!("Distinct values", "Valores distintos"),
        text!("Association", "Asociación"),
    ];
    let mut table = TableView::new(title, headers);
    for one in listed {
        let (column, missing) = (one.column, one.column.null_count());
        table = table.row(row![
            one.name(),
            type_name(column.dtype()),
            Cell::percent(missing as f64 / column.len() as f64),
            Levels::of(column)?.count() - usize::from(missing > 0),
            Cell::fixed(one.association, 2),
        ]);
    }
    let unlisted = (all > listed.len()).then(|| messages::most_associated(listed.len(), all));
    Ok(unlisted
        .into_iter()
        .fold(table.note(messages::what_association_is()), TableView::note))
}
