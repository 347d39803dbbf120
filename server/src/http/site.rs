//! Everything that has no route of its own: pages, sitemaps and files.

use axum::extract::{Request, State};
use axum::http::{Method, StatusCode, header};
use axum::response::{Html, IntoResponse, Response};

use super::prefix::OddPrefix;
use super::{Shared, caching, crawlers, files, unavailable};
use crate::analytics::Visitor;
use crate::pages::{self, Reply};
use crate::seo::Sitemaps;

pub(super) async fn respond(State(app): Shared, request: Request) -> Response {
    if let Some(number) = Sitemaps::number_of(request.uri().path()) {
        return crawlers::sitemap(app, number).await;
    }
    let request = match files::other(&app, request).await {
        Ok(file) => return file,
        Err(request) => request.into_parts().0,
    };
    let Some(website) = app.ready().await else {
        return unavailable(Html(pages::unavailable(&app.project(), None)));
    };
    let url = request.uri.path_and_query().map_or("/", |url| url.as_str());
    let visitor = Visitor::of(&website, &request.headers).filter(|_| request.method == Method::GET);
    let has_odd_prefix = request.extensions.get::<OddPrefix>().is_some();
    let page = pages::respond(&website, url, has_odd_prefix, visitor.as_ref());
    let Some(reply) = app.limits.get().admit(page).await else {
        return unavailable(Html(pages::unavailable(&website.project, website.editions.first())));
    };
    match reply {
        Reply::Moved(target) => {
            (StatusCode::MOVED_PERMANENTLY, caching::AN_HOUR, [(header::LOCATION, target)])
                .into_response()
        }
        Reply::Html { status: 200, body } => {
            caching::tagged(caching::PAGE, "text/html; charset=utf-8", body)
        }
        Reply::Html { status: 404, body } => {
            (StatusCode::NOT_FOUND, caching::MISSING, Html(body)).into_response()
        }
        Reply::Html { body, .. } => unavailable(Html(body)),
    }
}
