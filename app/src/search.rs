use std::sync::Arc;

use facetry::connectors::Connector;
use facetry::search::{Event, EventKind, SearchError};
use facetry::{IndexState, Results, Scope, UiState};
use leptos::attr::Attribute;
use leptos::prelude::*;
use leptos::{attr, ev};

use crate::IS_BROWSER;
use crate::browser::{self, Entry};
use crate::registry::{Key, Registry};
use crate::root::Root;

/// Where the latest search stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The results belong to the state.
    Idle,
    /// The results are older than the state, and new ones are on their way.
    Loading,
    /// They have been on their way for long enough to show that.
    Stalled,
    /// The search failed. The results are the last that arrived.
    Error,
}

pub(crate) struct Place {
    pub(crate) root: Arc<Root>,
    key: Key,
    id: String,
    index: String,
}

/// One scope of a search: that of a [`SearchRoot`](crate::SearchRoot) or an [`Index`](crate::Index).
///
/// Reading through it is reactive. An action on a search that has been unmounted does nothing.
#[derive(Clone, Copy)]
pub struct Search(StoredValue<Arc<Place>>);

/// The scope that the component is inside.
///
/// # Panics
///
/// Outside a [`SearchRoot`](crate::SearchRoot).
pub fn use_search() -> Search {
    use_context().expect("a search widget must be inside <SearchRoot>")
}

impl Search {
    fn new(root: Arc<Root>, key: Key, scope: &Scope) -> Self {
        let (id, index) = (scope.id().to_owned(), scope.index().to_owned());
        Self(StoredValue::new(Arc::new(Place { root, key, id, index })))
    }

    pub(crate) fn at_top(root: Arc<Root>, scope: &Scope) -> Self {
        Self::new(root, Registry::TOP, scope)
    }

    /// Adds a scope inside this one, for as long as the component lives.
    pub(crate) fn with_child(self, scope: Scope) -> Self {
        let place = self.0.get_value();
        let key = place.root.session().registry.add_scope(place.key, scope.clone());
        self.until_cleanup(Box::new(move |registry| registry.remove_scope(key)));
        Self::new(self.root(), key, &scope)
    }

    /// Adds a connector, for as long as the component lives.
    pub(crate) fn mount(self, connector: Arc<dyn Connector>) {
        let place = self.0.get_value();
        place.root.session().registry.add_widget(place.key, Arc::clone(&connector));
        self.until_cleanup(Box::new(move |registry| registry.remove_widget(&connector)));
    }

    fn until_cleanup(self, undo: Box<dyn FnOnce(&mut Registry) + Send + Sync>) {
        // A server reads the widgets after their view is gone.
        if IS_BROWSER {
            let root = self.root();
            browser::schedule(&root);
            on_cleanup(move || {
                undo(&mut root.session().registry);
                browser::schedule(&root);
            });
        }
    }

    pub(crate) fn root(self) -> Arc<Root> {
        Arc::clone(&self.0.read_value().root)
    }

    /// Its key in the [`UiState`].
    pub fn id(self) -> String {
        self.0.read_value().id.clone()
    }

    /// The index that it searches, unless a sort is chosen.
    pub fn index(self) -> String {
        self.0.read_value().index.clone()
    }

    /// What the visitor has chosen in this scope. It changes at once, before the results do.
    pub fn state(self) -> IndexState {
        self.with_state(IndexState::clone)
    }

    pub(crate) fn with_state<T>(self, read: impl FnOnce(&IndexState) -> T) -> T {
        let place = self.0.get_value();
        read(place.root.state.read().index(&place.id))
    }

    /// What the visitor has chosen in every scope.
    pub fn ui_state(self) -> UiState {
        self.root().state.get()
    }

    fn answer(self) -> Option<Arc<Results>> {
        let place = self.0.get_value();
        place.root.shown.read().results(&place.id).cloned()
    }

    /// The latest results of this scope.
    pub fn results(self) -> Arc<Results> {
        self.answer().unwrap_or_default()
    }

    /// Whether any search has been answered. Until then the results are empty.
    pub fn has_results(self) -> bool {
        self.answer().is_some()
    }

    /// The state that the latest results were found for.
    pub fn searched_state(self) -> IndexState {
        let place = self.0.get_value();
        place.root.shown.read().state().index(&place.id).clone()
    }

    /// Where the latest search stands.
    pub fn status(self) -> Status {
        self.root().progress.read().0
    }

    /// Why the latest search failed, if it did.
    pub fn error(self) -> Option<SearchError> {
        self.root().progress.read().1.clone()
    }

    /// The path in the address bar.
    pub fn path(self) -> String {
        self.root().path.get()
    }

    fn refined(self, next: IndexState) -> UiState {
        self.refined_in(&self.id(), next)
    }

    pub(crate) fn refined_in(self, scope: &str, next: IndexState) -> UiState {
        let root = self.root();
        root.widgets().refine(&root.state.read(), scope, next)
    }

    /// Reads this scope with those inside it, and the state of all.
    pub(crate) fn with_scope<T>(self, read: impl FnOnce(&Scope, &UiState) -> T) -> T {
        let (root, id) = (self.root(), self.id());
        read(root.widgets().find(&id).unwrap_or(&Scope::new(&id)), &root.state.read())
    }

    /// The URL at which this scope has another state.
    pub fn url(self, next: IndexState) -> String {
        self.root().href(&self.refined(next))
    }

    fn go(self, next: IndexState, entry: Entry) {
        if IS_BROWSER && !self.0.is_disposed() {
            browser::ask(&self.root(), untrack(|| self.refined(next)), entry);
        }
    }

    /// Goes to a state: one history entry, and one request.
    pub fn refine(self, next: IndexState) {
        self.go(next, Entry::Step);
    }

    /// Goes to a state while the visitor types. A run of these makes one history entry.
    pub fn refine_while_typing(self, next: IndexState) {
        self.go(next, Entry::Typing);
    }

    /// Goes to a state without a new history entry, as loading more of a list does.
    pub fn refine_in_place(self, next: IndexState) {
        self.go(next, Entry::InPlace);
    }

    fn root_in_browser(self) -> Option<Arc<Root>> {
        (IS_BROWSER && !self.0.is_disposed()).then(|| self.root())
    }

    /// Replaces the state of every scope.
    pub fn set_ui_state(self, next: UiState) {
        self.update_ui_state(|_| next);
    }

    /// Makes the state of every scope from the present one.
    pub fn update_ui_state(self, change: impl FnOnce(UiState) -> UiState) {
        if let Some(root) = self.root_in_browser() {
            browser::ask(&root, change(root.state.get_untracked()), Entry::Step);
        }
    }

    /// Forgets all answers, and searches again.
    pub fn refresh(self) {
        self.root_in_browser().iter().for_each(browser::refresh);
    }

    /// Tells the [middleware](crate::Middleware) what the visitor did with records of this scope.
    pub fn send_event(self, kind: EventKind, name: &str, object_ids: Vec<String>) {
        if let Some(root) = self.root_in_browser().filter(|_| !object_ids.is_empty()) {
            let event = Event::new(kind, name, &self.index(), object_ids);
            root.options.middleware.iter().for_each(|middleware| middleware.event(&event));
        }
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

    /// A [`link`](Self::link) whose plain click calls `go` with its state.
    pub fn link_with(
        self,
        next: IndexState,
        go: Arc<dyn Fn(IndexState) + Send + Sync>,
    ) -> impl Attribute {
        self.anchor(self.refined(next.clone()), Arc::new(move || go(next.clone())))
    }

    /// A [`link`](Self::link) to a state of every scope.
    pub fn link_to_ui_state(self, next: UiState) -> impl Attribute {
        self.anchor(next.clone(), Arc::new(move || self.set_ui_state(next.clone())))
    }

    fn anchor(self, target: UiState, go: Arc<dyn Fn() + Send + Sync>) -> impl Attribute {
        let root = self.root();
        let rel = (!root.options.routing.mapping.is_indexable(&target)).then_some("nofollow");
        let follow = move |event: ev::MouseEvent| {
            let is_modified =
                event.ctrl_key() || event.meta_key() || event.shift_key() || event.alt_key();
            if event.button() == 0 && !is_modified {
                event.prevent_default();
                go();
            }
        };
        (attr::href(root.href(&target)), attr::rel(rel), ev::on(ev::click, follow))
    }
}
