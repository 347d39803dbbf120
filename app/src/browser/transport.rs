use facetry::{Plan, Results, wire};
use leptos::prelude::window;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, RequestInit, Response};

const TIMEOUT_MS: u32 = 10_000;

/// Runs a plan. Every kind of failure looks the same to a visitor, so none is told apart.
pub(super) async fn search(endpoint: &str, plan: &Plan) -> Option<Results> {
    // The body goes as text/plain, which needs no preflight when the API is on another origin.
    let request = RequestInit::new();
    request.set_method("POST");
    request.set_body(&wire::encode_requests(plan.requests()).into());
    request.set_signal(Some(&AbortSignal::timeout_with_u32(TIMEOUT_MS)));
    let response: Response = JsFuture::from(window().fetch_with_str_and_init(endpoint, &request))
        .await
        .ok()?
        .unchecked_into();
    if !response.ok() {
        return None;
    }
    let body = JsFuture::from(response.text().ok()?).await.ok()?.as_string()?;
    plan.merge(wire::decode_responses(&body).ok()?).ok()
}
