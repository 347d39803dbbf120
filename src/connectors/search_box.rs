use super::{Connector, Slot};
use crate::{Parameters, UiState};

/// Searches for what the visitor types.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchBox;

impl SearchBox {
    /// Makes the connector.
    pub fn new() -> Self {
        Self
    }

    /// The state after typing a query.
    pub fn refine(&self, state: &UiState, query: &str) -> UiState {
        state.clone().with_query(query)
    }
}

impl Connector for SearchBox {
    fn slot(&self) -> Option<Slot<'_>> {
        Some(Slot::Query)
    }

    fn apply(&self, state: &UiState, parameters: &mut Parameters) {
        state.query().clone_into(&mut parameters.request().query);
    }
}
