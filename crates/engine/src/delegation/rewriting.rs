//! Understanding a query against a [`Vocabulary`], and putting it in words that another engine can match.

use facetry::search::{
    Comparison, FacetFilter, Filter, NumericFilter, OBJECT_ID, SearchError, SearchRequest,
};

use super::{Vocabulary, stemmed};
use crate::analysis::numbers;
use crate::occurrences::{Finder, Occurrence};
use crate::query::{Likeness, Need};
use crate::relevance::Scorer;
use crate::tuning::Tuning;
use crate::understanding::{Interpretation, PRICE, Parsed, Understood};
use crate::{DocId, Index};

/// One way to ask another engine for a query.
#[derive(Clone)]
pub(super) struct Wording {
    pub(super) words: Vec<String>,
    /// Whether one of them is enough.
    pub(super) any_word: bool,
    pub(super) ends_in_prefix: bool,
    pub(super) interpretation: Interpretation,
}

pub(super) struct Rewritten {
    pub(super) whole: Wording,
    /// With fewer words, if no record of the vocabulary has them all.
    pub(super) relaxed: Option<Wording>,
    pub(super) filters: Vec<Filter>,
    pub(super) parsed: Parsed,
    /// How rare each word is among all records, which a page of hits cannot tell.
    pub(super) weights: Vec<f32>,
}

pub(super) fn rewrite(
    Vocabulary { index, .. }: &Vocabulary,
    request: &SearchRequest,
    tuning: &Tuning,
) -> Result<Rewritten, SearchError> {
    // Another engine cannot add a few records to those that match.
    let understood = index.understand(request, tuning, &index.scope(tuning)?, 1);
    let Understood { matches, documents, interpretation, parsed, .. } = &understood;
    let finder = Finder::new(&index.data.words, &matches.query);
    let scorer = Scorer::new(index, tuning, matches);
    let found: Vec<DocId> = documents.ones().map(|document| document as DocId).collect();
    let best = scorer.best(&found, &finder, 1).pop();
    let writer = Writer { index, understood: &understood, finder: &finder, best };
    let mut whole = writer.wording(0);
    whole.interpretation = interpretation.with_every_word();
    let mut filters = Vec::new();
    if let Some(price) = &interpretation.price {
        let range =
            Comparison::Between(price.min.unwrap_or(f64::MIN), price.max.unwrap_or(f64::MAX));
        filters.push(Filter::Numeric(NumericFilter::new(PRICE, range)));
    }
    if let Some(document) = matches.named_by_id.filter(|_| found.len() == 1)
        && let Some(ids) = index.column(OBJECT_ID)
        && let [id] = ids.values_of_document.get(document as usize)
    {
        filters.push(Filter::Facet(FacetFilter::is(OBJECT_ID, ids.values.get(*id))));
        whole.words.clear();
    }
    Ok(Rewritten {
        whole,
        relaxed: (understood.ignored != 0).then(|| writer.wording(understood.ignored)),
        filters,
        parsed: parsed.clone(),
        weights: scorer.weights.clone(),
    })
}

struct Writer<'a> {
    index: &'a Index,
    understood: &'a Understood,
    finder: &'a Finder<'a>,
    /// Other engines cannot take alternatives for a word, so they get the spellings of this document.
    best: Option<DocId>,
}

impl Writer<'_> {
    /// `ignored` has a bit for each word to leave out.
    fn wording(&self, ignored: u32) -> Wording {
        let Understood { matches, parsed, documents, interpretation, .. } = self.understood;
        let mut found = Vec::new();
        if let Some(best) = self.best {
            self.finder.find(best, &mut found);
        }
        // Another engine has the synonyms itself.
        found.retain(|place| !place.fit.is_prefix && place.fit.likeness != Likeness::Synonym);
        // Relaxation makes every word optional too, but then those that are kept are all needed.
        let is_relaxed = self.understood.ignored != 0;
        let any_word =
            !is_relaxed && matches.query.words.iter().all(|word| word.need != Need::Required);
        let (mut words, mut ends_in_prefix) = (Vec::new(), false);
        for (at, word) in matches.query.words.iter().enumerate() {
            let is_needed = match word.need {
                Need::Required => true,
                Need::Optional => is_relaxed || any_word,
                Need::Slight => false,
            };
            if !is_needed || ignored & 1 << at != 0 {
                continue;
            }
            let is_completed = |document: usize| {
                matches.words[at]
                    .grade(document as DocId)
                    .is_some_and(|grade| grade.is_completion())
            };
            let is_unfinished = documents.is_clear() || documents.ones().any(is_completed);
            let piece = parsed.piece(at);
            ends_in_prefix = piece.ends_in_prefix() && is_unfinished;
            let places = found.iter().filter(|place| place.words & 1 << at != 0);
            let spelled = match places.min_by_key(|place| (place.fit.likeness, place.rank)) {
                Some(place) if !ends_in_prefix => self.spelled_at(place),
                _ => self.spelled(piece.tokens.iter().map(String::as_str)),
            };
            words.extend(spelled);
            // A record has its words unstemmed too, and `runni` starts no stem.
            let is_plain = |last: &&String| last.chars().all(char::is_alphanumeric);
            if let Some(last) = piece.tokens.last().filter(is_plain).filter(|_| ends_in_prefix) {
                words.pop();
                words.push(last.clone());
            }
        }
        let mut seen = foldhash::HashSet::default();
        words.retain(|word| seen.insert(word.clone()));
        Wording { words, any_word, ends_in_prefix, interpretation: interpretation.clone() }
    }

    fn spelled<'t>(&self, terms: impl IntoIterator<Item = &'t str>) -> Vec<String> {
        stemmed::firsts(stemmed::words(terms, &self.index.schema.shape.languages))
    }

    fn spelled_at(&self, place: &Occurrence) -> Vec<String> {
        let tokens = self.best.map_or(&[][..], |best| self.finder.tokens(best));
        let value = &tokens[place.value as usize + 1..];
        let ids = &value[place.first as usize..=place.last as usize];
        let mut terms: Vec<&str> =
            ids.iter().map(|term| self.index.data.words.terms.get(*term)).collect();
        // What stands between dimensions differs from record to record.
        if place.words.count_ones() > 1
            && terms.iter().filter(|term| numbers::is_number(term)).count() > 1
        {
            terms.retain(|term| numbers::is_number(term));
        }
        self.spelled(terms)
    }
}
