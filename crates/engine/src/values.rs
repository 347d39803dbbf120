//! Reading an attribute's values out of a record.

pub(crate) use facetry::search::field_texts as texts;
use facetry::search::{Record, field};
use serde_json::Value;

pub(crate) fn numbers<'a>(
    record: &'a Record,
    attribute: &str,
) -> impl Iterator<Item = f64> + use<'a> {
    let value = field(record, attribute).unwrap_or(&Value::Null);
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    // Adding zero turns -0 into 0, so that they sort as equals.
    items.iter().filter_map(Value::as_f64).map(|number| number + 0.0)
}
