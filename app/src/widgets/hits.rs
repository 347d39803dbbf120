use facetry::connectors;
use facetry::search::Hit;
use leptos::prelude::*;

use crate::erased::Erased;
use crate::{Widget, use_connector};

/// The hook of [`Hits`].
pub fn use_hits() -> Widget<connectors::Hits> {
    use_connector(connectors::Hits::new())
}

impl Widget<connectors::Hits> {
    /// Maps each hit of the current page, with its place on the page from 0.
    pub fn map<T>(self, item: impl Fn(&Hit, usize) -> T) -> Vec<T> {
        self.with_results(|hits, results| {
            hits.render(results).iter().zip(0..).map(|(hit, place)| item(hit, place)).collect()
        })
    }
}

/// Lists the records of the current page.
#[component]
pub fn Hits<F, V>(
    /// Draws a hit, given its place on the page from 0.
    item: F,
) -> impl IntoView
where
    F: Fn(&Hit, usize) -> V + Send + 'static,
    V: IntoView + 'static,
{
    let hits = use_hits();
    let items =
        move || hits.map(|hit, place| view! { <li class="ais-Hits-item">{item(hit, place)}</li> });
    view! {
        <div class="ais-Hits">
            <ol class="ais-Hits-list">{items}</ol>
        </div>
    }
    .erased()
}
