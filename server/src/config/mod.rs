//! `facetry.toml`.

mod base_url;
mod extras;
mod facet;
mod file;
mod redirects;
mod theme;

use std::collections::BTreeMap;

use facetry_app::site::{Paging, Recommended};
use serde::Deserialize;
use toml::Spanned;

pub(crate) use base_url::BaseUrl;
pub(crate) use extras::{PoweredByConfig, RuleConfig};
pub(crate) use facet::{FacetConfig, WidgetName};
pub(crate) use file::ConfigFile;
pub(crate) use redirects::Redirects;
pub(crate) use theme::Theme;

pub(crate) const FILE_NAME: &str = "facetry.toml";
/// The newest version of the file's format that this release reads.
pub(crate) const VERSION: u32 = 1;

/// Text that remembers where in the file it stands, so that an error can name the line.
pub(crate) type Placed = Spanned<String>;
pub(crate) type Table = BTreeMap<Placed, Placed>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Config {
    /// Checked before the rest is read.
    #[serde(rename = "version")]
    _version: Option<u32>,
    pub(crate) name: Option<String>,
    pub(crate) base_url: Option<Placed>,
    pub(crate) catalogue: Option<Placed>,
    pub(crate) encoding: Option<String>,
    pub(crate) decimal_separator: Option<Placed>,
    pub(crate) language: Option<Placed>,
    pub(crate) currency: Option<Placed>,
    pub(crate) hits_per_page: Option<Spanned<u32>>,
    pub(crate) page_sizes: Vec<Spanned<u32>>,
    pub(crate) paging: Paging,
    pub(crate) autocomplete: bool,
    pub(crate) recommendations: Vec<Recommended>,
    pub(crate) powered_by: Option<PoweredByConfig>,
    pub(crate) search_api: Option<Placed>,
    pub(crate) facets: Option<Vec<FacetConfig>>,
    pub(crate) sorts: Option<Vec<SortConfig>>,
    pub(crate) landing_pages: Option<Vec<Placed>>,
    pub(crate) fields: Table,
    pub(crate) theme: Theme,
    pub(crate) redirects: Table,
    pub(crate) labels: Table,
    pub(crate) phrases: Table,
    pub(crate) templates: Table,
    pub(crate) home: TextConfig,
    pub(crate) categories: BTreeMap<Placed, TextConfig>,
    pub(crate) rules: Vec<RuleConfig>,
    pub(crate) languages: BTreeMap<Placed, LanguageConfig>,
}

/// What a language can have of its own. Its texts are its own; the rest falls back to the site's.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct LanguageConfig {
    pub(crate) name: Option<String>,
    pub(crate) catalogue: Option<Placed>,
    pub(crate) encoding: Option<String>,
    pub(crate) decimal_separator: Option<Placed>,
    pub(crate) currency: Option<Placed>,
    pub(crate) facets: Option<Vec<FacetConfig>>,
    pub(crate) fields: Table,
    pub(crate) labels: Table,
    pub(crate) phrases: Table,
    pub(crate) templates: Table,
    pub(crate) home: TextConfig,
    pub(crate) categories: BTreeMap<Placed, TextConfig>,
    pub(crate) rules: Vec<RuleConfig>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SortConfig {
    pub(crate) attribute: Placed,
    pub(crate) order: Direction,
    pub(crate) label: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Direction {
    Asc,
    Desc,
}

/// A page's own words, in place of those from the templates.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TextConfig {
    pub(crate) title: Option<String>,
    pub(crate) heading: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) intro: Option<String>,
    /// Which of the site's facets a category offers.
    pub(crate) facets: Option<Vec<Placed>>,
}

impl Config {
    /// Each language's tag and settings, the main language first.
    pub(crate) fn all_languages(&self) -> Vec<(String, LanguageConfig)> {
        let main = LanguageConfig {
            name: self.name.clone(),
            catalogue: self.catalogue.clone(),
            encoding: self.encoding.clone(),
            decimal_separator: self.decimal_separator.clone(),
            currency: self.currency.clone(),
            facets: self.facets.clone(),
            fields: self.fields.clone(),
            labels: self.labels.clone(),
            phrases: self.phrases.clone(),
            templates: self.templates.clone(),
            home: self.home.clone(),
            categories: self.categories.clone(),
            rules: self.rules.clone(),
        };
        let further =
            self.languages.iter().map(|(tag, own)| (tag.get_ref().clone(), own.clone().or(&main)));
        let tag = self.language.as_ref().map_or("en", |tag| tag.get_ref());
        [(tag.to_owned(), main.clone())].into_iter().chain(further).collect()
    }
}

impl LanguageConfig {
    fn or(mut self, main: &Self) -> Self {
        if self.catalogue.is_none() {
            self.catalogue.clone_from(&main.catalogue);
            self.encoding = self.encoding.or(main.encoding.clone());
            self.decimal_separator = self.decimal_separator.or(main.decimal_separator.clone());
        }
        self.name = self.name.or(main.name.clone());
        self.currency = self.currency.or(main.currency.clone());
        self.facets = self.facets.or(main.facets.clone());
        for (role, field) in &main.fields {
            self.fields.entry(role.clone()).or_insert_with(|| field.clone());
        }
        self
    }
}
