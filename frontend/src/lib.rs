//! The wasm entry point of a Facetry site.
#![cfg(target_arch = "wasm32")]

use wasm_bindgen::prelude::wasm_bindgen;

/// Takes over the page that the server rendered, and says whether it could.
#[wasm_bindgen]
pub fn hydrate() -> bool {
    facetry_app::site::hydrate().is_some()
}
