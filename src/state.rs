use serde::{Deserialize, Serialize};

use crate::search::MAX_QUERY_BYTES;

/// Everything a visitor has chosen: query, page, sort and refinements.
///
/// Equal choices give equal values, whatever order they were made in, so one state has one URL.
/// Every change but [`with_page`](Self::with_page) returns to the first page.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct UiState {
    query: String,
    page_index: u32,
    sort_by: Option<String>,
    /// Sorted by attribute.
    refinements: Vec<(String, Refinement)>,
}

/// What is chosen for one attribute.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Refinement {
    /// Any of these facet values.
    Values(Vec<String>),
    /// A node of a tree, as the names from the top down.
    Path(Vec<String>),
    /// Numbers between two bounds.
    Range(Range),
    /// A switch that is on.
    Toggle,
}

/// Inclusive bounds, either of which may be open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Range {
    min: Option<f64>,
    max: Option<f64>,
}

impl Range {
    /// Makes a range. Reversed bounds are swapped, and a bound that is not finite is left open.
    pub fn new(min: Option<f64>, max: Option<f64>) -> Self {
        let [min, max] = [min, max].map(|bound| bound.filter(|value| value.is_finite()));
        match (min, max) {
            (Some(low), Some(high)) if low > high => Self { min: max, max: min },
            _ => Self { min, max },
        }
    }

    /// The lower bound.
    pub fn min(self) -> Option<f64> {
        self.min
    }

    /// The upper bound.
    pub fn max(self) -> Option<f64> {
        self.max
    }

    /// Whether it lets every number through.
    pub fn is_open(self) -> bool {
        self.min.is_none() && self.max.is_none()
    }
}

impl Refinement {
    /// The one form of this refinement, or `None` if it chooses nothing.
    fn normalized(self) -> Option<Self> {
        match self {
            Self::Values(values) => {
                let mut sorted = Vec::with_capacity(values.len());
                for value in values.into_iter().filter(|value| !value.is_empty()) {
                    insert_sorted(&mut sorted, value);
                }
                (!sorted.is_empty()).then_some(Self::Values(sorted))
            }
            Self::Path(mut names) => {
                names.retain(|name| !name.is_empty());
                (!names.is_empty()).then_some(Self::Path(names))
            }
            Self::Range(range) if range.is_open() => None,
            other => Some(other),
        }
    }
}

/// Keeps a short list sorted and free of repeats, without linking a sort into the wasm bundle.
pub(crate) fn insert_sorted(list: &mut Vec<String>, value: String) {
    if let Err(at) = list.binary_search(&value) {
        list.insert(at, value);
    }
}

impl UiState {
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

    /// All refinements, in the order of their attributes.
    pub fn refinements(&self) -> impl Iterator<Item = (&str, &Refinement)> {
        self.refinements.iter().map(|(attribute, refinement)| (attribute.as_str(), refinement))
    }

    /// What is chosen for an attribute.
    pub fn refinement(&self, attribute: &str) -> Option<&Refinement> {
        self.refinements().find(|(name, _)| *name == attribute).map(|(_, refinement)| refinement)
    }

    /// The chosen facet values of an attribute, sorted.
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
