//! The embedded engine as a [`SearchBackend`](facetry::search::SearchBackend), and the wrappers of any backend.

mod breaker;
mod cache;
mod category_text;
mod embedded;
mod metered;
mod mining;
mod recommender;
mod shift;
mod suggester;

pub(crate) use breaker::Breaker;
pub(crate) use cache::{Cache, Cached};
pub(crate) use category_text::WithCategoryText;
pub(crate) use embedded::Embedded;
pub(crate) use metered::Metered;
pub(crate) use mining::{CATEGORY, Mining};
pub(crate) use recommender::Recommender;
pub(crate) use shift::{LOT, Shifted, draw_lot};
pub(crate) use suggester::Suggester;
