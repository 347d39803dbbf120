use std::sync::Arc;

use facetry::LEVEL_SEPARATOR;
use facetry::search::{SearchBackend, SearchFuture, SearchRequest};
use facetry_app::site::PageText;
use serde_json::json;

use crate::website::Edition;

/// Attaches a category's title, heading and intro to its results.
///
/// So the browser can move to any category with one request, and no page carries the text of others.
pub(crate) struct WithCategoryText {
    pub(crate) inner: Arc<dyn SearchBackend>,
    pub(crate) editions: Arc<[Edition]>,
}

impl WithCategoryText {
    fn text(&self, request: &SearchRequest) -> Option<&PageText> {
        let edition = self
            .editions
            .iter()
            .find(|edition| edition.site.sorts.iter().any(|(index, _)| *index == request.index))?;
        let mut filters = request.facet_filters.iter().flatten();
        let category = filters.find(|filter| {
            !filter.excludes && edition.site.category_levels.contains(&filter.attribute)
        });
        let names: Vec<&str> =
            category.iter().flat_map(|filter| filter.value.split(LEVEL_SEPARATOR)).collect();
        Some(&edition.directory.category(&names)?.text)
    }
}

impl SearchBackend for WithCategoryText {
    fn search<'a>(&'a self, requests: &'a [SearchRequest]) -> SearchFuture<'a> {
        Box::pin(async move {
            let mut responses = self.inner.search(requests).await?;
            for (request, response) in
                requests.iter().zip(&mut responses).filter(|(request, _)| request.hits_per_page > 0)
            {
                response.user_data.extend(self.text(request).map(|text| json!({ "page": text })));
            }
            Ok(responses)
        })
    }
}
