use std::borrow::Cow;
use std::ops::Range;
use std::time::Instant;

use facetry::search::{
    EVERY_ATTRIBUTE, Facet, OBJECT_ID, RequestKind, SearchError, SearchRequest, SearchResponse,
};
use fixedbitset::FixedBitSet;

use crate::hits::HitWriter;
use crate::matching::Matches;
use crate::occurrences::Finder;
use crate::paging::{self, Groups};
use crate::ranking::Ranker;
use crate::rules::Effects;
use crate::tuning::Tuning;
use crate::understanding::Interpretation;
use crate::{DocId, Index};

/// A request as its rules leave it, and the documents that it finds.
pub(crate) struct Found<'a> {
    request: Cow<'a, SearchRequest>,
    tuning: Cow<'a, Tuning>,
    matches: Matches,
    documents: FixedBitSet,
    /// Those of the documents that are pinned, each with its place.
    pins: Vec<(usize, DocId)>,
    effects: Effects<'a>,
    interpretation: Interpretation,
}

pub(crate) fn tuned<'a>(
    tuning: &'a Tuning,
    request: &SearchRequest,
) -> Result<Cow<'a, Tuning>, SearchError> {
    let mut tuning = Cow::Borrowed(tuning);
    if !request.other.is_empty() {
        tuning.to_mut().apply_parameters(&request.other).map_err(SearchError::Invalid)?;
    }
    Ok(tuning)
}

impl Index {
    /// Answers a request for this index, or for one of its replicas. Counts are exact.
    pub fn search(&self, request: &SearchRequest) -> Result<SearchResponse, SearchError> {
        let started = Instant::now();
        let found = self.found(request)?;
        let Found { request, tuning, matches, documents, .. } = &found;
        let finder = Finder::new(&self.data.words, &matches.query);
        let ranker = Ranker {
            index: self,
            tuning,
            matches,
            finder: &finder,
            scores: self.scores(tuning)?,
            around: request.around,
            scorer: Default::default(),
        };
        let mut response = SearchResponse::default();
        let page = match &request.kind {
            RequestKind::Search => self.page(&found, &ranker, &mut response),
            RequestKind::FacetValues { attribute, text } => {
                let limit = request.max_values_per_facet as usize;
                response.facet_hits =
                    self.search_values(documents, tuning, attribute, text, limit)?;
                Vec::new()
            }
            RequestKind::Recommend(wanted) => {
                let best =
                    self.recommend(documents, tuning, wanted, request.hits_per_page as usize)?;
                (response.total, response.pages) = (best.len() as u64, 1);
                best
            }
            _ => return Err(SearchError::Invalid("This kind of request is not supported".into())),
        };
        let writer =
            HitWriter { index: self, request, tuning, query: &matches.query, finder: &finder };
        for document in page {
            let mut hit = writer.hit(document)?;
            if tuning.explains {
                ranker.explain(
                    document,
                    found.pins.iter().any(|(_, pinned)| *pinned == document),
                    &mut hit.record,
                );
            }
            response.hits.push(hit);
        }
        response.processing_ms = started.elapsed().as_millis() as u32;
        Ok(response)
    }

    /// The records that a request finds, in the order of their ids and from the one after `after` on.
    ///
    /// No paging limit applies, and nothing is grouped. `pages` counts those from here to the end.
    pub fn browse(
        &self,
        request: &SearchRequest,
        after: Option<&str>,
    ) -> Result<SearchResponse, SearchError> {
        let Found { request, tuning, matches, documents, .. } = &self.found(request)?;
        let finder = Finder::new(&self.data.words, &matches.query);
        let writer =
            HitWriter { index: self, request, tuning, query: &matches.query, finder: &finder };
        let mut response = SearchResponse::default();
        let Some(ids) = self.column(OBJECT_ID) else { return Ok(response) };
        // Ids are numbered in their order, and each document has one.
        let numbered = documents.ones().filter_map(|document| {
            Some((*ids.values_of_document.get(document).first()?, document as DocId))
        });
        let mut rest: Vec<(u32, DocId)> = numbered
            .filter(|(id, _)| after.is_none_or(|after| ids.values.get(*id) > after))
            .collect();
        let size = (request.hits_per_page as usize).min(rest.len());
        (response.total, response.pages) =
            (documents.count_ones(..) as u64, rest.len().div_ceil(size.max(1)) as u32);
        if size < rest.len() {
            rest.select_nth_unstable(size);
            rest.truncate(size);
        }
        rest.sort_unstable();
        response.hits =
            rest.into_iter().map(|(_, document)| writer.hit(document)).collect::<Result<_, _>>()?;
        Ok(response)
    }

    fn found<'a>(&'a self, asked: &'a SearchRequest) -> Result<Found<'a>, SearchError> {
        let own = self.schema.tuning(&asked.index)?;
        let (mut request, mut tuning) = (Cow::Borrowed(asked), tuned(own, asked)?);
        let effects = self.apply_rules(&mut request, &tuning)?;
        if let Cow::Owned(changed) = &request {
            tuning = tuned(own, changed)?;
        }
        let mut scope = self.scope(&tuning)?;
        for hidden in effects.hidden.iter().filter_map(|id| self.document(id)) {
            scope.remove(hidden as usize);
        }
        let passing = self.filter(scope.clone(), &request, &tuning)?;
        let mut documents = passing.clone();
        let mut interpretation = Interpretation::default();
        let matches = if tuning.understands && !request.query.is_empty() {
            let understood = self.understand(&request, &tuning, &scope, self.enough_hits());
            documents.intersect_with(&understood.documents);
            interpretation = understood.interpretation;
            understood.matches
        } else {
            self.find(&request.query, &request.optional_words, &tuning, &mut documents)
        };
        // A sort is the visitor's own wish, which a pin would break.
        let may_pin = asked.index == self.name();
        let mut pins: Vec<(usize, DocId)> = Vec::new();
        for (place, id) in effects.pins.iter().filter(|_| may_pin) {
            let is_new = |document: &DocId| pins.iter().all(|(_, pinned)| pinned != document);
            if let Some(document) = self
                .document(id)
                .filter(|document| passing.contains(*document as usize))
                .filter(is_new)
            {
                documents.insert(document as usize);
                pins.push((*place, document));
            }
        }
        pins.sort_by_key(|(place, _)| *place);
        Ok(Found { request, tuning, matches, documents, pins, effects, interpretation })
    }

    /// The documents of the page that is asked for. The rest of the answer goes in `response`.
    fn page(
        &self,
        found: &Found<'_>,
        ranker: &Ranker<'_>,
        response: &mut SearchResponse,
    ) -> Vec<DocId> {
        let Found { request, tuning, documents, pins, effects, .. } = found;
        let groups = Groups::of(self, tuning);
        let one_a_group = groups.map(|groups| {
            let mut firsts = self.no_documents();
            firsts.extend(
                groups
                    .firsts(documents.ones().map(|document| document as DocId))
                    .map(|document| document as usize),
            );
            firsts
        });
        let total = one_a_group.as_ref().unwrap_or(documents).count_ones(..);
        let (reachable, page_size) =
            (total.min(tuning.paging_limit as usize), request.hits_per_page as usize);
        response.total = total as u64;
        response.pages = if page_size == 0 { 0 } else { reachable.div_ceil(page_size) as u32 };
        response.facets = self.facets(documents, one_a_group.as_ref(), request, tuning);
        response.user_data = effects.user_data.iter().map(|data| (*data).clone()).collect();
        response.user_data.extend(found.interpretation.to_user_data());
        response.facet_order.clone_from(&tuning.facet_order);
        paging::page(ranker, documents, groups, pins, places(request, tuning, reachable))
    }

    fn facets(
        &self,
        documents: &FixedBitSet,
        one_a_group: Option<&FixedBitSet>,
        request: &SearchRequest,
        tuning: &Tuning,
    ) -> Vec<Facet> {
        let is_asked = |attribute: &str| {
            request.facets.iter().any(|name| name == attribute || name == EVERY_ATTRIBUTE)
        };
        let columns = self.data.columns.iter().filter(|column| {
            column.attribute != OBJECT_ID
                && is_asked(&column.attribute)
                && tuning.shows_values(&column.attribute)
        });
        let facets = columns.filter_map(|column| {
            let is_after = tuning.facets_after_distinct
                || tuning.facet(&column.attribute).is_some_and(|facet| facet.is_after_distinct);
            let counted = one_a_group.filter(|_| is_after).unwrap_or(documents);
            column.count(counted, request.max_values_per_facet as usize, tuning.facets_by_name)
        });
        facets.collect()
    }
}

/// The places of the hits that are asked for, among the `reachable` ones.
pub(crate) fn places(request: &SearchRequest, tuning: &Tuning, reachable: usize) -> Range<usize> {
    let length = tuning.length.unwrap_or(request.hits_per_page) as usize;
    let start = tuning
        .offset
        .map_or((request.page as usize).saturating_mul(length), |offset| offset as usize);
    start.min(reachable)..start.saturating_add(length).min(reachable)
}
