//! The client, against servers on loopback.

mod helpers;
mod suite;
mod transport;

use std::io::Read;
use std::sync::{Arc, Mutex};

use axum::body::Bytes;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use axum::response::IntoResponse;
use facetry_algolia::{Api, Client, Host};
use serde_json::Value;

/// A request as it arrived.
#[derive(Clone, Debug)]
struct Seen {
    method: String,
    path: String,
    query: String,
    headers: HeaderMap,
    body: Value,
}

impl Seen {
    fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap_or_default())
    }
}

/// A status that stands for no answer at all.
const HANGS: u16 = 0;

#[derive(Clone)]
struct Server {
    host: Host,
    seen: Arc<Mutex<Vec<Seen>>>,
}

impl Server {
    /// `answer` is given each request, and how many came before it. Answers are gzipped.
    async fn start(answer: impl Fn(&Seen, usize) -> (u16, Value) + Send + Sync + 'static) -> Self {
        let (seen, answer) = (Arc::new(Mutex::new(Vec::new())), Arc::new(answer));
        let log = Arc::clone(&seen);
        let handler = async move |method: Method, uri: Uri, headers: HeaderMap, bytes: Bytes| {
            let body = match headers.contains_key("content-encoding") {
                true => serde_json::from_reader(flate2::read::GzDecoder::new(&bytes[..])),
                false => serde_json::from_slice(&bytes),
            };
            let request = Seen {
                method: method.to_string(),
                path: uri.path().into(),
                query: uri.query().unwrap_or_default().into(),
                headers,
                body: body.unwrap_or_default(),
            };
            let (status, json) = answer(&request, log.lock().expect("a log").len());
            log.lock().expect("a log").push(request);
            let Ok(status) = StatusCode::from_u16(status) else {
                return std::future::pending().await;
            };
            if status == StatusCode::NO_CONTENT {
                return status.into_response();
            }
            let mut packed = Vec::new();
            flate2::read::GzEncoder::new(json.to_string().as_bytes(), Default::default())
                .read_to_end(&mut packed)
                .expect("gzip");
            (
                status,
                [("content-encoding", "gzip"), ("correlation-id", "CtsFixedCorrelationId")],
                packed,
            )
                .into_response()
        };
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.expect("a port");
        let host = Host::new(&format!("http://{}", listener.local_addr().expect("an address")));
        tokio::spawn(axum::serve(listener, axum::Router::new().fallback(handler)).into_future());
        Self { host, seen }
    }

    fn seen(&self) -> Vec<Seen> {
        self.seen.lock().expect("a log").clone()
    }

    fn client<A: Api>(&self) -> Client<A> {
        Client::builder("app", "secret-key")
            .with_hosts([self.host.clone()])
            .build()
            .expect("a client")
    }
}
