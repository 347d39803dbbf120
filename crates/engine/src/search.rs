use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::time::Instant;

use facetry::search::{
    EVERY_ATTRIBUTE, Facet, Hit, OBJECT_ID, PAGING_LIMIT, Record, RequestKind, SearchError,
    SearchRequest, SearchResponse,
};
use fixedbitset::FixedBitSet;
use tantivy::schema::Value as _;
use tantivy::{DocId, TantivyDocument};

use crate::query::{self, QueryWord};
use crate::{Index, highlight, matching, rules};

pub(crate) fn unreadable(error: impl Display) -> SearchError {
    SearchError::Unavailable(format!("the index cannot be read: {error}"))
}

/// The attributes to mark in each hit: each once, with `*` spelled out.
struct Marks<'a> {
    highlights: BTreeSet<&'a str>,
    snippets: BTreeMap<&'a str, u32>,
}

impl Index {
    /// Answers a request for this index, or for one of its sorted variants. Counts are exact.
    pub fn search(&self, request: &SearchRequest) -> Result<SearchResponse, SearchError> {
        let started = Instant::now();
        let sort = self.sort(&request.index)?;
        if let Some((name, _)) = request.other.first() {
            return Err(SearchError::Invalid(format!("{name}: this parameter is not supported")));
        }
        let mut documents = self.filter(request)?;
        let words = query::parse(&request.query, &request.optional_words);
        let matches = words
            .iter()
            .map(|word| self.find(word))
            .collect::<Result<Vec<_>, _>>()
            .map_err(unreadable)?;
        matching::keep_matching(&mut documents, &words, &matches);

        let mut response = SearchResponse::default();
        let page_size = request.hits_per_page as usize;
        let page = match &request.kind {
            RequestKind::Search => {
                let total = documents.count_ones(..);
                let reachable = total.min(PAGING_LIMIT as usize);
                let skipped = (request.page as usize).saturating_mul(page_size).min(reachable);
                let limit =
                    if skipped < reachable { (skipped + page_size).min(reachable) } else { 0 };
                response.total = total as u64;
                response.pages =
                    if page_size == 0 { 0 } else { reachable.div_ceil(page_size) as u32 };
                response.facets = self.facets(&documents, request);
                let rules = rules::applying(&self.rules, request);
                response.user_data =
                    rules.iter().filter_map(|rule| rule.user_data.clone()).collect();
                let best = self.rank(&documents, &matches, sort, request.around, limit);
                best.map_err(unreadable)?.into_iter().skip(skipped).collect()
            }
            RequestKind::FacetValues { attribute, text } => {
                let limit = request.max_values_per_facet as usize;
                response.facet_hits = self.search_values(&documents, attribute, text, limit)?;
                Vec::new()
            }
            RequestKind::Recommend(wanted) => {
                let best = self.recommend(&documents, wanted, page_size)?;
                (response.total, response.pages) = (best.len() as u64, 1);
                best
            }
            _ => return Err(SearchError::Invalid("This kind of request is not supported".into())),
        };
        let marks = self.marks(request);
        let hits = page.into_iter().map(|document| self.hit(document, request, &words, &marks));
        response.hits = hits.collect::<Result<_, _>>()?;
        response.processing_ms = started.elapsed().as_millis() as u32;
        Ok(response)
    }

    /// Whether this is its name, or that of one of its sorted variants.
    pub fn answers_to(&self, name: &str) -> bool {
        self.sort(name).is_ok()
    }

    pub(crate) fn record(&self, document: DocId) -> Result<Record, SearchError> {
        let stored: TantivyDocument = self.store.get(document).map_err(unreadable)?;
        let json = stored.get_first(self.record_field).and_then(|value| value.as_bytes());
        serde_json::from_slice(json.unwrap_or_default()).map_err(unreadable)
    }

    fn sort(&self, index: &str) -> Result<Option<&[u32]>, SearchError> {
        match self.sorts.iter().find(|(name, _)| name == index) {
            Some((_, places)) => Ok(Some(places)),
            None if index == self.name => Ok(None),
            None => Err(SearchError::UnknownIndex(index.to_owned())),
        }
    }

    fn facets(&self, documents: &FixedBitSet, request: &SearchRequest) -> Vec<Facet> {
        let is_asked =
            |attribute: &str| attribute != OBJECT_ID && lists(&request.facets, attribute);
        let columns = self.columns.iter().filter(|column| is_asked(&column.attribute));
        columns
            .filter_map(|column| column.count(documents, request.max_values_per_facet as usize))
            .collect()
    }

    fn marks<'a>(&'a self, request: &'a SearchRequest) -> Marks<'a> {
        let spelled_out = |name: &'a str| match name {
            EVERY_ATTRIBUTE => {
                self.searchable.iter().map(|searched| searched.attribute.as_str()).collect()
            }
            _ => vec![name],
        };
        let highlights = match &request.attributes_to_highlight {
            Some(asked) => asked.iter().flat_map(|name| spelled_out(name)).collect(),
            None => spelled_out(EVERY_ATTRIBUTE).into_iter().collect(),
        };
        let snippets = request
            .attributes_to_snippet
            .iter()
            .flat_map(|(name, length)| spelled_out(name).into_iter().map(|name| (name, *length)));
        Marks { highlights, snippets: snippets.collect() }
    }

    fn hit(
        &self,
        document: DocId,
        request: &SearchRequest,
        words: &[QueryWord],
        marks: &Marks<'_>,
    ) -> Result<Hit, SearchError> {
        let record = self.record(document)?;
        let mark = |attribute: &str, excerpt: Option<u32>| {
            // Only what was searched has matches.
            let is_searched =
                self.searchable.iter().any(|searched| searched.attribute == attribute);
            highlight::mark(&record, attribute, if is_searched { words } else { &[] }, excerpt)
        };
        let mut hit = Hit::default();
        hit.highlights = marks.highlights.iter().filter_map(|name| mark(name, None)).collect();
        hit.snippets =
            marks.snippets.iter().filter_map(|(name, length)| mark(name, Some(*length))).collect();
        hit.record = record;
        if let Some(asked) = &request.attributes_to_retrieve {
            // A nested attribute brings its whole object.
            let is_within = |key: &str| {
                asked
                    .iter()
                    .any(|name| name.strip_prefix(key).is_some_and(|rest| rest.starts_with('.')))
            };
            hit.record.retain(|key, _| key == OBJECT_ID || lists(asked, key) || is_within(key));
        }
        Ok(hit)
    }
}

fn lists(attributes: &[String], attribute: &str) -> bool {
    attributes.iter().any(|listed| listed == attribute || listed == EVERY_ATTRIBUTE)
}
