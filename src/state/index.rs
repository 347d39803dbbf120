use serde::{Deserialize, Serialize};

use super::{Range, Refinement};
use crate::connectors::{Connector, Slot};
use crate::search::MAX_QUERY_BYTES;

/// What a visitor has chosen in one index: query, page, sort and one refinement an attribute.
///
/// Equal choices give equal values, whatever order they were made in, so one state has one URL.
/// Every change but [`with_page`](Self::with_page) returns to the first page.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct IndexState {
    query: String,
    page_index: u32,
    sort_by: Option<String>,
    hits_per_page: Option<u32>,
    /// Sorted by attribute.
    refinements: Vec<(String, Refinement)>,
}

impl IndexState {
    /// The text in the search box.
    pub fn query(&self) -> &str {
        &self.query
    }

    /// The page, counted from 1.
    pub fn page(&self) -> u32 {
        self.page_index.saturating_add(1)
    }

    /// The index that gives the chosen order, unless the order is the default.
    pub fn sort_by(&self) -> Option<&str> {
        self.sort_by.as_deref()
    }

    /// The chosen size of a page, unless it is the default.
    pub fn hits_per_page(&self) -> Option<u32> {
        self.hits_per_page
    }

    /// All refinements, in the order of their attributes.
    pub fn refinements(&self) -> impl Iterator<Item = (&str, &Refinement)> {
        self.refinements.iter().map(|(attribute, refinement)| (attribute.as_str(), refinement))
    }

    /// What is chosen for an attribute.
    pub fn refinement(&self, attribute: &str) -> Option<&Refinement> {
        self.refinements().find(|(name, _)| *name == attribute).map(|(_, refinement)| refinement)
    }

    /// The chosen facet values of an attribute, in the order that they were chosen in.
    pub fn values(&self, attribute: &str) -> &[String] {
        match self.refinement(attribute) {
            Some(Refinement::Values(values)) => values,
            _ => &[],
        }
    }

    /// The chosen node of the tree whose top level is `attribute`.
    pub fn path(&self, attribute: &str) -> &[String] {
        match self.refinement(attribute) {
            Some(Refinement::Path(names)) => names,
            _ => &[],
        }
    }

    /// The chosen bounds of an attribute.
    pub fn range(&self, attribute: &str) -> Range {
        match self.refinement(attribute) {
            Some(Refinement::Range(range)) => *range,
            _ => Range::default(),
        }
    }

    /// Sets the query, cut to [`MAX_QUERY_BYTES`].
    #[must_use]
    pub fn with_query(mut self, query: &str) -> Self {
        let mut end = query.len().min(MAX_QUERY_BYTES);
        while !query.is_char_boundary(end) {
            end -= 1;
        }
        self.query = query[..end].to_owned();
        self.with_page(1)
    }

    /// Sets the page, counted from 1.
    #[must_use]
    pub fn with_page(mut self, page: u32) -> Self {
        self.page_index = page.saturating_sub(1);
        self
    }

    /// Sets the index that gives the order.
    #[must_use]
    pub fn with_sort_by(mut self, index: Option<&str>) -> Self {
        self.sort_by = index.map(str::to_owned);
        self.with_page(1)
    }

    /// Sets the size of a page.
    #[must_use]
    pub fn with_hits_per_page(mut self, size: Option<u32>) -> Self {
        self.hits_per_page = size;
        self.with_page(1)
    }

    /// The part of the state that these widgets show, and can undo.
    #[must_use]
    pub fn understood_by<'a>(&self, widgets: impl IntoIterator<Item = &'a dyn Connector>) -> Self {
        let (mut kept, mut page) = (Self::default(), 1);
        for slot in widgets.into_iter().filter_map(Connector::slot) {
            match slot {
                Slot::Query => kept.query.clone_from(&self.query),
                Slot::Page => page = self.page(),
                Slot::Sort(indices) => {
                    kept.sort_by = self
                        .sort_by
                        .clone()
                        .filter(|index| indices.iter().skip(1).any(|own| own == index))
                }
                Slot::HitsPerPage(sizes) => {
                    kept.hits_per_page = self.hits_per_page.filter(|size| sizes.contains(size))
                }
                _ => {
                    if let Some((attribute, refinement)) = self
                        .refinements()
                        .find(|(attribute, refinement)| refinement.slot(attribute) == slot)
                    {
                        kept = kept.with_refinement(attribute, refinement.clone());
                    }
                }
            }
        }
        kept.with_page(page)
    }

    /// Replaces what is chosen for an attribute. An empty refinement removes it.
    #[must_use]
    pub fn with_refinement(self, attribute: &str, refinement: Refinement) -> Self {
        let mut state = self.without_refinement(attribute);
        if let Some(refinement) = refinement.normalized() {
            let at = state.refinements.partition_point(|(name, _)| name.as_str() < attribute);
            state.refinements.insert(at, (attribute.to_owned(), refinement));
        }
        state
    }

    /// Removes what is chosen for an attribute.
    #[must_use]
    pub fn without_refinement(mut self, attribute: &str) -> Self {
        self.refinements.retain(|(name, _)| name != attribute);
        self.with_page(1)
    }
}
