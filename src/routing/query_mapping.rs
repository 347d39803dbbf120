use serde_json::{Map, Value};

use super::{MAX_VALUES, RouteState, encode_segment};
use crate::UiState;
use crate::state::KINDS;

const PLAIN_KEYS: [&str; 4] = ["query", "page", "sortBy", "hitsPerPage"];

/// Reads and writes the query strings of InstantSearch's own routing.
///
/// ```
/// use facetry::routing::{QueryMapping, RouteState};
///
/// let route = RouteState::parse("/?products[refinementList][brand][0]=Alto&products[page]=2");
/// let state = QueryMapping::simple().read(&route);
/// assert_eq!(state.index("products").page(), 2);
/// assert_eq!(
///     QueryMapping::single_index("products").query_string(&state),
///     "page=2&refinementList%5Bbrand%5D%5B0%5D=Alto"
/// );
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QueryMapping {
    only_index: Option<String>,
}

/// What the name of a parameter stands for.
struct Name<'a> {
    index: &'a str,
    key: &'a str,
    attribute: Option<&'a str>,
    /// Its place in a list.
    place: Option<usize>,
}

impl QueryMapping {
    /// Each name starts with its index's id: `products[query]=cap`.
    pub fn simple() -> Self {
        Self { only_index: None }
    }

    /// Names leave out the one index's id: `query=cap`.
    pub fn single_index(id: &str) -> Self {
        Self { only_index: Some(id.to_owned()) }
    }

    /// The query string of a state, without its `?`.
    pub fn query_string(&self, state: &UiState) -> String {
        let mut pairs = Vec::new();
        for (id, state) in state.indices() {
            match &self.only_index {
                None => flatten(id, &state.to_json(), &mut pairs),
                Some(only) if only == id => flatten("", &state.to_json(), &mut pairs),
                Some(_) => {}
            }
        }
        pairs.join("&")
    }

    /// Whether a parameter of this name is part of a state.
    pub fn owns(&self, name: &str) -> bool {
        self.split(name).is_some()
    }

    /// Reads a route. Anything malformed counts as absent, and of a repeated name the first counts.
    ///
    /// [`understood_by`](crate::IndexState::understood_by) then drops what no widget of a page would show.
    pub fn read(&self, route: &RouteState) -> UiState {
        let named =
            route.parameters.iter().filter_map(|(name, value)| Some((self.split(name)?, value)));
        let mut named: Vec<(Name<'_>, &String)> = named.collect();
        named.sort_by_key(|(name, _)| name.place);
        let mut json = Value::Object(Map::new());
        for (Name { index, key, attribute, .. }, value) in named {
            let own = &mut json[index][key];
            let own = match attribute {
                Some(attribute) => &mut own[attribute],
                None => own,
            };
            match own {
                Value::Null if KINDS.contains(&(key, true)) => *own = vec![value.as_str()].into(),
                Value::Null => *own = value.as_str().into(),
                Value::Array(values) if values.len() < MAX_VALUES => {
                    values.push(value.as_str().into())
                }
                _ => {}
            }
        }
        UiState::from_json(&json)
    }

    /// Reads a name by the keys that a state can have, so that an attribute may hold brackets.
    fn split<'a>(&'a self, name: &'a str) -> Option<Name<'a>> {
        let (index, key, rest) = match &self.only_index {
            Some(index) => {
                let (key, rest) = name.split_at(name.find('[').unwrap_or(name.len()));
                (index.as_str(), key, rest)
            }
            None => {
                let (index, rest) = name.split_once('[')?;
                let (key, rest) = rest.split_once(']')?;
                (index, key, rest)
            }
        };
        if PLAIN_KEYS.contains(&key) {
            return rest.is_empty().then_some(Name { index, key, attribute: None, place: None });
        }
        let (_, is_list) = KINDS.iter().find(|(kind, _)| *kind == key)?;
        let inner = rest.strip_prefix('[')?.strip_suffix(']')?;
        let is_place =
            |(_, place): &(&str, &str)| *is_list && place.bytes().all(|byte| byte.is_ascii_digit());
        let (attribute, place) = inner.rsplit_once("][").filter(is_place).unwrap_or((inner, ""));
        Some(Name { index, key, attribute: Some(attribute), place: place.parse().ok() })
    }
}

/// Writes nested values as the `qs` package does.
fn flatten(name: &str, value: &Value, pairs: &mut Vec<String>) {
    let inner = |key: &str| if name.is_empty() { key.to_owned() } else { format!("{name}[{key}]") };
    match value {
        Value::Object(members) => {
            members.iter().for_each(|(key, member)| flatten(&inner(key), member, pairs))
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(at, item)| flatten(&inner(&at.to_string()), item, pairs)),
        Value::String(text) => {
            pairs.push(format!("{}={}", encode_segment(name), encode_segment(text)))
        }
        other => pairs.push(format!("{}={other}", encode_segment(name))),
    }
}
