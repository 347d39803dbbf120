use serde_json::Value;

use crate::number;
use crate::search::{Highlight, Hit, MarkedText, field};

/// An attribute of a hit with the query's matches marked. A list is joined by commas.
///
/// Where the search returned no highlight, this is the attribute with nothing marked.
pub fn highlight(hit: &Hit, attribute: &str) -> MarkedText {
    joined(&hit.highlights, attribute).unwrap_or_else(|| {
        let mut text = MarkedText::default();
        text.push(&field(&hit.record, attribute).map(plain).unwrap_or_default(), false);
        text
    })
}

/// An excerpt of an attribute around the query's matches, or else its [`highlight`].
pub fn snippet(hit: &Hit, attribute: &str) -> MarkedText {
    joined(&hit.snippets, attribute).unwrap_or_else(|| highlight(hit, attribute))
}

fn joined(highlights: &[Highlight], attribute: &str) -> Option<MarkedText> {
    let highlight = highlights.iter().find(|highlight| highlight.attribute == attribute)?;
    let mut joined = MarkedText::default();
    for (at, text) in highlight.texts.iter().enumerate() {
        joined.push(if at == 0 { "" } else { ", " }, false);
        text.segments().for_each(|(part, marked)| joined.push(part, marked));
    }
    Some(joined)
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::Number(value) => value.as_f64().map(number::format).unwrap_or_default(),
        Value::Bool(value) => value.to_string(),
        Value::Null | Value::Object(_) => String::new(),
    }
}
