//! The least that a search page needs.

use facetry_app::SearchRoot;
use facetry_app::widgets::{Highlight, Hits, Item, Pagination, RefinementList, SearchBox, Stats};
use leptos::prelude::*;

#[derive(serde::Deserialize)]
pub(crate) struct Product {
    pub(crate) name: String,
    pub(crate) price: f64,
}

fn product(product: Item<Product>) -> impl IntoView {
    let name = view! { <Highlight hit=product.hit() attribute="name" /> };
    view! { {name} <small>{format!("${:.2}", product.price)}</small> }
}

/// The page.
#[component]
pub fn Minimal() -> impl IntoView {
    view! {
        <h1>"Products"</h1>
        <SearchRoot index="products">
            <SearchBox />
            <Stats />
            <div class="columns">
                <RefinementList attribute="brand" searchable=true />
                <Hits<Product> item=product />
            </div>
            <Pagination />
        </SearchRoot>
    }
}
