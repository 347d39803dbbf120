//! A site that is ready to serve: its languages, their pages, and the backend that searches them.

mod counterparts;
mod days;
mod definition;
mod directory;
mod edition;
mod language;
mod listings;
mod locate;
mod own_search;
mod record_pages;
mod rules;
mod survey;
mod texts;
mod widgets;

use std::sync::Arc;

use anyhow::Result;
use facetry::search::SearchBackend;

pub(crate) use directory::{Directory, Listing, PageId, Subject};
pub(crate) use edition::Edition;
pub(crate) use listings::facet_values;
pub(crate) use locate::Location;
pub(crate) use record_pages::{RecordEntry, category_of};
pub(crate) use widgets::default_sorts;

use crate::analytics::Analytics;
use crate::backend::{
    Cached, Embedded, Metered, Metrics, Recommender, Suggester, WithCategoryText,
};
use crate::config::BaseUrl;
use crate::indexing::{Indexed, Refresh};
use crate::project::Project;
use crate::remote::{self, Remote};
use crate::seo::SitemapCache;
use crate::signals::Signals;
use crate::store::Store;

/// How a site's pages reach its visitors.
#[derive(Clone, Default)]
pub(crate) enum Hosting {
    #[default]
    Served,
    /// As files, which search the server at this address if there is one.
    Exported(Option<BaseUrl>),
}

#[derive(Default)]
pub(crate) struct Setup {
    pub(crate) hosting: Hosting,
    pub(crate) is_cached: bool,
    pub(crate) metrics: Arc<Metrics>,
    pub(crate) signals: Arc<Signals>,
    pub(crate) analytics: Arc<Analytics>,
    pub(crate) refresh: Refresh,
    pub(crate) store: Arc<Store>,
}

pub(crate) struct Website {
    pub(crate) project: Arc<Project>,
    pub(crate) hosting: Hosting,
    /// One for each language, the main one first.
    pub(crate) editions: Arc<[Edition]>,
    pub(crate) backend: Arc<dyn SearchBackend>,
    pub(crate) sitemaps: SitemapCache,
    /// One for each edition that is not on the site's backend.
    pub(crate) indices: Vec<Indexed>,
    pub(crate) remote: Option<Arc<dyn Remote>>,
    pub(crate) analytics: Arc<Analytics>,
}

impl Setup {
    /// For a command that looks at a site as its server would show it.
    pub(crate) fn for_reading(project: &Project, hosting: Hosting) -> Result<Self> {
        let (analytics, store) =
            (Arc::new(Analytics::new(project.data())), Arc::new(Store::read(project.data())?));
        Ok(Self { hosting, is_cached: true, analytics, store, ..Self::default() })
    }
}

impl Website {
    /// Opens the indices, or reads and indexes the catalogues.
    pub(crate) fn load(project: Arc<Project>, setup: Setup) -> Result<Self> {
        let (mut editions, mut indices) = (Vec::new(), Vec::new());
        for (tag, config) in project.file.config.all_languages() {
            let (edition, indexed) = Edition::load(&project, &setup, &tag, &config)?;
            editions.push(edition);
            indices.extend(indexed);
        }
        counterparts::pair(&mut editions);
        let editions: Arc<[Edition]> = editions.into();
        let remote = remote::of(&project)?;
        let engine: Arc<dyn SearchBackend> = Arc::new(Embedded {
            indices: indices.iter().map(|indexed| indexed.index.clone()).collect(),
            store: Arc::clone(&setup.store),
            remote: remote.as_ref().map(|remote| remote.backend()).transpose()?,
        });
        let metered = Arc::new(Metered { inner: Arc::clone(&engine), metrics: setup.metrics });
        let mut backend: Arc<dyn SearchBackend> =
            Arc::new(WithCategoryText { inner: metered, editions: Arc::clone(&editions) });
        if setup.is_cached {
            backend = Arc::new(Cached::new(backend, setup.store));
        }
        backend = Arc::new(Recommender { inner: backend, signals: setup.signals });
        if remote.is_none() {
            backend = Arc::new(Suggester::new(
                backend,
                engine,
                Arc::clone(&editions),
                Arc::clone(&setup.analytics),
            ));
        }
        let website = Self {
            project,
            hosting: setup.hosting,
            editions,
            backend,
            sitemaps: SitemapCache::default(),
            indices,
            remote,
            analytics: setup.analytics,
        };
        website.warn_of_idle_redirects();
        Ok(website)
    }

    /// The language that has an index or sort of this name.
    pub(crate) fn edition_of(&self, index: &str) -> Option<&Edition> {
        self.editions.iter().find(|edition| edition.answers_to(index))
    }

    /// Every indexable page of every language, with its path.
    pub(crate) fn pages(&self) -> impl Iterator<Item = (&Edition, PageId, String)> {
        self.editions.iter().flat_map(|edition| {
            edition.pages().map(move |page| (edition, page, edition.path(page)))
        })
    }
}
