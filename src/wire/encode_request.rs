use serde_json::{Map, Value};

use super::{HIGHLIGHT_TAGS, filters};
use crate::search::SearchRequest;

/// Writes the body of a multi-search. Default values are left out.
pub fn encode_requests(requests: &[SearchRequest]) -> String {
    let requests = Value::Array(requests.iter().map(encode_request).collect());
    ["{\"requests\":", &requests.to_string(), "}"].concat()
}

fn encode_request(request: &SearchRequest) -> Value {
    let list = |items: &[String]| Value::Array(items.iter().cloned().map(Value::String).collect());
    let filled =
        |value: Value| value.as_array().is_some_and(|items| !items.is_empty()).then_some(value);
    let unless = |default: u32, value: u32| (value != default).then(|| Value::from(value));
    let tag = |tag: &str| (request.hits_per_page > 0).then(|| Value::from(tag));
    let off = (!request.analytics).then_some(Value::Bool(false));
    let snippets =
        request.attributes_to_snippet.iter().map(|(name, words)| format!("{name}:{words}"));

    // In alphabetical order, so that the text is the same whichever map `serde_json` is built with.
    let parameters = [
        ("analytics", off.clone()),
        ("attributesToHighlight", request.attributes_to_highlight.as_deref().map(list)),
        ("attributesToRetrieve", request.attributes_to_retrieve.as_deref().map(list)),
        ("attributesToSnippet", filled(snippets.collect())),
        ("clickAnalytics", off),
        ("facetFilters", filled(groups(&request.facet_filters, filters::encode_facet))),
        ("facets", filled(list(&request.facets))),
        ("highlightPostTag", tag(HIGHLIGHT_TAGS[1])),
        ("highlightPreTag", tag(HIGHLIGHT_TAGS[0])),
        ("hitsPerPage", unless(SearchRequest::DEFAULT_HITS_PER_PAGE, request.hits_per_page)),
        ("indexName", Some(request.index.as_str().into())),
        (
            "maxValuesPerFacet",
            unless(SearchRequest::DEFAULT_VALUES_PER_FACET, request.max_values_per_facet),
        ),
        ("numericFilters", filled(groups(&request.numeric_filters, filters::encode_numeric))),
        ("optionalWords", filled(list(&request.optional_words))),
        ("page", unless(0, request.page)),
        ("query", (!request.query.is_empty()).then(|| request.query.as_str().into())),
    ];
    let mut object = Map::new();
    for (name, value) in parameters {
        if let Some(value) = value {
            object.insert(name.to_owned(), value);
        }
    }
    Value::Object(object)
}

fn groups<F>(groups: &[Vec<F>], encode: fn(&F) -> String) -> Value {
    groups.iter().map(|group| group.iter().map(encode).collect::<Value>()).collect()
}
