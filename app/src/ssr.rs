//! Rendering on a server: collect the widgets, search, then render at once.
//!
//! Nothing is streamed, because the status of a page depends on its results.

use std::sync::Arc;

use facetry::connectors::Connector;
use leptos::prelude::*;

use crate::Search;

/// The connectors of a view's widgets.
#[derive(Clone, Default)]
pub struct Widgets(Vec<Arc<dyn Connector>>);

impl Widgets {
    /// Each connector.
    pub fn iter(&self) -> impl Iterator<Item = &dyn Connector> {
        self.0.iter().map(Arc::as_ref)
    }
}

/// The roots that were made while collecting.
#[derive(Clone, Copy)]
struct Roots(StoredValue<Vec<Search>>);

pub(crate) fn announce(search: Search) {
    if let Some(Roots(roots)) = use_context() {
        roots.write_value().push(search);
    }
}

/// Finds the widgets in a view, without writing any HTML.
pub fn collect<V: IntoView>(view: impl FnOnce() -> V) -> Widgets {
    in_own_arena(|| {
        let roots = StoredValue::new(Vec::new());
        provide_context(Roots(roots));
        // Resolving runs the view's closures, and so the components inside them.
        let mut view = view();
        view.dry_resolve();
        Widgets(
            roots
                .get_value()
                .iter()
                .flat_map(|search: &Search| search.session.read_value().widgets.clone())
                .collect(),
        )
    })
}

/// Renders a view to HTML that the browser can hydrate.
pub fn render<V: IntoView>(view: impl FnOnce() -> V) -> String {
    let html = in_own_arena(|| view().to_html());
    // A parser drops NUL from text, and hydration would then miss the text's node.
    if html.contains('\0') { html.replace('\0', "\u{fffd}") } else { html }
}

fn in_own_arena<T>(work: impl FnOnce() -> T) -> T {
    let owner = Owner::new_root(None);
    let result = owner.with(work);
    // Contexts can hold their own owner, so only a forced clean-up is sure to free a request.
    owner.unset_with_forced_cleanup();
    result
}
