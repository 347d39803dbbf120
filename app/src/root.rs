//! What all widgets and scopes of one search share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use facetry::routing::RouteState;
use facetry::search::SearchError;
use facetry::{Scope, Searched, UiState};
use leptos::prelude::*;

use crate::browser::{Journey, Requests};
use crate::registry::Registry;
use crate::resume::Resumed;
use crate::routers::Routing;
use crate::{Client, Middleware, StateChange, Status};

pub(crate) struct Options {
    pub(crate) routing: Routing,
    pub(crate) client: Client,
    pub(crate) initial: UiState,
    pub(crate) stalled_delay: Duration,
    pub(crate) on_state_change: Option<Callback<StateChange>>,
    pub(crate) middleware: Vec<Arc<dyn Middleware>>,
}

pub(crate) struct Root {
    pub(crate) options: Options,
    /// The search key that the server gave this visitor.
    pub(crate) key: Option<String>,
    pub(crate) state: ArcRwSignal<UiState>,
    pub(crate) shown: ArcRwSignal<Searched>,
    pub(crate) progress: ArcRwSignal<(Status, Option<SearchError>)>,
    pub(crate) path: ArcRwSignal<String>,
    session: Mutex<Session>,
}

/// What changes without anything being drawn again.
pub(crate) struct Session {
    pub(crate) registry: Registry,
    pub(crate) requests: Requests,
    pub(crate) journey: Journey,
    pub(crate) is_disposed: bool,
}

impl Root {
    pub(crate) fn new(top: Scope, options: Options, resumed: Resumed) -> Self {
        let Resumed { searched, fingerprint, has_failed, path, key } = resumed;
        let progress = match (has_failed, &fingerprint) {
            (true, _) => (Status::Error, Some(SearchError::Unavailable("on the server".into()))),
            (false, Some(_)) => (Status::Idle, None),
            (false, None) => (Status::Loading, None),
        };
        Self {
            options,
            key,
            state: ArcRwSignal::new(searched.state().clone()),
            progress: ArcRwSignal::new(progress),
            path: ArcRwSignal::new(path),
            session: Mutex::new(Session {
                registry: Registry::new(top),
                requests: Requests::after(fingerprint, searched.clone()),
                journey: Journey::default(),
                is_disposed: false,
            }),
            shown: ArcRwSignal::new(searched),
        }
    }

    /// Nothing that the app wrote may be called while this is held.
    pub(crate) fn session(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn widgets(&self) -> Arc<Scope> {
        self.session().registry.tree()
    }

    pub(crate) fn href(&self, state: &UiState) -> String {
        let Routing { router, mapping } = &self.options.routing;
        router.href(&mapping.url(state), &self.path.read())
    }

    /// What an address chooses, or `None` if it is not one of this search's.
    pub(crate) fn read(&self, address: &str) -> Option<UiState> {
        let Routing { router, mapping } = &self.options.routing;
        let route = RouteState::parse(&router.parse(address)?).with_joined_bounds();
        mapping.read(&route, &self.widgets())
    }
}

/// The path of an address, which is empty if it has only a query string or a fragment.
pub(crate) fn path_of(address: &str) -> &str {
    address.split(['?', '#']).next().unwrap_or_default()
}
