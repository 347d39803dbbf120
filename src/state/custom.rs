//! The state that a connector keeps under a key of its own.

use serde_json::{Map, Value};

/// The form that a value has after going through a URL, or `None` if nothing of it is left.
///
/// So a connector reads the same value after a click as after a page load.
pub(super) fn as_from_url(value: Value) -> Option<Value> {
    match value {
        Value::Null => None,
        Value::String(text) => (!text.is_empty()).then(|| text.into()),
        Value::Bool(_) | Value::Number(_) => Some(value.to_string().into()),
        Value::Array(items) => {
            let items: Vec<Value> = items.into_iter().filter_map(as_from_url).collect();
            (!items.is_empty()).then(|| items.into())
        }
        Value::Object(members) => {
            // Sorted, so that a URL is the same whichever map `serde_json` is built with.
            let mut sorted = Vec::new();
            members.into_iter().for_each(|(key, value)| set(&mut sorted, &key, as_from_url(value)));
            let mut members = Map::new();
            sorted.into_iter().for_each(|(key, value)| _ = members.insert(key, value));
            (!members.is_empty()).then(|| members.into())
        }
    }
}

/// Sets or removes a key in a sorted list.
pub(crate) fn set(list: &mut Vec<(String, Value)>, key: &str, value: Option<Value>) {
    list.retain(|(own, _)| own != key);
    if let Some(value) = value {
        list.insert(list.partition_point(|(own, _)| own.as_str() < key), (key.to_owned(), value));
    }
}
