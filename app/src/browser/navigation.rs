//! Keeping the router and the state in step.

use std::sync::Arc;

use facetry::routing::{RouteState, with_parameters};
use facetry::{Scope, UiState};
use leptos::prelude::*;

use super::{refresh, schedule};
use crate::root::{Root, path_of};
use crate::routers::Routing;
use crate::{Search, Status};

/// Browsers keep about 50 entries. A run of typing leaves a URL for each key.
const KEPT_URLS: usize = 500;

/// What a change does to the history.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entry {
    Step,
    Typing,
    InPlace,
    /// The router is there already.
    Arrival,
}

#[derive(Default)]
pub(crate) struct Journey {
    /// The URLs so far with their states, the current one last. A mapping may be unable to read a
    /// URL that it wrote, because a slug does not give back its name.
    visited: Vec<(String, UiState)>,
    /// Whether the current history entry was made by typing that may go on.
    is_typing: bool,
    has_moved: bool,
    /// The widgets that the state was last fitted to.
    widgets: Option<Arc<Scope>>,
}

/// A change that a [controlled](crate::SearchRootProps::on_state_change) search waits to make.
pub struct StateChange {
    root: Arc<Root>,
    state: UiState,
    entry: Entry,
}

impl StateChange {
    /// The state that the visitor asked for.
    pub fn state(&self) -> &UiState {
        &self.state
    }

    /// Goes to that state, or to another in its place. This may come later, or never.
    pub fn commit(self, state: UiState) {
        let is_overruled = self.entry == Entry::Arrival && state != self.state;
        if is_overruled {
            commit(&self.root, self.state, Entry::Arrival);
        }
        commit(&self.root, state, if is_overruled { Entry::InPlace } else { self.entry });
    }
}

pub(crate) fn ask(root: &Arc<Root>, state: UiState, entry: Entry) {
    match root.options.on_state_change {
        Some(decide) => _ = decide.try_run(StateChange { root: Arc::clone(root), state, entry }),
        None => commit(root, state, entry),
    }
}

fn commit(root: &Arc<Root>, next: UiState, entry: Entry) {
    if root.session().is_disposed {
        return;
    }
    let address = match entry {
        Entry::Arrival => Some(root.options.routing.router.read()),
        _ => write(root, &next, entry),
    };
    let is_new = next != *root.state.read_untracked();
    let mut session = root.session();
    session.journey.is_typing =
        entry == Entry::Typing && (session.journey.is_typing || address.is_some());
    session.journey.has_moved |= entry != Entry::Arrival && is_new;
    session.requests.may_reuse = entry == Entry::Arrival;
    drop(session);
    if let Some(address) = &address {
        remember(root, address, &next);
    }
    if is_new {
        root.state.set(next.clone());
        root.options.middleware.iter().for_each(|middleware| middleware.state_changed(&next));
    } else if address.is_none() && root.progress.read_untracked().0 == Status::Error {
        // Asking again for what failed is a retry.
        refresh(root);
    }
    schedule(root);
}

/// Gives the router a state's address, unless it has that already.
fn write(root: &Root, next: &UiState, entry: Entry) -> Option<String> {
    let (before, after) = untrack(|| (root.href(&root.state.read()), root.href(next)));
    // A page may have been loaded at another path than that of its state.
    let is_there = ["", root.path.read_untracked().as_str()].contains(&path_of(&after));
    if before == after && is_there {
        return None;
    }
    let goes_on_typing = entry == Entry::Typing && root.session().journey.is_typing;
    let address = address_of(root, next);
    root.options.routing.router.write(&address, entry == Entry::InPlace || goes_on_typing);
    Some(address)
}

/// A state's URL, with the parameters of the current address that are not the search's.
fn address_of(root: &Root, state: &UiState) -> String {
    let Routing { router, mapping } = &root.options.routing;
    let current = RouteState::parse(&router.parse(&router.read()).unwrap_or_default());
    let url = mapping.url(state);
    let mut foreign = mapping.foreign_parameters(&current, &root.widgets());
    // The widget of a parameter may be gone, or yet to come.
    for own in [&url, &mapping.url(&root.state.read_untracked())].map(|url| RouteState::parse(url))
    {
        foreign.retain(|(name, _)| own.values(name).next().is_none());
    }
    router.href(&with_parameters(url, &foreign), &root.path.read_untracked())
}

fn remember(root: &Root, address: &str, state: &UiState) {
    let path = path_of(address);
    if !path.is_empty() && path != *root.path.read_untracked() {
        root.path.set(path.to_owned());
    }
    let url = root.options.routing.router.parse(address).unwrap_or_default();
    let visited = &mut root.session().journey.visited;
    visited.retain(|(other, _)| *other != url);
    if visited.len() >= KEPT_URLS {
        visited.remove(0);
    }
    visited.push((url, state.clone()));
}

/// Follows Back, Forward, and whatever else has changed the router's address.
fn arrive(root: &Arc<Root>) {
    let router = &root.options.routing.router;
    let address = router.read();
    let url = router.parse(&address);
    let session = root.session();
    let visited = &session.journey.visited;
    let place = visited.iter().position(|(own, _)| Some(own) == url.as_ref());
    if session.is_disposed || place.is_some_and(|place| place + 1 == visited.len()) {
        return;
    }
    let known = place.map(|place| visited[place].1.clone());
    drop(session);
    match known.or_else(|| Some(root.read(&address)?.or(&root.options.initial))) {
        Some(state) => ask(root, state, Entry::Arrival),
        None => router.leave(),
    }
}

/// Fits the state to the widgets that are mounted now, and says whether that changed it.
pub(super) fn fit_to_widgets(root: &Arc<Root>, widgets: &Arc<Scope>) -> bool {
    let (before, has_moved) = {
        let journey = &mut root.session().journey;
        (journey.widgets.replace(Arc::clone(widgets)), journey.has_moved)
    };
    if before.as_ref().is_some_and(|before| Arc::ptr_eq(before, widgets)) {
        return false;
    }
    let state = root.state.get_untracked();
    let offered = root.read(&root.options.routing.router.read()).unwrap_or_default();
    let (next, entry) = match before {
        Some(before) => {
            // Only what is dropped has to be written. What is taken up is in the address already.
            let drops = widgets.reconcile(&before, &state, &UiState::default()) != state;
            let entry = if drops { Entry::InPlace } else { Entry::Arrival };
            (widgets.reconcile(&before, &state, &offered), entry)
        }
        // A server sees neither a fragment nor storage, and a static host no query string.
        None if !has_moved && offered != UiState::default() => {
            (offered.or(&root.options.initial), Entry::Arrival)
        }
        None => return false,
    };
    if next == state {
        return false;
    }
    commit(root, next, entry);
    true
}

pub(super) fn start(root: &Arc<Root>, search: Search) {
    let (router, follower) = (&root.options.routing.router, Arc::downgrade(root));
    router.start(search, Arc::new(move || follower.upgrade().iter().for_each(arrive)));
    remember(root, &router.read(), &root.state.get_untracked());
}

pub(super) fn stop(root: &Root) {
    let router = &root.options.routing.router;
    // If the visitor has gone to another page, its address is not the search's to clean.
    let is_on_page = ["", root.path.read_untracked().as_str()].contains(&path_of(&router.read()));
    router.stop(is_on_page.then(|| address_of(root, &UiState::default())).as_deref());
}
