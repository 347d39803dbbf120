use serde_json::Value;

use crate::column::Column;
use crate::lists::{Interner, Lists};
use crate::values;

/// A longer text is not a facet value, and is left out of the facet.
const MAX_VALUE_BYTES: usize = 4096;

pub(super) struct ColumnBuilder {
    pub(super) attribute: String,
    keeps_texts: bool,
    pub(super) values: Interner,
    /// Spelling a number takes longer than looking it up.
    spelled: foldhash::HashMap<serde_json::Number, u32>,
    pub(super) ids: Lists<u32>,
    pub(super) numbers: Lists<f64>,
}

impl ColumnBuilder {
    pub(super) fn new(attribute: &str, keeps_texts: bool) -> Self {
        Self {
            attribute: attribute.to_owned(),
            keeps_texts,
            values: Interner::default(),
            spelled: foldhash::HashMap::default(),
            ids: Lists::default(),
            numbers: Lists::default(),
        }
    }

    pub(super) fn add(&mut self, record: usize, value: &Value) {
        if let Some(number) = value.as_f64() {
            // Adding zero turns -0 into 0, so that they sort as equals.
            self.numbers.push(record, number + 0.0);
        }
        let id = match value {
            Value::Bool(flag) => self.values.id(if *flag { "true" } else { "false" }),
            Value::Number(number) if self.keeps_texts => *self
                .spelled
                .entry(number.clone())
                .or_insert_with(|| self.values.id(&values::text(value))),
            Value::String(text) if self.keeps_texts && text.len() <= MAX_VALUE_BYTES => {
                self.values.id(text)
            }
            _ => return,
        };
        self.ids.push(record, id);
    }

    /// The column, with its documents still in the order that they came in.
    pub(super) fn finish(self) -> Column {
        let (values, ids) = self.values.sorted();
        let (mut values_of_document, mut own) = (Lists::default(), Vec::new());
        for record in 0..self.ids.len() {
            own.extend(self.ids.get(record).iter().map(|number| ids[*number as usize]));
            own.sort_unstable();
            own.dedup();
            own.drain(..).for_each(|id| values_of_document.push(record, id));
        }
        Column {
            attribute: self.attribute,
            values,
            values_of_document,
            documents_of_value: Lists::default(),
            numbers_of_document: self.numbers,
        }
    }
}
