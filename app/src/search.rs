use std::sync::Arc;

use facetry::connectors::Connector;
use facetry::routing::PathMapping;
use facetry::{IndexState, Results, ServerState};
use leptos::attr::Attribute;
use leptos::prelude::*;
use leptos::{attr, ev};

use crate::browser::{self, Entry};

/// Where the latest search stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The results belong to the state.
    Idle,
    /// The results are older than the state, and new ones are on their way.
    Loading,
    /// The search failed. The results are the last that arrived.
    Failed,
}

/// Results, with the state that they were found for.
pub(crate) struct Shown {
    pub(crate) state: IndexState,
    pub(crate) results: Arc<Results>,
    pub(crate) is_answered: bool,
}

pub(crate) struct Setup {
    pub(crate) mapping: PathMapping,
    pub(crate) endpoint: String,
}

/// What changes without anything being drawn again.
#[derive(Default)]
pub(crate) struct Session {
    pub(crate) widgets: Vec<Arc<dyn Connector>>,
    pub(crate) requests: browser::Requests,
    /// The path that the page was loaded at, which need not be the path of its state.
    pub(crate) entry_path: String,
    /// Whether the current history entry was made by typing that may go on.
    pub(crate) is_typing: bool,
}

/// The state and results of one [`SearchRoot`](crate::SearchRoot).
#[derive(Clone, Copy)]
pub struct Search {
    pub(crate) state: RwSignal<IndexState>,
    pub(crate) shown: RwSignal<Shown>,
    pub(crate) status: RwSignal<Status>,
    pub(crate) is_at_entry: RwSignal<bool>,
    pub(crate) setup: StoredValue<Setup>,
    pub(crate) session: StoredValue<Session>,
}

/// The search that the component is inside.
///
/// # Panics
///
/// Outside a [`SearchRoot`](crate::SearchRoot).
pub fn use_search() -> Search {
    use_context().expect("a search widget must be inside <SearchRoot>")
}

impl Search {
    pub(crate) fn new(mapping: PathMapping, initial: ServerState, endpoint: String) -> Self {
        let status = if initial.results.is_some() { Status::Idle } else { Status::Failed };
        let found = initial.results.map(Arc::new);
        let requests = browser::Requests::after(initial.fingerprint, found.clone());
        Self {
            state: RwSignal::new(initial.state.clone()),
            shown: RwSignal::new(Shown {
                state: initial.state,
                is_answered: found.is_some(),
                results: found.unwrap_or_default(),
            }),
            status: RwSignal::new(status),
            is_at_entry: RwSignal::new(true),
            setup: StoredValue::new(Setup { mapping, endpoint }),
            session: StoredValue::new(Session { requests, ..Session::default() }),
        }
    }

    /// What the visitor has chosen. It changes at once, before the results do.
    pub fn state(self) -> IndexState {
        self.state.get()
    }

    /// The latest results.
    pub fn results(self) -> Arc<Results> {
        Arc::clone(&self.shown.read().results)
    }

    /// Whether any search has been answered. Until then the results are empty.
    pub fn has_results(self) -> bool {
        self.shown.read().is_answered
    }

    /// The state that the latest results were found for.
    pub fn searched_state(self) -> IndexState {
        self.shown.read().state.clone()
    }

    /// Where the latest search stands.
    pub fn status(self) -> Status {
        self.status.get()
    }

    /// Whether the address bar still has the path that the page was loaded at.
    pub fn is_at_entry(self) -> bool {
        self.is_at_entry.get()
    }

    /// The URL of a state.
    pub fn url(self, state: &IndexState) -> String {
        self.setup.read_value().mapping.url(state)
    }

    /// Goes to a state: one history entry, and one request.
    pub fn refine(self, next: IndexState) {
        browser::navigate(self, next, Entry::Step);
    }

    /// Goes to a state while the visitor types. A run of these makes one history entry.
    pub fn refine_while_typing(self, next: IndexState) {
        browser::navigate(self, next, Entry::Typing);
    }

    /// Goes to a state without a new history entry, as loading more of a list does.
    pub fn refine_in_place(self, next: IndexState) {
        browser::navigate(self, next, Entry::InPlace);
    }

    /// Sends the current search again.
    pub fn retry(self) {
        self.session.write_value().requests.forget_latest();
        browser::schedule(self);
    }

    /// The attributes that make an `<a>` a link to a state: `<a {..search.link(next)}>`.
    ///
    /// A plain click refines in place. Any other click, and a browser without wasm, follows the URL.
    pub fn link(self, next: IndexState) -> impl Attribute {
        self.link_with(next, Arc::new(move |next| self.refine(next)))
    }

    /// A [`link`](Self::link) that also brings the top of the page into view, as a new page would.
    pub fn page_link(self, next: IndexState) -> impl Attribute {
        let go = move |next: IndexState| {
            self.refine(next);
            browser::return_to_top();
        };
        self.link_with(next, Arc::new(go))
    }

    /// A link whose plain click calls `go` with its state.
    pub(crate) fn link_with(
        self,
        next: IndexState,
        go: Arc<dyn Fn(IndexState) + Send + Sync>,
    ) -> impl Attribute {
        let mapping = &self.setup.read_value().mapping;
        let (url, rel) = (mapping.url(&next), (!mapping.is_indexable(&next)).then_some("nofollow"));
        let follow = move |event: ev::MouseEvent| {
            let is_modified =
                event.ctrl_key() || event.meta_key() || event.shift_key() || event.alt_key();
            if event.button() == 0 && !is_modified {
                event.prevent_default();
                go(next.clone());
            }
        };
        (attr::href(url), attr::rel(rel), ev::on(ev::click, follow))
    }
}
