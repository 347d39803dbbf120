use facetry::search::{FacetFilter, NumericFilter, OBJECT_ID, SearchError, SearchRequest};
use fixedbitset::FixedBitSet;

use crate::Index;
use crate::column::Column;

impl Index {
    /// The documents that pass every filter of a request.
    pub(crate) fn filter(&self, request: &SearchRequest) -> Result<FixedBitSet, SearchError> {
        let mut passing = self.no_documents();
        passing.insert_range(..);
        for group in request.facet_filters.iter().filter(|group| !group.is_empty()) {
            passing.intersect_with(&self.pass_any_facet(group)?);
        }
        for group in request.numeric_filters.iter().filter(|group| !group.is_empty()) {
            passing = self.pass_any_number(group, &passing)?;
        }
        self.keep_in_area(&mut passing, request);
        Ok(passing)
    }

    pub(crate) fn no_documents(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.documents as usize)
    }

    fn pass_any_facet(&self, group: &[FacetFilter]) -> Result<FixedBitSet, SearchError> {
        let mut passing = self.no_documents();
        for filter in group {
            let holders = self.filtered_column(&filter.attribute)?.documents_with(&filter.value);
            let holders = holders.iter().map(|document| *document as usize);
            if filter.excludes {
                let mut others = self.no_documents();
                others.extend(holders);
                others.toggle_range(..);
                passing.union_with(&others);
            } else {
                passing.extend(holders);
            }
        }
        Ok(passing)
    }

    fn pass_any_number(
        &self,
        group: &[NumericFilter],
        among: &FixedBitSet,
    ) -> Result<FixedBitSet, SearchError> {
        let mut passing = self.no_documents();
        for filter in group {
            let column = self.filtered_column(&filter.attribute)?;
            let passes = |document: &usize| {
                column.numbers(*document).iter().any(|number| filter.comparison.accepts(*number))
            };
            passing.extend(among.ones().filter(passes));
        }
        Ok(passing)
    }

    pub(crate) fn filtered_column(&self, attribute: &str) -> Result<&Column, SearchError> {
        self.columns.iter().find(|column| column.attribute == attribute).ok_or_else(|| {
            let known = self.columns.iter().map(|column| column.attribute.as_str());
            let known: Vec<&str> =
                known.filter(|name| *name != OBJECT_ID).chain([OBJECT_ID]).collect();
            SearchError::Invalid(format!(
                "Cannot filter on {attribute:?}. Filters can use: {}",
                known.join(", ")
            ))
        })
    }
}
