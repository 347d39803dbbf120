//! What a visitor has chosen.

mod custom;
mod index;
mod json;
mod refinement;
mod slots;

pub(crate) use custom::set as set_sorted;
pub use index::IndexState;
pub(crate) use json::{KINDS, PLAIN_KEYS};
pub use refinement::{Range, Refinement};
pub(crate) use refinement::{insert_sorted, sorted};

/// The state of each index of a page, by the index's id.
///
/// ```
/// use facetry::UiState;
/// use serde_json::json;
///
/// let json = json!({"products": {"query": "cap", "refinementList": {"brand": ["Alto"]}}});
/// let state = UiState::from_json(&json);
/// assert_eq!(state.index("products").values("brand"), ["Alto"]);
/// assert_eq!(state.to_json(), json);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UiState {
    /// Sorted by id, and without the indices in which nothing is chosen.
    indices: Vec<(String, IndexState)>,
}

impl UiState {
    /// The state of a page on which only one index has a choice.
    pub fn of(id: &str, state: IndexState) -> Self {
        Self::default().with_index(id, state)
    }

    /// The state of an index. It is the default where nothing is chosen.
    #[expect(
        clippy::should_implement_trait,
        reason = "this is a search index, and an absent one is empty"
    )]
    pub fn index(&self, id: &str) -> &IndexState {
        static NOTHING_CHOSEN: IndexState = IndexState::new();
        self.indices().find(|(own, _)| *own == id).map_or(&NOTHING_CHOSEN, |(_, state)| state)
    }

    /// Takes the state of each index in which nothing is chosen from another state.
    #[must_use]
    pub fn or(self, other: &Self) -> Self {
        self.indices.into_iter().fold(other.clone(), |all, (id, own)| all.with_index(&id, own))
    }

    /// The indices in which something is chosen, in the order of their ids.
    pub fn indices(&self) -> impl Iterator<Item = (&str, &IndexState)> {
        self.indices.iter().map(|(id, state)| (id.as_str(), state))
    }

    /// Replaces the state of an index.
    #[must_use]
    pub fn with_index(mut self, id: &str, state: IndexState) -> Self {
        self.indices.retain(|(own, _)| own != id);
        if state != IndexState::default() {
            let at = self.indices.partition_point(|(own, _)| own.as_str() < id);
            self.indices.insert(at, (id.to_owned(), state));
        }
        self
    }
}
