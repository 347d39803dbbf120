//! A listing's filters.

use std::sync::Arc;

use facetry::connectors::{self, Chosen, CurrentRefinement};
use leptos::prelude::*;

use super::{Filter, FilterWidget, Site};
use crate::erased::Erased;
use crate::widgets::*;
use crate::{Phrase, use_search};

pub(super) const ID: &str = "filters";
const VALUES_AT_FIRST: u32 = 6;

/// A column on wide screens. On phones it is a popover, which opens without any script.
pub(super) fn view(site: &Site, has_menu: bool, filters: &[&Filter]) -> AnyView {
    let wording = &site.wording;
    let categories = has_menu.then(|| {
        let attributes = site.category_levels.clone();
        let menu = view! { <HierarchicalMenu attributes limit=site.category_limit /> };
        panel(wording.say(Phrase::Categories), menu.erased())
    });
    let filters: Vec<Filter> = filters.iter().copied().cloned().collect();
    let panels = match site.has_dynamic_filters {
        true => dynamic_panels(filters),
        false => filters.into_iter().map(filter_panel).collect_view().erased(),
    };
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

fn dynamic_panels(filters: Vec<Filter>) -> AnyView {
    let (mut facets, mut most) = (Vec::new(), 1);
    for Filter { attribute, widget, .. } in &filters {
        match widget {
            FilterWidget::Bands(_) | FilterWidget::Map(_) => continue,
            FilterWidget::List { limit, .. }
            | FilterWidget::Menu { limit, .. }
            | FilterWidget::Select { limit, .. } => most = most.max(*limit),
            _ => {}
        }
        facets.push(attribute.clone());
    }
    let counted = connectors::DynamicWidgets::new().with_facets(facets).with_limit(most);
    let widget = move |attribute: String| {
        filters
            .iter()
            .find(|filter| filter.attribute == attribute)
            .cloned()
            .map(filter_panel)
            .erased()
    };
    view! { <DynamicWidgets counted widget=Callback::new(widget) /> }.erased()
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

fn filter_panel(Filter { attribute, label, widget }: Filter) -> AnyView {
    let widget = match widget {
        FilterWidget::List { limit, order, operator, searchable } => view! {
            <RefinementList attribute limit=limit.min(VALUES_AT_FIRST) show_more_limit=limit order operator searchable />
        }
        .erased(),
        FilterWidget::Menu { limit, order } => view! { <Menu attribute limit order /> }.erased(),
        FilterWidget::Select { limit, order } => {
            view! { <MenuSelect attribute label=label.clone() limit order /> }.erased()
        }
        FilterWidget::Bands(items) => view! { <NumericMenu attribute items /> }.erased(),
        FilterWidget::Rating => view! { <RatingMenu attribute /> }.erased(),
        FilterWidget::Range => view! { <RangeInput attribute /> }.erased(),
        FilterWidget::Slider => view! { <RangeSlider attribute /> }.erased(),
        FilterWidget::Calendar(days) => view! { <Calendar attribute unit=days.unit() zone=days.zone() /> }.erased(),
        FilterWidget::Map(radius) => view! { <GeoSearch nostrip:radius=radius /> }.erased(),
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
