//! Spelling correction, for words that the catalogue lacks.
//!
//! Of the words that may have been meant, the best has likely typos, is common, and stands in records
//! that have the query's other words.

use super::candidates::{Candidate, MIN_LETTERS};
use super::segments::{Kind, Segment};
use super::{Latitude, Reading, typo_cost};
use crate::analysis;
use crate::language::Language;
use crate::matching::Matches;
use crate::query::{Need, Spelling};
use crate::tuning::is_among;

/// Later unknown words are left as they are, which bounds the work for a query.
const MAX_CORRECTED_WORDS: usize = 6;
/// A word that costs 1 more must have e⁵ times the support.
const COST_WEIGHT: f32 = 5.0;
/// How many times more a record counts for each of the query's other words that it has.
const OTHER_WORD_FACTOR: f32 = 100.0;
/// A correction that costs more, or of a shorter word, may have made sense of nonsense.
const SURE_COST: f32 = 1.0;
const SURE_LETTERS: usize = 5;

/// What speaks for a candidate.
struct Support {
    /// Its records, each counted the more, the more of the other words it has.
    weight: f32,
    /// The most of the other words that one of its records has.
    other_words: usize,
}

impl Reading<'_> {
    /// Says whether any segment has been corrected.
    pub(super) fn correct(&mut self, matches: &Matches) -> bool {
        let is_needed = |at: &usize| matches.query.words[*at].need != Need::Slight;
        let (unknown, known): (Vec<usize>, Vec<usize>) = (0..self.segments.len())
            .filter(is_needed)
            .partition(|at| self.is_unknown(*at, matches));
        let mut corrections = Vec::new();
        for at in unknown.into_iter().take(MAX_CORRECTED_WORDS) {
            if self.may_correct(&self.segments[at]) {
                corrections.extend(self.best_candidate(at, matches, &known).map(|best| (at, best)));
            }
        }
        let is_changed = !corrections.is_empty();
        for (at, candidate) in corrections.into_iter().rev() {
            let letters = self.segments[at].piece.text().chars().count();
            let is_guess = candidate.cost > SURE_COST || letters < SURE_LETTERS;
            let corrected = candidate.terms.iter().map(|term| {
                let term =
                    candidate.synonym.as_deref().unwrap_or(self.context.words.terms.get(*term));
                let mut piece = self.segments[at].piece.clone();
                piece.tokens[0] = analysis::folded_part(term).to_owned();
                piece.spelling = analysis::spelled_part(term).to_owned();
                piece.is_prefix = false;
                Segment {
                    typos: candidate.typos,
                    is_guess,
                    ..Segment::new(piece, self.segments[at].kind)
                }
            });
            let corrected: Vec<Segment> = corrected.collect();
            self.segments.splice(at..=at, corrected);
        }
        self.segments.truncate(crate::query::MAX_WORDS);
        is_changed
    }

    /// A word that only starts others is unknown too, unless one of those stands with the rest of the query.
    fn is_unknown(&self, at: usize, matches: &Matches) -> bool {
        let found = &matches.words[at];
        // The vocabulary of another engine's index also has the words of records that it does not hold.
        let (words, tokens) = (self.context.words, &self.segments[at].piece.tokens);
        if words.step(&tokens[0], false).is_some_and(|terms| words.postings_of(&terms).len() == 0) {
            return false;
        }
        if found.has_whole_match {
            return false;
        }
        let mut together = found.documents.clone();
        for (word, other) in matches.query.words.iter().zip(&matches.words) {
            if word.need == Need::Required && !other.documents.is_clear() {
                together.intersect_with(&other.documents);
            }
        }
        together.is_clear()
    }

    fn may_correct(&self, segment: &Segment) -> bool {
        let (tuning, word) = (self.context.tuning, segment.piece.text());
        let is_eligible = match segment.kind {
            Kind::Word => {
                let languages = Language::of_word(&word, &self.context.languages);
                segment.is_plain_word()
                    && word.starts_with(char::is_alphabetic)
                    && !languages.iter().any(|language| language.is_everyday_word(&word))
            }
            Kind::Number { unit: None, .. } => tuning.typos_in_numbers,
            Kind::Number { .. } | Kind::Code => false,
        };
        is_eligible && Spelling::is_allowed(&word, tuning)
    }

    /// The greatest cost of a correction. One that stands with the query's other words may cost more.
    fn budget(&self, letters: usize, has_context: bool) -> f32 {
        if !self.context.tuning.weighs_typos {
            return f32::MAX;
        }
        let alone = match letters {
            ..=3 => typo_cost::SWAP,
            4 => 1.0,
            5 => 1.25,
            6..=7 => 1.6,
            _ => 2.2,
        };
        let for_context = match letters {
            _ if !has_context => 0.0,
            ..=3 => 0.45,
            _ => 0.5,
        };
        alone + for_context + if self.latitude == Latitude::Wide { 0.6 } else { 0.0 }
    }

    fn best_candidate(&self, at: usize, matches: &Matches, known: &[usize]) -> Option<Candidate> {
        let piece = &self.segments[at].piece;
        let word = piece.text();
        let letters = word.chars().count();
        let pick = |candidates: Vec<Candidate>| {
            let mut best: Option<(f32, Candidate)> = None;
            for candidate in candidates {
                if candidate.cost > self.budget(letters, true) {
                    continue;
                }
                let support = self.support(&candidate.terms, matches, known);
                let needed =
                    if letters <= MIN_LETTERS { known.len() } else { known.len().div_ceil(2) };
                let has_context = support.other_words >= needed.max(1);
                let score = support.weight.ln() - COST_WEIGHT * candidate.cost;
                let is_better = best.as_ref().is_none_or(|(other, _)| score > *other);
                if support.weight > 0.0
                    && candidate.cost <= self.budget(letters, has_context)
                    && is_better
                {
                    best = Some((score, candidate));
                }
            }
            best.map(|(_, candidate)| candidate)
        };
        let mut near = self.near_words(&word, piece.is_prefix, !known.is_empty());
        if !self.context.tuning.weighs_typos {
            return pick(near);
        }
        near.extend(self.near_synonyms(&word));
        near.extend(self.halves(&word));
        near.extend(self.unabbreviated(&word, known));
        pick(near).or_else(|| pick(self.distant_words(&word)))
    }

    fn support(&self, terms: &[u32], matches: &Matches, known: &[usize]) -> Support {
        let (words, tuning) = (self.context.words, self.context.tuning);
        // A correction is shown, so it must not come from an attribute that is hidden.
        let counts = |attribute: u8| {
            let place = &matches.query.places[usize::from(attribute)];
            let is_hidden =
                is_among(&words.attributes[usize::from(attribute)], &tuning.unretrievable);
            place.rank.filter(|_| place.takes_typos && !is_hidden)
        };
        let mut support = Support { weight: 0.0, other_words: 0 };
        let Some((first, others)) = terms.split_first() else { return support };
        for posting in words.postings_of(&(*first..first + 1)) {
            let document = posting.document;
            let has =
                |term: &u32| words.postings.get(*term as usize).binary_search(&document).is_ok();
            let Some(rank) = counts(posting.attribute) else { continue };
            if !self.scope.contains(document as usize) || !others.iter().all(has) {
                continue;
            }
            let has_word = |at: &&usize| matches.words[**at].documents.contains(document as usize);
            let other_words = known.iter().filter(has_word).count();
            let place = if rank == 0 { 1.0 } else { 0.2 };
            support.weight += place * OTHER_WORD_FACTOR.powi(other_words.min(8) as i32);
            support.other_words = support.other_words.max(other_words);
        }
        support
    }
}
