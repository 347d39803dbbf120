//! Query relaxation: when few records have every word, finding those with the words that tell the most.

use fixedbitset::FixedBitSet;

use super::segments::Kind;
use super::{Latitude, Reading};
use crate::matching::Matches;
use crate::occurrences::Finder;
use crate::query::Need;
use crate::relevance::Scorer;
use crate::{DocId, Index};

/// Fewer hits than this are few in a large catalogue.
const MAX_FEW: usize = 10;
/// A smaller catalogue needs one hit for every so many records. In a small shop, one is a full answer.
const RECORDS_A_HIT: usize = 200;
/// A query is nonsense unless the catalogue has one of every so many of its words.
const WORDS_A_KNOWN_WORD: usize = 3;
/// A record that is added to few hits must have the head noun, or this much of the best hit's weight.
const MIN_SHARE_OF_BEST: f32 = 0.45;
/// A shorter word cannot stand for a whole query.
const MIN_TELLING_LETTERS: usize = 3;

#[derive(Default)]
pub(super) struct Relaxed {
    /// One bit for each word that the best hit lacks.
    pub(super) ignored: u32,
    /// One bit for each further word that an added hit lacks.
    pub(super) optional: u32,
}

impl Index {
    /// With fewer hits than this, a query is relaxed.
    pub(crate) fn enough_hits(&self) -> usize {
        (self.len() / RECORDS_A_HIT).clamp(1, MAX_FEW)
    }
}

impl Reading<'_> {
    /// Adds to `documents`, which have every word, if they are fewer than `wanted`.
    pub(super) fn relax(
        &self,
        matches: &mut Matches,
        scope: &FixedBitSet,
        documents: &mut FixedBitSet,
        wanted: usize,
    ) -> Relaxed {
        let is_required = |at: &usize| matches.query.words[*at].need == Need::Required;
        let required: Vec<usize> = (0..self.segments.len()).filter(is_required).collect();
        let complete = documents.count_ones(..);
        if complete >= wanted || required.len() < 2 {
            return Relaxed::default();
        }
        let mut candidates = self.candidates(matches, &required, scope);
        candidates.retain(|document| !documents.contains(*document as usize));
        if candidates.is_empty() {
            return Relaxed::default();
        }
        self.add_hints(matches);
        let lacked_by = |document: DocId| {
            let lacked = required
                .iter()
                .filter(|at| !matches.words[**at].documents.contains(document as usize));
            lacked.fold(0_u32, |bits, at| bits | 1 << at)
        };
        let scorer = Scorer::new(self.index, self.context.tuning, matches);
        let finder = Finder::new(self.context.words, &matches.query);
        let mut relaxed = Relaxed::default();
        if complete == 0
            && let Some(best) = scorer.best(&candidates, &finder, 1).pop()
        {
            relaxed.ignored = lacked_by(best);
            let alike =
                candidates.iter().filter(|document| lacked_by(**document) & !relaxed.ignored == 0);
            documents.extend(alike.map(|document| *document as usize));
        }
        if documents.count_ones(..) < wanted {
            // For "alto leather", any product by Alto is not enough.
            let least = kept_weight(relaxed.ignored, &scorer) * MIN_SHARE_OF_BEST;
            candidates.retain(|document| {
                let lacked = lacked_by(*document);
                let has_head = matches.head.is_some_and(|head| lacked & 1 << head == 0);
                !documents.contains(*document as usize)
                    && (has_head || kept_weight(lacked, &scorer) >= least)
            });
            for document in scorer.best(&candidates, &finder, wanted - documents.count_ones(..)) {
                documents.insert(document as usize);
                relaxed.optional |= lacked_by(document) & !relaxed.ignored;
            }
        }
        for at in required.into_iter().filter(|_| relaxed.ignored | relaxed.optional != 0) {
            matches.query.words[at].need = Need::Optional;
        }
        relaxed
    }

    /// The documents that have enough of the query to be no accident.
    fn candidates(&self, matches: &Matches, required: &[usize], scope: &FixedBitSet) -> Vec<DocId> {
        let is_known = |at: &&usize| {
            !matches.words[**at].documents.is_clear() && !self.segments[**at].is_guess
        };
        let is_nonsense =
            required.iter().filter(is_known).count() * WORDS_A_KNOWN_WORD < required.len();
        if is_nonsense && self.latitude == Latitude::Usual {
            return Vec::new();
        }
        let mut candidates = self.index.no_documents();
        for at in required.iter().filter(|at| self.is_telling(**at, matches)) {
            candidates.union_with(&matches.words[*at].documents);
        }
        candidates.intersect_with(scope);
        for at in required.iter().filter(|at| self.segments[**at].piece.is_quoted) {
            candidates.intersect_with(&matches.words[*at].documents);
        }
        candidates.ones().map(|document| document as DocId).collect()
    }

    /// Whether a word is worth searching for by itself.
    fn is_telling(&self, at: usize, matches: &Matches) -> bool {
        let (segment, word) = (&self.segments[at], &matches.query.words[at]);
        let letters = word.text.chars().count();
        // Nonsense is often a typo away from a word, or the start of one.
        let is_guess = segment.is_guess || (word.terms.is_empty() && !word.completions.is_empty());
        match segment.kind {
            Kind::Number { unit, follows_times } => {
                unit.is_some() || follows_times || letters > MIN_TELLING_LETTERS
            }
            Kind::Code => letters >= MIN_TELLING_LETTERS,
            Kind::Word if segment.piece.script.is_some() => {
                segment.piece.tokens.len() > 1 || !segment.is_part
            }
            Kind::Word if is_guess => self.latitude == Latitude::Wide,
            Kind::Word => {
                letters >= MIN_TELLING_LETTERS
                    || matches.head == Some(at) && letters > 1
                    || !word.text.is_ascii()
            }
        }
    }
}

/// The weight of the query's words, but for those that `lacked` has a bit for.
fn kept_weight(lacked: u32, scorer: &Scorer<'_>) -> f32 {
    let kept = scorer.weights.iter().enumerate().filter(|(at, _)| lacked & 1 << at == 0);
    kept.map(|(_, weight)| weight).sum()
}
