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
use facetry::search::{SearchError, SearchRequest};
use facetry::wire;
use tower_http::cors::{AllowHeaders, Any, CorsLayer};

use super::{App, Shared, caching, unavailable};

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
    if method != Method::POST
        || RouteState::parse(uri.path()).segments != ["indexes", "*", "queries"]
    {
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
    match search(&app, &body).await {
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

async fn search(app: &App, body: &[u8]) -> Result<String, SearchError> {
    let asked = wire::decode_requests(body)?;
    let requests: Vec<SearchRequest> = asked.iter().map(|asked| asked.request.clone()).collect();
    let website =
        app.ready().await.ok_or_else(|| SearchError::Unavailable("still indexing".into()))?;
    Ok(wire::encode_responses(&asked, website.backend.search(&requests).await?))
}
