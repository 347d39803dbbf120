use std::sync::Arc;

use crate::connectors::{Connector, OptionError, Slot};
use crate::search::SearchRequest;
use crate::{IndexState, Parameters, UiState};

/// The widgets of one index, with the scopes inside it: the whole of what a page searches.
///
/// A scope starts from the parameters of the one around it, and has a state and results of its own.
///
/// ```
/// use facetry::connectors::{Pagination, SearchBox};
/// use facetry::{Batch, IndexState, Scope, UiState};
///
/// let widgets = Scope::new("products")
///     .with(SearchBox::new())
///     .with_child(Scope::new("articles").with(Pagination::new()));
/// let state = UiState::of("products", IndexState::default().with_query("cap"));
///
/// let requests = Batch::new(&widgets, &state, &[]).requests();
/// assert_eq!([&requests[1].index, &requests[1].query], ["articles", "cap"]);
/// ```
#[derive(Clone)]
pub struct Scope {
    id: String,
    index: String,
    is_isolated: bool,
    widgets: Vec<Arc<dyn Connector>>,
    children: Vec<Scope>,
}

impl Scope {
    /// A scope whose id is its index's name. With an empty name it sends no search of its own.
    pub fn new(index: &str) -> Self {
        Self {
            id: index.to_owned(),
            index: index.to_owned(),
            is_isolated: false,
            widgets: Vec::new(),
            children: Vec::new(),
        }
    }

    /// Sets the id, which tells two scopes of one index apart in the state.
    #[must_use]
    pub fn with_id(self, id: &str) -> Self {
        Self { id: id.to_owned(), ..self }
    }

    /// Inherits no parameters.
    #[must_use]
    pub fn isolated(self) -> Self {
        Self { is_isolated: true, ..self }
    }

    /// Adds a widget.
    #[must_use]
    pub fn with(self, connector: impl Connector + 'static) -> Self {
        self.with_shared(Arc::new(connector))
    }

    /// Adds a widget that the caller goes on using.
    #[must_use]
    pub fn with_shared(mut self, connector: Arc<dyn Connector>) -> Self {
        self.widgets.push(connector);
        self
    }

    /// Adds a scope inside this one.
    #[must_use]
    pub fn with_child(mut self, child: Self) -> Self {
        self.children.push(child);
        self
    }

    /// Its key in a [`UiState`].
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The index that it searches, unless a sort is chosen.
    pub fn index(&self) -> &str {
        &self.index
    }

    /// Its own widgets.
    pub fn widgets(&self) -> impl Iterator<Item = &dyn Connector> {
        self.widgets.iter().map(Arc::as_ref)
    }

    /// The parts of the state that its own widgets read.
    pub fn slots(&self) -> impl Iterator<Item = Slot<'_>> {
        self.widgets().filter_map(Connector::slot)
    }

    /// This scope and all inside it, each before its children.
    pub fn all(&self) -> Vec<&Self> {
        let mut all = vec![self];
        self.children.iter().for_each(|child| all.extend(child.all()));
        all
    }

    /// The scope with an id, if it is this one or inside it.
    pub fn find(&self, id: &str) -> Option<&Self> {
        self.all().into_iter().find(|scope| scope.id == id)
    }

    /// Finds the first option of a widget or a scope that cannot work.
    pub fn check(&self) -> Result<(), OptionError> {
        let all = self.all();
        for (at, scope) in all.iter().enumerate() {
            let is_unique = all[..at].iter().all(|earlier| earlier.id != scope.id);
            OptionError::unless(
                is_unique,
                "Index",
                "id",
                "must differ from that of every other scope",
            )?;
            let is_plain = !scope.id.contains(['[', ']']);
            OptionError::unless(is_plain, "Index", "id", "must hold no square bracket")?;
            scope.widgets().try_for_each(Connector::check)?;
            for slot in scope.slots() {
                let is_free = !matches!(slot, Slot::Custom(key) if !IndexState::is_custom_key(key));
                OptionError::unless(
                    is_free,
                    "Slot::Custom",
                    "key",
                    "must be a name that no built-in state has",
                )?;
            }
        }
        Ok(())
    }

    /// The state after one scope's has changed. Those that inherit from it return to their first page.
    pub fn refine(&self, state: &UiState, id: &str, next: IndexState) -> UiState {
        let mut refined = state.clone();
        if let Some(scope) = self.find(id).filter(|scope| !scope.children.is_empty())
            && next.clone().with_page(1) != state.index(id).clone().with_page(1)
        {
            refined = scope.with_heirs_at_first_page(refined);
        }
        refined.with_index(id, next)
    }

    fn with_heirs_at_first_page(&self, state: UiState) -> UiState {
        self.children.iter().filter(|child| !child.is_isolated).fold(state, |state, child| {
            let first = state.index(&child.id).clone().with_page(1);
            child.with_heirs_at_first_page(state.with_index(&child.id, first))
        })
    }

    /// The part of a state that the widgets show, and can undo.
    pub fn understood(&self, state: &UiState) -> UiState {
        self.all().into_iter().fold(UiState::default(), |kept, scope| {
            kept.with_index(&scope.id, state.index(&scope.id).understood_by(scope.widgets()))
        })
    }

    /// The state after the widgets have changed from `before` to these.
    ///
    /// What only a removed widget showed is dropped. A new widget takes its part from `offered`,
    /// which is what the URL holds, if the state has none.
    pub fn reconcile(&self, before: &Self, state: &UiState, offered: &UiState) -> UiState {
        let mut state = state.clone();
        for (scope, slot) in before.slots_missing_in(self) {
            let kept = state.index(scope).clone().without_slot(slot);
            state = self.refine(&state, scope, kept);
        }
        for (scope, slot) in self.slots_missing_in(before) {
            let filled = state.index(scope).clone().or_slot_of(slot, offered.index(scope));
            state = state.with_index(scope, filled);
        }
        state
    }

    fn slots_missing_in(&self, other: &Self) -> Vec<(&str, Slot<'_>)> {
        let mut missing = Vec::new();
        for scope in self.all() {
            let twin = other.find(&scope.id);
            let is_missing =
                |slot: &Slot<'_>| !twin.is_some_and(|twin| twin.slots().any(|own| own == *slot));
            missing.extend(scope.slots().filter(is_missing).map(|slot| (scope.id(), slot)));
        }
        missing
    }

    /// What each scope wants from a search, each before its children.
    pub(crate) fn parameters(&self, state: &UiState) -> Vec<(&Self, Parameters)> {
        let mut all = Vec::new();
        self.add_parameters(state, None, &mut all);
        all
    }

    fn add_parameters<'a>(
        &'a self,
        state: &UiState,
        parent: Option<usize>,
        all: &mut Vec<(&'a Self, Parameters)>,
    ) {
        let mut parameters = match parent.filter(|_| !self.is_isolated) {
            Some(parent) => all[parent].1.inherited_by(&self.index),
            None => Parameters::new(&self.index),
        };
        self.widgets().for_each(|widget| widget.apply(state.index(&self.id), &mut parameters));
        all.push((self, parameters));
        let own = all.len() - 1;
        self.children.iter().for_each(|child| child.add_parameters(state, Some(own), all));
    }

    /// The request that looks for `text` in a facet's values, under the other filters of a scope.
    pub fn facet_search(
        &self,
        state: &UiState,
        id: &str,
        attribute: &str,
        text: &str,
    ) -> Option<SearchRequest> {
        let (_, parameters) =
            self.parameters(state).into_iter().find(|(scope, _)| scope.id == id)?;
        Some(parameters.facet_search(attribute, text))
    }
}
