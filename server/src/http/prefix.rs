use axum::extract::{Request, State};
use axum::middleware::Next;
use axum::response::Response;

use super::Shared;

/// Marks a request whose prefix was in another case, or lacked its final slash.
#[derive(Clone, Copy)]
pub(super) struct OddPrefix;

/// Takes the site's prefix off a path. A path without it passes, as a proxy may have taken it off.
pub(super) async fn strip(State(app): Shared, mut request: Request, next: Next) -> Response {
    let project = app.project();
    let base = &project.base;
    let url = request.uri().path_and_query().map_or("/", |url| url.as_str());
    if let Some(rest) = base.strip_root(url).filter(|_| base.root != "/") {
        let is_odd = !url.starts_with(&base.root);
        if let Ok(inner) = format!("/{}", rest.strip_prefix('/').unwrap_or(rest)).parse() {
            *request.uri_mut() = inner;
        }
        if is_odd {
            request.extensions_mut().insert(OddPrefix);
        }
    }
    next.run(request).await
}
