use super::{Connector, Slot};
use crate::{Parameters, Refinement, Results, UiState};

/// Filters on any number of a facet's values. A record needs one of them.
#[derive(Clone, Debug)]
pub struct RefinementList {
    attribute: String,
    limit: u32,
}

/// A facet value to offer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FacetItem {
    /// The value.
    pub value: String,
    /// How many records have it, under all filters but this facet's own.
    pub count: u64,
    /// Whether it is chosen.
    pub is_refined: bool,
}

impl RefinementList {
    /// Offers the ten most frequent values of an attribute.
    pub fn new(attribute: &str) -> Self {
        Self { attribute: attribute.to_owned(), limit: 10 }
    }

    /// Sets how many values are offered. Chosen values are offered besides.
    #[must_use]
    pub fn with_limit(mut self, limit: u32) -> Self {
        self.limit = limit;
        self
    }

    /// The values to draw, by count and then by name. Choosing a value does not move it.
    pub fn render(&self, state: &UiState, results: &Results) -> Vec<FacetItem> {
        let chosen = state.values(&self.attribute);
        let mut items = Vec::new();
        for (rank, (value, count)) in results.facet_values(&self.attribute).iter().enumerate() {
            let is_refined = chosen.contains(value);
            if is_refined || (rank < self.limit as usize && *count > 0 && !value.is_empty()) {
                items.push(FacetItem { value: value.clone(), count: *count, is_refined });
            }
        }
        for value in chosen {
            if !items.iter().any(|item| item.value == *value) {
                items.push(FacetItem { value: value.clone(), count: 0, is_refined: true });
            }
        }
        items
    }

    /// The state after ticking or unticking a value.
    pub fn toggle(&self, state: &UiState, value: &str) -> UiState {
        let chosen = state.values(&self.attribute);
        let mut values: Vec<String> =
            chosen.iter().filter(|other| *other != value).cloned().collect();
        if values.len() == chosen.len() {
            values.push(value.to_owned());
        }
        state.clone().with_refinement(&self.attribute, Refinement::Values(values))
    }
}

impl Connector for RefinementList {
    fn slot(&self) -> Option<Slot<'_>> {
        Some(Slot::Values(&self.attribute))
    }

    fn apply(&self, state: &UiState, parameters: &mut Parameters) {
        parameters.facet_values(&self.attribute, state.values(&self.attribute), self.limit);
    }
}
