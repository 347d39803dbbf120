use std::sync::Arc;

use facetry::search::{FacetFilter, PAGING_LIMIT};
use leptos::prelude::*;

use super::{Filter, FilterWidget, Heading, Page, Paging, Site, card, frame, no_results};
use crate::erased::Erased;
use crate::widgets::*;
use crate::{Phrase, use_search};

const VALUES_AT_FIRST: u32 = 6;
const DRAWER_ID: &str = "filters";

pub(super) fn view(site: &Arc<Site>, page: &Arc<Page>) -> AnyView {
    let wording = &site.wording;
    let mut parameters = site.card_parameters(site.hits_per_page);
    let can_search = site.endpoint.is_some();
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
        view! { <button class="button drawer-open" type="button" popovertarget=DRAWER_ID>{wording.say(Phrase::Filters)}</button> }
    });
    let sort =
        (can_search && site.sorts.len() > 1).then(|| view! { <SortBy items=site.sorts.clone() /> });
    view! {
        <div class="listing">
            <Configure parameters />
            <div class="listing-head">
                <Breadcrumb attributes=site.category_levels.clone() top_label home=site.home.clone() />
                {heading(site, page)}
            </div>
            {has_filters.then(|| drawer(site, has_menu, &filters))}
            <div class="listing-results" id="results">
                <div class="toolbar">{drawer_button} <Stats /> {sort}</div>
                <div class="chosen">
                    <CurrentRefinements excluded=unlisted.clone() labels />
                    <ClearRefinements excluded=unlisted.clone() />
                </div>
                {frame::failure()}
                {no_results::view(site, page, unlisted)}
                <h2 class="visually-hidden">{wording.say(Phrase::Search)}</h2>
                {paged_hits(site)}
                {page_sizes(site)}
            </div>
        </div>
    }
    .erased()
}

fn heading(site: &Arc<Site>, page: &Arc<Page>) -> AnyView {
    let (search, site, page) = (use_search(), Arc::clone(site), Arc::clone(page));
    let view = move || {
        let Heading(text) = Heading::current(search, &site, &page);
        let paragraphs = text.intro.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty());
        view! {
            <h1>{text.heading.clone()}</h1>
            {paragraphs.map(|paragraph| view! { <p class="intro">{paragraph.to_owned()}</p> }).collect_view()}
        }
    };
    view.erased()
}

/// A column on wide screens. On phones it is a popover, which opens without any script.
fn drawer(site: &Site, has_menu: bool, filters: &[&Filter]) -> AnyView {
    let wording = &site.wording;
    let categories = has_menu.then(|| {
        let menu = view! { <HierarchicalMenu attributes=site.category_levels.clone() limit=site.category_limit /> };
        panel(wording.say(Phrase::Categories), menu.erased())
    });
    let panels = filters.iter().map(|filter| filter_panel((*filter).clone()));
    let (search, locale, show) =
        (use_search(), wording.locale().clone(), wording.say(Phrase::ShowResults));
    let show_results = move || match search.has_results() {
        true => [&show, " (", &locale.count(search.results().total), ")"].concat(),
        false => show.clone(),
    };
    view! {
        <section class="drawer" id=DRAWER_ID popover="auto" aria-label=wording.say(Phrase::Filters)>
            <a class="skip-link" href="#results">{wording.say(Phrase::ShowResults)}</a>
            <div class="drawer-head">
                <h2>{wording.say(Phrase::Filters)}</h2>
                <button class="drawer-close" type="button" popovertarget=DRAWER_ID aria-label=wording.say(Phrase::Close)></button>
            </div>
            <div class="drawer-body">{categories} {panels.collect_view()}</div>
            <div class="drawer-foot">
                <button class="button button-primary" type="button" popovertarget=DRAWER_ID>
                    {show_results}
                </button>
            </div>
        </section>
    }
    .erased()
}

fn filter_panel(Filter { attribute, label, widget }: Filter) -> AnyView {
    let widget = match widget {
        FilterWidget::List { limit, order, operator } => view! {
            <RefinementList attribute limit=limit.min(VALUES_AT_FIRST) show_more_limit=limit order operator />
        }
        .erased(),
        FilterWidget::Menu { limit, order } => view! { <Menu attribute limit order /> }.erased(),
        FilterWidget::Select { limit, order } => view! { <MenuSelect attribute label=label.clone() limit order /> }.erased(),
        FilterWidget::Bands(items) => view! { <NumericMenu attribute items /> }.erased(),
        FilterWidget::Rating => view! { <RatingMenu attribute /> }.erased(),
        FilterWidget::Range => view! { <RangeInput attribute /> }.erased(),
        FilterWidget::Slider => view! { <RangeSlider attribute /> }.erased(),
        FilterWidget::Toggle => {
            return view! { <div class="ais-Panel"><ToggleRefinement attribute label /></div> }.erased();
        }
    };
    panel(label, widget)
}

fn panel(label: String, widget: AnyView) -> AnyView {
    view! {
        <div class="ais-Panel" role="group" aria-label=label.clone()>
            <h3 class="ais-Panel-header">{label.clone()}</h3>
            {widget}
        </div>
    }
    .erased()
}

fn paged_hits(site: &Arc<Site>) -> AnyView {
    match site.paging {
        Paging::Pages => {
            view! { {card::hits(site, true)} {paging_limit(site)} <Pagination /> }.erased()
        }
        paging => card::infinite_hits(site, paging == Paging::Scroll),
    }
}

fn page_sizes(site: &Site) -> Option<AnyView> {
    let is_offered = site.endpoint.is_some() && !site.page_sizes.is_empty();
    is_offered.then(|| {
        view! { <HitsPerPage default=site.hits_per_page others=site.page_sizes.clone() /> }.erased()
    })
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
