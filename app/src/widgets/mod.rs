//! The widgets. Each has a component that draws it with InstantSearch's `ais-*` classes, and a
//! hook for drawing it another way.

mod breadcrumb;
mod clear_refinements;
mod configure;
mod current_refinements;
pub(crate) mod form;
mod hierarchical_menu;
mod highlight;
mod hits;
mod pagination;
mod range_input;
mod refinement_list;
mod search_box;
mod sort_by;
mod stats;
mod toggle_refinement;

pub use breadcrumb::*;
pub use clear_refinements::*;
pub use configure::*;
pub use current_refinements::*;
pub use hierarchical_menu::*;
pub use highlight::*;
pub use hits::*;
pub use pagination::*;
pub use range_input::*;
pub use refinement_list::*;
pub use search_box::*;
pub use sort_by::*;
pub use stats::*;
pub use toggle_refinement::*;
