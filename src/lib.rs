//! Search state, routing and connectors for server-rendered faceted search.
//!
//! This crate does no I/O and knows no UI framework, so a server and a wasm bundle run the same
//! code. A URL becomes a [`UiState`]; the [connectors] of a [`Scope`] turn that into a [`Batch`]; a
//! [`SearchBackend`](search::SearchBackend) answers the batch's requests; and the connectors turn
//! the [`Results`] into what widgets draw.
//!
//! ```
//! use facetry::connectors::{RefinementList, SearchBox};
//! use facetry::routing::{PathMapping, RouteState, StateMapping};
//! use facetry::{Batch, Scope};
//!
//! let brands = RefinementList::new("brand");
//! let widgets = Scope::new("products").with(SearchBox::new()).with(brands.clone());
//! let mapping = PathMapping::new("/search/", "products");
//!
//! let route = RouteState::parse("/search/?query=helmet&brand=Alto");
//! let state = mapping.read(&route, &widgets).unwrap();
//!
//! // One request for the hits, and one for the counts of the other brands.
//! assert_eq!(Batch::new(&widgets, &state, &[]).requests().len(), 2);
//! // Every action has a URL.
//! let next = widgets.refine(&state, "products", brands.toggle(state.index("products"), "Brava"));
//! assert_eq!(mapping.url(&next), "/search/?query=helmet&brand=Alto&brand=Brava");
//! ```

mod batch;
pub mod calendar;
pub mod connectors;
mod hash;
mod locale;
pub mod number;
mod parameters;
mod plan;
mod results;
pub mod routing;
mod scope;
pub mod search;
pub mod seo;
mod state;
pub mod wire;

pub use batch::{Batch, Searched};
pub use hash::stable_hash;
pub use locale::Locale;
pub use parameters::Parameters;
pub use plan::Plan;
pub use results::Results;
pub use scope::Scope;
pub use state::{IndexState, Range, Refinement, UiState};

/// What stands between the levels of a category in a facet value: `Jerseys > Long Sleeve`.
pub const LEVEL_SEPARATOR: &str = " > ";
