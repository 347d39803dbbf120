//! URLs to state, and back.

mod mapping;
mod nested;
mod path_mapping;
mod percent;
mod query_mapping;
mod route;
mod slug;

pub use mapping::StateMapping;
pub use path_mapping::PathMapping;
pub(crate) use percent::parse_query;
pub use percent::{encode_segment, normalize_encoding, with_parameters, write_query};
pub use query_mapping::QueryMapping;
pub use route::RouteState;
pub use slug::{record_slug, slug};

/// Values of one attribute past this many are not read.
const MAX_VALUES: usize = 500;
