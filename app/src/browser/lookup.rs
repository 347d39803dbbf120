//! Searches beside the page's own, which change no state.

use std::sync::Arc;

use facetry::search::{SearchError, SearchRequest, SearchResponse};
use leptos::prelude::*;

use crate::Search;

pub(crate) type Found = Result<Vec<SearchResponse>, SearchError>;

/// Sends the requests whenever they change. It is `None` while there are none, and until the first answer.
pub(crate) fn use_lookup(
    search: Search,
    requests: Box<dyn Fn() -> Vec<SearchRequest> + Send + Sync>,
) -> ReadSignal<Option<Found>> {
    let (requests, found) = (Memo::new(move |_| requests()), RwSignal::new(None));
    let (root, shown) = (search.root(), StoredValue::new(0));
    Effect::new(move |sent: Option<u32>| {
        let (number, requests, root) = (sent.unwrap_or(0) + 1, requests.get(), Arc::clone(&root));
        wasm_bindgen_futures::spawn_local(async move {
            let answer = match requests.is_empty() {
                true => None,
                false => Some(root.options.client.search(requests, root.key.as_deref()).await),
            };
            if shown.try_get_value().is_some_and(|shown| shown < number) {
                shown.set_value(number);
                found.set(answer);
            }
        });
        number
    });
    found.read_only()
}
