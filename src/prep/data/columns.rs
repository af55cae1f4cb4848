//! Which columns of a table the options name.

use std::collections::HashSet;

use polars::prelude::Column;

use super::messages;
use super::options::Prep;
use crate::base::{Notice, Result};
use crate::prep::screening::{DropReason, columns_left_out};
use crate::prep::splitting::Split;
use crate::read::Table;

/// The `names`, spelled as in `table`.
fn spelled(table: &Table, names: &[String]) -> Result<Vec<String>> {
    let columns = table.columns(names)?;
    Ok(columns.iter().map(|it| it.name().to_string()).collect())
}

impl Prep {
    /// Refuses the names that `table` lacks, all at once.
    pub(super) fn check_names(&self, table: &Table) -> Result<()> {
        let lists = [&self.with, &self.without, &self.plain].into_iter();
        let listed = self.features.iter().chain(lists).flatten();
        let coded = self.missing_codes.iter().map(|(column, _)| column);
        let named = std::iter::once(&self.target).chain(listed).chain(coded);
        let of_split = self
            .split
            .iter()
            .flat_map(|it| it.time_column().or(it.group_column()));
        table
            .columns(named.map(String::as_str).chain(of_split))
            .map(drop)
    }

    pub(super) fn group_column<'t>(&self, table: &'t Table) -> Result<Option<&'t Column>> {
        let name = self.split.as_ref().and_then(Split::group_column);
        name.map(|name| table.column(name)).transpose()
    }

    /// The `plain` columns, spelled as in `table`.
    pub(crate) fn plain_columns(&self, table: &Table) -> Result<Vec<String>> {
        spelled(table, &self.plain)
    }

    /// The columns that no screen may leave out, spelled as in `table`.
    pub(crate) fn kept_columns(&self, table: &Table) -> Result<Vec<String>> {
        spelled(table, &self.with)
    }

    pub(crate) fn feature_columns<'t>(
        &self,
        table: &'t Table,
        target: &Column,
        notices: &mut Vec<Notice>,
    ) -> Result<Vec<&'t Column>> {
        self.check_names(table)?;
        let has =
            |columns: &[&Column], one: &Column| columns.iter().any(|it| it.name() == one.name());
        let (mut excluded, kept) = (table.columns(&self.without)?, table.columns(&self.with)?);
        if let Some(both) = kept.iter().find(|column| has(&excluded, column)) {
            return Err(messages::with_and_without(both.name()));
        }
        let asked = [
            table.columns(self.features.as_deref().unwrap_or_default())?,
            kept,
        ]
        .concat();
        let option = |column| match has(&asked[..asked.len() - self.with.len()], column) {
            true => "features",
            false => "with",
        };
        if has(&asked, target) {
            return Err(messages::target_is_a_feature(target.name(), option(target)));
        }
        let time = self.split.as_ref().and_then(Split::time_column);
        let time = time.map(|name| table.column(name)).transpose()?;
        let time = time.filter(|time| !has(&asked, time) && !has(&excluded, time));
        let group = self.group_column(table)?;
        match group {
            Some(group) if group.name() == target.name() => {
                return Err(messages::group_is_the_target(group.name()));
            }
            Some(group) if has(&asked, group) => {
                return Err(messages::group_is_a_feature(group.name(), option(group)));
            }
            _ => {}
        }
        let mut chosen = asked;
        if self.features.is_none() {
            let time = time.map(|column| (DropReason::OrdersTheSplit, column));
            let divides = time.or(group.map(|column| (DropReason::NamesTheGroups, column)));
            notices.extend(columns_left_out(
                divides.map(|(why, it)| (why, it.name().as_str())),
            ));
            excluded.extend(divides.map(|(_, column)| column));
            chosen = table.frame().columns().iter().collect();
            chosen.retain(|column| column.name() != target.name());
        }
        // A name given twice counts once.
        let mut met: HashSet<_> = excluded.iter().map(|column| column.name()).collect();
        chosen.retain(|&column| met.insert(column.name()));
        Ok(chosen)
    }
}
