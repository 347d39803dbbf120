//! A listing's filters.

use std::sync::Arc;

use facetry::connectors::{Chosen, CurrentRefinement};
use leptos::prelude::*;

use super::{Extra, Filter, FilterWidget, Site};
use crate::erased::Erased;
use crate::widgets::*;
use crate::{Phrase, use_search};

pub(super) const ID: &str = "filters";
const VALUES_AT_FIRST: u32 = 6;

/// A column on wide screens. On phones it is a popover, which opens without any script.
pub(super) fn view(site: &Arc<Site>, has_menu: bool, filters: &[&Filter]) -> AnyView {
    let wording = &site.wording;
    let categories = has_menu.then(|| {
        let attributes = site.category_levels.clone();
        let menu = view! { <HierarchicalMenu attributes limit=site.category_limit /> };
        panel(wording.say(Phrase::Categories), menu.erased())
    });
    let filters: Vec<Filter> = filters.iter().copied().cloned().collect();
    let fixed =
        || filters.iter().map(|own| filter_panel(site, own.clone())).collect_view().erased();
    let panels = site.extra(Extra::DynamicPanels(filters.clone())).unwrap_or_else(fixed);
    let (search, locale, show) =
        (use_search(), wording.locale().clone(), wording.say(Phrase::ShowResults));
    let show_results = move || match search.has_results() {
        true => [&show, " (", &locale.count(search.results().total), ")"].concat(),
        false => show.clone(),
    };
    view! {
        <section class="drawer" id=ID popover="auto" aria-label=wording.say(Phrase::Filters)>
            <a class="skip-link" href="#results">{wording.say(Phrase::ShowResults)}</a>
            <div class="drawer-head">
                <h2>{wording.say(Phrase::Filters)}</h2>
                <button
                    class="drawer-close"
                    type="button"
                    popovertarget=ID
                    aria-label=wording.say(Phrase::Close)
                ></button>
            </div>
            <div class="drawer-body">{categories} {panels}</div>
            <div class="drawer-foot">
                <button class="button button-primary" type="button" popovertarget=ID>
                    {show_results}
                </button>
            </div>
        </section>
    }
    .erased()
}

/// Shows what a calendar has chosen as days, and not as timestamps.
pub(super) fn with_days(site: &Arc<Site>) -> Transform<CurrentRefinement> {
    let site = Arc::clone(site);
    Callback::new(move |mut items: Vec<CurrentRefinement>| {
        for item in &mut items {
            if let (Some(days), Chosen::Range(range)) = (site.days(&item.attribute), &item.chosen) {
                let day = |time| site.wording.locale().day(days.zone().day(time, days.unit()));
                let [first, last] =
                    [range.min(), range.max()].map(|bound| bound.map(day).unwrap_or_default());
                item.chosen =
                    Chosen::Value(if first == last { first } else { [first, last].join(" – ") });
            }
        }
        items
    })
}

pub(super) fn filter_panel(
    site: &Arc<Site>,
    Filter { attribute, label, widget }: Filter,
) -> AnyView {
    let widget = match widget {
        FilterWidget::List { limit, order, operator, searchable } => view! {
            <RefinementList attribute limit=limit.min(VALUES_AT_FIRST) show_more_limit=limit order operator searchable />
        }
        .erased(),
        FilterWidget::Range => view! { <RangeInput attribute /> }.erased(),
        FilterWidget::Toggle => {
            return view! { <div class="ais-Panel"><ToggleRefinement attribute label /></div> }.erased();
        }
        widget => {
            let filter = Filter { attribute, label: label.clone(), widget };
            site.extra(Extra::Filter(filter)).unwrap_or_else(|| ().erased())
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
