//! Keeping the address bar and the state in step.
//!
//! Each entry holds its state, because only the server can turn a path's slugs back into names.

use std::sync::Arc;

use facetry::IndexState;
use facetry::routing::RouteState;
use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::schedule;
use crate::{Search, Status};

/// What an action does to the history.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entry {
    Step,
    Typing,
    InPlace,
}

fn stored(state: &IndexState) -> JsValue {
    serde_json::to_string(state).unwrap_or_default().into()
}

fn current_path() -> String {
    window().location().pathname().unwrap_or_default()
}

pub(crate) fn navigate(search: Search, next: IndexState, entry: Entry) {
    let path = search.setup.read_value().mapping.path(&next);
    if next == *search.state.read_untracked() && path == current_path() {
        search.session.write_value().is_typing &= entry == Entry::Typing;
        // Asking again for what failed is a retry.
        if search.status.get_untracked() == Status::Failed {
            search.retry();
        }
        return;
    }
    let was_typing =
        std::mem::replace(&mut search.session.write_value().is_typing, entry == Entry::Typing);
    // A browser may refuse, as Safari does after many changes in a row. The search still runs.
    _ = record(search, &next, entry == Entry::InPlace || (was_typing && entry == Entry::Typing));
    arrive(search, next, &path, false);
}

fn record(search: Search, next: &IndexState, replaces: bool) -> Result<(), JsValue> {
    let history = window().history()?;
    let url = address(search, next, &window().location().search()?);
    if replaces {
        return history.replace_state_with_url(&stored(next), "", Some(&url));
    }
    // Hydration leaves the history alone, so the first entry gets its state only now.
    history.replace_state(&stored(&search.state.read_untracked()), "")?;
    history.push_state_with_url(&stored(next), "", Some(&url))
}

/// The URL of a state, with the parameters of the current query string that are not the search's.
fn address(search: Search, state: &IndexState, query_string: &str) -> String {
    let mapping = &search.setup.read_value().mapping;
    let widgets = &search.session.read_value().widgets;
    let foreign = mapping
        .foreign_parameters(&RouteState::parse(query_string), widgets.iter().map(Arc::as_ref));
    mapping.url_with(state, foreign)
}

fn arrive(search: Search, state: IndexState, path: &str, is_return: bool) {
    search.is_at_entry.set(path == search.session.read_value().entry_path);
    search.state.set(state);
    search.session.write_value().requests.may_reuse = is_return;
    schedule(search);
}

/// Makes Back and Forward restore the state of their entry.
pub(crate) fn follow_history(search: Search) {
    search.session.write_value().entry_path = current_path();
    let listener = window_event_listener(ev::popstate, move |event| {
        // An entry without a state was made by a link to a fragment of the current one.
        let Some(json) = event.state().as_string() else {
            return;
        };
        let path = current_path();
        let can_show = |state: &IndexState| {
            path == search.session.read_value().entry_path
                || path == search.setup.read_value().mapping.path(state)
        };
        match serde_json::from_str(&json).ok().filter(can_show) {
            Some(state) => {
                search.session.write_value().is_typing = false;
                arrive(search, state, &path, true);
            }
            // After a reload, earlier entries may belong to another kind of page, or another release.
            None => _ = window().location().reload(),
        }
    });
    on_cleanup(move || listener.remove());
}

/// Applies the query string, which a static host ignored, once the widgets are in place.
pub(crate) fn read_query_string(search: Search) {
    let read = move || {
        let route = RouteState::parse(&window().location().search().unwrap_or_default());
        let rendered = search.state.get_untracked().with_page(1);
        let mapping = &search.setup.read_value().mapping;
        let widgets = search.session.read_value().widgets.clone();
        let state = mapping.read(
            &route,
            mapping.category(&rendered).to_vec(),
            widgets.iter().map(Arc::as_ref),
        );
        if state != rendered {
            arrive(search, state, &current_path(), false);
        }
    };
    set_timeout(read, std::time::Duration::ZERO);
}
