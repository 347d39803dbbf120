//! What each of Algolia's settings and search parameters does here.

use facetry::search::{IndexSettings, SearchRequest};
use facetry::wire::DEFAULT_PARAMETERS;
use serde_json::Value;

use super::read::{self, Read};
use super::{Prefixes, Removal, SingleWord, Tuning, Typos};
use crate::text;

const MAX_PAGING_LIMIT: u32 = 20_000;
const UNDERSTANDING: &str = "queryUnderstanding";

/// Settings that describe an index, and change no answer.
const DESCRIPTIVE: [&str; 5] =
    ["allowCompressionOfIntegerArray", "primary", "replicas", "userData", "version"];

/// Features that this engine lacks, with the value that leaves each off. Settings exports have them all.
const OFF: [(&str, &str); 20] = [
    ("aroundLatLngViaIP", "false"),
    ("attributeCriteriaComputedByMinProximity", "false"),
    ("attributesToTransliterate", "[]"),
    ("camelCaseAttributes", "[]"),
    ("customNormalization", "{}"),
    ("decompoundedAttributes", "{}"),
    ("enablePersonalization", "false"),
    ("enableReRanking", "false"),
    ("enableReRanking", "true"),
    ("keepDiacriticsOnCharacters", r#""""#),
    ("mode", r#""keywordSearch""#),
    ("naturalLanguages", "[]"),
    ("personalizationImpact", "100"),
    ("relevancyStrictness", "100"),
    ("responseFields", r#"["*"]"#),
    ("restrictHighlightAndSnippetArrays", "false"),
    ("semanticSearch", "{}"),
    ("separatorsToIndex", r#""""#),
    ("similarQuery", r#""""#),
    ("reRankingApplyFilter", "[]"),
];

/// The names of the settings that the engine lacks. An index cannot be built with them.
pub fn unsupported_settings(settings: &IndexSettings) -> Vec<String> {
    let all = settings.parameters().into_iter();
    all.filter(|(name, value)| Tuning::default().set_setting(name, value) == Ok(false))
        .map(|(name, _)| name)
        .collect()
}

/// `read` says whether the name is known.
fn named(name: &str, read: Read<bool>, kind: &str) -> Result<(), String> {
    match read {
        Ok(true) => Ok(()),
        Ok(false) => Err(format!("{name}: this {kind} is not supported")),
        Err(reason) => Err(format!("{name}: {reason}")),
    }
}

impl Tuning {
    pub(super) fn apply_settings(&mut self, settings: &IndexSettings) -> Result<(), String> {
        let settings = settings.parameters();
        // It changes the defaults of other settings, so it goes before them.
        if settings.get(UNDERSTANDING).map(read::flag) == Some(Ok(true)) && !self.understands {
            self.understand();
        }
        settings
            .iter()
            .try_for_each(|(name, value)| named(name, self.set_setting(name, value), "setting"))
    }

    pub(crate) fn apply_parameters(
        &mut self,
        parameters: &[(String, Value)],
    ) -> Result<(), String> {
        parameters
            .iter()
            .try_for_each(|(name, value)| named(name, self.set_parameter(name, value), "parameter"))
    }

    fn set_setting(&mut self, name: &str, value: &Value) -> Read<bool> {
        match name {
            UNDERSTANDING => self.understands = read::flag(value)?,
            "searchableAttributes" => self.searched = read::searched(value)?,
            "attributesForFaceting" => self.facets = read::faceted(value)?,
            "numericAttributesForFiltering" | "numericAttributesToIndex" => {
                let names = read::texts(value)?;
                let names =
                    names.iter().map(|name| read::unwrapped(name, "equalOnly").0.to_owned());
                self.numeric = Some(names.collect::<Vec<_>>()).filter(|names| !names.is_empty());
            }
            "unretrievableAttributes" => self.unretrievable = read::texts(value)?,
            "ranking" => self.ranking = read::ranking(value)?,
            "customRanking" => self.custom_ranking = read::orders(value)?,
            "paginationLimitedTo" => self.paging_limit = read::number(value, MAX_PAGING_LIMIT)?,
            "attributeForDistinct" => {
                self.distinct_attribute = Some(read::text(value)?).filter(|name| !name.is_empty())
            }
            "disableTypoToleranceOnWords" => self.words_without_typos = folded(value)?,
            "disablePrefixOnAttributes" => self.attributes_without_prefixes = read::texts(value)?,
            "optionalWords" => self.optional_words = folded(value)?,
            "indexLanguages" if self.query_languages().is_empty() => {
                self.language_tags = read::texts(value)?
            }
            "indexLanguages" => {}
            "maxFacetHits" => _ = read::number(value, 100)?,
            "highlightPreTag" | "highlightPostTag" => _ = read::text(value)?,
            _ if DEFAULT_PARAMETERS.contains(&name) => SearchRequest::new("").set(name, value)?,
            _ if DESCRIPTIVE.contains(&name) => {}
            _ => return self.set_either(name, value),
        }
        Ok(true)
    }

    /// Filters add to those that are there, so that a rule's do not replace a request's.
    fn set_parameter(&mut self, name: &str, value: &Value) -> Read<bool> {
        match name {
            "filters" => self.filters.push(read::text(value)?.parse()?),
            "tagFilters" => self.filters.push(read::tag_filter(value)?),
            "optionalFilters" => self.boosts.extend(read::boosts(value)?),
            "sumOrFiltersScores" => self.sums_scores = read::flag(value)?,
            "restrictSearchableAttributes" => self.restricted_to = read::texts(value)?,
            "facetingAfterDistinct" => self.facets_after_distinct = read::flag(value)?,
            "offset" => self.offset = Some(read::number(value, u32::MAX)?),
            "length" => self.length = Some(read::number(value, 1000)?),
            "aroundPrecision" => self.precision = read::number(value, u32::MAX)?.max(1),
            "insidePolygon" => self.polygons = read::polygons(value)?,
            "getRankingInfo" => self.explains = read::flag(value)?,
            "synonyms" => self.has_synonyms = read::flag(value)?,
            _ => return self.set_either(name, value),
        }
        Ok(true)
    }

    /// What can be a setting as well as a parameter.
    fn set_either(&mut self, name: &str, value: &Value) -> Read<bool> {
        match name {
            "typoTolerance" => {
                self.typos = read::choice(
                    value,
                    &[
                        ("true", Typos::All),
                        ("false", Typos::None),
                        ("min", Typos::Min),
                        ("strict", Typos::Strict),
                    ],
                )?
            }
            "minWordSizefor1Typo" | "minWordSizefor2Typos" => {
                let typos = usize::from(name == "minWordSizefor2Typos");
                self.typo_sizes[typos] = read::number(value, 1000)?;
                self.weighs_typos = false;
            }
            "allowTyposOnNumericTokens" => self.typos_in_numbers = read::flag(value)?,
            "disableTypoToleranceOnAttributes" => {
                self.attributes_without_typos = read::texts(value)?
            }
            "disableExactOnAttributes" => self.attributes_without_exact = read::texts(value)?,
            "queryType" => {
                self.prefixes = read::choice(
                    value,
                    &[
                        ("prefixLast", Prefixes::Last),
                        ("prefixAll", Prefixes::All),
                        ("prefixNone", Prefixes::None),
                    ],
                )?
            }
            "removeWordsIfNoResults" => {
                self.removal = read::choice(
                    value,
                    &[
                        ("none", Removal::None),
                        ("lastWords", Removal::Last),
                        ("firstWords", Removal::First),
                        ("allOptional", Removal::All),
                    ],
                )?
            }
            "exactOnSingleWordQuery" => {
                self.single_word = read::choice(
                    value,
                    &[
                        ("word", SingleWord::Word),
                        ("attribute", SingleWord::Attribute),
                        ("none", SingleWord::Never),
                    ],
                )?
            }
            "alternativesAsExact" => self.exact_alternatives = read::texts(value)?,
            "advancedSyntax" => {
                self.has_syntax = read::flag(value)?;
                self.reads_quotes = false;
            }
            "advancedSyntaxFeatures" => self.syntax_features = read::texts(value)?,
            "queryLanguages" => self.language_tags = read::texts(value)?,
            "ignorePlurals" => {
                self.plurals = read::feature_languages(value, self.known_languages())?
            }
            "removeStopWords" => {
                self.stop_words = read::feature_languages(value, self.known_languages())?
            }
            "decompoundQuery" => self.splits_compounds = read::flag(value)?,
            "replaceSynonymsInHighlight" => self.shows_typed_synonyms = read::flag(value)?,
            "enableRules" => self.has_rules = read::flag(value)?,
            "minProximity" => self.min_proximity = read::number(value, 7)?.max(1),
            "distinct" => {
                self.distinct =
                    read::number(value, 100).or_else(|_| read::flag(value).map(u32::from))?
            }
            "snippetEllipsisText" => {
                self.ellipsis = Some(read::text(value)?)
                    .filter(|text| text.len() <= 128)
                    .ok_or("expected at most 128 bytes")?
            }
            "sortFacetValuesBy" => {
                self.facets_by_name = read::choice(value, &[("count", false), ("alpha", true)])?
            }
            "renderingContent" => return self.set_rendering(value),
            _ => {
                let is_off = |off: &str| {
                    serde_json::from_str(off).is_ok_and(|off: Value| off == *value) || value == off
                };
                return Ok(OFF.iter().any(|(known, off)| *known == name && is_off(off)));
            }
        }
        Ok(true)
    }

    /// Only the order of the facets is supported.
    fn set_rendering(&mut self, value: &Value) -> Read<bool> {
        let mut is_supported = value.is_object();
        self.facet_order.clear();
        crate::values::walk(
            value.as_object().unwrap_or(&Default::default()),
            &mut String::new(),
            &mut |path, name| {
                is_supported &= path == "facetOrdering.facets.order";
                self.facet_order.extend(name.as_str().map(str::to_owned));
            },
        );
        Ok(is_supported)
    }
}

fn folded(value: &Value) -> Read<Vec<String>> {
    Ok(read::texts(value)?.iter().flat_map(|words| text::folded_words(words)).collect())
}
