//! Reading an attribute's values out of a record.

use std::borrow::Cow;

use facetry::number;
use facetry::search::{Record, field};
use serde_json::Value;

/// The attribute's value, or each item if it is a list.
fn items<'a>(record: &'a Record, attribute: &str) -> &'a [Value] {
    match field(record, attribute) {
        Some(Value::Array(items)) => items,
        Some(single) => std::slice::from_ref(single),
        None => &[],
    }
}

/// Strings, numbers and booleans, as text.
pub(crate) fn texts<'a>(
    record: &'a Record,
    attribute: &str,
) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
    items(record, attribute).iter().filter_map(|item| match item {
        Value::String(text) => Some(Cow::Borrowed(text.as_str())),
        Value::Number(value) if value.is_f64() => {
            value.as_f64().map(|value| number::format(value).into())
        }
        Value::Number(value) => Some(value.to_string().into()),
        Value::Bool(value) => Some(value.to_string().into()),
        _ => None,
    })
}

pub(crate) fn numbers<'a>(
    record: &'a Record,
    attribute: &str,
) -> impl Iterator<Item = f64> + use<'a> {
    // Adding zero turns -0 into 0, so that they sort as equals.
    items(record, attribute).iter().filter_map(Value::as_f64).map(|number| number + 0.0)
}
