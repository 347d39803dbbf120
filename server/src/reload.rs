//! Loading a site, and loading it again when its catalogue or settings change.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::Result;

use crate::http::App;
use crate::project::{Overrides, Project};
use crate::text::counted;
use crate::website::Website;

/// Polling works on every kind of file system, and for a file that is replaced by another.
pub(crate) const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// The time and size of each file. `None` for what is missing, or is a pipe.
type Stamps = Vec<Option<(SystemTime, u64)>>;

pub(crate) struct Loader {
    app: Arc<App>,
    site: Option<PathBuf>,
    overrides: Overrides,
    is_cached: bool,
    files: Vec<PathBuf>,
    /// The files as they were just before they were last read.
    read: Stamps,
    /// The files as they were at the last poll.
    seen: Stamps,
}

impl Loader {
    pub(crate) fn new(
        app: Arc<App>,
        site: Option<PathBuf>,
        overrides: Overrides,
        is_cached: bool,
    ) -> Self {
        Self {
            app,
            site,
            overrides,
            is_cached,
            files: Vec::new(),
            read: Vec::new(),
            seen: Vec::new(),
        }
    }

    fn stamps(&self) -> Stamps {
        let stamp = |file: &PathBuf| {
            let metadata = file.metadata().ok().filter(std::fs::Metadata::is_file)?;
            Some((metadata.modified().ok()?, metadata.len()))
        };
        self.files.iter().map(stamp).collect()
    }

    /// Builds the site and serves it in place of the old one. Returns how many records it has.
    pub(crate) fn load(&mut self, project: Arc<Project>) -> Result<String> {
        self.files = project.inputs();
        self.read = self.stamps();
        let website = Website::load(project, self.app.setup(self.is_cached))?;
        let records = counted(website.editions[0].directory.listings[0].count, "record", "records");
        self.app.serve(website);
        Ok(records)
    }

    /// Loads the site again if a file has changed, and has then been left alone for one poll.
    pub(crate) fn poll(&mut self) {
        let now = self.stamps();
        let is_settled = std::mem::replace(&mut self.seen, now.clone()) == now;
        if !is_settled || now == self.read {
            return;
        }
        self.read = now;
        let project = Project::open(self.site.as_deref(), self.overrides.clone());
        match project.and_then(|project| self.load(Arc::new(project))) {
            Ok(records) => tracing::info!("Reloaded, with {records}"),
            Err(error) => tracing::error!("{error:#} The site is served as it was."),
        }
    }
}
