//! Reading, setting and overruling the state from the app, and following it with middleware.

use std::sync::Arc;
use std::time::Duration;

use facetry::search::{Event, EventKind};
use facetry::{IndexState, Refinement, UiState, connectors};
use facetry_app::widgets::*;
use facetry_app::{BrowserOnly, Middleware, SearchRoot, StateChange, use_search};
use leptos::prelude::*;

use crate::minimal::Product;

const INDEX: &str = "products";

struct Log(RwSignal<Vec<String>>);

impl Middleware for Log {
    fn state_changed(&self, state: &UiState) {
        self.0.write().push(state.to_json().to_string());
    }

    fn event(&self, event: &Event) {
        self.0.write().push(format!("{}: {}", event.name, event.object_ids.len()));
    }
}

/// A new query drops the colours.
fn decide(change: StateChange, query_before: StoredValue<String>) {
    let mut own = change.state().index(INDEX).clone();
    if own.query() != query_before.get_value() {
        query_before.set_value(own.query().to_owned());
        own = own.without_refinement("color");
    }
    change.commit(UiState::of(INDEX, own));
}

#[component]
fn Controls() -> impl IntoView {
    let search = use_search();
    let two_hits = |state: UiState| {
        let own = state.index(INDEX).clone().with_configure("hitsPerPage", 2);
        state.with_index(INDEX, own)
    };
    view! {
        <p class="actions">
            <button on:click=move |_| search.set_ui_state(UiState::default())>"Reset"</button>
            <button on:click=move |_| search.update_ui_state(two_hits)>"Two hits"</button>
            <button on:click=move |_| search.refresh()>"Refresh"</button>
            <output>{move || format!("{:?}", search.status())} " " {move || search.error().map(|error| error.to_string())}</output>
        </p>
    }
}

fn product(product: Item<Product>) -> impl IntoView {
    let bought = product.sender(EventKind::Conversion, "Bought");
    view! { {product.name.clone()} " " <button on:click=move |_| bought()>"Buy"</button> }
}

fn cheapest_first(mut products: Vec<Item<Product>>) -> Vec<Item<Product>> {
    products.sort_by(|left, right| left.price.total_cmp(&right.price));
    products
}

/// The page.
#[component]
pub fn Controlled() -> impl IntoView {
    let black =
        IndexState::default().with_refinement("color", Refinement::Values(vec!["Black".into()]));
    let (log, query_before) = (RwSignal::new(Vec::new()), StoredValue::new(String::new()));
    view! {
        <h1>"Controlled"</h1>
        <SearchRoot
            index=INDEX
            initial=UiState::of(INDEX, black)
            on_state_change=Callback::new(move |change| decide(change, query_before))
            middleware=vec![Arc::new(Log(log))]
        >
            <Configure parameters=connectors::Configure::new() />
            <SearchBox query_hook=debounced(Duration::from_millis(300)) when=SearchWhen::Composed />
            <Controls />
            <Stats />
            <div class="columns">
                <section>
                    <RefinementList attribute="color" limit=4 />
                    <BrowserOnly><RangeInput attribute="price" /></BrowserOnly>
                </section>
                <Hits<Product> item=product transform=Callback::new(cheapest_first) />
            </div>
        </SearchRoot>
        <pre role="log">{move || log.read().join("\n")}</pre>
    }
}
