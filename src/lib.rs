//! Search state, routing and connectors for server-rendered faceted search.
//!
//! This crate does no I/O and knows no UI framework, so a server and a wasm bundle run the same
//! code. A URL becomes an [`IndexState`]; [connectors] turn that into a [`Plan`]; a
//! [`SearchBackend`](search::SearchBackend) answers the plan's requests; and the connectors turn
//! the [`Results`] into what widgets draw.
//!
//! ```
//! use facetry::connectors::{Connector, RefinementList, SearchBox};
//! use facetry::routing::{PathMapping, RouteState};
//! use facetry::Plan;
//!
//! let brands = RefinementList::new("brand");
//! let widgets: [&dyn Connector; 2] = [&SearchBox::new(), &brands];
//! let mapping = PathMapping::new("/search/", "products");
//!
//! let route = RouteState::parse("/search/?query=helmet&brand=Alto");
//! let state = mapping.read(&route, Vec::new(), widgets);
//!
//! // One request for the hits, and one for the counts of the other brands.
//! assert_eq!(Plan::new("products", &state, widgets).requests().len(), 2);
//! // Every action has a URL.
//! let next = brands.toggle(&state, "Brava");
//! assert_eq!(mapping.url(&next), "/search/?query=helmet&brand=Alto&brand=Brava");
//! ```

pub mod connectors;
mod hash;
mod locale;
pub mod number;
mod parameters;
mod plan;
mod results;
pub mod routing;
pub mod search;
pub mod seo;
mod state;
pub mod wire;

pub use hash::stable_hash;
pub use locale::Locale;
pub use parameters::Parameters;
pub use plan::Plan;
pub use results::{Results, ServerState};
pub use state::{IndexState, Range, Refinement, UiState};

/// What stands between the levels of a category in a facet value: `Jerseys > Long Sleeve`.
pub const LEVEL_SEPARATOR: &str = " > ";
