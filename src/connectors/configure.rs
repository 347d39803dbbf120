use super::Connector;
use crate::search::{FacetFilter, NumericFilter};
use crate::{IndexState, Parameters};

/// Sets search parameters that the visitor does not choose. They stay out of the URL.
#[derive(Clone, Debug, Default)]
pub struct Configure {
    hits_per_page: Option<u32>,
    retrieve: Option<Vec<String>>,
    highlight: Option<Vec<String>>,
    snippets: Vec<(String, u32)>,
    facet_filters: Vec<Vec<FacetFilter>>,
    numeric_filters: Vec<Vec<NumericFilter>>,
}

impl Configure {
    /// Changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of hits on a page.
    #[must_use]
    pub fn with_hits_per_page(mut self, hits: u32) -> Self {
        self.hits_per_page = Some(hits);
        self
    }

    /// Retrieves only these attributes, which keeps the state in the page small.
    #[must_use]
    pub fn with_attributes_to_retrieve(mut self, attributes: Vec<String>) -> Self {
        self.retrieve = Some(attributes);
        self
    }

    /// Marks matches only in these attributes.
    #[must_use]
    pub fn with_attributes_to_highlight(mut self, attributes: Vec<String>) -> Self {
        self.highlight = Some(attributes);
        self
    }

    /// Asks for an excerpt of an attribute, of this many words.
    #[must_use]
    pub fn with_snippet(mut self, attribute: &str, words: u32) -> Self {
        self.snippets.push((attribute.to_owned(), words));
        self
    }

    /// Keeps only the records that pass one of these filters.
    #[must_use]
    pub fn with_any_of(mut self, filters: Vec<FacetFilter>) -> Self {
        self.facet_filters.push(filters);
        self
    }

    /// Keeps only the records that pass this filter.
    #[must_use]
    pub fn with_numeric_filter(mut self, filter: NumericFilter) -> Self {
        self.numeric_filters.push(vec![filter]);
        self
    }
}

impl Connector for Configure {
    fn apply(&self, _state: &IndexState, parameters: &mut Parameters) {
        let request = parameters.request();
        request.hits_per_page = self.hits_per_page.unwrap_or(request.hits_per_page);
        if self.retrieve.is_some() {
            request.attributes_to_retrieve.clone_from(&self.retrieve);
        }
        if self.highlight.is_some() {
            request.attributes_to_highlight.clone_from(&self.highlight);
        }
        request.attributes_to_snippet.extend_from_slice(&self.snippets);
        request.facet_filters.extend_from_slice(&self.facet_filters);
        request.numeric_filters.extend_from_slice(&self.numeric_filters);
    }
}
