use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::search::{SearchError, SearchRequest, SearchResponse};
use crate::{Plan, Results, Scope, UiState};

/// A state with the results of each scope: what a page is drawn from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Searched {
    state: UiState,
    /// Each scope's id, the fingerprint of its plan, and its results.
    answers: Vec<(String, String, Arc<Results>)>,
}

impl Searched {
    /// A state that has no results yet.
    pub fn new(state: UiState) -> Self {
        Self { state, answers: Vec::new() }
    }

    /// The state that was searched.
    pub fn state(&self) -> &UiState {
        &self.state
    }

    /// The results of a scope, if it has any.
    pub fn results(&self, id: &str) -> Option<&Arc<Results>> {
        self.answers.iter().find(|(own, ..)| own == id).map(|(.., results)| results)
    }
}

/// The one batch of requests that answers all scopes of a page.
#[derive(Clone, Debug)]
pub struct Batch {
    state: UiState,
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
struct Part {
    id: String,
    plan: Plan,
    fingerprint: String,
    known: Option<Arc<Results>>,
}

impl Batch {
    /// Plans a state. A scope is not searched again if one of `known` answered the same requests.
    pub fn new(widgets: &Scope, state: &UiState, known: &[Searched]) -> Self {
        let mut parts = Vec::new();
        for (scope, parameters) in widgets.parameters(state) {
            if scope.index().is_empty() {
                continue;
            }
            let plan = Plan::from_parameters(parameters);
            let fingerprint = plan.fingerprint();
            let mut answers = known.iter().rev().flat_map(|searched| &searched.answers);
            let known = answers
                .find(|(id, own, _)| id == scope.id() && *own == fingerprint)
                .map(|(.., results)| Arc::clone(results));
            parts.push(Part { id: scope.id().to_owned(), plan, fingerprint, known });
        }
        Self { state: state.clone(), parts }
    }

    /// What there is to send. It is empty if every answer is known.
    pub fn requests(&self) -> Vec<SearchRequest> {
        let open = self.parts.iter().filter(|part| part.known.is_none());
        open.flat_map(|part| part.plan.requests()).cloned().collect()
    }

    /// A text that two batches share only if they give the same results.
    pub fn fingerprint(&self) -> String {
        self.parts.iter().flat_map(|part| [part.fingerprint.as_str(), &part.id]).collect()
    }

    /// Joins the responses to [`requests`](Self::requests) with what was known.
    pub fn merge(self, responses: Vec<SearchResponse>) -> Result<Searched, SearchError> {
        let mut responses = responses.into_iter();
        let mut searched = Searched::new(self.state);
        for Part { id, plan, fingerprint, known } in self.parts {
            let results = match known {
                Some(results) => results,
                None => {
                    Arc::new(plan.merge(responses.by_ref().take(plan.requests().len()).collect())?)
                }
            };
            searched.answers.push((id, fingerprint, results));
        }
        Ok(searched)
    }
}
