use crate::connectors::Connector;
use crate::parameters::{Choice, FacetUse, filter_node};
use crate::search::{
    EVERY_ATTRIBUTE, Facet, Hit, RequestKind, SearchError, SearchRequest, SearchResponse,
};
use crate::state::insert_sorted;
use crate::{IndexState, LEVEL_SEPARATOR, Parameters, Results, stable_hash, wire};

/// The requests that answer the widgets of one index. A [`Batch`](crate::Batch) has one for each scope.
///
/// The first request finds the hits. Each refined facet adds one that leaves out the facet's own
/// filter, so that ticking a value does not zero the others; a tree adds one for each open level.
#[derive(Clone, Debug)]
pub struct Plan {
    requests: Vec<SearchRequest>,
    readings: Vec<Reading>,
    /// Whether the facets that the backend puts in order are kept, for widgets that are yet to come.
    keeps_spare_facets: bool,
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

    pub(crate) fn from_parameters(mut parameters: Parameters) -> Self {
        let spare = parameters.spare_facets.take();
        let limits = parameters.facets.iter().filter(|facet| !facet.is_inherited);
        let limits = limits.map(|facet| facet.limit).chain(spare.as_ref().map(|(_, limit)| *limit));
        if let Some(most) = limits.max() {
            parameters.base.max_values_per_facet = most.max(1);
        }
        let mut main = parameters.base.clone();
        parameters.facets.iter().for_each(|facet| facet.filter(&mut main));
        let mut plan = Self {
            requests: Vec::new(),
            readings: Vec::new(),
            keeps_spare_facets: spare.is_some(),
        };
        if !parameters.recommendations.is_empty() {
            let ask =
                |wanted| SearchRequest { kind: RequestKind::Recommend(wanted), ..main.clone() };
            plan.requests = parameters.recommendations.into_iter().map(ask).collect();
            return plan;
        }
        let spare = spare.into_iter().flat_map(|(attributes, _)| attributes);
        spare.for_each(|attribute| insert_sorted(&mut main.facets, attribute));
        plan.requests.push(main);

        let is_tree = |facet: &&FacetUse| matches!(facet.choice, Choice::Node { .. });
        let own = || parameters.facets.iter().filter(|facet| !facet.is_inherited);
        let flat = own().filter(|facet| !is_tree(facet));
        for facet in flat.chain(own().filter(is_tree)) {
            match &facet.choice {
                Choice::Node { levels, path } => plan.add_tree(&parameters, facet, levels, path),
                Choice::Values(chosen, _) => plan.add_flat(&parameters, facet, chosen),
                Choice::Within(_) => plan.add_flat(&parameters, facet, &[]),
            }
        }
        // Then mounting a widget for one of them changes no request.
        if plan.requests[0].facets.iter().any(|facet| facet == EVERY_ATTRIBUTE) {
            plan.requests[0].facets = vec![EVERY_ATTRIBUTE.to_owned()];
        }
        plan
    }

    fn add_flat(&mut self, parameters: &Parameters, facet: &FacetUse, chosen: &[String]) {
        // Where a record needs every chosen value, the main request has the right counts.
        let counts = (facet.is_refined() && !facet.narrows())
            .then(|| parameters.counts_without(&facet.attribute));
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
                let mut request = parameters.counts_without(&facet.attribute);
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
        let mut facets: Vec<Facet> =
            self.readings.iter().map(|reading| reading.read(&responses)).collect();
        if let RequestKind::Recommend(_) = self.requests[0].kind {
            let hits = self.interleave(&responses);
            responses[0] = SearchResponse {
                total: hits.len() as u64,
                pages: 1,
                hits,
                ..SearchResponse::default()
            };
        }
        let SearchResponse {
            mut hits, total, pages, user_data, mut facet_order, facets: all, ..
        } = responses.swap_remove(0);
        if !self.keeps_spare_facets {
            facet_order.clear();
        }
        let is_spare = |facet: &Facet| {
            facet_order.contains(&facet.attribute)
                && self.readings.iter().all(|reading| reading.attribute != facet.attribute)
        };
        facets.extend(all.into_iter().filter(is_spare));
        for hit in &mut hits {
            // Text without marks is already in the record.
            let record = &hit.record;
            hit.highlights.retain(|highlight| {
                highlight.texts.iter().any(|text| text.has_marks())
                    || crate::search::field(record, &highlight.attribute).is_none()
            });
        }
        Ok(Results { hits, total, pages, facets, user_data, facet_order })
    }

    /// The best recommendation for each record in turn, without repeats or the records themselves.
    fn interleave(&self, responses: &[SearchResponse]) -> Vec<Hit> {
        let is_source = |hit: &Hit| {
            self.requests.iter().any(|request| {
                matches!(&request.kind, RequestKind::Recommend(wanted) if wanted.object_id() == Some(hit.id()))
            })
        };
        let mut hits: Vec<Hit> = Vec::new();
        for rank in 0..responses.iter().map(|response| response.hits.len()).max().unwrap_or(0) {
            for hit in responses.iter().filter_map(|response| response.hits.get(rank)) {
                if !is_source(hit) && hits.iter().all(|other| other.id() != hit.id()) {
                    hits.push(hit.clone());
                }
            }
        }
        hits.truncate(self.requests[0].hits_per_page as usize);
        hits
    }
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
