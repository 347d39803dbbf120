//! Filtering and ranking by where records are.

use facetry::search::{Point, SearchRequest};
use fixedbitset::FixedBitSet;

use crate::Index;

impl Index {
    fn points(&self, document: usize) -> impl Iterator<Item = Point> {
        self.places
            .numbers(document)
            .chunks_exact(2)
            .filter_map(|pair| Point::new(pair[0], pair[1]))
    }

    /// The whole metres from a point to the nearest place of a document.
    pub(crate) fn metres(&self, document: usize, from: Point) -> Option<u32> {
        self.points(document).map(|point| point.metres_to(from) as u32).min()
    }

    pub(crate) fn keep_in_area(&self, documents: &mut FixedBitSet, request: &SearchRequest) {
        if request.inside.is_none() && request.around.is_none() {
            return;
        }
        let passes = |document: &usize| match (request.inside, request.around) {
            (Some(area), _) => self.points(*document).any(|point| area.contains(point)),
            (_, around) => around
                .and_then(|from| self.metres(*document, from))
                .is_some_and(|metres| request.radius.is_none_or(|radius| metres <= radius)),
        };
        let mut passing = self.no_documents();
        passing.extend(documents.ones().filter(passes));
        *documents = passing;
    }
}
