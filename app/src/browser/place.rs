//! Where a visitor was in a list, kept for when they come back to it.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use leptos::prelude::{set_timeout, window};
use serde::Serialize;
use serde::de::DeserializeOwned;
use web_sys::PerformanceNavigation;

use super::listen;

thread_local! {
    /// Whether the visitor last moved by Back or Forward within this document, if they have moved.
    static WENT_BACK: Cell<Option<bool>> = const { Cell::new(None) };
}

/// Only a scope's latest list is kept. What another version wrote does not parse, and is passed over.
fn key(id: &str) -> String {
    ["facetry-place-1:", id].concat()
}

/// Saves a list and the scroll position whenever the visitor may be about to leave them.
pub(crate) fn keep_place<T: Serialize>(id: String, content: impl Fn() -> T + 'static) {
    // Storage may be full or forbidden. The visitor then comes back to one page of the list.
    let save = Rc::new(move || {
        let window = window();
        let place = (window.location().href().ok()?, window.scroll_y().ok()?, content());
        window
            .session_storage()
            .ok()??
            .set_item(&key(&id), &serde_json::to_string(&place).ok()?)
            .ok()
    });
    // An app's router leaves by a click, and the document stays.
    for event in ["pagehide", "pointerdown", "keydown"] {
        let save = Rc::clone(&save);
        listen(event, move |event| {
            if pressed_key(&event).is_none_or(|key| key == "Enter") {
                save();
            }
        });
    }
    if WENT_BACK.get().is_none() {
        follow_moves();
    }
}

fn pressed_key(event: &web_sys::Event) -> Option<String> {
    wasm_bindgen::JsCast::dyn_ref::<web_sys::KeyboardEvent>(event).map(web_sys::KeyboardEvent::key)
}

/// These listeners stay for good, because a list is not mounted when the visitor turns back to it.
fn follow_moves() {
    let kind = window().performance().map(|performance| performance.navigation().type_());
    WENT_BACK.set(Some(kind != Some(PerformanceNavigation::TYPE_NAVIGATE)));
    for (event, is_back) in [("popstate", true), ("pointerdown", false), ("keydown", false)] {
        leptos::prelude::window_event_listener_untyped(event, move |_| {
            WENT_BACK.set(Some(is_back))
        });
    }
}

/// What was saved at this address, after Back, Forward or a reload. The page then scrolls back.
pub(crate) fn restore_place<T: DeserializeOwned>(id: &str, fits: impl Fn(&T) -> bool) -> Option<T> {
    let page = window();
    let storage = page.session_storage().ok()??;
    let saved = storage.get_item(&key(id)).ok()?.filter(|_| WENT_BACK.get() == Some(true))?;
    let (address, scrolled, content): (String, f64, T) = serde_json::from_str(&saved).ok()?;
    if address != page.location().href().ok()? || !fits(&content) {
        return None;
    }
    storage.remove_item(&key(id)).ok()?;
    // Once the content is drawn, and the page is long enough.
    set_timeout(move || window().scroll_to_with_x_and_y(0.0, scrolled), Duration::ZERO);
    Some(content)
}
