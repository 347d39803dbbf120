use crate::connectors::{Connector, Operator};
use crate::parameters::{Choice, FacetUse, filter_node};
use crate::search::{Facet, SearchError, SearchRequest, SearchResponse};
use crate::state::insert_sorted;
use crate::{IndexState, LEVEL_SEPARATOR, Parameters, Results, stable_hash, wire};

/// The one batch of requests that answers all widgets of a page.
///
/// The first request finds the hits. Each refined facet adds one that leaves out the facet's own
/// filter, so that ticking a value does not zero the others; a tree adds one for each open level.
#[derive(Clone, Debug)]
pub struct Plan {
    requests: Vec<SearchRequest>,
    readings: Vec<Reading>,
}

/// Where in the batch a facet is found, and how much of it the widgets show.
#[derive(Clone, Debug)]
struct Reading {
    attribute: String,
    request: usize,
    limit: u32,
    /// Only values that start with this belong to the open node of a tree.
    prefix: String,
    chosen: Vec<String>,
}

impl Plan {
    /// Plans the search that the widgets need in a state.
    pub fn new<'a>(
        index: &str,
        state: &IndexState,
        widgets: impl IntoIterator<Item = &'a dyn Connector>,
    ) -> Self {
        let mut parameters = Parameters::new(index);
        for widget in widgets {
            widget.apply(state, &mut parameters);
        }
        Self::from_parameters(parameters)
    }

    fn from_parameters(mut parameters: Parameters) -> Self {
        if let Some(most) = parameters.facets.iter().map(|facet| facet.limit).max() {
            parameters.base.max_values_per_facet = most.max(1);
        }
        let mut main = parameters.base.clone();
        parameters.facets.iter().for_each(|facet| facet.filter(&mut main));
        let mut plan = Self { requests: vec![main], readings: Vec::new() };

        let is_tree = |facet: &&FacetUse| matches!(facet.choice, Choice::Node { .. });
        let flat = parameters.facets.iter().filter(|facet| !is_tree(facet));
        for facet in flat.chain(parameters.facets.iter().filter(is_tree)) {
            match &facet.choice {
                Choice::Node { levels, path } => plan.add_tree(&parameters, facet, levels, path),
                Choice::Values(chosen, _) => plan.add_flat(&parameters, facet, chosen),
                Choice::Within(_) => plan.add_flat(&parameters, facet, &[]),
            }
        }
        plan
    }

    fn add_flat(&mut self, parameters: &Parameters, facet: &FacetUse, chosen: &[String]) {
        // Where a record needs every chosen value, the main request has the right counts.
        let narrows = matches!(facet.choice, Choice::Values(_, Operator::And));
        let counts = (facet.is_refined() && !narrows).then(|| counts_without(parameters, facet));
        self.add_reading(&facet.attribute, counts, facet.limit, String::new(), chosen.to_vec());
    }

    fn add_tree(
        &mut self,
        parameters: &Parameters,
        facet: &FacetUse,
        levels: &[String],
        path: &[String],
    ) {
        for (depth, level) in levels.iter().enumerate().take(path.len() + 1) {
            let parent = &path[..depth];
            let chosen = path.get(..=depth).map(|node| node.join(LEVEL_SEPARATOR));
            let counts = chosen.is_some().then(|| {
                let mut request = counts_without(parameters, facet);
                filter_node(levels, parent, &mut request);
                request
            });
            let prefix = parent.iter().flat_map(|name| [name.as_str(), LEVEL_SEPARATOR]).collect();
            self.add_reading(level, counts, facet.limit, prefix, chosen.into_iter().collect());
        }
    }

    /// Reads a facet from a request of its own if there is one, and else from the main request.
    fn add_reading(
        &mut self,
        attribute: &str,
        own_request: Option<SearchRequest>,
        limit: u32,
        prefix: String,
        chosen: Vec<String>,
    ) {
        insert_sorted(&mut self.requests[0].facets, attribute.to_owned());
        let request = own_request.map_or(0, |mut request| {
            request.facets = vec![attribute.to_owned()];
            self.requests.push(request);
            self.requests.len() - 1
        });
        self.readings.push(Reading {
            attribute: attribute.to_owned(),
            request,
            limit,
            prefix,
            chosen,
        });
    }

    /// The batch to send.
    pub fn requests(&self) -> &[SearchRequest] {
        &self.requests
    }

    /// A short text that two plans share only if they send the same batch.
    pub fn fingerprint(&self) -> String {
        stable_hash(&wire::encode_requests(&self.requests), 12)
    }

    /// Joins the batch's responses, keeping only what the widgets show.
    pub fn merge(&self, mut responses: Vec<SearchResponse>) -> Result<Results, SearchError> {
        if responses.len() != self.requests.len() {
            return Err(SearchError::Unavailable(
                "the backend did not answer every request".into(),
            ));
        }
        let facets = self.readings.iter().map(|reading| reading.read(&responses)).collect();
        let SearchResponse { mut hits, total, pages, user_data, .. } = responses.swap_remove(0);
        for hit in &mut hits {
            // Text without marks is already in the record.
            let record = &hit.record;
            hit.highlights.retain(|highlight| {
                highlight.texts.iter().any(|text| text.has_marks())
                    || crate::search::field(record, &highlight.attribute).is_none()
            });
        }
        Ok(Results { hits, total, pages, facets, user_data })
    }
}

/// A request for counts alone, under every filter but the facet's own.
fn counts_without(parameters: &Parameters, facet: &FacetUse) -> SearchRequest {
    let mut request = SearchRequest {
        page: 0,
        hits_per_page: 0,
        analytics: false,
        attributes_to_retrieve: None,
        attributes_to_highlight: None,
        attributes_to_snippet: Vec::new(),
        ..parameters.base.clone()
    };
    for other in parameters.facets.iter().filter(|other| other.attribute != facet.attribute) {
        other.filter(&mut request);
    }
    request
}

impl Reading {
    fn read(&self, responses: &[SearchResponse]) -> Facet {
        let facet_in = |request: usize| {
            responses[request].facets.iter().find(|facet| facet.attribute == self.attribute)
        };
        let source = facet_in(self.request);
        let values = source.iter().flat_map(|facet| &facet.values);
        let shown =
            values.filter(|(value, _)| value.starts_with(&self.prefix)).take(self.limit as usize);
        let mut facet = Facet::new(
            &self.attribute,
            shown.cloned().collect(),
            source.and_then(|facet| facet.stats),
        );
        for value in &self.chosen {
            if facet.count(value).is_none() {
                // A rare value misses the list, but leads the main request, which filters on it.
                let count = [source, facet_in(0)]
                    .into_iter()
                    .flatten()
                    .find_map(|facet| facet.count(value));
                facet.insert(value, count.unwrap_or(0));
            }
        }
        facet
    }
}
