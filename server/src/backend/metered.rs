use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use facetry::search::{SearchBackend, SearchError, SearchFuture, SearchRequest};

#[derive(Default)]
pub(crate) struct Metrics {
    requests: AtomicU64,
    errors: AtomicU64,
}

impl Metrics {
    /// Prometheus's text format.
    pub(crate) fn exposition(&self) -> String {
        let counter = |name: &str, help: &str, count: &AtomicU64| {
            format!(
                "# HELP {name} {help}\n# TYPE {name} counter\n{name} {}\n",
                count.load(Ordering::Relaxed)
            )
        };
        counter("facetry_backend_requests_total", "Batches sent to the backend.", &self.requests)
            + &counter(
                "facetry_backend_errors_total",
                "Batches that the backend failed to answer.",
                &self.errors,
            )
    }
}

/// Counts the batches that reach a backend.
pub(crate) struct Metered {
    pub(crate) inner: Arc<dyn SearchBackend>,
    pub(crate) metrics: Arc<Metrics>,
}

impl SearchBackend for Metered {
    fn search<'a>(&'a self, requests: &'a [SearchRequest]) -> SearchFuture<'a> {
        Box::pin(async move {
            self.metrics.requests.fetch_add(1, Ordering::Relaxed);
            let answer = self.inner.search(requests).await;
            if let Err(error @ SearchError::Unavailable(_)) = &answer {
                self.metrics.errors.fetch_add(1, Ordering::Relaxed);
                tracing::error!("{error}");
            }
            answer
        })
    }
}
