//! Where a visitor was in a list, kept for when they come back to it.

use std::time::Duration;

use leptos::prelude::{set_timeout, window};
use serde::Serialize;
use serde::de::DeserializeOwned;
use web_sys::PerformanceNavigation;

/// Only the latest list is kept. What another version wrote does not parse, and is passed over.
const KEY: &str = "facetry-place-1";

pub(crate) fn save_place(content: &impl Serialize) {
    let save = || {
        let window = window();
        let place = (window.location().href().ok()?, window.scroll_y().ok()?, content);
        window.session_storage().ok()??.set_item(KEY, &serde_json::to_string(&place).ok()?).ok()
    };
    // Storage may be full or forbidden. The visitor then comes back to one page of the list.
    save();
}

/// What was saved at this address, after Back, Forward or a reload. The page then scrolls back.
pub(crate) fn restore_place<T: DeserializeOwned>(fits: impl Fn(&T) -> bool) -> Option<T> {
    let page = window();
    let is_return =
        page.performance()?.navigation().type_() != PerformanceNavigation::TYPE_NAVIGATE;
    let storage = page.session_storage().ok()??;
    let saved = storage.get_item(KEY).ok()?.filter(|_| is_return)?;
    let (address, scrolled, content): (String, f64, T) = serde_json::from_str(&saved).ok()?;
    if address != page.location().href().ok()? || !fits(&content) {
        return None;
    }
    storage.remove_item(KEY).ok()?;
    // Once the content is drawn, and the page is long enough.
    set_timeout(move || window().scroll_to_with_x_and_y(0.0, scrolled), Duration::ZERO);
    Some(content)
}
