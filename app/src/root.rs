use facetry::ServerState;
use facetry::routing::PathMapping;
use leptos::prelude::*;

use crate::{Search, browser};

/// Holds the state and results that the widgets inside it share.
#[component]
pub fn SearchRoot(
    /// How states become URLs. It also names the index.
    mapping: PathMapping,
    /// What the server searched and found. The browser searches only once that is out of date.
    initial: ServerState,
    /// Where the browser sends searches, in Algolia's protocol.
    #[prop(into)]
    endpoint: String,
    /// Whether the page is a static file, which is the same whatever the query string.
    #[prop(optional)]
    is_static: bool,
    /// The widgets, and anything else.
    children: Children,
) -> impl IntoView {
    let search = Search::new(mapping, initial, endpoint);
    provide_context(search);
    #[cfg(feature = "ssr")]
    crate::ssr::announce(search);
    if cfg!(feature = "hydrate") {
        browser::follow_history(search);
        if is_static {
            browser::read_query_string(search);
        }
    }
    children()
}
