//! Looking for a text in a facet's values.

use std::cmp::Reverse;

use facetry::search::{FacetHit, SearchError};
use fixedbitset::FixedBitSet;

use crate::{Index, highlight, query, text};

impl Index {
    /// The values that hold every word of `typed`: those with fewer typos first, then the most frequent.
    pub(crate) fn search_values(
        &self,
        documents: &FixedBitSet,
        attribute: &str,
        typed: &str,
        limit: usize,
    ) -> Result<Vec<FacetHit>, SearchError> {
        let words = query::parse(typed, &[]);
        let typos = |value: &str| -> Option<u32> {
            // A text without words, such as "++", can only be meant as it is.
            if words.is_empty() {
                return value.contains(typed.trim()).then_some(0);
            }
            let own = text::folded_words(value);
            let fewest = |word: &query::QueryWord| {
                own.iter().filter_map(|own| word.typos(own.as_bytes())).min()
            };
            words.iter().map(|word| fewest(word).map(u32::from)).sum()
        };
        let counted = self.filtered_column(attribute)?.counts(documents);
        let mut found: Vec<_> = counted
            .filter_map(|(value, count)| Some((typos(value)?, Reverse(count), value)))
            .collect();
        crate::ranking::keep_least(&mut found, limit);
        let hit = |(_, Reverse(count), value): (u32, Reverse<u32>, &str)| {
            FacetHit::new(value, highlight::mark_text(value, &words, None), count.into())
        };
        Ok(found.into_iter().map(hit).collect())
    }
}
