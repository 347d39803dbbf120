use crate::connectors::Operator;
use crate::search::{FacetFilter, Recommendation, RequestKind, SearchRequest, cut_query};
use crate::state::sorted;
use crate::{LEVEL_SEPARATOR, Range};

/// What the widgets of a page want from a search, before it is planned as requests.
#[derive(Clone, Debug)]
pub struct Parameters {
    pub(crate) base: SearchRequest,
    /// Sorted by attribute, so that the order of widgets does not change the requests.
    pub(crate) facets: Vec<FacetUse>,
    /// Facets that are counted in case a widget is mounted for them, and how many values of each.
    pub(crate) spare_facets: Option<(Vec<String>, u32)>,
    /// If there are any, they are asked for in place of a search.
    pub(crate) recommendations: Vec<Recommendation>,
}

/// A facet that a widget shows, with the visitor's choice in it.
#[derive(Clone, Debug)]
pub(crate) struct FacetUse {
    pub(crate) attribute: String,
    pub(crate) choice: Choice,
    /// How many values are shown.
    pub(crate) limit: u32,
    /// A facet of an outer scope filters, and is not counted.
    pub(crate) is_inherited: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Choice {
    Values(Vec<String>, Operator),
    Within(Range),
    Node { levels: Vec<String>, path: Vec<String> },
}

impl Parameters {
    pub(crate) fn new(index: &str) -> Self {
        Self {
            base: SearchRequest::new(index),
            facets: Vec::new(),
            spare_facets: None,
            recommendations: Vec::new(),
        }
    }

    /// What a scope inside this one starts from.
    pub(crate) fn inherited_by(&self, index: &str) -> Self {
        let mut heir = Self::new(index);
        heir.base = SearchRequest { index: index.to_owned(), ..self.base.clone() };
        heir.facets = self.facets.clone();
        heir.facets.iter_mut().for_each(|facet| facet.is_inherited = true);
        heir
    }

    /// A request for counts alone, under every filter but that of one facet.
    pub(crate) fn counts_without(&self, attribute: &str) -> SearchRequest {
        let mut request = SearchRequest {
            page: 0,
            hits_per_page: 0,
            analytics: false,
            attributes_to_retrieve: None,
            attributes_to_highlight: None,
            attributes_to_snippet: Vec::new(),
            ..self.base.clone()
        };
        // Where a record needs every chosen value, the facet's own filter narrows its counts too.
        let applies = |facet: &&FacetUse| facet.attribute != attribute || facet.narrows();
        self.facets.iter().filter(applies).for_each(|facet| facet.filter(&mut request));
        request
    }

    pub(crate) fn facet_search(&self, attribute: &str, text: &str) -> SearchRequest {
        let own = self.facets.iter().find(|facet| facet.attribute == attribute);
        SearchRequest {
            kind: RequestKind::FacetValues {
                attribute: attribute.to_owned(),
                text: cut_query(text).to_owned(),
            },
            max_values_per_facet: own.map_or(10, |facet| facet.limit).clamp(1, 100),
            ..self.counts_without(attribute)
        }
    }

    /// The request for the hits. Filters put here apply to every count as well.
    pub fn request(&mut self) -> &mut SearchRequest {
        &mut self.base
    }

    /// Counts up to `limit` values of an attribute, and keeps the records that have the chosen ones.
    pub fn facet_values(
        &mut self,
        attribute: &str,
        chosen: &[String],
        operator: Operator,
        limit: u32,
    ) {
        self.add(attribute, Choice::Values(sorted(chosen), operator), limit);
    }

    /// Finds the bounds of an attribute's numbers, counts up to `limit` of them, and keeps the
    /// records within the chosen bounds.
    pub fn facet_range(&mut self, attribute: &str, chosen: Range, limit: u32) {
        self.add(attribute, Choice::Within(chosen), limit);
    }

    /// Counts up to `limit` values at each open level of a tree, and keeps records under `path`.
    pub fn facet_tree(&mut self, levels: &[String], path: &[String], limit: u32) {
        if let Some(top) = levels.first() {
            self.add(top, Choice::Node { levels: levels.to_vec(), path: path.to_vec() }, limit);
        }
    }

    fn add(&mut self, attribute: &str, choice: Choice, limit: u32) {
        self.facets.retain(|facet| !facet.is_inherited || facet.attribute != attribute);
        let at = self.facets.partition_point(|facet| facet.attribute.as_str() < attribute);
        match self.facets.get_mut(at).filter(|facet| facet.attribute == attribute) {
            Some(shared) => {
                shared.limit = shared.limit.max(limit);
                if !shared.is_refined() {
                    shared.choice = choice;
                }
            }
            None => {
                let attribute = attribute.to_owned();
                self.facets.insert(at, FacetUse { attribute, choice, limit, is_inherited: false })
            }
        }
    }
}

impl FacetUse {
    pub(crate) fn narrows(&self) -> bool {
        matches!(self.choice, Choice::Values(_, Operator::And))
    }

    pub(crate) fn is_refined(&self) -> bool {
        match &self.choice {
            Choice::Values(values, _) => !values.is_empty(),
            Choice::Within(range) => !range.is_open(),
            Choice::Node { path, .. } => !path.is_empty(),
        }
    }

    /// Adds the filters for the visitor's choice.
    pub(crate) fn filter(&self, request: &mut SearchRequest) {
        match &self.choice {
            Choice::Values(values, operator) => {
                let filters = values.iter().map(|value| FacetFilter::is(&self.attribute, value));
                match operator {
                    Operator::Or if values.is_empty() => {}
                    Operator::Or => request.facet_filters.push(filters.collect()),
                    Operator::And => {
                        request.facet_filters.extend(filters.map(|filter| vec![filter]))
                    }
                }
            }
            Choice::Within(range) => request.numeric_filters.extend(range.filters(&self.attribute)),
            Choice::Node { levels, path } => filter_node(levels, path, request),
        }
    }
}

/// Keeps the records under a node. A path deeper than the tree matches nothing.
pub(crate) fn filter_node(levels: &[String], path: &[String], request: &mut SearchRequest) {
    if let Some(level) = levels.iter().take(path.len()).next_back() {
        request.facet_filters.push(vec![FacetFilter::is(level, &path.join(LEVEL_SEPARATOR))]);
    }
}
