use serde::{Deserialize, Serialize};

use super::{Connector, Pagination, Slot};
use crate::search::Hit;
use crate::{IndexState, Parameters, Results};

/// Shows the hits of several pages as one list. The state's page is the one that was loaded last.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InfiniteHits;

impl InfiniteHits {
    /// Makes the connector.
    pub fn new() -> Self {
        Self
    }
}

impl Connector for InfiniteHits {
    fn slot(&self) -> Option<Slot<'_>> {
        Some(Slot::Page)
    }

    fn apply(&self, state: &IndexState, parameters: &mut Parameters) {
        Pagination::new().apply(state, parameters);
    }
}

/// An unbroken run of the pages of one search.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LoadedPages {
    /// The state of the run's first page.
    start: IndexState,
    pages: Vec<Vec<Hit>>,
    /// How many pages the search has.
    available: u32,
}

impl LoadedPages {
    /// Where a state's page stands in the run, from -1 for the page before it.
    fn place_of(&self, state: &IndexState) -> Option<i64> {
        let is_same_search = state.clone().with_page(self.start.page()) == self.start;
        is_same_search.then(|| i64::from(state.page()) - i64::from(self.start.page()))
    }

    /// Whether a state's page is part of the run.
    pub fn holds(&self, state: &IndexState) -> bool {
        self.place_of(state).is_some_and(|place| (0..self.pages.len() as i64).contains(&place))
    }

    /// Adds a page. One of another search, or one that would leave a gap, starts a new run.
    pub fn add(&mut self, state: &IndexState, results: &Results) {
        let hits = results.hits.clone();
        match self.place_of(state) {
            Some(place) if self.holds(state) => self.pages[place as usize] = hits,
            Some(place) if place == self.pages.len() as i64 => self.pages.push(hits),
            Some(-1) => {
                self.pages.insert(0, hits);
                self.start = state.clone();
            }
            _ => (self.start, self.pages) = (state.clone(), vec![hits]),
        }
        self.available = results.pages;
    }

    /// The hits in order. One that an update of the index moved to a later page is listed once.
    pub fn hits(&self) -> Vec<&Hit> {
        let (mut hits, mut ids): (Vec<&Hit>, Vec<&str>) = Default::default();
        for hit in self.pages.iter().flatten() {
            if let Err(at) = ids.binary_search(&hit.id()) {
                ids.insert(at, hit.id());
                hits.push(hit);
            }
        }
        hits
    }

    /// The state that loads the page before the run, if there is one.
    pub fn previous(&self) -> Option<IndexState> {
        self.at_page(self.start.page() - 1)
    }

    /// The state that loads the page after the run, if there is one.
    pub fn next(&self) -> Option<IndexState> {
        self.at_page(self.start.page().checked_add(self.pages.len() as u32)?)
    }

    fn at_page(&self, page: u32) -> Option<IndexState> {
        (1..=self.available).contains(&page).then(|| self.start.clone().with_page(page))
    }
}
