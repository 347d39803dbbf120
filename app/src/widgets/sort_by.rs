use facetry::UiState;
use facetry::connectors::{self, SortOption};
use leptos::html;
use leptos::prelude::*;

use super::form;
use crate::erased::Erased;
use crate::{Phrase, Widget, use_connector, use_wording};

/// The hook of [`SortBy`].
pub fn use_sort_by(connector: connectors::SortBy) -> Widget<connectors::SortBy> {
    use_connector(connector)
}

impl Widget<connectors::SortBy> {
    /// The orders to offer.
    pub fn options(self) -> Vec<SortOption> {
        self.with_state(connectors::SortBy::render)
    }

    /// The state after choosing an index.
    pub fn sorted_by(self, index: &str) -> UiState {
        self.with_state(|sort_by, state| sort_by.refine(state, index))
    }
}

/// A choice of orders. Until it is hydrated, it has a button to send the choice.
#[component]
pub fn SortBy(
    /// Indices with their labels. The first is the index that the page searches.
    items: Vec<(String, String)>,
) -> impl IntoView {
    let sort_by = use_sort_by(connectors::SortBy::new(items));
    let (search, wording) = (sort_by.search(), use_wording());
    let select = NodeRef::<html::Select>::new();
    let is_hydrated = RwSignal::new(false);
    let choose = move || {
        let place = select.get_untracked().map_or(0, |select| select.selected_index() as usize);
        if let Some(option) =
            untrack(|| sort_by.options()).get(place).filter(|option| !option.is_refined)
        {
            search.refine(untrack(|| sort_by.sorted_by(&option.index)));
        }
    };
    Effect::new(move |has_run: Option<()>| {
        let place = sort_by.options().iter().position(|option| option.is_refined).unwrap_or(0);
        if has_run.is_none() {
            is_hydrated.set(true);
            // The visitor may have chosen before hydration.
            choose();
        } else if let Some(select) = select.get_untracked() {
            select.set_selected_index(place as i32);
        }
    });
    let mapping = search.setup.read_value().mapping.clone();
    let options = untrack(|| sort_by.options()).into_iter().map(|option| {
        view! { <option class="ais-SortBy-option" value=mapping.sort_name(&option.index).to_owned() selected=option.is_refined>{option.label}</option> }
    });
    view! {
        <form class="ais-SortBy" action=form::action(search)>
            {form::hidden_fields(search, |state| state.with_sort_by(None))}
            <select
                class="ais-SortBy-select"
                name=mapping.sort_field()
                aria-label=wording.say(Phrase::SortBy)
                autocomplete="off"
                node_ref=select
                on:change=move |_| choose()
            >
                {options.collect_view()}
            </select>
            <button class="ais-SortBy-submit" type="submit" hidden=move || is_hydrated.get()>{wording.say(Phrase::Apply)}</button>
        </form>
    }
    .erased()
}
