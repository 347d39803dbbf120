use super::Connector;
use crate::{IndexState, Scope, UiState};

/// Undoes all refinements at once. The query and the sort stay.
#[derive(Clone, Debug, Default)]
pub struct ClearRefinements {
    excluded: Vec<String>,
}

impl ClearRefinements {
    /// Clears every refinement.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the refinements of these attributes.
    #[must_use]
    pub fn with_excluded(mut self, attributes: Vec<String>) -> Self {
        self.excluded = attributes;
        self
    }

    /// The state after clearing, or `None` if there is nothing to clear.
    pub fn clear(&self, state: &IndexState) -> Option<IndexState> {
        let attributes = state.refinements().map(|(attribute, _)| attribute);
        let mut cleared =
            attributes.filter(|attribute| !self.excluded.iter().any(|kept| kept == attribute));
        let first = state.clone().without_refinement(cleared.next()?);
        Some(cleared.fold(first, IndexState::without_refinement))
    }

    /// Like [`clear`](Self::clear), for a scope and all those inside it.
    pub fn clear_all(&self, scope: &Scope, state: &UiState) -> Option<UiState> {
        scope.all().into_iter().fold(None, |cleared: Option<UiState>, inner| {
            let next = self.clear(state.index(inner.id()));
            next.map(|next| scope.refine(cleared.as_ref().unwrap_or(state), inner.id(), next))
                .or(cleared)
        })
    }
}

impl Connector for ClearRefinements {}
