//! The library, through its public interface.

mod connectors;
mod instantsearch;
mod planning;
mod routing;
mod slugs;
mod wire;

use facetry::connectors::*;
use facetry::routing::{PathMapping, RouteState};
use facetry::{IndexState, Plan};
use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn strings(items: &[&str]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

fn levels() -> Vec<String> {
    strings(&["categories.lvl0", "categories.lvl1", "categories.lvl2"])
}

fn mapping() -> PathMapping {
    PathMapping::new("/search/", "products").with_category("categories.lvl0")
}

fn shop_widgets() -> Vec<Box<dyn Connector>> {
    let sorts =
        ["products", "products_price_asc"].map(|index| (index.to_owned(), index.to_owned()));
    vec![
        Box::new(Pagination::new()),
        Box::new(SearchBox::new()),
        Box::new(HierarchicalMenu::new(levels())),
        Box::new(Breadcrumb::new(levels())),
        Box::new(RefinementList::new("color").with_limit(2)),
        Box::new(RangeInput::new("price")),
        Box::new(ToggleRefinement::new("sale")),
        Box::new(SortBy::new(sorts.to_vec())),
    ]
}

fn read(category: &[&str], query_string: &str) -> IndexState {
    let route = RouteState::parse(&format!("/?{query_string}"));
    mapping().read(&route, strings(category), shop_widgets().iter().map(Box::as_ref))
}

fn plan(state: &IndexState) -> Plan {
    Plan::new("products", state, shop_widgets().iter().map(Box::as_ref))
}
