//! Nested values in a query string, spelled as the `qs` package does: `name[key][0]=text`.

use serde_json::{Map, Value};

use super::{MAX_VALUES, RouteState};

const MAX_DEPTH: usize = 5;

pub(super) fn inner_name(name: &str, key: &str) -> String {
    if name.is_empty() { key.to_owned() } else { [name, "[", key, "]"].concat() }
}

pub(super) fn write(name: &str, value: &Value, pairs: &mut Vec<(String, String)>) {
    match value {
        Value::Object(members) => {
            members.iter().for_each(|(key, member)| write(&inner_name(name, key), member, pairs))
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(at, item)| write(&inner_name(name, &at.to_string()), item, pairs)),
        Value::String(text) => pairs.push((name.to_owned(), text.clone())),
        other => pairs.push((name.to_owned(), other.to_string())),
    }
}

/// The keys that lead from `name` to a parameter, if the parameter is `name` or lies within it.
pub(super) fn keys_within<'a>(name: &str, parameter: &'a str) -> Option<Vec<&'a str>> {
    match parameter.strip_prefix(name)? {
        "" => Some(Vec::new()),
        rest => Some(rest.strip_prefix('[')?.strip_suffix(']')?.split("][").collect()),
    }
}

/// The value under a name. Of two parameters that contradict each other, the first counts.
pub(super) fn read(route: &RouteState, name: &str) -> Value {
    let within = route.parameters.iter().filter_map(|(parameter, text)| {
        Some((keys_within(name, parameter).filter(|keys| keys.len() <= MAX_DEPTH)?, text))
    });
    let mut value = Value::Null;
    within.take(MAX_VALUES).for_each(|(keys, text)| insert(&mut value, &keys, text));
    with_lists(value)
}

fn insert(value: &mut Value, keys: &[&str], text: &str) {
    match (keys.split_first(), &value) {
        (None, Value::Null) => *value = text.into(),
        (Some((key, rest)), Value::Null | Value::Object(_)) => insert(&mut value[key], rest, text),
        _ => {}
    }
}

/// Turns each object whose keys count from 0 into a list.
fn with_lists(value: Value) -> Value {
    let Value::Object(mut members) = value else {
        return value;
    };
    members.values_mut().for_each(|member| *member = with_lists(member.take()));
    let item = |members: &Map<String, Value>, at: usize| members.get(&at.to_string()).cloned();
    let items: Option<Vec<Value>> = (0..members.len()).map(|at| item(&members, at)).collect();
    items.map_or_else(|| members.into(), Value::Array)
}
