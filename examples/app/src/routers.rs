//! Several searches on one page, each with its own state, router and mapping.

use std::time::Duration;

use facetry::routing::{QueryMapping, RouteState, StateMapping, with_parameters};
use facetry::{IndexState, Refinement, Scope, UiState};
use facetry_app::SearchRoot;
use facetry_app::routers::{Hash, History, Memory, Routing, Storage};
use facetry_app::widgets::{MenuSelect, SearchBox, Stats};
use leptos::prelude::*;

/// A mapping of one's own: `?q=cap&by=Alto`.
struct Short;

impl StateMapping for Short {
    fn url(&self, state: &UiState) -> String {
        let state = state.index("short");
        let brand = match state.refinement("brand") {
            Some(Refinement::Value(brand)) => brand,
            _ => "",
        };
        let parameters = [("q", state.query()), ("by", brand)]
            .into_iter()
            .filter(|(_, value)| !value.is_empty());
        with_parameters(
            String::new(),
            &parameters.map(|(name, value)| (name.into(), value.into())).collect::<Vec<_>>(),
        )
    }

    fn read(&self, route: &RouteState, _: &Scope) -> Option<UiState> {
        let value = |name| route.values(name).next().unwrap_or_default();
        let brand = Refinement::Value(value("by").to_owned());
        Some(UiState::of(
            "short",
            IndexState::default().with_query(value("q")).with_refinement("brand", brand),
        ))
    }
}

#[component]
fn Small(id: &'static str, routing: Routing, #[prop(default = true)] ssr: bool) -> impl IntoView {
    view! {
        <section aria-label=id>
            <h2>{id}</h2>
            <SearchRoot index="products" id routing ssr>
                <SearchBox />
                <MenuSelect attribute="brand" label="Brand" limit=50 />
                <Stats />
            </SearchRoot>
        </section>
    }
}

/// The page.
#[component]
pub fn Routers() -> impl IntoView {
    let delayed = History::new()
        .with_write_delay(Duration::from_millis(400))
        .with_title(|state| format!("Search: {}", state.index("delayed").query()));
    // `respelled.query=cap` in place of `respelled[query]=cap`.
    let respelled = History::new().with_prefix("/routers").with_addresses(
        |url| url.replace("respelled%5Bquery%5D", "respelled.query"),
        |address| Some(address.replace("respelled.query", "respelled%5Bquery%5D")),
    );
    let is_mounted = RwSignal::new(true);
    view! {
        <h1>"Routers"</h1>
        <div class="columns">
            <Small id="delayed" routing=Routing::new(delayed, QueryMapping::simple()) />
            <Small id="respelled" routing=Routing::new(respelled, QueryMapping::simple()) />
            <Show when=move || is_mounted.get()>
                <Small id="short" routing=Routing::new(History::new().with_clean_up(), Short) />
            </Show>
            <Small id="hash" routing=Routing::new(Hash::new(), QueryMapping::single_index("hash")) ssr=false />
            <Small id="stored" routing=Routing::new(Storage::local("example"), QueryMapping::simple()) />
            <Small id="memory" routing=Routing::new(Memory::new(), QueryMapping::simple()) />
        </div>
        <label><input type="checkbox" bind:checked=is_mounted checked />" Mount the short one"</label>
    }
}
