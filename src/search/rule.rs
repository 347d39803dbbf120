use serde_json::Value;

use super::FacetFilter;

/// Changes the answer to the searches that meet a condition.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// Words that the query must hold, side by side. Case and accents do not matter.
    pub words: String,
    /// A context that the request must have.
    pub context: Option<String>,
    /// Filters that the request must have.
    pub chosen: Vec<FacetFilter>,
    /// What is attached to the answer.
    pub user_data: Option<Value>,
}
