//! Facetry's embedded search engine. It takes Algolia's settings, and ranks as Algolia does: each
//! criterion breaks the ties of those before it. With the setting `queryUnderstanding`, it reads a
//! query as a shopper means it, and ranks by a relevance score.
//!
//! ```
//! use facetry::search::{IndexSettings, SearchRequest};
//! use facetry_engine::Index;
//!
//! let record = serde_json::from_str(r#"{"objectID": "1", "name": "Café Racer Jersey"}"#)?;
//! let settings = IndexSettings::default().with_searchable_attributes(["name"]);
//! let index = Index::build("products", &[record], settings.into())?;
//!
//! let mut request = SearchRequest::new("products");
//! request.query = "cafe jresey".into();
//! assert_eq!(index.search(&request)?.total, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod build;
mod column;
#[doc(hidden)]
pub mod delegation;
mod facet_search;
mod file;
mod filter;
mod geo;
mod highlight;
mod hits;
mod language;
mod lists;
mod matching;
mod occurrences;
mod paging;
mod pattern;
mod query;
mod ranking;
mod relevance;
mod rules;
mod search;
mod similar;
mod store;
mod text;
mod tuning;
mod understanding;
mod values;
mod words;

use std::sync::Arc;

use facetry::search::{IndexDefinition, OBJECT_ID, Record, SearchError};

pub use build::{Builder, MAX_RECORD_BYTES};
pub use file::{Attachments, FileError};
pub use tuning::unsupported_settings;

/// A record's number in an index. They go in the order of the custom ranking, so that criterion
/// costs nothing.
type DocId = u32;

/// Records that are ready to search. It never changes, so threads share it freely; a change makes
/// another.
#[derive(Clone)]
pub struct Index {
    schema: Arc<tuning::Schema>,
    data: Arc<Data>,
}

struct Data {
    store: store::Store,
    /// Each document's place in the store, which keeps records in the order that they came in.
    stored_at: Vec<u32>,
    words: words::Words,
    columns: Vec<column::Column>,
}

/// Why an index could not be built.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BuildError(String);

impl From<SearchError> for BuildError {
    fn from(error: SearchError) -> Self {
        Self(error.to_string())
    }
}

impl Index {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.schema.variants[0].0
    }

    /// Whether this is its name, or that of one of its replicas.
    pub fn answers_to(&self, name: &str) -> bool {
        self.schema.variants.iter().any(|(own, _)| own == name)
    }

    /// Its settings, synonyms and rules.
    pub fn definition(&self) -> &IndexDefinition {
        &self.schema.definition
    }

    /// How many records it has.
    pub fn len(&self) -> usize {
        self.data.stored_at.len()
    }

    /// Whether it has no record.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The size of its records, compressed.
    pub fn stored_bytes(&self) -> usize {
        self.data.store.bytes().len()
    }

    /// The whole record that has an id, unretrievable attributes included.
    pub fn get(&self, id: &str) -> Result<Option<Record>, SearchError> {
        self.document(id).map(|document| self.record(document)).transpose()
    }

    /// The id of every record, sorted.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.column(OBJECT_ID).into_iter().flat_map(|ids| ids.values.iter())
    }

    /// Every record, whole, in the order that they came in.
    pub fn records(&self) -> impl Iterator<Item = Result<Record, SearchError>> {
        self.data.store.lines().map(|line| store::parse(&line?))
    }

    fn document(&self, id: &str) -> Option<DocId> {
        self.column(OBJECT_ID)?.documents_with(id).first().copied()
    }

    fn column(&self, attribute: &str) -> Option<&column::Column> {
        self.data.columns.iter().find(|column| column.attribute == attribute)
    }

    fn record(&self, document: DocId) -> Result<Record, SearchError> {
        self.data.store.get(self.data.stored_at[document as usize])
    }
}
