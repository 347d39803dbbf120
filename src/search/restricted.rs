use std::sync::Arc;

use super::{FacetFilter, SearchBackend, SearchFuture, SearchRequest};

/// A backend as one visitor may see it: every request gets filters that it cannot take off.
///
/// The filters are part of the requests, so a cache underneath keeps visitors' answers apart.
pub struct Restricted {
    inner: Arc<dyn SearchBackend>,
    filters: Vec<Vec<FacetFilter>>,
}

impl Restricted {
    /// Shows only the records that pass one of `filters`.
    pub fn new(inner: Arc<dyn SearchBackend>, filters: Vec<FacetFilter>) -> Self {
        Self { inner, filters: Vec::new() }.and(filters)
    }

    /// Demands one of these filters as well. With none to pass, no record is shown.
    #[must_use]
    pub fn and(mut self, filters: Vec<FacetFilter>) -> Self {
        // Backends pass over an empty group, which would show everything.
        let nothing = || vec![FacetFilter::is(super::OBJECT_ID, "")];
        self.filters.push(if filters.is_empty() { nothing() } else { filters });
        self
    }
}

impl SearchBackend for Restricted {
    fn search<'a>(&'a self, requests: &'a [SearchRequest]) -> SearchFuture<'a> {
        Box::pin(async move {
            let mut requests = requests.to_vec();
            for request in &mut requests {
                request.facet_filters.extend_from_slice(&self.filters);
            }
            self.inner.search(&requests).await
        })
    }

    fn is_private(&self) -> bool {
        true
    }
}
