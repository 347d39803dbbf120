use std::sync::Arc;

use facetry::search::{SearchBackend, SearchError, SearchFuture, SearchRequest, SearchResponse};
use facetry_engine::Index;

/// The indices of a site, one for each language.
pub(crate) struct Embedded(Arc<[Index]>);

impl Embedded {
    pub(crate) fn new(indices: Vec<Index>) -> Self {
        Self(indices.into())
    }
}

fn answer(indices: &[Index], request: &SearchRequest) -> Result<SearchResponse, SearchError> {
    let index = indices.iter().find(|index| index.answers_to(&request.index));
    index.ok_or_else(|| SearchError::UnknownIndex(request.index.clone()))?.search(request)
}

impl SearchBackend for Embedded {
    fn search<'a>(&'a self, requests: &'a [SearchRequest]) -> SearchFuture<'a> {
        let (indices, requests) = (Arc::clone(&self.0), requests.to_vec());
        Box::pin(async move {
            // Off the runtime's threads, so that a heavy search does not hold up cached pages.
            let batch = tokio::task::spawn_blocking(move || {
                requests.iter().map(|request| answer(&indices, request)).collect()
            });
            batch.await.map_err(|error| SearchError::Unavailable(error.to_string()))?
        })
    }
}
