//! URLs to state, and back.

mod path_mapping;
mod percent;
mod route;
mod slug;

pub use path_mapping::PathMapping;
pub(crate) use percent::parse_query;
pub use percent::{encode_segment, normalize_encoding, write_query};
pub use route::RouteState;
pub use slug::{record_slug, slug};
