//! The behaviour of widgets, apart from their markup.
//!
//! A connector is a plain value with three kinds of pure function. [`Connector::apply`] says what
//! to search for in a state. `render` says what to draw for a state and its results. Actions give
//! the next state, so each of them has a URL.

mod breadcrumb;
mod clear_refinements;
mod configure;
mod current_refinements;
mod facet_items;
mod hierarchical_menu;
mod highlight;
mod hits;
mod hits_per_page;
mod infinite_hits;
mod menu;
mod numeric_menu;
mod pagination;
mod range_input;
mod rating_menu;
mod refinement_list;
mod search_box;
mod sort_by;
mod stats;
mod toggle_refinement;

pub use breadcrumb::{Breadcrumb, Crumb};
pub use clear_refinements::ClearRefinements;
pub use configure::Configure;
pub use current_refinements::{Chosen, CurrentRefinement, CurrentRefinements};
pub use facet_items::{FacetItem, FacetOrder};
pub use hierarchical_menu::{HierarchicalMenu, MenuItem};
pub use highlight::{highlight, snippet};
pub use hits::Hits;
pub use hits_per_page::HitsPerPage;
pub use infinite_hits::{InfiniteHits, LoadedPages};
pub use menu::Menu;
pub use numeric_menu::{Band, NumericMenu};
pub use pagination::{Pages, Pagination};
pub use range_input::{RangeBounds, RangeInput};
pub use rating_menu::{RatingItem, RatingMenu};
pub use refinement_list::{Operator, RefinementList};
pub use search_box::SearchBox;
pub use sort_by::{SortBy, SortOption};
pub use stats::{Stats, Totals};
pub use toggle_refinement::ToggleRefinement;

use crate::{IndexState, Parameters};

/// A widget's part in a search.
pub trait Connector: Send + Sync {
    /// The part of the state that it reads from a URL.
    fn slot(&self) -> Option<Slot<'_>> {
        None
    }

    /// Adds what it needs in a state to the search.
    fn apply(&self, _state: &IndexState, _parameters: &mut Parameters) {}
}

/// A part of the state that a URL can set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slot<'a> {
    /// The query.
    Query,
    /// The page.
    Page,
    /// The sort, as one of these indices.
    Sort(&'a [String]),
    /// The size of a page, as one of these.
    HitsPerPage(&'a [u32]),
    /// Facet values of this attribute.
    Values(&'a str),
    /// One facet value of this attribute.
    Value(&'a str),
    /// A numeric menu's range for this attribute.
    Band(&'a str),
    /// A least number of stars for this attribute.
    Rating(&'a str),
    /// A node of the tree whose top level is this attribute.
    Path(&'a str),
    /// Bounds for this attribute.
    Range(&'a str),
    /// A switch for this attribute.
    Toggle(&'a str),
}

impl<'a> Slot<'a> {
    pub(crate) fn attribute(self) -> Option<&'a str> {
        match self {
            Self::Values(name)
            | Self::Value(name)
            | Self::Band(name)
            | Self::Rating(name)
            | Self::Path(name)
            | Self::Range(name)
            | Self::Toggle(name) => Some(name),
            Self::Query | Self::Page | Self::Sort(_) | Self::HitsPerPage(_) => None,
        }
    }
}
