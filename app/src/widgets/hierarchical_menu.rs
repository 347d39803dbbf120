use facetry::IndexState;
use facetry::connectors::{self, MenuItem};
use leptos::prelude::*;

use super::item::{Transform, transformed};
use crate::erased::Erased;
use crate::{Widget, Wording, use_connector, use_wording};

/// The hook of [`HierarchicalMenu`].
pub fn use_hierarchical_menu(
    connector: connectors::HierarchicalMenu,
) -> Widget<connectors::HierarchicalMenu> {
    use_connector(connector)
}

impl Widget<connectors::HierarchicalMenu> {
    /// The top level of the tree, opened down to the chosen node.
    pub fn items(self) -> Vec<MenuItem> {
        self.with(connectors::HierarchicalMenu::render)
    }

    /// The state after choosing a node. An empty path chooses none.
    pub fn at_node(self, path: &[String]) -> IndexState {
        self.with_state(|menu, state| menu.refine(state, path))
    }
}

/// A tree of categories, opened down to the chosen one.
#[component]
pub fn HierarchicalMenu(
    /// The attribute of each level, top first.
    attributes: Vec<String>,
    /// How many nodes are shown at each level.
    #[prop(default = 10)]
    limit: u32,
    /// Changes the top level, and through it the others, before they are drawn.
    #[prop(optional, into)]
    transform: Option<Transform<MenuItem>>,
) -> impl IntoView {
    let menu =
        use_hierarchical_menu(connectors::HierarchicalMenu::new(attributes).with_limit(limit));
    let wording = use_wording();
    move || {
        let items = transformed(transform, menu.items());
        let class = if items.is_empty() {
            "ais-HierarchicalMenu ais-HierarchicalMenu--noRefinement"
        } else {
            "ais-HierarchicalMenu"
        };
        view! { <div class=class>{level(menu, items, "ais-HierarchicalMenu-list", &wording)}</div> }
    }
}

fn level(
    menu: Widget<connectors::HierarchicalMenu>,
    items: Vec<MenuItem>,
    class: &'static str,
    wording: &Wording,
) -> AnyView {
    let rows = items.into_iter().map(|item| {
        let selected = if item.is_refined { " ais-HierarchicalMenu-item--selected" } else { "" };
        let parent = if item.children.is_empty() { "" } else { " ais-HierarchicalMenu-item--parent" };
        let children = (!item.children.is_empty())
            .then(|| level(menu, item.children, "ais-HierarchicalMenu-list ais-HierarchicalMenu-list--child", wording));
        let link = menu.search().link(menu.at_node(&item.path));
        view! {
            <li class=["ais-HierarchicalMenu-item", selected, parent].concat()>
                <a class="ais-HierarchicalMenu-link" aria-current=item.is_current.then_some("true") {..link}>
                    <span class="ais-HierarchicalMenu-label">{item.label}</span>
                    " "
                    <span class="ais-HierarchicalMenu-count">{wording.locale().count(item.count)}</span>
                </a>
                {children}
            </li>
        }
    });
    view! { <ul class=class>{rows.collect_view()}</ul> }.erased()
}
