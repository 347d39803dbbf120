//! The behaviour of widgets, apart from their markup.
//!
//! A connector is a plain value with three kinds of pure function. [`Connector::apply`] says what
//! to search for in a state. `render` says what to draw for a state and its results. Actions give
//! the next state, so each of them has a URL.

mod autocomplete;
mod breadcrumb;
mod clear_refinements;
mod configure;
mod current_refinements;
mod dynamic_widgets;
mod facet_items;
mod geo_search;
mod hierarchical_menu;
mod highlight;
mod hits;
mod hits_per_page;
mod infinite_hits;
mod menu;
mod numeric_menu;
mod option_error;
mod pagination;
mod query_rules;
mod range_input;
mod rating_menu;
mod recommend;
mod refinement_list;
mod search_box;
mod sort_by;
mod stats;
mod toggle_refinement;

pub use autocomplete::Autocomplete;
pub use breadcrumb::{Breadcrumb, Crumb};
pub use clear_refinements::ClearRefinements;
pub use configure::Configure;
pub use current_refinements::{Chosen, CurrentRefinement, CurrentRefinements};
pub use dynamic_widgets::DynamicWidgets;
pub use facet_items::{FacetItem, FacetOrder};
pub use geo_search::{Area, GeoSearch};
pub use hierarchical_menu::{HierarchicalMenu, MenuItem};
pub use highlight::{highlight, snippet};
pub use hits::Hits;
pub use hits_per_page::HitsPerPage;
pub use infinite_hits::{InfiniteHits, LoadedPages};
pub use menu::Menu;
pub use numeric_menu::{Band, NumericMenu};
pub use option_error::OptionError;
pub use pagination::{Pages, Pagination};
pub use query_rules::QueryRules;
pub use range_input::{RangeBounds, RangeInput};
pub use rating_menu::{RatingItem, RatingMenu};
pub use recommend::Recommend;
pub use refinement_list::{Operator, RefinementList};
pub use search_box::SearchBox;
pub use sort_by::{SortBy, SortOption};
pub use stats::{Stats, Totals};
pub use toggle_refinement::ToggleRefinement;

use crate::{IndexState, Parameters};

/// A widget's part in a search.
///
/// One of your own has what the built-in ones have. Its state is in every URL, and both its state
/// and its parameters go when its widget does.
///
/// ```
/// use facetry::connectors::{Connector, Slot};
/// use facetry::routing::{PathMapping, RouteState, StateMapping};
/// use facetry::search::FacetFilter;
/// use facetry::{Batch, IndexState, Parameters, Scope};
///
/// /// Leaves one brand out.
/// struct Except;
///
/// impl Connector for Except {
///     fn slot(&self) -> Option<Slot<'_>> {
///         Some(Slot::Custom("except"))
///     }
///
///     fn apply(&self, state: &IndexState, parameters: &mut Parameters) {
///         if let Some(brand) = state.custom("except").as_str() {
///             parameters.request().facet_filters.push(vec![FacetFilter::is_not("brand", brand)]);
///         }
///     }
/// }
///
/// let widgets = Scope::new("products").with(Except);
/// let route = RouteState::parse("/?except=Alto");
/// let state = PathMapping::new("/", "products").read(&route, &widgets).unwrap();
/// assert!(Batch::new(&widgets, &state, &[]).requests()[0].facet_filters[0][0].excludes);
/// ```
pub trait Connector: Send + Sync {
    /// Finds an option that cannot work. Nothing is searched while a widget has one.
    fn check(&self) -> Result<(), OptionError> {
        Ok(())
    }

    /// The part of the state that it reads from a URL.
    fn slot(&self) -> Option<Slot<'_>> {
        None
    }

    /// Adds what it needs in a state to the search.
    fn apply(&self, _state: &IndexState, _parameters: &mut Parameters) {}

    /// Whether its widget mounts others once it has results. A server then looks for them too.
    fn mounts_widgets(&self) -> bool {
        false
    }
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
    /// What the connector keeps [under this key](IndexState::custom).
    Custom(&'a str),
}

impl<'a> Slot<'a> {
    /// Its key in the JSON of a state.
    pub(crate) fn key(self) -> &'a str {
        match self {
            Self::Query => "query",
            Self::Page => "page",
            Self::Sort(_) => "sortBy",
            Self::HitsPerPage(_) => "hitsPerPage",
            Self::Values(_) => "refinementList",
            Self::Value(_) => "menu",
            Self::Band(_) => "numericMenu",
            Self::Rating(_) => "ratingMenu",
            Self::Path(_) => "hierarchicalMenu",
            Self::Range(_) => "range",
            Self::Toggle(_) => "toggle",
            Self::Custom(key) => key,
        }
    }

    pub(crate) fn attribute(self) -> Option<&'a str> {
        match self {
            Self::Values(name)
            | Self::Value(name)
            | Self::Band(name)
            | Self::Rating(name)
            | Self::Path(name)
            | Self::Range(name)
            | Self::Toggle(name) => Some(name),
            Self::Query | Self::Page | Self::Sort(_) | Self::HitsPerPage(_) | Self::Custom(_) => {
                None
            }
        }
    }
}
