//! Algolia's multi-search protocol, the body and answer of `POST /1/indexes/*/queries`.
//!
//! This is the only place where filters are `attribute:value` strings and highlights hold tags.

mod decode_request;
mod decode_response;
mod encode_request;
mod encode_response;
mod filters;

pub use decode_request::{WireRequest, decode_requests};
pub use decode_response::decode_responses;
pub use encode_request::encode_requests;
pub use encode_response::encode_responses;

/// The most requests in one batch.
pub const MAX_REQUESTS: usize = 50;

/// The most facet filters, and the most numeric filters, in one request.
pub const MAX_FILTERS: usize = 2000;

/// The tags that InstantSearch asks for, which no record is likely to hold.
const HIGHLIGHT_TAGS: [&str; 2] = ["__ais-highlight__", "__/ais-highlight__"];
