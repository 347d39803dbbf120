//! A client for Algolia's Search, Recommend, Insights and Query Suggestions APIs, and for any server
//! that speaks them.
//!
//! ```no_run
//! use facetry_algolia::{Batching, Record, SearchClient, SearchParams};
//!
//! # async fn run() -> Result<(), facetry_algolia::Error> {
//! let client = SearchClient::new("APP_ID", "api-key")?;
//! let records = [serde_json::json!({"objectID": "1", "name": "Bell"})];
//! client.save_objects("products", records, Batching::default().waiting()).await?;
//!
//! let params = SearchParams::new("bell").with_filters("price < 20");
//! let found = client.search_single_index::<Record>("products", &params).await?;
//! println!("{} hits", found.nb_hits);
//! # Ok(()) }
//! ```
//!
//! An operation gives a [`Call`]. Its optional parameters are set on that, and awaiting it sends it.

mod backend;
mod call;
mod client;
mod error;
mod hosts;
mod insights;
mod options;
mod search;
mod secured_key;
mod suggestions;
mod transport;
mod types;

pub use call::Call;
pub use client::{Api, Builder, Client};
pub use error::Error;
pub use facetry::search::{IndexSettings, Record, Rule, Synonym};
pub use hosts::Host;
pub use insights::{Insights, InsightsClient};
pub use options::{RequestOptions, Timeouts};
pub use search::{Batching, KeyChange, Replaced, Search, SearchClient};
pub use secured_key::{generate_secured_api_key, secured_api_key_expiry};
pub use suggestions::{QuerySuggestions, QuerySuggestionsClient};
pub use types::{
    Action, ApiKey, FacetHit, KeyList, Results, Scope, SearchParams, SearchResults, Task,
    TaskStatus, Write,
};
