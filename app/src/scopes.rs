//! The components that widgets go inside.

use std::sync::Arc;
use std::time::Duration;

use facetry::{Scope, Searched, UiState};
use leptos::prelude::*;
use leptos::tachys::reactive_graph::OwnedView;

use crate::markup::{Node, list, tag};
use crate::resume::{self, Resumed};
use crate::root::{Options, Root};
use crate::routers::Routing;
use crate::{Client, IS_BROWSER, Middleware, Search, StateChange, browser, use_search};

/// Holds the state and results that the widgets inside it share. A page may have several.
#[component]
pub fn SearchRoot(
    /// The index to search. If it is empty, only the scopes inside are searched.
    #[prop(into)]
    index: String,
    /// Its key in the state, by default the index. Each root of a page needs its own.
    #[prop(optional, into)]
    id: Option<String>,
    /// Where the browser searches. By default, at the API under `/` on the page's own server.
    #[prop(optional, into)]
    client: Client,
    /// How states become URLs. By default, as in InstantSearch: `?products[query]=cap`.
    #[prop(optional)]
    routing: Option<Routing>,
    /// The state of each index that the URL says nothing of.
    #[prop(optional)]
    initial: UiState,
    /// Takes control of the state: it then changes only when the callback commits a change.
    #[prop(optional, into)]
    on_state_change: Option<Callback<StateChange>>,
    /// What is told of states and events, in the browser.
    #[prop(optional)]
    middleware: Vec<Arc<dyn Middleware>>,
    /// After how long a search counts as [stalled](crate::Status::Stalled).
    #[prop(default = Duration::from_millis(200))]
    stalled_delay: Duration,
    /// Whether a server searches for it. If not, it is rendered without results.
    #[prop(default = true)]
    ssr: bool,
    /// The widgets, and anything else.
    children: Children,
) -> impl IntoView {
    let top = Scope::new(&index).with_id(id.as_deref().unwrap_or(&index));
    let routing = routing.unwrap_or_default();
    let options = Options { routing, client, initial, stalled_delay, on_state_change, middleware };
    let (resumed, json) = resumed(top.id(), ssr, &options);
    let root = Arc::new(Root::new(top.clone(), options, resumed));
    #[cfg(feature = "ssr")]
    if ssr {
        crate::ssr::announce(&root);
    }
    let search = Search::at_top(Arc::clone(&root), &top);
    if IS_BROWSER {
        browser::start(root, search);
    }
    let state = tag("script")
        .attr("type", "application/json")
        .attr("id", resume::element_id(top.id()))
        .children(Some(json).filter(|json| !json.is_empty()));
    list([within(search, children), state.into()])
}

/// What a root starts from, and on a server the JSON of that.
fn resumed(id: &str, ssr: bool, options: &Options) -> (Resumed, String) {
    #[cfg(feature = "ssr")]
    if let Some(from_server) = crate::ssr::resumed(id, options).filter(|_| ssr) {
        return from_server;
    }
    let from_page = (IS_BROWSER && ssr).then(|| Resumed::from_page(id)).flatten();
    let unsearched =
        || Resumed { searched: Searched::new(options.initial.clone()), ..Resumed::default() };
    (from_page.unwrap_or_else(unsearched), String::new())
}

/// Makes a search the context of some children, and not of their siblings.
fn within(search: Search, children: Children) -> Node {
    let owner = Owner::new();
    let children = owner.with(|| {
        provide_context(search);
        children()
    });
    Node::of(OwnedView::new_with_owner(children, owner))
}

/// A scope with a state and results of its own. It starts from the parameters of the one around it.
///
/// ```
/// # use facetry_app::{Index, SearchRoot, widgets::*};
/// # use leptos::prelude::*;
/// # fn page() -> impl IntoView {
/// view! {
///     <SearchRoot index="products">
///         <SearchBox />
///         <Stats />
///         <Index index="articles">
///             <Stats />
///             <Pagination />
///         </Index>
///     </SearchRoot>
/// }
/// # }
/// ```
#[component]
pub fn Index(
    /// The index to search.
    #[prop(into)]
    index: String,
    /// Its key in the state, by default the index. Two scopes of one index each need their own.
    #[prop(optional, into)]
    id: Option<String>,
    /// Whether it inherits no parameters.
    #[prop(optional)]
    isolated: bool,
    /// The widgets, and anything else.
    children: Children,
) -> impl IntoView {
    let scope = Scope::new(&index).with_id(id.as_deref().unwrap_or(&index));
    within(use_search().with_child(if isolated { scope.isolated() } else { scope }), children)
}

/// Mounts its children after hydration. A server neither renders nor searches for them.
#[component]
pub fn BrowserOnly(
    /// The widgets, and anything else.
    children: ChildrenFn,
) -> impl IntoView {
    let is_hydrated = browser::use_is_hydrated();
    Node::from(move || is_hydrated.get().then(|| untrack(&*children)))
}
