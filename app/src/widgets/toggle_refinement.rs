use facetry::IndexState;
use facetry::connectors::{self, FacetItem};
use leptos::prelude::*;

use crate::form;
use crate::{Widget, use_connector, use_wording};

/// The hook of [`ToggleRefinement`].
pub fn use_toggle_refinement(
    connector: connectors::ToggleRefinement,
) -> Widget<connectors::ToggleRefinement> {
    use_connector(connector)
}

impl Widget<connectors::ToggleRefinement> {
    /// Whether it is on, and how many records it keeps.
    pub fn item(self) -> FacetItem {
        self.with(connectors::ToggleRefinement::render)
    }

    /// The state after flipping it.
    pub fn toggled(self) -> IndexState {
        self.with_state(connectors::ToggleRefinement::toggle)
    }
}

/// A switch for one facet value.
#[component]
pub fn ToggleRefinement(
    /// The facet's attribute.
    #[prop(into)]
    attribute: String,
    /// What the visitor reads.
    #[prop(into)]
    label: String,
    /// The value that records must have when it is on.
    #[prop(default = "true".into(), into)]
    value: String,
    /// A value that records must have when it is off.
    #[prop(optional, into)]
    off: Option<String>,
) -> impl IntoView {
    let on = connectors::ToggleRefinement::new(&attribute).with_on(&value);
    let toggle = use_toggle_refinement(off.iter().fold(on, |toggle, off| toggle.with_off(off)));
    let wording = use_wording();
    move || {
        let FacetItem { count, is_refined, .. } = toggle.item();
        let is_idle = count == 0 && !is_refined;
        let class = if is_idle {
            "ais-ToggleRefinement ais-ToggleRefinement--noRefinement"
        } else {
            "ais-ToggleRefinement"
        };
        let control = (toggle.search().link(toggle.toggled()), form::checkbox(is_refined));
        view! {
            <div class=class>
                <a class="ais-ToggleRefinement-label" {..control}>
                    <span class="ais-ToggleRefinement-labelText">{label.clone()}</span>
                    " "
                    <span class="ais-ToggleRefinement-count">{wording.locale().count(count)}</span>
                </a>
            </div>
        }
    }
}
