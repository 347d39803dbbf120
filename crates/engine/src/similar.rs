//! Recommending records that are like another, from their content alone.

use facetry::search::{OBJECT_ID, Recommendation, SearchError};
use fixedbitset::FixedBitSet;
use tantivy::DocId;

use crate::column::Column;
use crate::search::unreadable;
use crate::{Index, query, text, values};

/// A shared word of the name says less than a shared facet value.
const WORD_WEIGHT: f64 = 0.5;

impl Index {
    /// The `limit` documents that are most like a record, among `documents`. Those that have nothing
    /// in common with it are left out.
    pub(crate) fn recommend(
        &self,
        documents: &FixedBitSet,
        wanted: &Recommendation,
        limit: usize,
    ) -> Result<Vec<DocId>, SearchError> {
        let (Recommendation::Related(id) | Recommendation::LookingSimilar(id)) = wanted else {
            return Err(SearchError::Invalid(
                "An index knows no events, which this model needs".into(),
            ));
        };
        let Some(&source) = self.filtered_column(OBJECT_ID)?.documents_with(id).first() else {
            return Ok(Vec::new());
        };
        let related = self.relatedness(source)?;
        let scores = match wanted {
            Recommendation::Related(_) => related.clone(),
            _ if self.pictures.has_numbers() => self.picture_likeness(source as usize),
            _ => self.shared_values(source, |column| self.looks.contains(&column.attribute)),
        };
        let mut best: Vec<usize> = documents
            .ones()
            .filter(|other| *other != source as usize && scores[*other] > 0.0)
            .collect();
        // Of records that look alike, one of the same kind comes first.
        let order = |left: &usize, right: &usize| {
            (scores[*right].total_cmp(&scores[*left]))
                .then(related[*right].total_cmp(&related[*left]))
                .then(left.cmp(right))
        };
        if best.len() > limit {
            best.select_nth_unstable_by(limit, order);
            best.truncate(limit);
        }
        best.sort_unstable_by(order);
        Ok(best.into_iter().map(|document| document as DocId).collect())
    }

    /// What sharing something with this many documents counts for. The rarer, the more.
    fn rarity(&self, holders: usize) -> f64 {
        (f64::from(self.documents) / holders.max(1) as f64).ln()
    }

    fn shared_values(&self, source: DocId, counts: impl Fn(&Column) -> bool) -> Vec<f64> {
        let mut scores = vec![0.0; self.documents as usize];
        for column in self.columns.iter().filter(|column| counts(column)) {
            let shared: Vec<&[u32]> = column.sharing_with(source as usize).collect();
            for holders in &shared {
                // A list of ten tags weighs as much as one brand.
                let weight = self.rarity(holders.len()) / shared.len() as f64;
                holders.iter().for_each(|holder| scores[*holder as usize] += weight);
            }
        }
        scores
    }

    fn relatedness(&self, source: DocId) -> Result<Vec<f64>, SearchError> {
        let mut scores = self.shared_values(source, |column| !column.has_numbers());
        let record = self.record(source)?;
        let names =
            self.searchable.iter().take(1).flat_map(|name| values::texts(&record, &name.attribute));
        for word in names.flat_map(|name| text::folded_words(&name)).take(query::MAX_WORDS) {
            let holders = self.find(&query::QueryWord::exact(word)).map_err(unreadable)?.exact;
            let weight = WORD_WEIGHT * self.rarity(holders.count_ones(..));
            holders.ones().for_each(|holder| scores[holder] += weight);
        }
        Ok(scores)
    }

    /// The cosine between the vectors of two pictures.
    fn picture_likeness(&self, source: usize) -> Vec<f64> {
        let dot =
            |left: &[f64], right: &[f64]| left.iter().zip(right).map(|(a, b)| a * b).sum::<f64>();
        let own = self.pictures.numbers(source);
        let cosine = |other: &[f64]| match other.len() == own.len() {
            true => dot(own, other) / (dot(own, own) * dot(other, other)).sqrt(),
            false => 0.0,
        };
        (0..self.documents as usize).map(|other| cosine(self.pictures.numbers(other))).collect()
    }
}
