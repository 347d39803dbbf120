use facetry::{IndexState, connectors};
use leptos::prelude::*;
use leptos::{ev, html};

use super::form;
use crate::erased::Erased;
use crate::{Phrase, Widget, use_connector, use_wording};

/// The hook of [`SearchBox`].
pub fn use_search_box() -> Widget<connectors::SearchBox> {
    use_connector(connectors::SearchBox::new())
}

impl Widget<connectors::SearchBox> {
    /// The current query.
    pub fn query(self) -> String {
        self.with_state(|_, state| state.query().to_owned())
    }

    /// The state after typing a query.
    pub fn typed(self, query: &str) -> IndexState {
        self.with_state(|search_box, state| search_box.refine(state, query))
    }
}

/// Searches on every keystroke, also while an input method is composing.
#[component]
pub fn SearchBox() -> impl IntoView {
    let search_box = use_search_box();
    let (search, wording) = (search_box.search(), use_wording());
    let input = NodeRef::<html::Input>::new();
    let typed = move || {
        untrack(|| search_box.typed(&input.get().map(|input| input.value()).unwrap_or_default()))
    };

    // The box is written to only when the query changes from elsewhere, so never under a typist.
    Effect::new(move |has_run: Option<()>| {
        let query = search_box.query();
        let Some(input) = input.get_untracked().filter(|_| typed().query() != query) else {
            return;
        };
        if has_run.is_some() {
            input.set_value(&query);
        } else if input.value() != input.default_value().replace(['\r', '\n'], "") {
            // The visitor typed before hydration.
            search.refine_while_typing(typed());
        }
    });
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let (next, current) = (typed(), search.state.get_untracked());
        search.refine(if next.query() == current.query() { current } else { next });
    };
    let refocus = move |_| _ = input.get_untracked().map(|input| input.focus());
    let clear_label = wording.say(Phrase::ClearSearch);
    let reset = move || {
        (!search_box.query().is_empty()).then(|| {
            let link = search.link(search_box.typed(""));
            view! { <a class="ais-SearchBox-reset" aria-label=clear_label.clone() {..link}></a> }
        })
    };

    view! {
        <div class="ais-SearchBox">
            <form class="ais-SearchBox-form" role="search" action=form::action(search) on:submit=submit>
                <input
                    class="ais-SearchBox-input"
                    type="search"
                    name=search.setup.read_value().mapping.query_field()
                    value=untrack(|| search_box.query())
                    placeholder=wording.say(Phrase::Search)
                    aria-label=wording.say(Phrase::Search)
                    autocomplete="off"
                    autocapitalize="off"
                    spellcheck="false"
                    maxlength="512"
                    node_ref=input
                    on:input=move |_| search.refine_while_typing(typed())
                />
                {form::hidden_fields(search, |state| state.with_query(""))}
                <span on:click=refocus>{reset}</span>
                <button class="ais-SearchBox-submit" type="submit" aria-label=wording.say(Phrase::Search)></button>
            </form>
        </div>
    }
    .erased()
}
