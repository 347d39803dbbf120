//! Rendering on a server: find the widgets, search, then render at once.
//!
//! ```
//! # use facetry::search::*;
//! # struct Backend;
//! # impl SearchBackend for Backend {
//! #     fn search<'a>(&'a self, requests: &'a [SearchRequest]) -> SearchFuture<'a> {
//! #         let mut response = SearchResponse::default();
//! #         (response.total, response.pages) = (7, 1);
//! #         Box::pin(async move { Ok(vec![response; requests.len()]) })
//! #     }
//! # }
//! use facetry_app::ssr::{self, Visit};
//! use facetry_app::{SearchRoot, widgets::*};
//! use leptos::prelude::*;
//!
//! let page = || view! { <SearchRoot index="products"><SearchBox /><Stats /></SearchRoot> };
//! # futures_executor::block_on(async {
//! let state = ssr::get_server_state(Visit::new("/?products[query]=cap", &Backend), page).await?;
//! assert_eq!(state.status(), 200);
//!
//! let html = ssr::render(|| {
//!     state.provide();
//!     page()
//! });
//! assert!(html.contains("7 results") && html.contains(r#"value="cap""#));
//! # Ok::<(), facetry::connectors::OptionError>(())
//! # }).unwrap();
//! ```

use std::sync::{Arc, Mutex, PoisonError};

use facetry::connectors::{Connector, OptionError};
use facetry::search::{SearchBackend, SearchError};
use facetry::seo::Verdict;
use facetry::{Batch, Scope, Searched};
use leptos::prelude::*;

use crate::resume::Resumed;
use crate::root::{Options, Root, path_of};

/// How often widgets that results mount can lead to a further search.
const MAX_SEARCHES: usize = 3;

/// One request for a page.
pub struct Visit<'a> {
    address: &'a str,
    backend: &'a dyn SearchBackend,
    key: Option<String>,
    has_routes: bool,
}

impl<'a> Visit<'a> {
    /// `address` is the path with its query string. The backend may be one for this visitor alone.
    pub fn new(address: &'a str, backend: &'a dyn SearchBackend) -> Self {
        Self { address, backend, key: None, has_routes: false }
    }

    /// Gives the browser a search key that is this visitor's, and makes the page private.
    #[must_use]
    pub fn with_key(self, key: &str) -> Self {
        Self { key: Some(key.to_owned()), ..self }
    }

    /// Looks inside the `<Routes>` of `leptos_router`. They give up their widgets only when they are
    /// rendered, so the view is rendered for nothing once or twice.
    #[cfg(feature = "leptos_router")]
    #[must_use]
    pub fn with_routes(self) -> Self {
        Self { has_routes: true, ..self }
    }
}

/// The states and results of a page's roots.
#[derive(Clone, Default)]
pub struct ServerState {
    path: String,
    key: Option<String>,
    is_private: bool,
    roots: Vec<RootState>,
}

/// What a server has of one root.
#[derive(Clone)]
#[non_exhaustive]
pub struct RootState {
    /// Its widgets.
    pub widgets: Arc<Scope>,
    /// The state in the URL, and its results.
    pub searched: Searched,
    /// What the page is to a crawler, going by this root.
    pub verdict: Verdict,
    /// Why the search failed, if it did. This is for the log: the page does not tell it.
    pub error: Option<SearchError>,
    fingerprint: Option<String>,
}

impl ServerState {
    /// Gives the roots of the view that is being made their results. Call it before they are made.
    pub fn provide(self) {
        provide_context(Arc::new(self));
    }

    /// The roots that were searched, in the order of the view.
    pub fn roots(&self) -> &[RootState] {
        &self.roots
    }

    /// The HTTP status that the first root asks for: 200, 404 or 503.
    pub fn status(&self) -> u16 {
        self.roots.first().map_or(200, |root| root.verdict.status())
    }

    /// The `Cache-Control` that the page must have, if it is one visitor's: by its key or its backend.
    pub fn cache_control(&self) -> Option<&'static str> {
        self.is_private.then_some("private, no-store")
    }

    fn root(&self, id: &str) -> Option<&RootState> {
        self.roots.iter().find(|root| root.widgets.id() == id)
    }
}

/// Finds the widgets of a view, reads their state from the address, and runs their searches.
///
/// It keeps nothing between calls. It fails only if a widget has an option that cannot work; a
/// failed search is part of the state.
pub async fn get_server_state<V: IntoView>(
    visit: Visit<'_>,
    view: impl Fn() -> V,
) -> Result<ServerState, OptionError> {
    let mut known = ServerState {
        path: path_of(visit.address).to_owned(),
        is_private: visit.key.is_some() || visit.backend.is_private(),
        key: visit.key.clone(),
        roots: Vec::new(),
    };
    let mut roots = collect(&visit, &known, &view)?;
    known.roots = roots.iter().map(|root| unsearched(root, &visit)).collect();
    // Which widgets there are may depend on the state.
    let is_as_drawn =
        |(root, read): (&Arc<Root>, &RootState)| root.options.initial == *read.searched.state();
    if !roots.iter().zip(&known.roots).all(is_as_drawn) {
        roots = collect(&visit, &known, &view)?;
    }
    for round in 1..=MAX_SEARCHES {
        let mut searched = Vec::new();
        for root in &roots {
            searched.push(search(root, &visit, &known).await);
        }
        let may_mount = searched.iter().any(|root| {
            let is_new =
                known.root(root.widgets.id()).is_none_or(|old| old.fingerprint != root.fingerprint);
            let mut widgets = root.widgets.all().into_iter().flat_map(Scope::widgets);
            is_new && root.error.is_none() && widgets.any(Connector::mounts_widgets)
        });
        known.roots = searched;
        if !may_mount || round == MAX_SEARCHES {
            break;
        }
        roots = collect(&visit, &known, &view)?;
    }
    Ok(known)
}

fn unsearched(root: &Root, visit: &Visit<'_>) -> RootState {
    let read = root.read(visit.address);
    RootState {
        widgets: root.widgets(),
        verdict: if read.is_some() { Verdict::NoIndex } else { Verdict::NotFound },
        searched: Searched::new(read.unwrap_or_default().or(&root.options.initial)),
        error: None,
        fingerprint: None,
    }
}

async fn search(root: &Root, visit: &Visit<'_>, known: &ServerState) -> RootState {
    let mut own = unsearched(root, visit);
    let earlier = known.root(own.widgets.id()).map(|earlier| earlier.searched.clone());
    let batch = Batch::new(&own.widgets, own.searched.state(), earlier.as_slice());
    own.fingerprint = Some(batch.fingerprint());
    let responses = match batch.requests() {
        requests if requests.is_empty() => Ok(Vec::new()),
        requests => visit.backend.search(&requests).await,
    };
    match responses.and_then(|responses| batch.merge(responses)) {
        Ok(searched) => own.searched = searched,
        Err(error) => own.error = Some(error),
    }
    if own.verdict != Verdict::NotFound {
        own.verdict = match own.error {
            Some(_) => Verdict::Unavailable,
            None => Verdict::of(&*root.options.routing.mapping, &own.searched, own.widgets.id()),
        };
    }
    own
}

/// The roots that are made while collecting.
#[derive(Clone, Default)]
struct Collector(Arc<Mutex<Vec<Arc<Root>>>>);

pub(crate) fn announce(root: &Arc<Root>) {
    if let Some(Collector(roots)) = use_context() {
        roots.lock().unwrap_or_else(PoisonError::into_inner).push(Arc::clone(root));
    }
}

fn collect<V: IntoView>(
    visit: &Visit<'_>,
    known: &ServerState,
    view: &impl Fn() -> V,
) -> Result<Vec<Arc<Root>>, OptionError> {
    let collector = Collector::default();
    in_own_arena(|| {
        provide_context(collector.clone());
        known.clone().provide();
        if visit.has_routes {
            #[cfg(feature = "leptos_router")]
            provide_context(leptos_router::location::RequestUrl::new(visit.address));
            view().to_html();
        } else {
            // This runs the view's closures, and so the components inside them, and writes no HTML.
            view().dry_resolve();
        }
    });
    let roots = std::mem::take(&mut *collector.0.lock().unwrap_or_else(PoisonError::into_inner));
    for (at, widgets) in roots.iter().map(|root| root.widgets()).enumerate() {
        let is_unique = roots[..at].iter().all(|earlier| earlier.widgets().id() != widgets.id());
        OptionError::unless(
            is_unique,
            "SearchRoot",
            "id",
            "must differ from that of every other root",
        )?;
        widgets.check()?;
    }
    Ok(roots)
}

/// What a root starts from, with its JSON for the browser.
pub(crate) fn resumed(id: &str, options: &Options) -> Option<(Resumed, String)> {
    let server = use_context::<Arc<ServerState>>()?;
    let root = server.root(id)?;
    let resumed = Resumed {
        searched: root.searched.clone(),
        fingerprint: root.fingerprint.clone(),
        has_failed: root.error.is_some(),
        path: server.path.clone(),
        key: server.key.clone(),
    };
    let is_needed = !options.client.is_none() && use_context::<Collector>().is_none();
    let json = is_needed.then(|| serde_json::to_string(&resumed).ok()).flatten();
    Some((resumed, script_safe(&json.unwrap_or_default())))
}

/// Makes JSON inert inside a script element. It still parses to the same value.
pub fn script_safe(json: &str) -> String {
    let mut safe = String::with_capacity(json.len());
    let mut written = 0;
    for (at, found) in json.match_indices(['<', '>', '&', '\u{2028}', '\u{2029}']) {
        safe += &json[written..at];
        safe.extend(found.chars().map(|c| format!("\\u{:04x}", u32::from(c))));
        written = at + found.len();
    }
    safe + &json[written..]
}

/// Renders a view to HTML that the browser can hydrate, for a server without `leptos_axum`.
pub fn render<V: IntoView>(view: impl FnOnce() -> V) -> String {
    let html = in_own_arena(|| view().to_html());
    // A parser drops NUL from text, and hydration would then miss the text's node.
    if html.contains('\0') { html.replace('\0', "\u{fffd}") } else { html }
}

fn in_own_arena<T>(work: impl FnOnce() -> T) -> T {
    let owner = Owner::new_root(None);
    let result = owner.with(work);
    // Contexts can hold their own owner, so only a forced clean-up is sure to free a request.
    owner.unset_with_forced_cleanup();
    result
}
