use std::fmt;
use std::time::Duration;

use serde_json::Value;

/// How long the first try of a call may take. Each timeout adds as much again for the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timeouts {
    /// To connect.
    pub connect: Duration,
    /// For a call that reads.
    pub read: Duration,
    /// For a call that writes.
    pub write: Duration,
}

impl Default for Timeouts {
    fn default() -> Self {
        Self {
            connect: Duration::from_secs(2),
            read: Duration::from_secs(5),
            write: Duration::from_secs(30),
        }
    }
}

/// Headers, query parameters and a timeout, for one [call](crate::Call::with_options) or for
/// [several](crate::Client::with_options).
#[derive(Clone, Default)]
pub struct RequestOptions {
    pub(crate) headers: Vec<(String, String)>,
    pub(crate) parameters: Vec<(String, String)>,
    pub(crate) timeout: Option<Duration>,
}

fn set(pairs: &mut Vec<(String, String)>, name: String, value: String) {
    pairs.retain(|(own, _)| *own != name);
    pairs.push((name, value));
}

/// A value as a query string has it. A list is joined by commas.
pub(crate) fn spelled(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(spelled).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

impl RequestOptions {
    /// Sets a header, also in place of one of the client's own.
    #[must_use]
    pub fn with_header(mut self, name: &str, value: &str) -> Self {
        set(&mut self.headers, name.to_lowercase(), value.to_owned());
        self
    }

    /// Sets a parameter of the query string.
    #[must_use]
    pub fn with_parameter(mut self, name: &str, value: impl Into<Value>) -> Self {
        set(&mut self.parameters, name.to_owned(), spelled(&value.into()));
        self
    }

    /// Sets how long the first try may take.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    pub(crate) fn under(mut self, later: &Self) -> Self {
        later.headers.iter().cloned().for_each(|(name, value)| set(&mut self.headers, name, value));
        later
            .parameters
            .iter()
            .cloned()
            .for_each(|(name, value)| set(&mut self.parameters, name, value));
        Self { timeout: later.timeout.or(self.timeout), ..self }
    }

    /// Gives an id to what has none, so that Algolia's logs tie its tries together.
    pub(crate) fn identified(self) -> Self {
        let has_id = self
            .headers
            .iter()
            .chain(&self.parameters)
            .any(|(name, _)| name.ends_with("request-id"));
        if has_id {
            self
        } else {
            self.with_header(
                "request-id",
                &std::iter::repeat_with(fastrand::alphanumeric).take(11).collect::<String>(),
            )
        }
    }
}

/// Only names, because a value may be a key.
impl fmt::Debug for RequestOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set()
            .entries(self.headers.iter().chain(&self.parameters).map(|(name, _)| name))
            .finish()
    }
}
