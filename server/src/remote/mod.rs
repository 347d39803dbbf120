//! A site whose indices are on a search service. Its server keeps none, and learns its pages from there.

mod algolia;

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;
use facetry::search::{IndexDefinition, Record, SearchBackend};

use crate::config::BackendKind;
use crate::indexing::{Origin, Records};
use crate::project::Project;

/// A service that holds indices. Its methods block, and may be called from any thread.
pub(crate) trait Remote: Send + Sync {
    fn backend(&self) -> Result<Arc<dyn SearchBackend>>;

    /// What an index was made from. `None` if Facetry has not written it.
    fn origin(&self, index: &str) -> Result<Option<Origin>>;

    /// Every record, past any paging limit.
    fn export(&self, index: &str) -> Records<'_>;

    /// Replaces an index in one step.
    fn replace(
        &self,
        index: &str,
        definition: &IndexDefinition,
        origin: &Origin,
        records: Records<'_>,
    ) -> Result<()>;

    /// Saves records and, where there is `None`, deletes them.
    fn change(
        &self,
        index: &str,
        definition: &IndexDefinition,
        origin: &Origin,
        changes: BTreeMap<String, Option<Record>>,
    ) -> Result<()>;

    /// Has the service keep an index's query suggestions. `false` if it does not make any.
    fn set_up_suggestions(
        &self,
        index: &str,
        facets: &[Vec<String>],
        banned: &[String],
    ) -> Result<bool>;
}

/// The service cannot be reached now. It may be later.
#[derive(Debug)]
pub(crate) struct Unreachable;

impl std::fmt::Display for Unreachable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the backend cannot be reached")
    }
}

/// `None` for a site on the embedded engine.
pub(crate) fn of(project: &Project) -> Result<Option<Arc<dyn Remote>>> {
    let remote = project.file.config.backend.as_ref().map(|placed| {
        let remote = match placed.get_ref().kind {
            BackendKind::Algolia => algolia::Algolia::new(placed.get_ref()),
        };
        remote
            .map(|remote| Arc::new(remote) as Arc<dyn Remote>)
            .map_err(|reason| project.file.error(placed, reason))
    });
    remote.transpose()
}

/// Runs a future to its end on a thread and runtime of its own, so the caller may be on another's.
pub(crate) fn finish<T: Send, F: Future<Output = Result<T>>>(
    work: impl FnOnce() -> F + Send,
) -> Result<T> {
    let run =
        || tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(work());
    std::thread::scope(|scope| {
        scope.spawn(run).join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
