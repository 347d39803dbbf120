//! A site in one language.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use facetry::IndexState;
use facetry::routing::encode_segment;
use facetry::search::{PAGING_LIMIT, Record};
use facetry_app::Phrase;
use facetry_app::site::{Link, Page, RECORD_SEGMENT, Site};
use facetry_catalog::{Catalogue, Layout, Options, Role};
use facetry_engine::Index;

use super::language::{self, Language};
use super::widgets::Choices;
use super::{Directory, Hosting, PageId, listings, texts};
use crate::config::{ConfigFile, LanguageConfig};
use crate::project::{Project, Source};
use crate::text;

const INDEX: &str = "products";
const DEMO_NAME: &str = "Facetry Cycles";
const HITS_PER_PAGE: u32 = 24;

pub(crate) struct Edition {
    pub(crate) language: Language,
    /// What the views are told.
    pub(crate) site: Arc<Site>,
    pub(crate) home: Arc<Page>,
    pub(crate) home_description: String,
    pub(crate) directory: Directory,
    pub(crate) layout: Layout,
    pub(crate) currency: Option<String>,
    /// The attributes that a record's page lists, with their labels.
    pub(crate) details: Vec<(String, String)>,
    /// For each of the site's filters, up to two of its values, to make sample URLs from.
    pub(crate) sample_values: Vec<Vec<String>>,
}

impl Edition {
    pub(super) fn load(
        project: &Project,
        hosting: &Hosting,
        tag: &str,
        config: &LanguageConfig,
        is_main: bool,
    ) -> Result<(Self, Index)> {
        let file = &project.file;
        let (catalogue, default_name) = read_catalogue(project, config)?;
        let Catalogue { records, layout, .. } = catalogue;
        let currency = config
            .currency
            .as_ref()
            .map(|code| code.get_ref().to_uppercase())
            .or(layout.currency.clone());
        let (language, wording) = language::load(file, tag, config, currency.as_deref())?;
        let choices =
            Choices { file, config, records: &records, layout: &layout, wording: &wording };

        let (root, segment) = (&project.base.root, tag.to_lowercase());
        let index = if is_main { INDEX.to_owned() } else { format!("{INDEX}_{segment}") };
        let sorts = choices.sorts(&index)?;
        choices.check_labels(&index, &sorts)?;
        let offered = sorts.iter().map(|sort| (sort.index.clone(), sort.label.clone()));
        let mut site = Site {
            name: text::one_line(config.name.as_deref().unwrap_or(&default_name)),
            root: root.clone(),
            home: if is_main { root.clone() } else { format!("{root}{segment}/") },
            sorts: [(index.clone(), wording.say(Phrase::Relevance))]
                .into_iter()
                .chain(offered)
                .collect(),
            index,
            api: match hosting {
                Hosting::Served => Some(root.clone()),
                Hosting::Exported(api) => api.as_ref().map(|api| api.absolute(&api.root)),
            },
            is_static: matches!(hosting, Hosting::Exported(_)),
            wording: Arc::new(wording.clone()),
            is_generated: records
                .iter()
                .all(|record| record.contains_key(facetry_demo::GENERATED_MARK)),
            hits_per_page: file
                .config
                .hits_per_page
                .as_ref()
                .map_or(HITS_PER_PAGE, |hits| *hits.get_ref()),
            page_sizes: file.config.page_sizes.iter().map(|size| *size.get_ref()).collect(),
            paging: file.config.paging,
            card: choices.card(),
            category_levels: layout.category_levels.clone(),
            category_limit: 0,
            filters: choices.filters()?,
            has_dynamic_filters: config.categories.values().any(|own| own.facets.is_some()),
            has_autocomplete: file.config.autocomplete,
            has_banners: !config.rules.is_empty(),
            recommendations: file.config.recommendations.iter().fold(
                Vec::new(),
                |mut kinds, kind| {
                    kinds.extend((!kinds.contains(kind)).then_some(kind));
                    kinds
                },
            ),
            powered_by: (file.config.powered_by.clone())
                .map(|provider| Link { label: provider.name, url: provider.url.into_inner() }),
        };

        let settings = choices.index_settings(&sorts)?;
        let (index, directory) = std::thread::scope(|scope| {
            let index = scope.spawn(|| Index::build(&site.index, &records, &settings));
            let directory = Directory::build(&records, &site, &language, &choices);
            (index.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), directory)
        });
        let directory = directory?;
        site.category_limit = directory.widest_level().min(PAGING_LIMIT as usize) as u32;
        let (home, home_description) = texts::home(&directory, &site, &language, &choices);
        let details = layout
            .details
            .iter()
            .map(|field| (field.attribute.clone(), choices.label(&field.attribute)))
            .collect();
        let sample_values =
            site.filters.iter().map(|filter| two_values(&records, &filter.attribute)).collect();
        let (site, home) = (Arc::new(site), Arc::new(Page::Home(home)));
        Ok((
            Self {
                language,
                site,
                home,
                home_description,
                directory,
                layout,
                currency,
                details,
                sample_values,
            },
            index?,
        ))
    }

    /// How many pages of a listing can be reached.
    pub(crate) fn page_count(&self, listing: usize) -> u32 {
        (self.directory.listings[listing].count.min(PAGING_LIMIT as usize) as u32)
            .div_ceil(self.site.hits_per_page)
    }

    /// Every indexable page.
    pub(crate) fn pages(&self) -> impl Iterator<Item = PageId> {
        let listings = (0..self.directory.listings.len()).flat_map(|listing| {
            (1..=self.page_count(listing)).map(move |page| PageId::Listing { listing, page })
        });
        [PageId::Home]
            .into_iter()
            .chain(listings)
            .chain((0..self.directory.records.len()).map(PageId::Record))
    }

    /// The one URL of a page, from the site's prefix on.
    pub(crate) fn path(&self, page: PageId) -> String {
        match page {
            PageId::Home => self.site.home.clone(),
            PageId::Listing { listing, page } => self
                .site
                .mapping_under(&self.directory.listings[listing].path)
                .url_of(&IndexState::default().with_page(page)),
            PageId::Record(record) => {
                format!(
                    "{}{RECORD_SEGMENT}/{}/",
                    self.site.home,
                    encode_segment(&self.directory.records[record].slug)
                )
            }
        }
    }
}

fn two_values(records: &[Record], attribute: &str) -> Vec<String> {
    let mut values = records.iter().flat_map(|record| listings::facet_values(record, attribute));
    let first = values.next();
    let second = values.find(|value| Some(value) != first.as_ref());
    first.into_iter().chain(second).collect()
}

/// The catalogue, and a name for a site that has been given none.
fn read_catalogue(project: &Project, config: &LanguageConfig) -> Result<(Catalogue, String)> {
    let options = options(&project.file, config)?;
    let path: PathBuf = match &project.source {
        Source::Demo => {
            let records = facetry_demo::records(facetry_demo::DEFAULT_RECORDS);
            return Ok((Catalogue::from_records(records, &options)?, DEMO_NAME.into()));
        }
        Source::Catalogue(path) => path.clone(),
        Source::Folder(folder) => {
            folder.join(config.catalogue.as_ref().map_or("", |name| name.get_ref()))
        }
    };
    if let Some(named) = config.catalogue.as_ref().filter(|_| !path.exists()) {
        return Err(project.file.error(
            named,
            format!(
                "there is no file {}. The path starts from this file's folder.",
                path.display()
            ),
        ));
    }
    let catalogue = Catalogue::read(&path, &options)?;
    catalogue.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    Ok((catalogue, site_name(&path)))
}

pub(crate) fn site_name(catalogue: &Path) -> String {
    text::humanize(&catalogue.file_stem().unwrap_or_default().to_string_lossy())
}

fn options(file: &ConfigFile, config: &LanguageConfig) -> Result<Options> {
    let mut options = Options::default();
    options.encoding.clone_from(&config.encoding);
    options.decimal_separator =
        config.decimal_separator.as_ref().and_then(|text| text.get_ref().chars().next());
    for (key, field) in &config.fields {
        let role = Role::ALL.iter().find(|role| role.key() == key.get_ref());
        let role =
            role.ok_or_else(|| file.unknown("key", key, Role::ALL.iter().map(|role| role.key())))?;
        options.roles.push((*role, field.get_ref().clone()));
    }
    Ok(options)
}
