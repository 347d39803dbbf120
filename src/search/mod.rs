//! What a search backend is asked, and what it answers.

mod backend;
mod filter;
mod hit;
mod request;
mod response;
mod settings;

pub use backend::{SearchBackend, SearchError, SearchFuture};
pub use filter::{Comparison, FacetFilter, NumericFilter};
pub use hit::{Highlight, Hit, MarkedText, MatchLevel, Record, field};
pub use request::SearchRequest;
pub use response::{Facet, FacetStats, SearchResponse};
pub use settings::{IndexSettings, Order, SearchableAttribute};

/// The longest query, in bytes.
pub const MAX_QUERY_BYTES: usize = 512;

/// How many hits of one search can be reached by paging.
pub const PAGING_LIMIT: u32 = 1000;

/// The attribute that identifies a record.
pub const OBJECT_ID: &str = "objectID";
