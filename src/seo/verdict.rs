use crate::ServerState;
use crate::routing::PathMapping;

/// What a listing is to a crawler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// A category or one of its pages: 200, with a canonical link to itself.
    Indexable,
    /// A page with a query, a filter or a sort: 200, with `noindex`.
    NoIndex,
    /// A page past the end, or filters that match nothing: 404.
    NotFound,
    /// The search failed: 503, so that crawlers keep what they have.
    Unavailable,
}

impl Verdict {
    /// Judges a listing by its state and results.
    pub fn of(mapping: &PathMapping, searched: &ServerState) -> Self {
        let Some(results) = &searched.results else {
            return Self::Unavailable;
        };
        let state = &searched.state;
        let is_past_the_end = state.page() > results.pages.max(1);
        if is_past_the_end || (results.total == 0 && state.query().is_empty()) {
            Self::NotFound
        } else if mapping.is_indexable(state) {
            Self::Indexable
        } else {
            Self::NoIndex
        }
    }

    /// The HTTP status.
    pub fn status(self) -> u16 {
        match self {
            Self::Indexable | Self::NoIndex => 200,
            Self::NotFound => 404,
            Self::Unavailable => 503,
        }
    }
}
