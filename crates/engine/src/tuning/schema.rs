use std::collections::BTreeSet;

use facetry::search::{IndexDefinition, OBJECT_ID, Order, SearchError, TAGS};

use super::{Criterion, Tuning};
use crate::BuildError;
use crate::analysis::Analyzer;
use crate::language::Language;
use crate::query::Thesaurus;
use crate::rules::Rules;
use crate::values::is_within;

/// An index's definition, checked.
pub(crate) struct Schema {
    pub(crate) definition: IndexDefinition,
    /// The index itself, then its replicas, which all read the same data.
    pub(crate) variants: Vec<(String, Tuning)>,
    pub(crate) thesaurus: Thesaurus,
    pub(crate) rules: Rules,
    pub(crate) shape: Shape,
}

/// What is derived from the records. Definitions with the same shape can share their data.
#[derive(PartialEq)]
pub(crate) struct Shape {
    /// `None` for every attribute, here and in `numbers`.
    searched: Option<BTreeSet<String>>,
    texts: BTreeSet<String>,
    numbers: Option<BTreeSet<String>>,
    pub(crate) custom_ranking: Vec<Order>,
    pub(crate) analyzer: Analyzer,
    /// Those that terms are stemmed in. Like `name`, it is only set with `queryUnderstanding`.
    pub(crate) languages: Vec<&'static Language>,
    /// The first of the searched attributes, which is taken for the records' name.
    name: Option<String>,
}

impl Schema {
    pub(crate) fn new(name: &str, definition: IndexDefinition) -> Result<Self, BuildError> {
        let mut primary = Tuning::default();
        primary.apply_settings(&definition.settings).map_err(BuildError)?;
        let mut variants = vec![(name.to_owned(), primary.clone())];
        for (name, settings) in &definition.replicas {
            let mut replica = primary.clone();
            replica
                .apply_settings(settings)
                .map_err(|reason| BuildError(format!("{name}: {reason}")))?;
            if replica.understands != primary.understands {
                return Err(BuildError(format!(
                    "{name}: queryUnderstanding: a replica shares its index's words, so set this on the index"
                )));
            }
            // What one of them hides, the other must not give away.
            replica.unretrievable.extend_from_slice(&primary.unretrievable);
            variants.push((name.clone(), replica));
        }
        let shape = Shape::of(&variants, definition.picture_vector.as_ref());
        Ok(Self {
            thesaurus: Thesaurus::new(&definition.synonyms, shape.analyzer).map_err(BuildError)?,
            rules: Rules::new(&definition.rules).map_err(BuildError)?,
            shape,
            variants,
            definition,
        })
    }

    pub(crate) fn tuning(&self, index: &str) -> Result<&Tuning, SearchError> {
        let variant = self.variants.iter().find(|(name, _)| name == index);
        variant.map(|(_, tuning)| tuning).ok_or_else(|| SearchError::UnknownIndex(index.to_owned()))
    }
}

impl Shape {
    fn of(variants: &[(String, Tuning)], picture_vector: Option<&String>) -> Self {
        let all = || variants.iter().map(|(_, tuning)| tuning);
        let mut texts = BTreeSet::from([OBJECT_ID.to_owned(), TAGS.to_owned()]);
        for tuning in all() {
            let sorts = tuning.ranking.iter().filter_map(|criterion| match criterion {
                Criterion::Sort(order) => Some(order),
                _ => None,
            });
            texts.extend(sorts.chain(&tuning.custom_ranking).map(|order| order.attribute.clone()));
            texts.extend(tuning.facets.iter().map(|facet| facet.attribute.clone()));
            texts.extend(tuning.distinct_attribute.clone());
        }
        let searched =
            all().flat_map(|tuning| &tuning.searched).map(|searched| searched.attribute.clone());
        let numbers: Option<Vec<&Vec<String>>> =
            all().map(|tuning| tuning.numeric.as_ref()).collect();
        let primary = &variants[0].1;
        let understanding = Some(primary).filter(|tuning| tuning.understands);
        Self {
            analyzer: if primary.understands { Analyzer::Product } else { Analyzer::Plain },
            languages: understanding.map(Tuning::query_languages).unwrap_or_default(),
            name: understanding.and_then(|tuning| Some(tuning.searched.first()?.attribute.clone())),
            searched: all().all(|tuning| !tuning.searched.is_empty()).then(|| searched.collect()),
            texts,
            numbers: numbers
                .map(|lists| lists.into_iter().flatten().chain(picture_vector).cloned().collect()),
            custom_ranking: primary.custom_ranking.clone(),
        }
    }

    pub(crate) fn searches(&self, attribute: &str) -> bool {
        self.searched.as_ref().map_or(attribute != OBJECT_ID, |searched| holds(searched, attribute))
    }

    pub(crate) fn is_name(&self, attribute: &str) -> bool {
        self.name.as_ref().map_or(["name", "title"].contains(&attribute), |name| name == attribute)
    }

    pub(crate) fn keeps_texts(&self, attribute: &str) -> bool {
        holds(&self.texts, attribute)
    }

    pub(crate) fn keeps_numbers(&self, attribute: &str) -> bool {
        self.numbers.as_ref().is_none_or(|numbers| holds(numbers, attribute))
    }
}

fn holds(outer: &BTreeSet<String>, attribute: &str) -> bool {
    outer.iter().any(|outer| is_within(attribute, outer))
}
