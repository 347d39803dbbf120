use facetry::{IndexState, connectors};
use leptos::prelude::*;

use crate::erased::Erased;
use crate::{Phrase, Widget, use_connector, use_wording};

/// The hook of [`ClearRefinements`].
pub fn use_clear_refinements(
    connector: connectors::ClearRefinements,
) -> Widget<connectors::ClearRefinements> {
    use_connector(connector)
}

impl Widget<connectors::ClearRefinements> {
    /// The state after clearing, or `None` if there is nothing to clear.
    pub fn cleared(self) -> Option<IndexState> {
        self.with_state(connectors::ClearRefinements::clear)
    }
}

/// A link that removes all filters, shown while there are any.
#[component]
pub fn ClearRefinements(
    /// Attributes whose filters stay.
    #[prop(optional)]
    excluded: Vec<String>,
) -> impl IntoView {
    let clear = use_clear_refinements(connectors::ClearRefinements::new().with_excluded(excluded));
    let wording = use_wording();
    let link = move || {
        let link = clear.search().link(clear.cleared()?);
        Some(
            view! { <a class="ais-ClearRefinements-button" {..link}>{wording.say(Phrase::ClearFilters)}</a> },
        )
    };
    view! { <div class="ais-ClearRefinements">{link}</div> }.erased()
}
