//! The embedded engine as a [`SearchBackend`](facetry::search::SearchBackend), and its wrappers.

mod cache;
mod category_text;
mod embedded;
mod metered;
mod mining;
mod recommender;
mod suggester;

pub(crate) use cache::Cached;
pub(crate) use category_text::WithCategoryText;
pub(crate) use embedded::Embedded;
pub(crate) use metered::{Metered, Metrics};
pub(crate) use mining::{CATEGORY, Mining};
pub(crate) use recommender::Recommender;
pub(crate) use suggester::Suggester;
