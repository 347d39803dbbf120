//! The list of links, of which one may be chosen, that the three menus are.

use facetry::IndexState;
use leptos::prelude::*;

use crate::erased::Erased;
use crate::{Search, use_wording};

pub(super) struct Entry {
    pub(super) label: String,
    pub(super) count: Option<u64>,
    pub(super) is_refined: bool,
    pub(super) next: IndexState,
}

/// `class` is the widget's, such as `ais-Menu`.
pub(super) fn view(
    search: Search,
    class: &'static str,
    entries: Box<dyn Fn() -> Vec<Entry> + Send>,
) -> AnyView {
    let wording = use_wording();
    let part = move |suffix: &str| [class, suffix].concat();
    let with_modifier = move |suffix: &str, modifier: &str, applies: bool| match applies {
        true => [class, suffix, " ", class, suffix, modifier].concat(),
        false => part(suffix),
    };
    let list = move || {
        let entries = entries();
        let root = with_modifier("", "--noRefinement", entries.is_empty());
        let rows = entries.into_iter().map(|Entry { label, count, is_refined, next }| {
            let count = count.map(|count| {
                view! { <span class=part("-count")>{wording.locale().count(count)}</span> }
            });
            view! {
                <li class=with_modifier("-item", "--selected", is_refined)>
                    <a class=part("-link") aria-current=is_refined.then_some("true") {..search.link(next)}>
                        <span class=part("-label")>{label}</span>
                        " "
                        {count}
                    </a>
                </li>
            }
        });
        view! { <div class=root><ul class=part("-list")>{rows.collect_view()}</ul></div> }
    };
    list.erased()
}
