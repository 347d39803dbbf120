//! Sending a request to one host after another.

use std::io::Write;
use std::sync::{PoisonError, RwLock};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::header::{CONTENT_ENCODING, CONTENT_TYPE, HeaderMap, HeaderName, HeaderValue};
use reqwest::{Method, StatusCode};
use serde_json::Value;

use crate::hosts::{self, Known};
use crate::{Error, RequestOptions, Timeouts};

const KEY_HEADER: &str = "x-algolia-api-key";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
/// A shorter body would hardly shrink.
const MIN_GZIP_BYTES: usize = 750;

pub(crate) struct Transport {
    pub(crate) http: reqwest::Client,
    pub(crate) app_id: String,
    pub(crate) api_key: RwLock<String>,
    pub(crate) hosts: Vec<Known>,
    pub(crate) timeouts: Timeouts,
    pub(crate) compresses: bool,
}

pub(crate) struct Request {
    pub(crate) method: Method,
    pub(crate) path: String,
    pub(crate) is_read: bool,
    pub(crate) body: Option<Value>,
    pub(crate) options: RequestOptions,
}

pub(crate) fn escaped(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED).to_string()
}

pub(crate) fn query_string(parameters: &[(String, String)]) -> String {
    parameters
        .iter()
        .map(|(name, value)| format!("{}={}", escaped(name), escaped(value)))
        .collect::<Vec<_>>()
        .join("&")
}

/// What went wrong, without the URL, which may hold a key.
fn reason(error: reqwest::Error) -> String {
    let error = error.without_url();
    let causes =
        std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

impl Transport {
    /// The body of the first answer that is a success.
    pub(crate) async fn send(
        &self,
        Request { method, path, is_read, body, options }: Request,
    ) -> Result<Vec<u8>, Error> {
        let options = options.identified();
        let mut headers = self.headers(&options)?;
        let body = body.map(|body| self.encoded(&body, &mut headers)).transpose()?;
        let query = if options.parameters.is_empty() {
            String::new()
        } else {
            format!("?{}", query_string(&options.parameters))
        };
        let timeout = options.timeout.unwrap_or(if is_read {
            self.timeouts.read
        } else {
            self.timeouts.write
        });
        let (mut timeouts, mut last) = (
            0,
            Error::Invalid(format!(
                "There is no host for {}.",
                if is_read { "reads" } else { "writes" }
            )),
        );
        for known in hosts::in_order(&self.hosts, is_read) {
            let request = self
                .http
                .request(method.clone(), format!("{}{path}{query}", known.host.url()))
                .headers(headers.clone());
            let request = body.clone().into_iter().fold(request, reqwest::RequestBuilder::body);
            let answer = async {
                let response = request
                    .timeout(timeout.saturating_mul(1 + known.timeouts().max(timeouts)))
                    .send()
                    .await?;
                let id = response
                    .headers()
                    .get("correlation-id")
                    .and_then(|id| id.to_str().ok())
                    .map(str::to_owned);
                Ok::<_, reqwest::Error>((response.status(), id, response.bytes().await?))
            };
            last = match answer.await {
                Ok((status, correlation_id, bytes)) if !status.is_server_error() => {
                    known.worked();
                    return match status.is_success() {
                        true => Ok(bytes.into()),
                        false => Err(Error::Refused {
                            status: status.as_u16(),
                            message: message(status, &bytes, &headers),
                            correlation_id,
                        }),
                    };
                }
                Ok((status, _, bytes)) => {
                    known.failed(false);
                    Error::Unreachable {
                        status: Some(status.as_u16()),
                        reason: format!(
                            "{} ({})",
                            message(status, &bytes, &headers),
                            status.as_u16()
                        ),
                    }
                }
                Err(error) => {
                    known.failed(error.is_timeout());
                    timeouts += u32::from(error.is_timeout());
                    Error::Unreachable {
                        status: None,
                        reason: format!("{}: {}", known.host.url(), reason(error)),
                    }
                }
            };
        }
        Err(last)
    }

    fn headers(&self, options: &RequestOptions) -> Result<HeaderMap, Error> {
        let key = self.api_key.read().unwrap_or_else(PoisonError::into_inner).clone();
        let own = [("x-algolia-application-id", &self.app_id), (KEY_HEADER, &key)];
        let mut headers = HeaderMap::new();
        for (name, value) in own
            .into_iter()
            .chain(options.headers.iter().map(|(name, value)| (name.as_str(), value)))
        {
            let header =
                HeaderName::from_bytes(name.as_bytes()).ok().zip(HeaderValue::from_str(value).ok());
            let (name, mut value) = header.ok_or_else(|| {
                Error::Invalid(format!(
                    "The header {name:?} holds a character that HTTP does not allow."
                ))
            })?;
            value.set_sensitive(true);
            headers.insert(name, value);
        }
        Ok(headers)
    }

    fn encoded(&self, body: &Value, headers: &mut HeaderMap) -> Result<Vec<u8>, Error> {
        let json = body.to_string().into_bytes();
        headers.entry(CONTENT_TYPE).or_insert(HeaderValue::from_static("application/json"));
        if !self.compresses || json.len() < MIN_GZIP_BYTES {
            return Ok(json);
        }
        headers.insert(CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer
            .write_all(&json)
            .and_then(|()| packer.finish())
            .map_err(|error| Error::Invalid(error.to_string()))
    }
}

/// What a server said. A proxy's page of error may quote the request, key and all.
fn message(status: StatusCode, body: &[u8], sent: &HeaderMap) -> String {
    let json: Value = serde_json::from_slice(body).unwrap_or_default();
    let text = json["message"].as_str().map_or_else(|| String::from_utf8_lossy(body), Into::into);
    let key = sent.get(KEY_HEADER).and_then(|key| key.to_str().ok()).filter(|key| key.len() >= 8);
    match key.map_or_else(|| text.to_string(), |key| text.replace(key, "…")).trim() {
        "" => status.canonical_reason().unwrap_or_default().to_owned(),
        text => text.chars().take(1000).collect(),
    }
}
