//! The wasm entry point of a Facetry site.
#![cfg(target_arch = "wasm32")]

use wasm_bindgen::prelude::wasm_bindgen;

/// Takes over the page that the server rendered, and says whether it could.
#[wasm_bindgen]
pub fn hydrate() -> bool {
    #[cfg(feature = "extras")]
    let extras = Some(facetry_app::site::draw_extra as facetry_app::site::Extras);
    #[cfg(not(feature = "extras"))]
    let extras = None;
    facetry_app::site::hydrate(extras).is_some()
}
