use super::{FacetFilter, NumericFilter};

/// One search of one index.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchRequest {
    /// The index, or one of its sorted variants.
    pub index: String,
    /// The words to find. Empty finds every record.
    pub query: String,
    /// Words of the query that a record may lack.
    pub optional_words: Vec<String>,
    /// The page, counted from 0.
    pub page: u32,
    /// Hits on a page. With 0, only counts are returned.
    pub hits_per_page: u32,
    /// The attributes whose values are counted. `*` stands for all.
    pub facets: Vec<String>,
    /// How many values of each facet are returned, the most frequent first.
    pub max_values_per_facet: u32,
    /// A record must pass one filter of every group.
    pub facet_filters: Vec<Vec<FacetFilter>>,
    /// A record must pass one filter of every group.
    pub numeric_filters: Vec<Vec<NumericFilter>>,
    /// The attributes that a hit holds. `None` is all of them.
    pub attributes_to_retrieve: Option<Vec<String>>,
    /// The attributes returned with their matches marked. `None` is all searchable ones.
    pub attributes_to_highlight: Option<Vec<String>>,
    /// The attributes returned as an excerpt, each with its length in words.
    pub attributes_to_snippet: Vec<(String, u32)>,
    /// Whether this is a visitor's search, and not one that only fetches counts for it.
    pub analytics: bool,
}

impl SearchRequest {
    pub(crate) const DEFAULT_HITS_PER_PAGE: u32 = 20;
    pub(crate) const DEFAULT_VALUES_PER_FACET: u32 = 100;

    /// Asks for the first 20 records of an index.
    pub fn new(index: &str) -> Self {
        Self {
            index: index.to_owned(),
            query: String::new(),
            optional_words: Vec::new(),
            page: 0,
            hits_per_page: Self::DEFAULT_HITS_PER_PAGE,
            facets: Vec::new(),
            max_values_per_facet: Self::DEFAULT_VALUES_PER_FACET,
            facet_filters: Vec::new(),
            numeric_filters: Vec::new(),
            attributes_to_retrieve: None,
            attributes_to_highlight: None,
            attributes_to_snippet: Vec::new(),
            analytics: true,
        }
    }
}
