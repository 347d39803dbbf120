//! Facetry's embedded search engine.
//!
//! Tantivy holds the words, the columns and the records. Matching and ranking are done here,
//! because shoppers expect tie-breaking in Algolia's order and not a BM25 score.
//!
//! ```
//! use facetry::search::{IndexSettings, SearchRequest, SearchableAttribute};
//! use facetry_engine::Index;
//!
//! let record = serde_json::from_str(r#"{"objectID": "1", "name": "Café Racer Jersey"}"#)?;
//! let mut settings = IndexSettings::default();
//! settings.searchable.push(SearchableAttribute::unordered("name"));
//! let index = Index::build("products", &[record], &settings)?;
//!
//! let mut request = SearchRequest::new("products");
//! request.query = "cafe jresey".into();
//! assert_eq!(index.search(&request)?.total, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod column;
mod facet_search;
mod filter;
mod geo;
mod highlight;
mod indexing;
mod matching;
mod query;
mod ranking;
mod rules;
mod search;
mod similar;
mod text;
mod tokenizer;
mod values;

use facetry::search::{Rule, SearchableAttribute};
use tantivy::schema::Field;
use tantivy::store::StoreReader;
use tantivy::{DocId, InvertedIndexReader};

/// Records that are ready to search, in memory. It never changes, so threads share it freely.
pub struct Index {
    name: String,
    searchable: Vec<SearchableAttribute>,
    /// Documents are numbered in the order of the custom ranking, so that criterion costs nothing.
    documents: DocId,
    words: std::sync::Arc<InvertedIndexReader>,
    columns: Vec<column::Column>,
    /// Latitudes and longitudes in turn.
    places: column::Column,
    pictures: column::Column,
    looks: Vec<String>,
    rules: Vec<Rule>,
    /// For each sorted variant, every document's place in its order. Ties share a place.
    sorts: Vec<(String, Vec<u32>)>,
    store: StoreReader,
    record_field: Field,
}

/// Why an index could not be built.
#[derive(Debug, thiserror::Error)]
#[error("could not build the index: {0}")]
pub struct BuildError(String);

impl From<tantivy::TantivyError> for BuildError {
    fn from(error: tantivy::TantivyError) -> Self {
        Self(error.to_string())
    }
}

impl From<std::io::Error> for BuildError {
    fn from(error: std::io::Error) -> Self {
        Self(error.to_string())
    }
}
