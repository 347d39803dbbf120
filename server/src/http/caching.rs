//! What browsers and CDNs may keep, and for how long.

use std::hash::{DefaultHasher, Hasher};

use axum::body::{Body, Bytes};
use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::{self, HeaderName};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

pub(super) type Policy = [(HeaderName, &'static str); 1];

const fn policy(value: &'static str) -> Policy {
    [(header::CACHE_CONTROL, value)]
}

/// A browser always asks again. A CDN keeps a page for five minutes, and for a day if the site is down.
pub(super) const PAGE: Policy = policy("public, max-age=0, s-maxage=300, stale-if-error=86400");
pub(super) const MISSING: Policy = policy("public, max-age=0, s-maxage=60");
/// Bounded, because a browser would otherwise keep a 301 for good.
pub(super) const AN_HOUR: Policy = policy("public, max-age=3600");
pub(super) const FOR_GOOD: Policy = policy("public, max-age=31536000, immutable");
/// For files whose edits must show at once.
pub(super) const REVALIDATED: Policy = policy("public, no-cache");
pub(super) const NEVER: Policy = policy("no-store");

pub(super) const HTML: &str = "text/html; charset=utf-8";

/// Weak, because it stands for the body in every compression.
pub(super) fn tag_of(body: &[u8]) -> String {
    let mut hasher = DefaultHasher::new();
    hasher.write(body);
    format!("W/\"{:016x}\"", hasher.finish())
}

/// A 200 that can be asked for conditionally.
pub(super) fn tagged(
    policy: Policy,
    content_type: &'static str,
    body: impl Into<Bytes>,
) -> Response {
    let body = body.into();
    let tag = tag_of(&body);
    (policy, [(header::CONTENT_TYPE, content_type), (header::ETAG, &tag)], body).into_response()
}

/// Answers 304 to a client that has the response already.
pub(super) async fn revalidate(request: Request, next: Next) -> Response {
    let held: Vec<_> = request.headers().get_all(header::IF_NONE_MATCH).iter().cloned().collect();
    let mut response = next.run(request).await;
    let strong = |tag: &str| tag.trim().trim_start_matches("W/").to_owned();
    let own = response
        .headers()
        .get(header::ETAG)
        .and_then(|tag| tag.to_str().ok())
        .filter(|_| response.status() == StatusCode::OK);
    let mut held = held
        .iter()
        .filter_map(|list| list.to_str().ok())
        .flat_map(|list| list.split(','))
        .map(strong);
    if own.is_some_and(|own| held.any(|tag| tag == "*" || tag == strong(own))) {
        *response.status_mut() = StatusCode::NOT_MODIFIED;
        *response.body_mut() = Body::empty();
        for name in [header::CONTENT_TYPE, header::CONTENT_LENGTH, header::CONTENT_ENCODING] {
            response.headers_mut().remove(name);
        }
    }
    response
}
