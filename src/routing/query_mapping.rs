use serde_json::{Map, Value};

use super::{MAX_VALUES, RouteState, StateMapping, encode_segment, nested};
use crate::connectors::{GeoSearch, Slot};
use crate::state::{KINDS, PLAIN_KEYS};
use crate::{Scope, UiState};

const MAX_PARAMETERS: usize = 4 * MAX_VALUES;

/// Reads and writes the query strings of InstantSearch's own routing.
///
/// ```
/// use facetry::routing::{QueryMapping, RouteState, StateMapping};
///
/// let route = RouteState::parse("/?products[refinementList][brand][0]=Alto&products[page]=2");
/// let state = QueryMapping::simple().read_all(&route);
/// assert_eq!(state.index("products").page(), 2);
/// assert_eq!(
///     QueryMapping::single_index("products").url(&state),
///     "?page=2&refinementList%5Bbrand%5D%5B0%5D=Alto"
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

    /// The name that all parameters of an index start with, if the mapping holds that index.
    fn prefix<'a>(&self, id: &'a str) -> Option<&'a str> {
        self.only_index.as_ref().map_or(Some(id), |only| (only == id).then_some(""))
    }

    pub(super) fn parameters(&self, state: &UiState) -> Vec<(String, String)> {
        let mut pairs = Vec::new();
        for (id, state) in state.indices() {
            let mut state = state.clone();
            state.configure.clear();
            if let Some(prefix) = self.prefix(id) {
                nested::write(prefix, &state.to_json(), &mut pairs);
            }
        }
        pairs
    }

    /// The id, the key and the parameter's name of each connector that has a state of its own.
    fn custom_names<'a>(&self, widgets: &'a Scope) -> Vec<(&'a str, &'a str, String)> {
        let mut names = Vec::new();
        for scope in widgets.all() {
            for slot in scope.slots() {
                if let (Slot::Custom(key), Some(prefix)) = (slot, self.prefix(scope.id())) {
                    names.push((scope.id(), key, nested::inner_name(prefix, key)));
                }
            }
        }
        names
    }

    /// Whether a parameter of this name is part of the state of InstantSearch's own widgets.
    pub fn owns(&self, name: &str) -> bool {
        self.split(name).is_some()
    }

    /// Reads the state of InstantSearch's own widgets, whichever of them a page has.
    ///
    /// Anything malformed counts as absent, and of a repeated name the first counts.
    pub fn read_all(&self, route: &RouteState) -> UiState {
        let route = route.clone().with_joined_bounds();
        let named =
            route.parameters.iter().filter_map(|(name, value)| Some((self.split(name)?, value)));
        let mut in_order: Vec<(Name<'_>, &String)> = Vec::new();
        for (name, value) in named.take(MAX_PARAMETERS) {
            in_order.insert(
                in_order.partition_point(|(other, _)| other.place <= name.place),
                (name, value),
            );
        }
        let mut json = Value::Object(Map::new());
        for (Name { index, key, attribute, .. }, value) in in_order {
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
        let (_, is_list) =
            KINDS.iter().chain([&(GeoSearch::KEY, false)]).find(|(kind, _)| *kind == key)?;
        let inner = rest.strip_prefix('[')?.strip_suffix(']')?;
        let is_place =
            |(_, place): &(&str, &str)| *is_list && place.bytes().all(|byte| byte.is_ascii_digit());
        let (attribute, place) = inner.rsplit_once("][").filter(is_place).unwrap_or((inner, ""));
        Some(Name { index, key, attribute: Some(attribute), place: place.parse().ok() })
    }
}

impl StateMapping for QueryMapping {
    fn url(&self, state: &UiState) -> String {
        let mut url = String::new();
        for (name, value) in self.parameters(state) {
            let separator = if url.is_empty() { "?" } else { "&" };
            url.extend([separator, &encode_segment(&name), "=", &encode_segment(&value)]);
        }
        url
    }

    fn read(&self, route: &RouteState, widgets: &Scope) -> Option<UiState> {
        let mut state = self.read_all(route);
        for (id, key, name) in self.custom_names(widgets) {
            let own = state.index(id);
            let with_key = own.clone().with_custom(key, nested::read(route, &name));
            let with_key = with_key.with_page(own.page());
            state = state.with_index(id, with_key);
        }
        Some(widgets.understood(&state))
    }

    fn foreign_parameters(&self, route: &RouteState, widgets: &Scope) -> Vec<(String, String)> {
        // What a widget that is not mounted would read stays too, for when it is.
        let mut own = Vec::new();
        for scope in widgets.all() {
            let Some(prefix) = self.prefix(scope.id()) else {
                continue;
            };
            for (key, attribute) in scope.slots().map(|slot| (slot.key(), slot.attribute())) {
                let name = nested::inner_name(prefix, key);
                own.push(attribute.map_or(name.clone(), |own| nested::inner_name(&name, own)));
            }
        }
        let is_own = |name: &str| {
            let name = RouteState::range_of_bound(name).unwrap_or(name);
            own.iter().any(|own| nested::keys_within(own, name).is_some())
        };
        route.parameters.iter().filter(|(name, _)| !is_own(name)).cloned().collect()
    }
}
