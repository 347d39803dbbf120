//! The widgets and scopes that are mounted in a root.

use std::sync::Arc;

use facetry::Scope;
use facetry::connectors::Connector;

/// Tells apart two scopes with one id, as there are while one replaces the other.
pub(crate) type Key = u32;

pub(crate) struct Registry {
    top: Scope,
    /// Each scope's key, its parent's key, and the scope without its content.
    scopes: Vec<(Key, Key, Scope)>,
    widgets: Vec<(Key, Arc<dyn Connector>)>,
    last_key: Key,
    tree: Option<Arc<Scope>>,
}

impl Registry {
    pub(crate) const TOP: Key = 0;

    pub(crate) fn new(top: Scope) -> Self {
        Self { top, scopes: Vec::new(), widgets: Vec::new(), last_key: Self::TOP, tree: None }
    }

    pub(crate) fn add_scope(&mut self, parent: Key, scope: Scope) -> Key {
        self.last_key += 1;
        self.scopes.push((self.last_key, parent, scope));
        self.tree = None;
        self.last_key
    }

    pub(crate) fn remove_scope(&mut self, key: Key) {
        self.scopes.retain(|(own, ..)| *own != key);
        self.tree = None;
    }

    pub(crate) fn add_widget(&mut self, scope: Key, connector: Arc<dyn Connector>) {
        self.widgets.push((scope, connector));
        self.tree = None;
    }

    pub(crate) fn remove_widget(&mut self, connector: &Arc<dyn Connector>) {
        self.widgets.retain(|(_, other)| !Arc::ptr_eq(other, connector));
        self.tree = None;
    }

    /// The same value for as long as nothing is mounted or removed.
    pub(crate) fn tree(&mut self) -> Arc<Scope> {
        let tree = self.tree.take().unwrap_or_else(|| Arc::new(self.filled(Self::TOP, &self.top)));
        Arc::clone(self.tree.insert(tree))
    }

    fn filled(&self, key: Key, empty: &Scope) -> Scope {
        let mut scope = empty.clone();
        for (_, connector) in self.widgets.iter().filter(|(owner, _)| *owner == key) {
            scope = scope.with_shared(Arc::clone(connector));
        }
        for (child_key, _, child) in self.scopes.iter().filter(|(_, parent, _)| *parent == key) {
            scope = scope.with_child(self.filled(*child_key, child));
        }
        scope
    }
}
