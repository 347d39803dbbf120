//! The search API, in Algolia's protocol.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::{HeaderMap, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use facetry::routing::RouteState;
use facetry::search::{EventKind, Record, SearchError, SearchRequest};
use facetry::wire;
use tower_http::cors::{AllowHeaders, Any, CorsLayer};

use super::{App, Shared, caching, unavailable};
use crate::analytics::Visitor;
use crate::signals;
use crate::website::Website;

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
    headers: HeaderMap,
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
    match answer(&app, &path, &headers, &body).await {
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

async fn answer(
    app: &App,
    path: &str,
    headers: &HeaderMap,
    body: &[u8],
) -> Result<String, SearchError> {
    let website =
        app.ready().await.ok_or_else(|| SearchError::Unavailable("still indexing".into()))?;
    let visitor = Visitor::of(&website, headers);
    if path == wire::EVENTS_PATH {
        return take_events(app, &website, visitor.as_ref(), body);
    }
    let asked = wire::decode_requests_with(body, &|index| settings_of(&website, index))?;
    let requests: Vec<SearchRequest> = asked.iter().map(|asked| asked.request.clone()).collect();
    let responses = website.backend.search(&requests).await?;
    visitor.inspect(|visitor| {
        requests
            .iter()
            .zip(&responses)
            .for_each(|(request, response)| visitor.asked(request, response))
    });
    Ok(wire::encode_responses(&asked, responses))
}

fn settings_of(website: &Website, index: &str) -> Record {
    let indexed = website.indices.iter().find(|indexed| indexed.index.answers_to(index));
    indexed.map(|indexed| indexed.default_parameters.clone()).unwrap_or_default()
}

fn take_events(
    app: &App,
    website: &Website,
    visitor: Option<&Visitor<'_>>,
    body: &[u8],
) -> Result<String, SearchError> {
    let events = wire::decode_events(body)?.into_iter().map(|(token, event)| {
        Ok((
            website
                .edition_of(&event.index)
                .ok_or_else(|| SearchError::UnknownIndex(event.index.clone()))?,
            token,
            event,
        ))
    });
    for (edition, token, event) in events.collect::<Result<Vec<_>, SearchError>>()? {
        app.signals.add(&edition.site.index, &token, &event, signals::now());
        visitor
            .filter(|_| event.kind == EventKind::Click)
            .inspect(|visitor| visitor.clicked(edition, event.query_id.as_deref()));
    }
    Ok(r#"{"status":200,"message":"OK"}"#.into())
}
