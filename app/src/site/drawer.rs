//! A listing's filters.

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
    let panels = filters.iter().map(|filter| filter_panel((*filter).clone()));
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
            <div class="drawer-body">{categories} {panels.collect_view()}</div>
            <div class="drawer-foot">
                <button class="button button-primary" type="button" popovertarget=ID>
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
        FilterWidget::Select { limit, order } => {
            view! { <MenuSelect attribute label=label.clone() limit order /> }.erased()
        }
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
