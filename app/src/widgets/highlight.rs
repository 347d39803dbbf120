use facetry::connectors;
use facetry::search::{Hit, MarkedText};
use leptos::either::Either;
use leptos::prelude::*;

use crate::erased::Erased;

/// An attribute of a hit, with the query's matches marked.
#[component]
pub fn Highlight<'a>(
    /// The hit.
    hit: &'a Hit,
    /// The attribute.
    attribute: &'a str,
) -> impl IntoView + use<> {
    marked(&connectors::highlight(hit, attribute), "ais-Highlight", "ais-Highlight-highlighted")
}

/// An excerpt of an attribute around the query's matches. `Configure` sets its length.
#[component]
pub fn Snippet<'a>(
    /// The hit.
    hit: &'a Hit,
    /// The attribute.
    attribute: &'a str,
) -> impl IntoView + use<> {
    marked(&connectors::snippet(hit, attribute), "ais-Snippet", "ais-Snippet-highlighted")
}

pub(super) fn marked(text: &MarkedText, class: &'static str, mark_class: &'static str) -> AnyView {
    let segments = text.segments().map(|(part, is_marked)| {
        let part = part.to_owned();
        if is_marked {
            Either::Left(view! { <mark class=mark_class>{part}</mark> })
        } else {
            Either::Right(part)
        }
    });
    view! { <span class=class>{segments.collect_view()}</span> }.erased()
}
