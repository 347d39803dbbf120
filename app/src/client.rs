//! How the browser sends searches.

use std::pin::Pin;
use std::sync::Arc;

use facetry::routing::with_parameters;
use facetry::search::{RequestKind, SearchError, SearchRequest, SearchResponse};
use facetry::wire;
use leptos::prelude::window;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, RequestInit, Response};

const TIMEOUT_MS: u32 = 10_000;

type Answer = Result<Vec<SearchResponse>, SearchError>;
type Custom = dyn Fn(Vec<SearchRequest>) -> Pin<Box<dyn Future<Output = Answer>>> + Send + Sync;

/// Where the browser searches. A text is taken as the root of an API.
///
/// ```
/// use facetry_app::Client;
///
/// let own = Client::at("/api/");
/// let algolia = Client::at("https://APP-dsn.algolia.net/").with_application("APP").with_key("KEY");
/// ```
#[derive(Clone, Default)]
pub struct Client {
    way: Way,
    application: Option<String>,
    key: Option<String>,
}

#[derive(Clone)]
enum Way {
    Api(String),
    Custom(Arc<Custom>),
    None,
}

impl Default for Way {
    fn default() -> Self {
        Self::Api("/".into())
    }
}

impl From<&str> for Client {
    fn from(root: &str) -> Self {
        Self::at(root)
    }
}

impl Client {
    /// Posts Algolia's protocol to the API under this URL or path.
    pub fn at(root: &str) -> Self {
        Self { way: Way::Api([root.trim_end_matches('/'), "/"].concat()), ..Self::default() }
    }

    /// Hands each batch to a function, which answers every request in order.
    pub fn custom<F: Future<Output = Answer> + 'static>(
        send: impl Fn(Vec<SearchRequest>) -> F + Send + Sync + 'static,
    ) -> Self {
        Self {
            way: Way::Custom(Arc::new(move |requests| Box::pin(send(requests)))),
            ..Self::default()
        }
    }

    /// For a page that is never hydrated. It then carries no state.
    pub fn none() -> Self {
        Self { way: Way::None, ..Self::default() }
    }

    /// Names the application that the API is asked for.
    #[must_use]
    pub fn with_application(self, id: &str) -> Self {
        Self { application: Some(id.to_owned()), ..self }
    }

    /// Sets the search key. One that the server gives a visitor takes its place.
    #[must_use]
    pub fn with_key(self, key: &str) -> Self {
        Self { key: Some(key.to_owned()), ..self }
    }

    #[cfg(feature = "ssr")]
    pub(crate) fn is_none(&self) -> bool {
        matches!(self.way, Way::None)
    }

    /// Keys go in the query string, because a header would need a preflight on another origin.
    pub(crate) fn url(&self, path: &str, visitor_key: Option<&str>) -> Option<String> {
        let Way::Api(root) = &self.way else {
            return None;
        };
        let mut parameters = Vec::new();
        let key = visitor_key.or(self.key.as_deref());
        for (name, value) in
            [("x-algolia-application-id", self.application.as_deref()), ("x-algolia-api-key", key)]
        {
            parameters.extend(value.map(|value| (name.to_owned(), value.to_owned())));
        }
        Some(with_parameters([root, path].concat(), &parameters))
    }

    pub(crate) async fn search(&self, requests: Vec<SearchRequest>, key: Option<&str>) -> Answer {
        if let (Way::Custom(send), false) = (&self.way, requests.is_empty()) {
            return send(requests).await;
        }
        // Recommendations have a route of their own. Both calls are under way before either is awaited.
        let route = |request: &SearchRequest| {
            usize::from(matches!(request.kind, RequestKind::Recommend(_)))
        };
        let mut batches = [Vec::new(), Vec::new()];
        requests.iter().for_each(|request| batches[route(request)].push(request.clone()));
        let calls = [(wire::QUERIES_PATH, &batches[0]), (wire::RECOMMENDATIONS_PATH, &batches[1])]
            .map(|(path, batch)| post(&self.url(path, key)?, batch));
        let mut answers = Vec::new();
        for call in calls {
            answers.push(match call {
                Some(call) => receive(call).await?.into_iter(),
                None => Vec::new().into_iter(),
            });
        }
        let in_order = requests.iter().map(|request| answers[route(request)].next());
        in_order.collect::<Option<_>>().ok_or_else(|| unavailable("a request was not answered"))
    }
}

fn unavailable(reason: &str) -> SearchError {
    SearchError::Unavailable(reason.into())
}

/// The body goes as text/plain, which needs no preflight.
fn post(url: &str, batch: &[SearchRequest]) -> Option<JsFuture> {
    batch.first()?;
    let request = RequestInit::new();
    request.set_method("POST");
    request.set_body(&wire::encode_requests(batch).into());
    request.set_signal(Some(&AbortSignal::timeout_with_u32(TIMEOUT_MS)));
    Some(window().fetch_with_str_and_init(url, &request).into())
}

async fn receive(call: JsFuture) -> Answer {
    let read = async {
        let response: Response = call.await.ok()?.unchecked_into();
        Some((response.status(), JsFuture::from(response.text().ok()?).await.ok()?.as_string()?))
    };
    let (status, body) = read.await.ok_or_else(|| unavailable("no answer came"))?;
    if (200..300).contains(&status) {
        return wire::decode_responses(&body);
    }
    let body: serde_json::Value = serde_json::from_str(&body).unwrap_or_default();
    let message = body["message"].as_str().map_or_else(|| status.to_string(), str::to_owned);
    let is_own_fault = (400..500).contains(&status) && status != 429;
    Err(if is_own_fault {
        SearchError::Invalid(message)
    } else {
        SearchError::Unavailable(message)
    })
}
