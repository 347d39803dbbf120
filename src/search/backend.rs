use std::{fmt, pin::Pin};

use super::{SearchRequest, SearchResponse};

/// The pending answer to a batch of requests.
pub type SearchFuture<'a> =
    Pin<Box<dyn Future<Output = Result<Vec<SearchResponse>, SearchError>> + Send + 'a>>;

/// Something that searches: an engine, or a cache or counter around one.
pub trait SearchBackend: Send + Sync {
    /// Answers every request, in order, or fails as a whole.
    fn search<'a>(&'a self, requests: &'a [SearchRequest]) -> SearchFuture<'a>;

    /// Whether its answers are for one visitor only, so that no shared cache may keep a page of them.
    fn is_private(&self) -> bool {
        false
    }
}

/// Why a search gave no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchError {
    /// The request is at fault, and would fail again.
    Invalid(String),
    /// There is no index of this name.
    UnknownIndex(String),
    /// The backend is at fault. A later try may work.
    Unavailable(String),
}

impl fmt::Display for SearchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(reason) => f.write_str(reason),
            Self::UnknownIndex(name) => write!(f, "Index {name} does not exist"),
            Self::Unavailable(reason) => write!(f, "Search is unavailable: {reason}"),
        }
    }
}

impl std::error::Error for SearchError {}
