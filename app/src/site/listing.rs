use std::sync::Arc;

use facetry::search::{FacetFilter, PAGING_LIMIT};
use leptos::prelude::*;

use super::{AtEntry, Extra, Filter, Heading, Page, Site, card, drawer, frame, no_results};
use crate::erased::Erased;
use crate::widgets::*;
use crate::{Phrase, use_search};

pub(super) fn view(site: &Arc<Site>, page: &Arc<Page>, at_entry: AtEntry) -> AnyView {
    let wording = &site.wording;
    let mut parameters = site.card_parameters(site.hits_per_page);
    let can_search = site.api.is_some();
    let mut filters: Vec<&Filter> = site.filters.iter().filter(|_| can_search).collect();
    let mut top_label = wording.say(Phrase::AllItems);
    // A category in the path is where the visitor is. Elsewhere it is one more filter.
    let mut unlisted: Vec<String> = site.category_levels.iter().take(1).cloned().collect();
    let mut labels: Vec<(String, String)> =
        filters.iter().map(|filter| (filter.attribute.clone(), filter.label.clone())).collect();
    if let Page::Landing(landing) = &**page {
        parameters = parameters.with_any_of(
            landing.values.iter().map(|value| FacetFilter::is(&landing.attribute, value)).collect(),
        );
        filters.retain(|filter| filter.attribute != landing.attribute);
        top_label.clone_from(&landing.text.heading);
        labels.extend(unlisted.drain(..).map(|top| (top, wording.say(Phrase::Categories))));
    }
    let has_menu =
        !site.category_levels.is_empty() && (can_search || !matches!(**page, Page::Landing(_)));
    let has_filters = has_menu || !filters.is_empty();
    let drawer_button = has_filters.then(|| {
        view! {
            <button class="button drawer-open" type="button" popovertarget=drawer::ID>
                {wording.say(Phrase::Filters)}
            </button>
        }
    });
    let sort =
        (can_search && site.sorts.len() > 1).then(|| view! { <SortBy items=site.sorts.clone() /> });
    view! {
        <div class="listing">
            <Configure parameters />
            <div class="listing-head">
                <Breadcrumb attributes=site.category_levels.clone() top_label home=site.home.clone() />
                {heading(site, page, at_entry)}
            </div>
            {has_filters.then(|| drawer::view(site, has_menu, &filters))}
            <div class="listing-results" id="results">
                <div class="toolbar">{drawer_button} <Stats /> {sort}</div>
                <div class="chosen">
                    <CurrentRefinements excluded=unlisted.clone() labels transform=drawer::with_days(site) />
                    <ClearRefinements excluded=unlisted.clone() />
                </div>
                {frame::failure()}
                {site.extra(Extra::Banners)}
                {no_results::view(site, page, unlisted)}
                <h2 class="visually-hidden">{wording.say(Phrase::Search)}</h2>
                {paged_hits(site)}
                {site.extra(Extra::PageSizes)}
                {site.extra(Extra::PoweredBy)}
            </div>
        </div>
    }
    .erased()
}

fn heading(site: &Arc<Site>, page: &Arc<Page>, at_entry: AtEntry) -> AnyView {
    let (search, site, page) = (use_search(), Arc::clone(site), Arc::clone(page));
    let view = move || {
        let Heading(text) = Heading::current(search, at_entry, &site, &page);
        let paragraphs = text.intro.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty());
        view! {
            <h1>{text.heading.clone()}</h1>
            {paragraphs.map(|paragraph| view! { <p class="intro">{paragraph.to_owned()}</p> }).collect_view()}
        }
    };
    view.erased()
}

fn paged_hits(site: &Arc<Site>) -> AnyView {
    let pages = || view! { {card::hits(site, true)} {paging_limit(site)} <Pagination /> }.erased();
    site.extra(Extra::InfiniteHits).unwrap_or_else(pages)
}

/// On the last page that can be reached, says that there is more.
fn paging_limit(site: &Site) -> AnyView {
    let search = use_search();
    let text =
        site.wording.fill(Phrase::PagingLimit, &site.wording.locale().count(PAGING_LIMIT.into()));
    let note = move || {
        let results = search.results();
        let is_cut =
            results.total > PAGING_LIMIT.into() && search.searched_state().page() == results.pages;
        is_cut.then(|| view! { <p class="paging-limit">{text.clone()}</p> })
    };
    note.erased()
}
