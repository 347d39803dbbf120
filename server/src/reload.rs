//! Loading a site, and loading it again when its catalogue, settings or index change.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::data_folder::{Lock, Writer};
use crate::http::App;
use crate::indexing::{Refresh, Stamp, When, stamp};
use crate::project::{Overrides, Project};
use crate::text::counted;
use crate::website::{Setup, Website};

/// Polling works on every kind of file system, and for a file that is replaced by another.
pub(crate) const POLL_INTERVAL: Duration = Duration::from_millis(500);

pub(crate) struct Loader {
    app: Arc<App>,
    site: Option<PathBuf>,
    overrides: Overrides,
    is_cached: bool,
    /// Each file, as it was just before it was last read or after it was last written.
    read: Vec<(PathBuf, Stamp)>,
    /// The files as they were at the last poll.
    seen: Vec<Stamp>,
    /// When the site is loaded again though no file has changed.
    due: Option<Instant>,
}

impl Loader {
    pub(crate) fn new(
        app: Arc<App>,
        site: Option<PathBuf>,
        overrides: Overrides,
        is_cached: bool,
    ) -> Self {
        Self { app, site, overrides, is_cached, read: Vec::new(), seen: Vec::new(), due: None }
    }

    /// Serves the site. With an index on disk, neither a broken feed nor another writer stops it.
    ///
    /// Returns how many records it has.
    pub(crate) fn start(&mut self, project: Arc<Project>) -> Result<String> {
        let has_indices =
            project.data().is_some() && index_files(&project).all(|file| file.is_file());
        let lock = match project
            .data()
            .filter(|_| has_indices)
            .map(|folder| folder.try_lock(Writer::Server))
        {
            Some(Ok(None)) => {
                let records = self.load(&project, When::Needed, None);
                self.due = Some(Instant::now());
                return records;
            }
            Some(Ok(lock)) => lock,
            _ => wait_for_lock(&project),
        };
        self.load(&project, When::Changed, lock).or_else(|error| {
            if !has_indices {
                return Err(error);
            }
            let records = self
                .load(&project, When::Needed, None)
                .map_err(|_| anyhow::anyhow!("{error:#}"))?;
            tracing::error!("{error:#} The site is served from its last index.");
            Ok(records)
        })
    }

    /// Builds the site and serves it in place of the old one. With the lock, it saves its indices.
    fn load(&mut self, project: &Arc<Project>, when: When, lock: Option<Lock>) -> Result<String> {
        self.read = project
            .inputs()
            .into_iter()
            .chain(index_files(project))
            .map(|file| (file.clone(), stamp(&file)))
            .collect();
        let period = project.file.config.reload_every.map(|period| period.0);
        self.due = period.map(|period| Instant::now() + period);
        let old = self.app.website();
        let served = old
            .iter()
            .flat_map(|old| &old.indices)
            .map(|old| (old.index.name().to_owned(), (old.origin.feed.clone(), old.index.len())));
        let refresh =
            Refresh { when, saves: lock.is_some(), served: served.collect(), ..Refresh::default() };
        let mut website = Website::load(
            Arc::clone(project),
            Setup { refresh, ..self.app.setup(self.is_cached) },
        )?;
        for indexed in &mut website.indices {
            let age =
                Duration::from_secs(crate::signals::now().saturating_sub(indexed.origin.read_at));
            self.due = self.due.min(
                period
                    .filter(|period| age < *period)
                    .map(|period| Instant::now() + (period - age))
                    .or(self.due),
            );
            let Some(folder) = project.data().filter(|_| lock.is_some()) else { continue };
            indexed.save(&folder).unwrap_or_else(|error| {
                tracing::warn!("{error:#} The site is served from memory.")
            });
            let path = folder.index_path(indexed.index.name());
            self.read
                .iter_mut()
                .filter(|(file, _)| *file == path)
                .for_each(|(file, read)| *read = stamp(file));
        }
        let records = counted(website.editions[0].directory.listings[0].count, "record", "records");
        self.app.serve(website);
        Ok(records)
    }

    /// Loads the site again if that is due, or if a file has changed and has then been left alone for one poll.
    pub(crate) fn poll(&mut self) {
        let now: Vec<Stamp> = self.read.iter().map(|(file, _)| stamp(file)).collect();
        let is_changed = self.read.iter().map(|(_, read)| read).ne(&now);
        let is_settled = std::mem::replace(&mut self.seen, now.clone()) == now;
        if !is_settled || !(is_changed || self.due.is_some_and(|due| due <= Instant::now())) {
            return;
        }
        self.read.iter_mut().zip(now).for_each(|((_, read), now)| *read = now);
        self.due = None;
        let project = Project::open(self.site.as_deref(), self.overrides.clone()).map(Arc::new);
        match project
            .and_then(|project| self.load(&project, When::Changed, wait_for_lock(&project)))
        {
            Ok(records) => tracing::info!("Reloaded, with {records}"),
            Err(error) => tracing::error!("{error:#} The site is served as it was."),
        }
    }
}

fn index_files(project: &Project) -> impl Iterator<Item = PathBuf> {
    let config = &project.file.config;
    config
        .all_languages()
        .into_iter()
        .filter_map(|(tag, _)| Some(project.data()?.index_path(&config.index_of(&tag))))
}

/// `None` for a site that has no folder, or may not write in it.
fn wait_for_lock(project: &Project) -> Option<Lock> {
    project
        .data()?
        .lock(Writer::Server)
        .inspect_err(|error| tracing::warn!("{error:#} A new index is kept only in memory."))
        .ok()
}
