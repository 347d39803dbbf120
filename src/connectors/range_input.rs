use super::{Connector, Slot};
use crate::{Parameters, Range, Refinement, Results, UiState};

/// Filters on a lower and an upper bound.
#[derive(Clone, Debug)]
pub struct RangeInput {
    attribute: String,
}

/// The bounds to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RangeBounds {
    /// What the visitor chose. It may lie outside what is available.
    pub chosen: Range,
    /// The least and greatest number under all other filters. Open if no record has one.
    pub available: Range,
}

impl RangeInput {
    /// Filters on the numbers of an attribute.
    pub fn new(attribute: &str) -> Self {
        Self { attribute: attribute.to_owned() }
    }

    /// The bounds to draw.
    pub fn render(&self, state: &UiState, results: &Results) -> RangeBounds {
        let stats = results.facet(&self.attribute).and_then(|facet| facet.stats);
        RangeBounds {
            chosen: state.range(&self.attribute),
            available: Range::new(stats.map(|stats| stats.min), stats.map(|stats| stats.max)),
        }
    }

    /// The state after choosing bounds.
    pub fn refine(&self, state: &UiState, range: Range) -> UiState {
        state.clone().with_refinement(&self.attribute, Refinement::Range(range))
    }
}

impl Connector for RangeInput {
    fn slot(&self) -> Option<Slot<'_>> {
        Some(Slot::Range(&self.attribute))
    }

    fn apply(&self, state: &UiState, parameters: &mut Parameters) {
        parameters.facet_range(&self.attribute, state.range(&self.attribute));
    }
}
