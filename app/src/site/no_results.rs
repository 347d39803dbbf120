//! What a listing without hits says, with each way out that there is.

use std::sync::Arc;

use facetry::IndexState;
use facetry::connectors::ClearRefinements;
use leptos::prelude::*;

use super::{Page, Site};
use crate::erased::Erased;
use crate::{Phrase, use_search};

pub(super) fn view(site: &Arc<Site>, page: &Page, kept_filters: Vec<String>) -> AnyView {
    let (search, site) = (use_search(), Arc::clone(site));
    let is_landing = matches!(page, Page::Landing(_));
    let clear = ClearRefinements::new().with_excluded(kept_filters);
    let view = move || {
        let results = search.results();
        if !results.hits.is_empty() || !search.has_results() {
            return None;
        }
        let (state, wording) = (search.searched_state(), &site.wording);
        let query = state.query().trim();
        let mut ways_out = Vec::new();
        let message = if results.total > 0 {
            ways_out.push((Phrase::FirstPage, state.clone().with_page(1)));
            wording.say(Phrase::NotFound)
        } else if query.is_empty() {
            wording.say(Phrase::NoResults)
        } else {
            ways_out.push((Phrase::ClearSearch, state.clone().with_query("")));
            wording.fill(Phrase::NoResultsFor, query)
        };
        ways_out.extend(clear.clear(&state).map(|cleared| (Phrase::ClearFilters, cleared)));
        let buttons = ways_out.into_iter().map(|(label, next)| {
            view! { <a class="button" {..search.link(next)}>{wording.say(label)}</a> }
        });

        // From a landing page this is another kind of page, so it is a plain link.
        let is_narrowed = is_landing || state.refinements().next().is_some();
        let keeps_query = is_narrowed && !query.is_empty() && results.total == 0;
        let widest = site
            .listing_mapping()
            .url_of(&IndexState::default().with_query(if keeps_query { query } else { "" }));
        let widest_label =
            wording.say(if keeps_query { Phrase::SearchEverywhere } else { Phrase::BrowseAll });
        let hint = (results.total == 0 && !query.is_empty())
            .then(|| view! { <p>{wording.say(Phrase::NoResultsHint)}</p> });
        Some(view! {
            <div class="no-results">
                <h2>{message}</h2>
                {hint}
                <div class="ways-out">
                    {buttons.collect_view()}
                    <a class="button button-primary" href=widest rel=keeps_query.then_some("nofollow")>
                        {widest_label}
                    </a>
                </div>
            </div>
        })
    };
    view.erased()
}
