use super::percent::{decode, parse_query};

/// A URL taken apart and decoded, before anything is known of what it means.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RouteState {
    /// The segments of the path, without empty ones.
    pub segments: Vec<String>,
    /// The names and values of the query string, in order.
    pub parameters: Vec<(String, String)>,
}

impl RouteState {
    /// Reads a path with an optional query string. Any text gives a route.
    pub fn parse(url: &str) -> Self {
        let url = url.split('#').next().unwrap_or_default();
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        let segments = path.split('/').filter(|segment| !segment.is_empty());
        Self {
            segments: segments.map(|segment| decode(segment, false)).collect(),
            parameters: parse_query(query),
        }
    }

    /// Every value of a parameter.
    pub fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.parameters.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }
}
