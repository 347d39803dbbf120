use serde_json::Value;

use super::MAX_REQUESTS;
use super::parameters::{text, whole_number};
use crate::routing::parse_query;
use crate::search::{
    MAX_QUERY_BYTES, Recommendation, Record, RequestKind, SearchError, SearchRequest,
};

const MAX_NAME_BYTES: usize = 4096;
const MAX_TAG_BYTES: usize = 128;
const DEFAULT_FACET_HITS: u32 = 10;
const MAX_FACET_HITS: u32 = 100;
const MAX_RECOMMENDATIONS: u32 = 30;

/// Parameters that change no result here, and that clients send unasked.
const WITHOUT_EFFECT: [&str; 5] = [
    "analyticsTags",
    "enableABTest",
    "enablePersonalization",
    "percentileComputation",
    "userToken",
];

/// A request from a client, with what is needed to write its answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WireRequest {
    /// The search.
    pub request: SearchRequest,
    /// What its answer gives as `queryID`, if the client asked for one.
    pub query_id: Option<String>,
    pub(super) tags: [String; 2],
}

/// The settings of an index that only stand in for a parameter that a request lacks.
pub const DEFAULT_PARAMETERS: [&str; 8] = [
    "attributesToHighlight",
    "attributesToRetrieve",
    "attributesToSnippet",
    "highlightPostTag",
    "highlightPreTag",
    "hitsPerPage",
    "maxFacetHits",
    "maxValuesPerFacet",
];

/// Names a query in events, without spelling it out. It has the 32 hex digits that clients expect.
pub fn query_id(query: &str) -> String {
    let hash = crate::stable_hash(query.trim(), 12);
    format!("{:032x}", u64::from_str_radix(&hash, 36).unwrap_or_default())
}

/// Reads the body of a multi-search, or of a call for recommendations.
pub fn decode_requests(body: &[u8]) -> Result<Vec<WireRequest>, SearchError> {
    decode_requests_with(body, &|_| Record::new())
}

/// Like [`decode_requests`]. `settings` gives those of an index, for its [`DEFAULT_PARAMETERS`].
pub fn decode_requests_with(
    body: &[u8],
    settings: &dyn Fn(&str) -> Record,
) -> Result<Vec<WireRequest>, SearchError> {
    let body: Value = serde_json::from_slice(body)
        .map_err(|error| SearchError::Invalid(format!("The body is not JSON: {error}")))?;
    let requests = body["requests"].as_array().ok_or_else(|| {
        SearchError::Invalid(
            r#"Expected a body like {"requests":[{"indexName":"products"}]}"#.into(),
        )
    })?;
    if body["strategy"].as_str().is_some_and(|strategy| strategy != "none") {
        return Err(SearchError::Invalid("strategy: only \"none\" is supported".into()));
    }
    if requests.len() > MAX_REQUESTS {
        let count = requests.len();
        return Err(SearchError::Invalid(format!(
            "A call takes at most {MAX_REQUESTS} requests, and this one has {count}. Split it."
        )));
    }
    let numbered = requests.iter().enumerate();
    numbered
        .map(|(at, request)| {
            decode_request(request, settings)
                .map_err(|reason| SearchError::Invalid(format!("requests[{at}]: {reason}")))
        })
        .collect()
}

/// The parameters of a request, whether they stand in it, in `params` or in `queryParameters`.
fn flattened(request: &Value) -> Result<Vec<(String, Value)>, String> {
    let mut all = Vec::new();
    let mut own = request.as_object().cloned().unwrap_or_default();
    own.remove("indexName");
    for key in ["params", "queryParameters"] {
        match own.remove(key).unwrap_or_default() {
            Value::Null => {}
            Value::String(text) => {
                all.extend(parse_query(&text).into_iter().map(|(name, value)| (name, value.into())))
            }
            Value::Object(parameters) => all.extend(parameters),
            _ => return Err(format!("{key}: expected a query string or an object")),
        }
    }
    all.retain(|(name, _)| !own.contains_key(name));
    all.extend(own);
    all.retain(|(name, value)| !value.is_null() && !WITHOUT_EFFECT.contains(&name.as_str()));
    Ok(all)
}

/// The parameters of a request that are still to be read.
struct Unread(Vec<(String, Value)>);

impl Unread {
    fn take<T>(
        &mut self,
        name: &str,
        read: impl Fn(&Value) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        let last = self.0.extract_if(.., |(own, _)| own == name).last();
        last.map(|(_, value)| read(&value).map_err(|reason| format!("{name}: {reason}")))
            .transpose()
    }

    fn text(&mut self, name: &str) -> Result<Option<String>, String> {
        self.take(name, |value| text(value, MAX_QUERY_BYTES))
    }

    fn needed(&mut self, name: &str) -> Result<String, String> {
        let given = self.take(name, |value| text(value, MAX_NAME_BYTES))?;
        given.ok_or_else(|| format!("{name}: this kind of request needs it"))
    }

    fn tag(&mut self, name: &str, default: &str) -> Result<String, String> {
        Ok(self.take(name, |value| text(value, MAX_TAG_BYTES))?.unwrap_or_else(|| default.into()))
    }

    fn recommendation(&mut self, model: &str) -> Result<Recommendation, String> {
        self.take("threshold", |least| match least.as_f64() {
            Some(0.0) => Ok(()),
            _ => Err("only 0 is supported".into()),
        })?;
        Ok(match model {
            "related-products" => Recommendation::Related(self.needed("objectID")?),
            "bought-together" => Recommendation::BoughtTogether(self.needed("objectID")?),
            "looking-similar" => Recommendation::LookingSimilar(self.needed("objectID")?),
            "trending-items" => Recommendation::Trending(match self.text("facetName")? {
                Some(attribute) => Some((attribute, self.needed("facetValue")?)),
                None => None,
            }),
            _ => return Err("model: expected related-products, bought-together, looking-similar or trending-items".into()),
        })
    }

    /// The kind of request, and how many answers it asks for.
    fn kind(&mut self) -> Result<(RequestKind, u32), String> {
        if let Some(model) = self.text("model")? {
            let most = self.take("maxRecommendations", whole_number)?.filter(|most| *most > 0);
            let most = most.unwrap_or(MAX_RECOMMENDATIONS).min(MAX_RECOMMENDATIONS);
            return Ok((RequestKind::Recommend(self.recommendation(&model)?), most));
        }
        let most = self.take("maxFacetHits", whole_number)?.unwrap_or(DEFAULT_FACET_HITS);
        let kind = match self.text("type")?.as_deref() {
            None | Some("default") => RequestKind::Search,
            Some("facet") => RequestKind::FacetValues {
                attribute: self.needed("facet")?,
                text: self.text("facetQuery")?.unwrap_or_default(),
            },
            Some(_) => return Err("type: expected default or facet".into()),
        };
        Ok((kind, most.min(MAX_FACET_HITS)))
    }
}

/// Reads one request of a multi-search, or says what was expected.
pub fn decode_request(
    json: &Value,
    settings: &dyn Fn(&str) -> Record,
) -> Result<WireRequest, String> {
    let index = json["indexName"].as_str().ok_or("expected an object with an indexName")?;
    let defaults =
        settings(index).into_iter().filter(|(name, _)| DEFAULT_PARAMETERS.contains(&name.as_str()));
    let mut unread = Unread(defaults.chain(flattened(json)?).collect());
    let wants_id = unread.take("clickAnalytics", |value| Ok(value == true || value == "true"))?;
    let tags = [unread.tag("highlightPreTag", "<em>")?, unread.tag("highlightPostTag", "</em>")?];
    let (kind, most) = unread.kind()?;
    let mut request = SearchRequest::new(index);
    for (name, value) in &unread.0 {
        request.set(name, value).map_err(|reason| format!("{name}: {reason}"))?;
    }
    match kind {
        RequestKind::Search => {}
        RequestKind::FacetValues { .. } => request.max_values_per_facet = most,
        RequestKind::Recommend(_) => request.hits_per_page = most,
    }
    request.kind = kind;
    let query_id = wants_id.unwrap_or(false).then(|| query_id(&request.query));
    Ok(WireRequest { request, query_id, tags })
}
