//! Records by column. A value that many records share is stored once, and worked on once.

use std::borrow::Cow;

use facetry::search::{Record, field};
use indexmap::{IndexMap, IndexSet};
use serde_json::Value;

use crate::{Problem, names};

pub(crate) const MAX_FIELDS: usize = 1000;
const MAX_RECORDS: usize = 10_000_000;
const EMPTY: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Column {
    values: IndexSet<Value, foldhash::fast::RandomState>,
    /// Each row's place in `values`. Rows past the end are empty.
    cells: Vec<u32>,
}

/// One of a column's different values.
#[derive(Clone, Copy)]
pub(crate) struct Counted<'a> {
    pub(crate) value: &'a Value,
    pub(crate) rows: usize,
    pub(crate) first_row: usize,
}

impl Column {
    pub(crate) fn get(&self, row: usize) -> Option<&Value> {
        self.values.get_index(*self.cells.get(row)? as usize)
    }

    /// Gives a value to a row that has none.
    pub(crate) fn fill(&mut self, row: usize, value: Value) {
        if value.is_null() || self.get(row).is_some() {
            return;
        }
        self.cells.resize(self.cells.len().max(row + 1), EMPTY);
        self.cells[row] = self.values.insert_full(value).0 as u32;
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &Value> + Clone {
        self.values.iter()
    }

    /// The different values, in the order of [`values`](Self::values).
    pub(crate) fn counted(&self) -> Vec<Counted<'_>> {
        let mut counted: Vec<_> =
            self.values().map(|value| Counted { value, rows: 0, first_row: 0 }).collect();
        for (row, cell) in self.cells.iter().enumerate().rev().filter(|(_, cell)| **cell != EMPTY) {
            let value = &mut counted[*cell as usize];
            (value.rows, value.first_row) = (value.rows + 1, row);
        }
        counted
    }

    /// For each row, whether a later one has its value.
    pub(crate) fn is_repeated_later(&self) -> Vec<bool> {
        let mut is_seen = vec![false; self.values.len()];
        let backwards = self.cells.iter().rev().map(|cell| {
            is_seen.get_mut(*cell as usize).is_some_and(|seen| std::mem::replace(seen, true))
        });
        backwards.collect::<Vec<_>>().into_iter().rev().collect()
    }

    /// The same rows with other values: one for each of [`values`](Self::values).
    pub(crate) fn replaced(&self, values: impl IntoIterator<Item = Option<Value>>) -> Self {
        let mut new = Self::default();
        let places = values.into_iter().map(|value| {
            value
                .filter(|value| !value.is_null())
                .map_or(EMPTY, |value| new.values.insert_full(value).0 as u32)
        });
        let places: Vec<u32> = places.collect();
        new.cells = self
            .cells
            .iter()
            .map(|cell| places.get(*cell as usize).copied().unwrap_or(EMPTY))
            .collect();
        new
    }

    pub(crate) fn map(&self, change: impl FnMut(&Value) -> Option<Value>) -> Self {
        self.replaced(self.values().map(change))
    }

    /// Changes every text, alone or in a list, for which `change` has another.
    pub(crate) fn change_texts(&mut self, change: impl Fn(&str) -> Option<String>) {
        let changed = |value: &Value| value.as_str().and_then(&change).map(Value::from);
        if self.values().flat_map(items).all(|item| changed(item).is_none()) {
            return;
        }
        let one = |value: &Value| changed(value).unwrap_or_else(|| value.clone());
        *self = self.map(|value| match value {
            Value::Array(list) => {
                Some(list.iter().map(one).collect::<IndexSet<_>>().into_iter().collect())
            }
            single => Some(one(single)).filter(|value| value != ""),
        });
    }

    fn retain(&mut self, is_kept: &[bool]) {
        let mut is_kept = is_kept.iter();
        self.cells.retain(|_| is_kept.next() == Some(&true));
        let counted = self.counted();
        if counted.iter().any(|value| value.rows == 0) {
            *self = self
                .replaced(counted.iter().map(|used| (used.rows > 0).then(|| used.value.clone())));
        }
    }
}

impl FromIterator<Option<Value>> for Column {
    fn from_iter<I: IntoIterator<Item = Option<Value>>>(cells: I) -> Self {
        let mut column = Self::default();
        cells
            .into_iter()
            .enumerate()
            .for_each(|(row, value)| column.fill(row, value.unwrap_or_default()));
        column
    }
}

/// The items of a list, or a value by itself.
pub(crate) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub(crate) columns: IndexMap<String, Column, foldhash::fast::RandomState>,
    /// The line of the file that each row starts on.
    pub(crate) lines: Vec<usize>,
    /// Whether the format has only text, so that numbers and lists are still to be recognised.
    pub(crate) is_untyped: bool,
}

impl Table {
    pub(crate) fn untyped() -> Self {
        Self { is_untyped: true, ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.lines.len()
    }

    pub(crate) fn add_row(&mut self, line: usize) -> Result<usize, Problem> {
        if self.columns.len() > MAX_FIELDS {
            return Err(too_many_fields(line));
        }
        if self.len() == MAX_RECORDS {
            return Err(Problem::at(
                line,
                "there are over 10 million records. Split the catalogue.",
            ));
        }
        self.lines.push(line);
        Ok(self.len() - 1)
    }

    pub(crate) fn push(&mut self, line: usize, record: Record) -> Result<(), Problem> {
        let row = self.len();
        record
            .into_iter()
            .for_each(|(key, value)| self.columns.entry(key).or_default().fill(row, value));
        self.add_row(line).map(drop)
    }

    pub(crate) fn records(&self) -> impl ExactSizeIterator<Item = Record> {
        // A record sorts its fields, which is quick if they come sorted.
        let mut columns: Vec<(&String, &Column)> = self.columns.iter().collect();
        columns.sort_by_key(|(name, _)| *name);
        (0..self.len()).map(move |row| {
            let cells = columns.iter().filter_map(|(name, own)| Some((*name, own.get(row)?)));
            let mut fields = Vec::with_capacity(columns.len());
            cells.for_each(|(name, value)| fields.push((name.clone(), value.clone())));
            fields.into_iter().collect()
        })
    }

    /// The values of a field, which may lie in the objects of a column: `price.amount`.
    pub(crate) fn attribute(&self, attribute: &str) -> Cow<'_, Column> {
        let nested = || {
            let (outer, inner) = attribute.split_once('.')?;
            Some(self.columns.get(outer)?.map(|value| field(value.as_object()?, inner).cloned()))
        };
        self.columns
            .get(attribute)
            .map_or_else(|| Cow::Owned(nested().unwrap_or_default()), Cow::Borrowed)
    }

    /// The name of the column that stands first in a list of names.
    pub(crate) fn find(&self, known: &str) -> Option<&str> {
        let ranked = self.columns.keys().filter_map(|name| Some((names::rank(known, name)?, name)));
        ranked.min().map(|(_, name)| name.as_str())
    }

    pub(crate) fn put(&mut self, name: &str, column: Column) {
        self.columns.insert(name.to_owned(), column);
    }

    /// Leaves rows out, and tells which and why.
    pub(crate) fn skip(
        &mut self,
        is_skipped: impl Fn(&Self, usize) -> bool,
        reason: &str,
    ) -> Option<Problem> {
        let is_kept: Vec<bool> = (0..self.len()).map(|row| !is_skipped(self, row)).collect();
        let (kept, skipped): (Vec<_>, Vec<_>) =
            self.lines.iter().zip(&is_kept).partition(|(_, is_kept)| **is_kept);
        let lines = |rows: Vec<(&usize, &bool)>| {
            rows.into_iter().map(|(line, _)| *line).collect::<Vec<_>>()
        };
        let problem = Problem::skipped(lines(skipped), reason)?;
        self.lines = lines(kept);
        self.columns.values_mut().for_each(|column| column.retain(&is_kept));
        Some(problem)
    }
}

pub(crate) fn too_many_fields(line: usize) -> Problem {
    Problem::at(
        line,
        "with this record there are over 1,000 different fields. Leave some out of the file.",
    )
}
