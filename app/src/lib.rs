//! Leptos hooks and widgets for Facetry, and the pages of its site.
//!
//! Widgets go inside a [`SearchRoot`]. They are the only declaration of what is searched: a server
//! finds them with `ssr::collect`, runs their [`Plan`](facetry::Plan), and renders the same view
//! from the resulting [`ServerState`](facetry::ServerState). Every control is a link or a GET form
//! that hydration takes over.

mod browser;
mod erased;
mod root;
mod search;
#[doc(hidden)]
pub mod site;
#[cfg(feature = "ssr")]
pub mod ssr;
mod widget;
pub mod widgets;
mod wording;

pub use root::*;
pub use search::{Search, Status, use_search};
pub use widget::{Widget, use_connector};
pub use wording::{Phrase, Wording, use_wording};
