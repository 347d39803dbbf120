//! The embedded engine as a [`SearchBackend`](facetry::search::SearchBackend), and its wrappers.

mod cache;
mod category_text;
mod embedded;
mod metered;
mod recommender;

pub(crate) use cache::Cached;
pub(crate) use category_text::WithCategoryText;
pub(crate) use embedded::Embedded;
pub(crate) use metered::{Metered, Metrics};
pub(crate) use recommender::Recommender;
