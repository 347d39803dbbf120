use serde_json::Value;

use super::{MAX_FILTERS, MAX_REQUESTS, filters};
use crate::routing::parse_query;
use crate::search::{MAX_QUERY_BYTES, PAGING_LIMIT, SearchError, SearchRequest};

const DEFAULT_SNIPPET_WORDS: u32 = 10;
const MAX_TAG_BYTES: usize = 128;
const MAX_LIST_ITEMS: usize = 200;

/// Parameters that change no result here, and that clients send unasked.
const WITHOUT_EFFECT: [&str; 8] = [
    "analyticsTags",
    "clickAnalytics",
    "enableABTest",
    "enablePersonalization",
    "enableRules",
    "percentileComputation",
    "ruleContexts",
    "userToken",
];

/// A request from a client, with what is needed to write its answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WireRequest {
    /// The search.
    pub request: SearchRequest,
    pub(super) tags: [String; 2],
}

/// Reads the body of a multi-search. A parameter that is not supported is an error.
pub fn decode_requests(body: &[u8]) -> Result<Vec<WireRequest>, SearchError> {
    let body: Value = serde_json::from_slice(body)
        .map_err(|error| SearchError::Invalid(format!("The body is not JSON: {error}")))?;
    let requests = body["requests"].as_array().ok_or_else(|| {
        SearchError::Invalid(
            r#"Expected a body like {"requests":[{"indexName":"products"}]}"#.into(),
        )
    })?;
    if requests.len() > MAX_REQUESTS {
        let count = requests.len();
        return Err(SearchError::Invalid(format!(
            "A call takes at most {MAX_REQUESTS} requests, and this one has {count}. Split it."
        )));
    }
    let numbered = requests.iter().enumerate();
    numbered
        .map(|(at, request)| {
            decode_request(request)
                .map_err(|reason| SearchError::Invalid(format!("requests[{at}]: {reason}")))
        })
        .collect()
}

fn decode_request(request: &Value) -> Result<WireRequest, String> {
    let index = request["indexName"].as_str().ok_or("expected an object with an indexName")?;
    let mut wire =
        WireRequest { request: SearchRequest::new(index), tags: ["<em>".into(), "</em>".into()] };
    let mut set = |name: &str, value: &Value| {
        wire.set(name, value).map_err(|reason| format!("{name}: {reason}"))
    };
    match &request["params"] {
        Value::Null => {}
        Value::String(text) => {
            parse_query(text)
                .into_iter()
                .try_for_each(|(name, value)| set(&name, &Value::String(value)))?;
        }
        Value::Object(parameters) => {
            parameters.iter().try_for_each(|(name, value)| set(name, value))?
        }
        _ => return Err("params: expected a query string or an object".into()),
    }
    for (name, value) in request.as_object().into_iter().flatten() {
        if name != "indexName" && name != "params" {
            set(name, value)?;
        }
    }
    Ok(wire)
}

impl WireRequest {
    fn set(&mut self, name: &str, value: &Value) -> Result<(), String> {
        let request = &mut self.request;
        match name {
            _ if value.is_null() => {}
            "query" => request.query = text(value, MAX_QUERY_BYTES)?,
            "page" => request.page = whole_number(value)?,
            "hitsPerPage" => request.hits_per_page = whole_number(value)?.min(PAGING_LIMIT),
            "maxValuesPerFacet" => request.max_values_per_facet = whole_number(value)?.min(1000),
            "facets" => request.facets = texts(value)?,
            "optionalWords" => request.optional_words = texts(value)?,
            "attributesToRetrieve" => request.attributes_to_retrieve = Some(texts(value)?),
            "attributesToHighlight" => request.attributes_to_highlight = Some(texts(value)?),
            "attributesToSnippet" => {
                request.attributes_to_snippet =
                    texts(value)?.iter().map(|item| snippet(item)).collect()
            }
            "facetFilters" => {
                request.facet_filters = groups(value, filters::decode_facet, "brand:Alto")?
            }
            "numericFilters" => {
                request.numeric_filters = groups(value, filters::decode_numeric, "price>=10")?
            }
            "highlightPreTag" => self.tags[0] = text(value, MAX_TAG_BYTES)?,
            "highlightPostTag" => self.tags[1] = text(value, MAX_TAG_BYTES)?,
            "analytics" => request.analytics = value != false && value != "false",
            "type" if value == "default" => {}
            "filters" | "tagFilters" if list(value).is_empty() => {}
            "filters" => return Err("not supported; use facetFilters and numericFilters".into()),
            _ if WITHOUT_EFFECT.contains(&name) => {}
            _ => return Err("this parameter is not supported".into()),
        }
        Ok(())
    }
}

fn text(value: &Value, max_bytes: usize) -> Result<String, String> {
    match value.as_str() {
        Some(text) if text.len() <= max_bytes => Ok(text.to_owned()),
        Some(text) => Err(format!("expected at most {max_bytes} bytes, found {}", text.len())),
        None => Err("expected a string".into()),
    }
}

fn whole_number(value: &Value) -> Result<u32, String> {
    let number = value.as_u64().or_else(|| value.as_str()?.parse().ok());
    let number = number.ok_or("expected a whole number, 0 or more")?;
    Ok(u32::try_from(number).unwrap_or(u32::MAX))
}

/// A list may be an array, an array written as JSON text, or a single item.
fn list(value: &Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items.clone(),
        Value::String(text) if text.is_empty() => Vec::new(),
        Value::String(text) => serde_json::from_str(text).unwrap_or_else(|_| vec![value.clone()]),
        other => vec![other.clone()],
    }
}

fn texts(value: &Value) -> Result<Vec<String>, String> {
    let items = match value.as_str() {
        Some(text) if !text.is_empty() && !text.starts_with('[') => {
            text.split(',').map(Value::from).collect()
        }
        _ => list(value),
    };
    if items.len() > MAX_LIST_ITEMS {
        return Err(format!("expected at most {MAX_LIST_ITEMS} items, found {}", items.len()));
    }
    let texts = items.iter().map(|item| item.as_str().map(str::to_owned));
    texts.collect::<Option<_>>().ok_or_else(|| "expected a list of strings".into())
}

fn snippet(item: &str) -> (String, u32) {
    let sized = item
        .rsplit_once(':')
        .and_then(|(name, words)| Some((name.to_owned(), words.parse().ok()?)));
    sized.unwrap_or_else(|| (item.to_owned(), DEFAULT_SNIPPET_WORDS))
}

fn groups<F>(
    value: &Value,
    decode: fn(&str) -> Option<F>,
    example: &str,
) -> Result<Vec<Vec<F>>, String> {
    let mut groups = Vec::new();
    let mut count = 0;
    for group in list(value) {
        let items = match group {
            Value::Array(items) => items,
            single => vec![single],
        };
        count += items.len();
        if count > MAX_FILTERS {
            return Err(format!("expected at most {MAX_FILTERS} filters"));
        }
        let filters = items.iter().map(|item| {
            item.as_str()
                .and_then(decode)
                .ok_or_else(|| format!("expected a filter like \"{example}\", found {item}"))
        });
        if !items.is_empty() {
            groups.push(filters.collect::<Result<_, _>>()?);
        }
    }
    Ok(groups)
}
