use std::io::Read;

use facetry::search::Record;
use serde_json::Value;

use crate::table::Table;
use crate::{
    Catalogue, Layout, Options, Problem, SYNTHETIC_FIELDS, cells, dates, infer, platforms, read,
    reshape,
};

/// A catalogue whose records have their ids and names, and can still be given further fields.
#[derive(Clone, Debug)]
pub struct Draft {
    pub(crate) table: Table,
    pub(crate) options: Options,
    pub(crate) layout: Layout,
    pub(crate) warnings: Vec<Problem>,
    /// The fields that hold the choices between a product's variants.
    pub(crate) variant_options: Vec<String>,
    /// The decimal separator that the file's numbers agree on.
    pub(crate) usual_decimal: Option<char>,
    /// For each row, the fields that are not from the source.
    synthetic: Vec<(usize, Vec<String>)>,
}

impl Draft {
    /// Reads JSON, NDJSON, CSV, xlsx or an XML feed, gzipped or not. The content tells which.
    pub fn read(input: impl Read, options: &Options) -> Result<Self, Problem> {
        let mut warnings = Vec::new();
        let table = read::table(input, options, &mut warnings)?;
        Self::of(table, options, warnings)
    }

    /// Takes records that are not in a file. Each counts as one line.
    pub fn from_records(
        records: impl IntoIterator<Item = Record>,
        options: &Options,
    ) -> Result<Self, Problem> {
        let mut table = Table::default();
        records.into_iter().zip(1..).try_for_each(|(record, line)| table.push(line, record))?;
        Self::of(table, options, Vec::new())
    }

    fn of(table: Table, options: &Options, warnings: Vec<Problem>) -> Result<Self, Problem> {
        if table.len() == 0 {
            return Err(Problem::at(
                1,
                "there are no records. Expected at least one, such as {\"name\": \"…\"}.",
            ));
        }
        let mut draft = Self {
            table,
            options: options.clone(),
            layout: Layout::default(),
            warnings,
            variant_options: Vec::new(),
            usual_decimal: None,
            synthetic: Vec::new(),
        };
        platforms::fold(&mut draft)?;
        reshape::rename_and_split(&mut draft)?;
        cells::give_types(&mut draft);
        reshape::fill_and_drop(&mut draft)?;
        dates::normalize(&mut draft);
        infer::identify(&mut draft)?;
        Ok(draft)
    }

    /// The records so far.
    pub fn records(&self) -> impl ExactSizeIterator<Item = Record> {
        self.table.records()
    }

    /// Gives the record at a place those of these fields that it lacks, and lists them in its
    /// [`SYNTHETIC_FIELDS`].
    pub fn supplement(&mut self, place: usize, fields: Record) {
        if place >= self.table.len() {
            return;
        }
        let mut added = Vec::new();
        for (name, value) in
            fields.into_iter().filter(|(name, value)| !value.is_null() && name != SYNTHETIC_FIELDS)
        {
            let column = self.table.columns.entry(name.clone()).or_default();
            if column.get(place).is_none() {
                column.fill(place, value);
                added.push(name);
            }
        }
        self.synthetic.extend((!added.is_empty()).then_some((place, added)));
    }

    /// Writes down what was supplemented so far. Returns whether there was anything.
    pub(crate) fn list_synthetic(&mut self) -> bool {
        let mut added = std::mem::take(&mut self.synthetic);
        if added.is_empty() {
            return false;
        }
        added.sort_by_key(|(row, _)| *row);
        let (listed, mut added) =
            (self.table.attribute(SYNTHETIC_FIELDS), added.into_iter().peekable());
        let lists = (0..self.table.len()).map(|row| {
            let mut names = listed.get(row).and_then(Value::as_array).cloned().unwrap_or_default();
            while let Some((_, more)) = added.next_if(|(own, _)| *own == row) {
                names.extend(more.into_iter().map(Value::from));
            }
            (!names.is_empty()).then(|| names.into())
        });
        let column = lists.collect();
        self.table.put(SYNTHETIC_FIELDS, column);
        true
    }

    /// Fills in the standard fields, and chooses what is searched and filtered on.
    pub fn finish(mut self) -> Result<Catalogue, Problem> {
        infer::complete(&mut self)?;
        Ok(Catalogue { table: self.table, layout: self.layout, warnings: self.warnings })
    }
}
