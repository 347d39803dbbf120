use facetry::IndexState;
use facetry::connectors::{self, FacetItem, FacetOrder, Operator};
use leptos::prelude::*;

use super::form;
use crate::erased::Erased;
use crate::{Phrase, Widget, Wording, use_connector, use_wording};

/// The hook of [`RefinementList`].
pub fn use_refinement_list(
    connector: connectors::RefinementList,
) -> Widget<connectors::RefinementList> {
    use_connector(connector)
}

impl Widget<connectors::RefinementList> {
    /// The values to offer.
    pub fn items(self) -> Vec<FacetItem> {
        self.with(connectors::RefinementList::render)
    }

    /// The state after ticking or unticking a value.
    pub fn toggled(self, value: &str) -> IndexState {
        self.with_state(|list, state| list.toggle(state, value))
    }
}

/// Filters on any number of a facet's values.
#[component]
pub fn RefinementList(
    /// The facet's attribute.
    #[prop(into)]
    attribute: String,
    /// How many values are shown at first.
    #[prop(default = 10)]
    limit: u32,
    /// How many values there are after "Show more". By default there is no such button.
    #[prop(optional)]
    show_more_limit: u32,
    /// Whether a record needs one of the chosen values, or all.
    #[prop(optional)]
    operator: Operator,
    /// The order of the values.
    #[prop(optional)]
    order: FacetOrder,
) -> impl IntoView {
    let list = use_refinement_list(
        connectors::RefinementList::new(&attribute)
            .with_limit(limit.max(show_more_limit))
            .with_operator(operator)
            .with_order(order),
    );
    let wording = use_wording();
    let (more, less) = (wording.say(Phrase::ShowMore), wording.say(Phrase::ShowLess));
    let at_first = if show_more_limit > limit { limit as usize } else { usize::MAX };
    let items = Memo::new(move |_| list.items());
    let part = |skip: usize, take: usize| {
        let wording = wording.clone();
        let rows = move || {
            items
                .read()
                .iter()
                .skip(skip)
                .take(take)
                .map(|item| row(list, item, &wording))
                .collect_view()
        };
        view! { <ul class="ais-RefinementList-list">{rows}</ul> }
    };
    // Opening is left to the visitor after that, so that it never closes under their hand.
    let starts_open = items.read_untracked().iter().skip(at_first).any(|item| item.is_refined);
    let class = move || match items.read().is_empty() {
        true => "ais-RefinementList ais-RefinementList--noRefinement",
        false => "ais-RefinementList",
    };
    view! {
        <div class=class data-attribute=attribute>
            {part(0, at_first)}
            <details open=starts_open hidden=move || { items.read().len() <= at_first }>
                <summary class="ais-RefinementList-showMore">
                    <span>{more}</span>
                    <span>{less}</span>
                </summary>
                {part(at_first, usize::MAX)}
            </details>
        </div>
    }
    .erased()
}

fn row(
    list: Widget<connectors::RefinementList>,
    item: &FacetItem,
    wording: &Wording,
) -> impl IntoView + use<> {
    let class = if item.is_refined {
        "ais-RefinementList-item ais-RefinementList-item--selected"
    } else {
        "ais-RefinementList-item"
    };
    let control = (list.search().link(list.toggled(&item.value)), form::checkbox(item.is_refined));
    view! {
        <li class=class data-value=item.value.clone()>
            <a class="ais-RefinementList-label" {..control}>
                <span class="ais-RefinementList-labelText">{item.value.clone()}</span>
                " "
                <span class="ais-RefinementList-count">{wording.locale().count(item.count)}</span>
            </a>
        </li>
    }
}
