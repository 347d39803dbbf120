//! Links from the time when a site ran on InstantSearch.

use facetry::connectors::{Connector, Slot};
use facetry::routing::{PathMapping, QueryMapping, RouteState};
use facetry::{IndexState, LEVEL_SEPARATOR, Refinement};
use facetry_app::site::Site;
use facetry_app::ssr::Widgets;

/// The state in a route that InstantSearch wrote, and the route's other parameters.
pub(super) struct OldLink {
    state: IndexState,
    others: RouteState,
}

impl OldLink {
    pub(super) fn of(route: &RouteState, site: &Site) -> Option<Self> {
        // A single index's `query` and `page` are spelled as ours are, and need no redirect.
        let is_telling = |mapping: &QueryMapping| {
            let is_ours = |name: &str| {
                name == "query"
                    || name == "page"
                    || site.filters.iter().any(|filter| filter.attribute == name)
            };
            route.parameters.iter().any(|(name, _)| mapping.owns(name) && !is_ours(name))
        };
        let mapping = [QueryMapping::simple(), QueryMapping::single_index(&site.index)]
            .into_iter()
            .find(is_telling)?;
        // The old index had whatever name it had.
        let all = mapping.read(route);
        let own = all.indices().find(|(id, _)| *id == site.index).or(all.indices().next());
        let mut others = route.clone();
        others.parameters.retain(|(name, _)| !mapping.owns(name) && !name.contains('['));
        Some(Self { state: own.map(|(_, state)| state.clone()).unwrap_or_default(), others })
    }

    /// The nearest state that a listing's widgets can show, and the parameters to carry along.
    ///
    /// `category` is that of the path, which counts if the link names none.
    pub(super) fn translate(
        self,
        site: &Site,
        mapping: &PathMapping,
        category: &[String],
        widgets: &Widgets,
    ) -> (IndexState, Vec<(String, String)>) {
        let Self { state: old, others } = self;
        let mut state = old
            .clone()
            .with_sort_by(old.sort_by().and_then(|index| sort_like(index, mapping, widgets)));
        // The old tree's attributes had other names too.
        let path = old.refinements().find_map(|(_, refinement)| match refinement {
            Refinement::Path(names) => Some(
                names
                    .iter()
                    .flat_map(|name| name.split(LEVEL_SEPARATOR))
                    .map(str::to_owned)
                    .collect(),
            ),
            _ => None,
        });
        if let Some(top) = site.category_levels.first() {
            state = state
                .with_refinement(top, Refinement::Path(path.unwrap_or_else(|| category.to_vec())));
        }
        // Through our own URL, so that an old menu's value lands in a list, and a band in a range.
        let mut route = RouteState::default();
        route.parameters = mapping.parameters(&state.clone().with_page(old.page()));
        for (attribute, refinement) in state.refinements() {
            if let Refinement::Rating(stars) = refinement {
                route
                    .parameters
                    .push((mapping.range_fields(attribute)[0].clone(), stars.to_string()));
            }
        }
        let translated = mapping.read(&route, mapping.category(&state).to_vec(), widgets.iter());
        (translated, mapping.foreign_parameters(&others, widgets.iter()))
    }
}

/// The sort whose name an old index's name ends in: `price_asc` for `shop_price_asc`.
fn sort_like<'a>(old: &str, mapping: &PathMapping, widgets: &'a Widgets) -> Option<&'a str> {
    let offered = widgets.iter().filter_map(Connector::slot).flat_map(|slot| match slot {
        Slot::Sort(indices) => indices.get(1..).unwrap_or_default(),
        _ => &[],
    });
    offered
        .map(String::as_str)
        .find(|index| old.replace(['-', ':'], "_").ends_with(mapping.sort_name(index)))
}
