use std::sync::Arc;

use facetry::connectors::Connector;
use facetry::{IndexState, Results};
use leptos::prelude::*;

use crate::{Search, browser, use_search};

/// A connector that takes part in a search. Reading through it is reactive.
pub struct Widget<C> {
    connector: StoredValue<Arc<C>>,
    search: Search,
}

impl<C> Clone for Widget<C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Widget<C> {}

/// Adds a connector to the surrounding search, for as long as the component lives.
pub fn use_connector<C: Connector + 'static>(connector: C) -> Widget<C> {
    let search = use_search();
    let connector = Arc::new(connector);
    register(search, connector.clone());
    Widget { connector: StoredValue::new(connector), search }
}

fn register(search: Search, connector: Arc<dyn Connector>) {
    search.session.write_value().widgets.push(connector.clone());
    // On a server, clean-up runs while the request's signals are being dropped.
    if cfg!(feature = "hydrate") {
        browser::schedule(search);
        on_cleanup(move || {
            search.session.try_update_value(|session| {
                session.widgets.retain(|other| !Arc::ptr_eq(other, &connector))
            });
            browser::schedule(search);
        });
    }
}

impl<C: Connector + 'static> Widget<C> {
    /// The search that it is part of.
    pub fn search(self) -> Search {
        self.search
    }

    /// Calls the connector with the current state.
    pub fn with_state<T>(self, read: impl FnOnce(&C, &IndexState) -> T) -> T {
        read(&self.connector.read_value(), &self.search.state.read())
    }

    /// Calls the connector with the latest results.
    pub fn with_results<T>(self, read: impl FnOnce(&C, &Results) -> T) -> T {
        read(&self.connector.read_value(), &self.search.results())
    }

    /// Calls the connector with the current state and the latest results.
    pub fn with<T>(self, read: impl FnOnce(&C, &IndexState, &Results) -> T) -> T {
        self.with_state(|connector, state| read(connector, state, &self.search.results()))
    }
}
