//! Widgets' searches, answered by Algolia.

use facetry::search::{
    RequestKind, SearchBackend, SearchError, SearchFuture, SearchRequest, SearchResponse,
};
use facetry::wire::{self, MAX_REQUESTS};
use serde_json::Value;

use crate::{Error, SearchClient, SearchParams};

fn is_recommendation(request: &SearchRequest) -> bool {
    matches!(request.kind, RequestKind::Recommend(_))
}

impl SearchClient {
    /// Answers requests that are all searches, or all for recommendations.
    async fn answer(&self, requests: &[SearchRequest]) -> Result<Vec<SearchResponse>, SearchError> {
        let (params, recommends): (Vec<SearchParams>, _) =
            (requests.iter().map(SearchParams::from).collect(), is_recommendation(&requests[0]));
        let call = if recommends {
            self.get_recommendations::<Value>(&params)
        } else {
            self.search(&params)
        };
        let responses = match call.typed::<Value>().await {
            Ok(answer) => wire::decode_responses(&answer.to_string())?,
            // A model that has not been trained has nothing to recommend.
            Err(Error::Refused { status: 404, .. }) if recommends => {
                vec![SearchResponse::default(); requests.len()]
            }
            Err(Error::Refused { status: 404, message, .. }) => {
                let named = requests
                    .iter()
                    .filter(|request| message.contains(&request.index))
                    .max_by_key(|request| request.index.len());
                return Err(SearchError::UnknownIndex(named.unwrap_or(&requests[0]).index.clone()));
            }
            Err(Error::Refused { status: 400 | 422, message, .. }) => {
                return Err(SearchError::Invalid(message));
            }
            Err(error) => return Err(SearchError::Unavailable(error.to_string())),
        };
        match responses.len() == requests.len() {
            true => Ok(responses),
            false => Err(SearchError::Unavailable("the answer leaves requests out".into())),
        }
    }
}

impl SearchBackend for SearchClient {
    fn search<'a>(&'a self, requests: &'a [SearchRequest]) -> SearchFuture<'a> {
        let runs =
            requests.chunk_by(|left, right| is_recommendation(left) == is_recommendation(right));
        let calls: Vec<_> =
            runs.flat_map(|run| run.chunks(MAX_REQUESTS)).map(|batch| self.answer(batch)).collect();
        Box::pin(async move { Ok(futures_util::future::try_join_all(calls).await?.concat()) })
    }
}
