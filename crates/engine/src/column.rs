//! One attribute's values, laid out for counting and filtering.

use std::cmp::Reverse;

use facetry::search::{Facet, FacetStats};
use fixedbitset::FixedBitSet;
use tantivy::SegmentReader;

use crate::BuildError;

/// Many short lists in one allocation.
struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    /// A column without values holds no lists at all, and each of its lists reads as empty.
    fn get(&self, at: usize) -> &[T] {
        match self.starts.get(at..at + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }
}

impl Lists<u32> {
    /// For each item below `items`, the lists that hold it.
    fn inverted(&self, items: usize) -> Self {
        let mut starts = vec![0; items + 1];
        self.items.iter().for_each(|item| starts[*item as usize + 1] += 1);
        (0..items).for_each(|at| starts[at + 1] += starts[at]);
        let mut next = starts.clone();
        let mut holders = vec![0; self.items.len()];
        for list in 0..self.starts.len() - 1 {
            for item in self.get(list) {
                holders[next[*item as usize] as usize] = list as u32;
                next[*item as usize] += 1;
            }
        }
        Self { starts, items: holders }
    }
}

/// Tantivy's columns are bit-packed; unpacked once, they count several times faster.
pub(crate) struct Column {
    pub(crate) attribute: String,
    /// The distinct values, sorted.
    values: Vec<Box<str>>,
    values_of_document: Lists<u32>,
    documents_of_value: Lists<u32>,
    numbers_of_document: Lists<f64>,
}

impl Column {
    pub(crate) fn load(
        reader: &SegmentReader,
        attribute: &str,
        texts: &str,
        numbers: &str,
    ) -> Result<Self, BuildError> {
        let mut values = Vec::new();
        let mut values_of_document = Lists::new();
        if let Some(column) = reader.fast_fields().str(texts)? {
            let mut stream = column.dictionary().stream()?;
            while stream.advance() {
                values.push(String::from_utf8_lossy(stream.key()).into());
            }
            let mut distinct: Vec<u32> = Vec::new();
            for document in 0..reader.max_doc() {
                distinct.extend(column.term_ords(document).map(|value| value as u32));
                distinct.sort_unstable();
                distinct.dedup();
                values_of_document.push(distinct.drain(..));
            }
        }
        let mut numbers_of_document = Lists::new();
        let column = reader.fast_fields().column_opt::<f64>(numbers)?;
        if let Some(column) = column.filter(|column| column.values.num_vals() > 0) {
            (0..reader.max_doc())
                .for_each(|document| numbers_of_document.push(column.values_for_doc(document)));
        }
        Ok(Self {
            attribute: attribute.to_owned(),
            documents_of_value: values_of_document.inverted(values.len()),
            values,
            values_of_document,
            numbers_of_document,
        })
    }

    pub(crate) fn documents_with(&self, value: &str) -> &[u32] {
        let found = self.values.binary_search_by(|known| known.as_ref().cmp(value));
        found.map_or(&[], |at| self.documents_of_value.get(at))
    }

    pub(crate) fn numbers(&self, document: usize) -> &[f64] {
        self.numbers_of_document.get(document)
    }

    pub(crate) fn has_numbers(&self) -> bool {
        !self.numbers_of_document.items.is_empty()
    }

    /// For each value of a document, all documents that have it.
    pub(crate) fn sharing_with(&self, document: usize) -> impl Iterator<Item = &[u32]> {
        let values = self.values_of_document.get(document).iter();
        values.map(|value| self.documents_of_value.get(*value as usize))
    }

    /// The values that the documents have, in order, each with its count.
    pub(crate) fn counts(
        &self,
        documents: &FixedBitSet,
    ) -> impl Iterator<Item = (&str, u32)> + use<'_> {
        let mut counts = vec![0_u32; self.values.len()];
        if documents.is_full() {
            for (value, count) in counts.iter_mut().enumerate() {
                *count = self.documents_of_value.get(value).len() as u32;
            }
        } else {
            for document in documents.ones() {
                self.values_of_document
                    .get(document)
                    .iter()
                    .for_each(|value| counts[*value as usize] += 1);
            }
        }
        self.values.iter().map(AsRef::as_ref).zip(counts).filter(|(_, count)| *count > 0)
    }

    /// The `limit` most frequent values among the documents, or `None` if they have none.
    pub(crate) fn count(&self, documents: &FixedBitSet, limit: usize) -> Option<Facet> {
        let mut top: Vec<(Reverse<u32>, &str)> =
            self.counts(documents).map(|(value, count)| (Reverse(count), value)).collect();
        if top.is_empty() {
            return None;
        }
        crate::ranking::keep_least(&mut top, limit);
        let values =
            top.into_iter().map(|(Reverse(count), value)| (value.to_owned(), count.into()));
        Some(Facet::new(&self.attribute, values.collect(), self.stats(documents)))
    }

    fn stats(&self, documents: &FixedBitSet) -> Option<FacetStats> {
        if !self.has_numbers() {
            return None;
        }
        FacetStats::of(documents.ones().flat_map(|document| self.numbers(document)).copied())
    }
}
