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
mod hits_per_page;
mod infinite_hits;
mod link_list;
mod menu;
mod numeric_menu;
mod pagination;
mod range_input;
mod range_slider;
mod rating_menu;
mod refinement_list;
mod search_box;
mod select;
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
pub use hits_per_page::*;
pub use infinite_hits::*;
pub use menu::*;
pub use numeric_menu::*;
pub use pagination::*;
pub use range_input::*;
pub use range_slider::*;
pub use rating_menu::*;
pub use refinement_list::*;
pub use search_box::*;
pub use sort_by::*;
pub use stats::*;
pub use toggle_refinement::*;
