//! What makes links and GET forms act as controls.

use facetry::IndexState;
use leptos::attr::Attribute;
use leptos::prelude::*;
use leptos::{attr, ev};
use wasm_bindgen::JsCast;

use crate::erased::Erased;
use crate::{Phrase, Search, use_wording};

/// The path that a form goes to. A form's own fields never change it.
pub(crate) fn action(search: Search) -> impl Fn() -> String + Send + 'static {
    move || search.setup.read_value().mapping.path(&search.state().with_page(1))
}

/// Carries the rest of the state through a form that is sent without wasm.
pub(crate) fn hidden_fields(
    search: Search,
    without_own: impl Fn(IndexState) -> IndexState + Send + 'static,
) -> AnyView {
    let without_own: Box<dyn Fn(IndexState) -> IndexState + Send> = Box::new(without_own);
    let fields = move || {
        let parameters = search.setup.read_value().mapping.parameters(&without_own(search.state()));
        parameters
            .into_iter()
            .map(|(name, value)| view! { <input type="hidden" name=name value=value /> })
            .collect_view()
    };
    fields.erased()
}

/// Makes a link a checkbox. Unlike a real one, it needs no script or button to take effect.
pub(super) fn checkbox(is_checked: bool) -> impl Attribute {
    let click_on_space = |event: ev::KeyboardEvent| {
        if let Some(link) = event.target().filter(|_| event.key() == " ") {
            event.prevent_default();
            link.unchecked_into::<web_sys::HtmlElement>().click();
        }
    };
    let checked = if is_checked { "true" } else { "false" };
    (attr::role("checkbox"), attr::aria_checked(checked), ev::on(ev::keydown, click_on_space))
}

/// The button of a control that, once hydrated, takes effect by itself.
pub(super) fn submit_until_hydrated(class: &str) -> AnyView {
    let is_hydrated = RwSignal::new(false);
    Effect::new(move || is_hydrated.set(true));
    view! {
        <button class=[class, "-submit until-hydrated"].concat() type="submit" hidden=move || is_hydrated.get()>
            {use_wording().say(Phrase::Apply)}
        </button>
    }
    .erased()
}

/// Sets a control's value once its options or bounds, which may be changing too, have been drawn.
pub(super) fn after_drawing(set: impl FnOnce() -> Option<()> + 'static) {
    set_timeout(move || _ = set(), std::time::Duration::ZERO);
}
