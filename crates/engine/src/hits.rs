//! Turning a document into a hit.

use std::collections::BTreeMap;

use facetry::search::{
    EVERY_ATTRIBUTE, Highlight, Hit, MarkedText, MatchLevel, OBJECT_ID, Record, SearchError,
    SearchRequest, field,
};

use crate::highlight::{self, Excerpt, Mark};
use crate::occurrences::{Finder, Occurrence};
use crate::query::{Likeness, Need, Query};
use crate::tuning::{Tuning, is_among};
use crate::values::{self, is_within};
use crate::words::VALUE_START;
use crate::{DocId, Index};

pub(crate) struct HitWriter<'a> {
    pub(crate) index: &'a Index,
    pub(crate) request: &'a SearchRequest,
    pub(crate) tuning: &'a Tuning,
    pub(crate) query: &'a Query,
    pub(crate) finder: &'a Finder<'a>,
}

/// Takes the attributes out of a record that `hidden` names.
pub(crate) fn remove_attributes(record: &mut Record, hidden: &[String]) {
    if !hidden.is_empty() {
        values::retain(record, "", &|path| match is_among(path, hidden) {
            true => Some(path == OBJECT_ID),
            false => hidden.iter().all(|name| !is_within(name, path)).then_some(true),
        });
    }
}

/// `*` stands for all, and a leading minus leaves one out.
pub(crate) fn keep_attributes(record: &mut Record, asked: &[String]) {
    if asked.iter().any(|name| name == EVERY_ATTRIBUTE) {
        let left_out: Vec<String> =
            asked.iter().filter_map(|name| name.strip_prefix('-')).map(str::to_owned).collect();
        return remove_attributes(record, &left_out);
    }
    values::retain(record, "", &|path| match path == OBJECT_ID || is_among(path, asked) {
        true => Some(true),
        false => asked.iter().all(|name| !is_within(name, path)).then_some(false),
    });
}

impl HitWriter<'_> {
    pub(crate) fn hit(&self, document: DocId) -> Result<Hit, SearchError> {
        let mut record = self.index.record(document)?;
        remove_attributes(&mut record, &self.tuning.unretrievable);
        let mut found = Vec::new();
        if !self.query.words.is_empty() {
            self.finder.find(document, &mut found);
        }
        let (mut highlights, mut snippets) = (BTreeMap::new(), BTreeMap::new());
        let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
        values::walk(&record, &mut String::new(), &mut |attribute, value| {
            let searched =
                || self.index.data.words.attributes.iter().position(|own| own == attribute);
            let is_asked = |name: &String| {
                is_within(attribute, name) || (name == EVERY_ATTRIBUTE && searched().is_some())
            };
            let is_highlighted = self
                .request
                .attributes_to_highlight
                .as_ref()
                .map_or_else(|| searched().is_some(), |asked| asked.iter().any(is_asked));
            let length = self
                .request
                .attributes_to_snippet
                .iter()
                .rfind(|(name, _)| is_asked(name))
                .map(|(_, length)| *length);
            if !is_highlighted && length.is_none() {
                return;
            }
            let marks =
                searched().filter(|_| !found.is_empty()).map_or_else(Vec::new, |searched| {
                    let nth = *counts.entry(searched).and_modify(|count| *count += 1).or_default();
                    self.marks(document, searched, nth, &found)
                });
            let text = values::text(value);
            let add = |all: &mut BTreeMap<String, Vec<MarkedText>>,
                       excerpt: Option<Excerpt<'_>>| {
                all.entry(attribute.to_owned())
                    .or_default()
                    .push(self.marked(&text, &marks, excerpt));
            };
            if is_highlighted {
                add(&mut highlights, None);
            }
            if let Some(words) = length {
                add(&mut snippets, Some(Excerpt { words, ellipsis: &self.tuning.ellipsis }));
            }
        });
        let listed = |all: BTreeMap<String, Vec<MarkedText>>| {
            let is_list =
                |attribute: &str| field(&record, attribute).is_none_or(|value| value.is_array());
            all.into_iter()
                .map(|(attribute, texts)| Highlight::new(&attribute, texts, is_list(&attribute)))
                .collect()
        };
        let mut hit = Hit::default();
        (hit.highlights, hit.snippets) = (listed(highlights), listed(snippets));
        self.request
            .attributes_to_retrieve
            .iter()
            .for_each(|asked| keep_attributes(&mut record, asked));
        hit.record = record;
        Ok(hit)
    }

    /// The marks in an attribute's `nth` value.
    fn marks(
        &self,
        document: DocId,
        attribute: usize,
        nth: usize,
        found: &[Occurrence],
    ) -> Vec<Mark> {
        let mut starts = self
            .finder
            .tokens(document)
            .iter()
            .zip(0..)
            .filter(|(token, _)| **token == VALUE_START | attribute as u32);
        let value = starts.nth(nth).map(|(_, at)| at);
        let mark = |own: &Occurrence| Mark {
            first: own.first as usize,
            last: own.last as usize,
            part: own.fit.part,
            words: own.words,
            replacement: (own.fit.likeness == Likeness::Synonym
                && self.tuning.shows_typed_synonyms)
                .then(|| self.words(own.words).join(" ")),
        };
        found.iter().filter(|own| Some(own.value) == value).map(mark).collect()
    }

    fn words(&self, bits: u32) -> Vec<String> {
        self.query
            .words
            .iter()
            .enumerate()
            .filter(|(at, _)| bits & 1 << at != 0)
            .map(|(_, word)| word.text.clone())
            .collect()
    }

    fn marked(&self, text: &str, marks: &[Mark], excerpt: Option<Excerpt<'_>>) -> MarkedText {
        let (mut marked, matched) =
            highlight::mark(self.index.schema.shape.analyzer, text, marks, excerpt);
        if matched != 0 {
            let is_full = self
                .query
                .words
                .iter()
                .enumerate()
                .all(|(at, word)| matched & 1 << at != 0 || word.need == Need::Slight);
            marked.level = if is_full { MatchLevel::Full } else { MatchLevel::Partial };
            marked.matched_words = self.words(matched);
        }
        marked
    }
}
