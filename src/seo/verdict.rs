use crate::Searched;
use crate::routing::StateMapping;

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
    /// Judges a listing whose search worked, by its main scope, which has this id.
    pub fn of(mapping: &dyn StateMapping, searched: &Searched, id: &str) -> Self {
        let state = searched.state().index(id);
        let is_missing = searched.results(id).is_some_and(|results| {
            state.page() > results.pages.max(1) || (results.total == 0 && state.query().is_empty())
        });
        if is_missing {
            Self::NotFound
        } else if mapping.is_indexable(searched.state()) {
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
