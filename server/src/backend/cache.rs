use std::sync::Arc;
use std::time::Duration;

use facetry::search::{Highlight, SearchBackend, SearchFuture, SearchRequest, SearchResponse};
use facetry::wire;
use moka::future::Cache;
use serde_json::Value;

use crate::store::Store;

const CAPACITY_BYTES: u64 = 32 << 20;
/// For what changes without notice: a rule's dates, and a backend that others write to.
const LIFETIME: Duration = Duration::from_secs(300);
/// What a string or a node of a map takes besides its text, roughly.
const OVERHEAD_BYTES: usize = 96;

/// Remembers the answers to whole batches. Batches that miss together make one search.
///
/// A site that is loaded again has a new cache, and a key holds the last task of the API's writes.
pub(crate) struct Cached {
    inner: Arc<dyn SearchBackend>,
    store: Arc<Store>,
    answers: Cache<String, Arc<[SearchResponse]>>,
}

impl Cached {
    pub(crate) fn new(inner: Arc<dyn SearchBackend>, store: Arc<Store>) -> Self {
        let weigh = |key: &String, answer: &Arc<[SearchResponse]>| {
            u32::try_from(key.len() + answer.iter().map(response_bytes).sum::<usize>())
                .unwrap_or(u32::MAX)
        };
        Self {
            inner,
            store,
            answers: Cache::builder()
                .max_capacity(CAPACITY_BYTES)
                .time_to_live(LIFETIME)
                .weigher(weigh)
                .build(),
        }
    }
}

impl SearchBackend for Cached {
    fn search<'a>(&'a self, requests: &'a [SearchRequest]) -> SearchFuture<'a> {
        Box::pin(async move {
            let search = async { self.inner.search(requests).await.map(Arc::from) };
            let key =
                format!("{}{}", self.store.state().last_task, wire::encode_requests(requests));
            let answer = self.answers.try_get_with(key, search).await;
            answer.map(|responses| responses.to_vec()).map_err(Arc::unwrap_or_clone)
        })
    }
}

fn response_bytes(response: &SearchResponse) -> usize {
    let marked = |highlight: &Highlight| {
        let segments = highlight.texts.iter().flat_map(|text| text.segments());
        3 * OVERHEAD_BYTES + segments.map(|(text, _)| text.len() + OVERHEAD_BYTES).sum::<usize>()
    };
    let hits = response.hits.iter().map(|hit| {
        object_bytes(&hit.record)
            + hit.highlights.iter().chain(&hit.snippets).map(marked).sum::<usize>()
    });
    let values = response
        .facets
        .iter()
        .flat_map(|facet| &facet.values)
        .map(|(value, _)| value.len() + OVERHEAD_BYTES)
        .chain(response.facet_hits.iter().map(|hit| 2 * hit.value.len() + 4 * OVERHEAD_BYTES));
    4 * OVERHEAD_BYTES
        + hits.chain(values).chain(response.user_data.iter().map(value_bytes)).sum::<usize>()
}

fn object_bytes(object: &facetry::search::Record) -> usize {
    object.iter().map(|(key, value)| key.len() + OVERHEAD_BYTES + value_bytes(value)).sum()
}

fn value_bytes(value: &Value) -> usize {
    match value {
        Value::String(text) => text.len(),
        Value::Array(items) => items.iter().map(|item| OVERHEAD_BYTES + value_bytes(item)).sum(),
        Value::Object(object) => object_bytes(object),
        _ => 0,
    }
}
