//! What happens only in a browser. It compiles on a server too, where nothing calls it.

mod history;
mod place;
mod requests;
mod transport;

use leptos::prelude::{document, window};
use wasm_bindgen::JsCast;

pub(crate) use history::{Entry, follow_history, navigate, read_query_string};
pub(crate) use place::{restore_place, save_place};
pub(crate) use requests::{Requests, schedule};

/// Scrolls to the top, and moves the keyboard's focus to the start of the content.
pub(crate) fn return_to_top() {
    if let Ok(Some(main)) = document().query_selector("main[tabindex]") {
        _ = main.unchecked_into::<web_sys::HtmlElement>().focus();
    }
    window().scroll_to_with_x_and_y(0.0, 0.0);
}
