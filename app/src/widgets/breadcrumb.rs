use facetry::connectors::{self, Crumb};
use leptos::either::Either;
use leptos::prelude::*;

use crate::erased::Erased;
use crate::{Phrase, Widget, use_connector, use_wording};

/// The hook of [`Breadcrumb`].
pub fn use_breadcrumb(connector: connectors::Breadcrumb) -> Widget<connectors::Breadcrumb> {
    use_connector(connector)
}

impl Widget<connectors::Breadcrumb> {
    /// The steps from the top to the chosen node.
    pub fn crumbs(self) -> Vec<Crumb> {
        self.with_state(connectors::Breadcrumb::render)
    }
}

/// The way from the top of a tree to the chosen category.
#[component]
pub fn Breadcrumb(
    /// The attribute of each level, top first.
    attributes: Vec<String>,
    /// What the top, above all categories, is called.
    #[prop(into)]
    top_label: String,
    /// The URL of a home page, to show as a step before the top.
    #[prop(optional, into)]
    home: Option<String>,
) -> impl IntoView {
    let breadcrumb = use_breadcrumb(connectors::Breadcrumb::new(attributes));
    let wording = use_wording();
    let home = home.map(|url| {
        view! {
            <li class="ais-Breadcrumb-item">
                <a class="ais-Breadcrumb-link" href=url>{wording.say(Phrase::Home)}</a>
            </li>
        }
    });
    let step = move |Crumb { label, next, .. }: Crumb| {
        let label = label.unwrap_or_else(|| top_label.clone());
        match next {
            Some(next) => Either::Left(view! {
                <li class="ais-Breadcrumb-item">
                    <a class="ais-Breadcrumb-link" {..breadcrumb.search().link(next)}>{label}</a>
                </li>
            }),
            None => Either::Right(view! {
                <li class="ais-Breadcrumb-item ais-Breadcrumb-item--selected" aria-current="page">{label}</li>
            }),
        }
    };
    view! {
        <nav class="ais-Breadcrumb" aria-label=wording.say(Phrase::Breadcrumb)>
            <ol class="ais-Breadcrumb-list">
                {home} {move || breadcrumb.crumbs().into_iter().map(&step).collect_view()}
            </ol>
        </nav>
    }
    .erased()
}
