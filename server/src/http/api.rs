//! The search API, in Algolia's protocol.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::{Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use facetry::routing::RouteState;
use facetry::search::SearchError;
use facetry::wire;
use tower_http::cors::{AllowHeaders, Any, CorsLayer};

use super::{App, Shared, caching, unavailable};
use crate::signals;

const MAX_BODY_BYTES: usize = 1 << 20;
const JSON: caching::Policy = [(header::CONTENT_TYPE, "application/json; charset=utf-8")];

pub(super) fn router() -> Router<Arc<App>> {
    // The records are public, and exported pages search from another origin.
    let any_origin = CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::POST])
        .allow_headers(AllowHeaders::mirror_request())
        .max_age(Duration::from_secs(86_400));
    Router::new().fallback(respond).layer(DefaultBodyLimit::max(MAX_BODY_BYTES)).layer(any_origin)
}

fn error(status: StatusCode, message: &str) -> Response {
    let body =
        (JSON, serde_json::json!({ "message": message, "status": status.as_u16() }).to_string());
    match status {
        StatusCode::SERVICE_UNAVAILABLE => unavailable(body),
        _ => (status, caching::NEVER, body).into_response(),
    }
}

async fn respond(
    State(app): Shared,
    method: Method,
    uri: Uri,
    body: Result<Bytes, BytesRejection>,
) -> Response {
    let path = format!("1/{}", RouteState::parse(uri.path()).segments.join("/"));
    let routes = [wire::QUERIES_PATH, wire::RECOMMENDATIONS_PATH, wire::EVENTS_PATH];
    if method != Method::POST || !routes.contains(&path.as_str()) {
        return error(
            StatusCode::NOT_FOUND,
            "Not supported. Search with POST /1/indexes/*/queries.",
        );
    }
    let body = match body {
        Ok(body) => body,
        Err(rejection) => {
            return error(rejection.status(), "Expected a whole body of at most 1 MiB.");
        }
    };
    match answer(&app, &path, &body).await {
        Ok(answer) => (caching::NEVER, JSON, answer).into_response(),
        Err(fault @ SearchError::Invalid(_)) => error(StatusCode::BAD_REQUEST, &fault.to_string()),
        Err(fault @ SearchError::UnknownIndex(_)) => {
            error(StatusCode::NOT_FOUND, &fault.to_string())
        }
        // The cause is in the log. It may name things that a visitor should not see.
        Err(_) => {
            error(StatusCode::SERVICE_UNAVAILABLE, "Search is unavailable. Try again shortly.")
        }
    }
}

async fn answer(app: &App, path: &str, body: &[u8]) -> Result<String, SearchError> {
    let website =
        app.ready().await.ok_or_else(|| SearchError::Unavailable("still indexing".into()))?;
    if path != wire::EVENTS_PATH {
        return wire::answer(&*website.backend, body).await;
    }
    let mut events = Vec::new();
    for (token, event) in wire::decode_events(body)? {
        let mut sites = website.editions.iter().map(|edition| &edition.site);
        let site = sites.find(|site| site.sorts.iter().any(|(index, _)| *index == event.index));
        events.push((
            &site.ok_or_else(|| SearchError::UnknownIndex(event.index.clone()))?.index,
            token,
            event,
        ));
    }
    events
        .iter()
        .for_each(|(index, token, event)| app.signals.add(index, token, event, signals::now()));
    Ok(r#"{"status":200,"message":"OK"}"#.into())
}
