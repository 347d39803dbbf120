use super::{Connector, FacetItem, Slot};
use crate::{Parameters, Refinement, Results, UiState};

/// Switches a filter on one facet value on and off.
#[derive(Clone, Debug)]
pub struct ToggleRefinement {
    attribute: String,
    on: String,
}

impl ToggleRefinement {
    /// When on, keeps the records whose attribute is `true`.
    pub fn new(attribute: &str) -> Self {
        Self { attribute: attribute.to_owned(), on: "true".into() }
    }

    /// Sets the value that records must have when it is on.
    #[must_use]
    pub fn with_on(mut self, value: &str) -> Self {
        value.clone_into(&mut self.on);
        self
    }

    fn is_on(&self, state: &UiState) -> bool {
        state.refinement(&self.attribute) == Some(&Refinement::Toggle)
    }

    /// The switch to draw, with the number of records that it keeps.
    pub fn render(&self, state: &UiState, results: &Results) -> FacetItem {
        let count = results.facet(&self.attribute).and_then(|facet| facet.count(&self.on));
        FacetItem {
            value: self.on.clone(),
            count: count.unwrap_or(0),
            is_refined: self.is_on(state),
        }
    }

    /// The state after flipping the switch.
    pub fn toggle(&self, state: &UiState) -> UiState {
        if self.is_on(state) {
            state.clone().without_refinement(&self.attribute)
        } else {
            state.clone().with_refinement(&self.attribute, Refinement::Toggle)
        }
    }
}

impl Connector for ToggleRefinement {
    fn slot(&self) -> Option<Slot<'_>> {
        Some(Slot::Toggle(&self.attribute))
    }

    fn apply(&self, state: &UiState, parameters: &mut Parameters) {
        let chosen = if self.is_on(state) { std::slice::from_ref(&self.on) } else { &[] };
        parameters.facet_values(&self.attribute, chosen, 10);
    }
}
