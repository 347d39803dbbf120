//! The words of a query, and all that each of them matches in an index.

mod alternatives;
mod pieces;
mod spelling;
mod thesaurus;

use std::ops::Range;

pub(crate) use alternatives::bits;
pub(crate) use pieces::{MIN_PART, Piece};
pub(crate) use spelling::Spelling;
pub(crate) use thesaurus::Thesaurus;

use crate::Index;
use crate::analysis::Analyzer;
use crate::language::Language;
use crate::pattern::Pattern;
use crate::tuning::Tuning;

/// Later words of a query are not searched for. Each has a bit of a `u32`.
pub(crate) const MAX_WORDS: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Required,
    /// A record may lack it, and ranks lower if it does.
    Optional,
    /// A stop word. It only tells apart records that are otherwise as good.
    Slight,
}

/// How a match differs from what was typed. The relevance score goes by it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    #[default]
    Same,
    /// A plural, or another inflection.
    Inflected,
    /// Joined or split, with an umlaut spelled out, or in another unit.
    Rewritten,
    Synonym,
    /// The last noun of a compound: `jacke` in `Regenjacke`.
    CompoundHead,
    /// An English word with the same stem: `folding` for `foldable`.
    Derived,
    /// With other accents or signs than those that were typed.
    OtherMarks,
    /// The start of a word, or another part of a word or quantity.
    Partial,
}

/// How well something in a record matches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fit {
    pub(crate) typos: u8,
    pub(crate) is_exact: bool,
    pub(crate) is_prefix: bool,
    pub(crate) likeness: Likeness,
    /// The folded bytes of the term that are marked, if not all.
    pub(crate) part: Option<(u8, u8)>,
}

pub(crate) struct Word {
    /// Folded.
    pub(crate) text: String,
    pub(crate) need: Need,
    /// Whether it is one of the numbers of a size such as `2x4`.
    pub(crate) is_dimension: bool,
    /// Whether it is a number with no unit.
    pub(crate) is_bare_number: bool,
    /// The terms that start with it, if it may still be being typed.
    pub(crate) completions: Range<u32>,
    /// Its other matches, by term.
    pub(crate) terms: Vec<(u32, Fit)>,
}

/// Terms side by side, which stand for one word or several.
pub(crate) struct Phrase {
    pub(crate) pattern: Pattern,
    /// One bit for each word.
    pub(crate) words: u32,
    pub(crate) fit: Fit,
}

/// How a query treats one of the index's attributes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    /// `None` if it is not searched.
    pub(crate) rank: Option<u8>,
    pub(crate) is_ordered: bool,
    pub(crate) takes_typos: bool,
    takes_prefixes: bool,
    pub(crate) takes_exact: bool,
}

#[derive(Default)]
pub(crate) struct Query {
    pub(crate) words: Vec<Word>,
    pub(crate) phrases: Vec<Phrase>,
    /// What a record must not have.
    pub(crate) excluded: Vec<Pattern>,
    pub(crate) places: Vec<Place>,
}

impl Fit {
    pub(crate) const EXACT: Self =
        Self { typos: 0, is_exact: true, is_prefix: false, likeness: Likeness::Same, part: None };
    pub(crate) const PREFIX: Self =
        Self { is_exact: false, is_prefix: true, likeness: Likeness::Partial, ..Self::EXACT };

    pub(crate) fn is_completion(self) -> bool {
        self.is_prefix && self.likeness == Likeness::Partial
    }

    pub(crate) fn of(likeness: Likeness) -> Self {
        Self { likeness, ..Self::default() }
    }
}

impl Word {
    pub(crate) fn completion(&self) -> Fit {
        Fit { part: Some((0, self.text.len() as u8)), ..Fit::PREFIX }
    }

    /// All the terms that it matches, with how well. A completion may be among the others too.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (Range<u32>, Fit)> {
        let singles = self.terms.iter().map(|(term, fit)| (*term..term + 1, *fit));
        singles.chain([(self.completions.clone(), self.completion())])
    }

    pub(crate) fn fit(&self, term: u32) -> Option<Fit> {
        match self.terms.binary_search_by_key(&term, |(own, _)| *own) {
            Ok(at) => Some(self.terms[at].1),
            Err(_) => self.completions.contains(&term).then(|| self.completion()),
        }
    }
}

impl Place {
    /// Its rank, if a match of this kind counts in it.
    pub(crate) fn rank_for(&self, fit: Fit) -> Option<u8> {
        self.rank.filter(|_| {
            (self.takes_typos || fit.typos == 0) && (self.takes_prefixes || !fit.is_prefix)
        })
    }

    fn new(attribute: &str, tuning: &Tuning) -> Self {
        use crate::tuning::is_among;
        let searched =
            tuning.searched.iter().find(|own| crate::values::is_within(attribute, &own.attribute));
        let rank = searched.map(|own| own.rank).or(tuning.searched.is_empty().then_some(0));
        Self {
            rank: rank.filter(|_| {
                tuning.restricted_to.is_empty() || is_among(attribute, &tuning.restricted_to)
            }),
            is_ordered: searched.is_some_and(|own| own.is_ordered),
            takes_typos: !is_among(attribute, &tuning.attributes_without_typos),
            takes_prefixes: !is_among(attribute, &tuning.attributes_without_prefixes),
            takes_exact: !is_among(attribute, &tuning.attributes_without_exact),
        }
    }
}

impl Query {
    /// With `is_lenient`, two letters may be swapped in a word that is too short for a typo.
    pub(crate) fn new(
        text: &str,
        index: &Index,
        tuning: &Tuning,
        optional_words: &[String],
        is_lenient: bool,
    ) -> Self {
        let context = Context::new(index, tuning);
        let (pieces, excluded) = context.pieces(text);
        let mut query = context.blank_query(&pieces, &excluded, optional_words);
        context.add_words(&mut query, &pieces, is_lenient);
        query
    }

    /// Keeps one match for each term of a word, the best, and in the order of the terms.
    pub(crate) fn settle(&mut self) {
        for Word { terms, .. } in &mut self.words {
            terms.sort_by_key(|(term, fit)| (*term, fit.typos, !fit.is_exact, fit.likeness));
            terms.dedup_by_key(|(term, _)| *term);
        }
    }
}

/// What a query is read against.
pub(crate) struct Context<'a> {
    pub(crate) words: &'a crate::words::Words,
    pub(crate) tuning: &'a Tuning,
    pub(crate) thesaurus: Option<&'a Thesaurus>,
    pub(crate) analyzer: Analyzer,
    pub(crate) languages: Vec<&'static Language>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(index: &'a Index, tuning: &'a Tuning) -> Self {
        Self {
            words: &index.data.words,
            tuning,
            thesaurus: tuning.has_synonyms.then_some(&index.schema.thesaurus),
            analyzer: index.schema.shape.analyzer,
            languages: tuning.query_languages(),
        }
    }

    /// A query with a word for each piece, which matches nothing yet.
    pub(crate) fn blank_query<'p>(
        &self,
        pieces: impl IntoIterator<Item = &'p Piece>,
        excluded: &[Piece],
        optional_words: &[String],
    ) -> Query {
        let optional = optional_words.iter().chain(&self.tuning.optional_words);
        let optional: Vec<String> =
            optional.flat_map(|words| self.analyzer.folded_tokens(words)).collect();
        let stop_word_languages = self.tuning.stop_word_languages();
        let word = |piece: &Piece| {
            let text = piece.text();
            let is_stop_word = !piece.is_prefix
                && !piece.is_quoted
                && stop_word_languages.iter().any(|language| language.is_stop_word(&text));
            let need = if piece.is_particle || is_stop_word {
                Need::Slight
            } else if optional.contains(&text) || self.tuning.optional_words.contains(&text) {
                Need::Optional
            } else {
                Need::Required
            };
            Word {
                text,
                need,
                is_dimension: false,
                is_bare_number: false,
                completions: 0..0,
                terms: Vec::new(),
            }
        };
        let mut words: Vec<Word> = pieces.into_iter().map(word).collect();
        if words.iter().all(|word| word.need == Need::Slight) {
            words.iter_mut().for_each(|word| word.need = Need::Required);
        }
        let places = self.words.attributes.iter().map(|name| Place::new(name, self.tuning));
        Query {
            words,
            phrases: Vec::new(),
            excluded: excluded
                .iter()
                .filter_map(|piece| self.phrase(&piece.tokens, false))
                .collect(),
            places: places.collect(),
        }
    }

    /// The phrase of some folded words, if the index has each of them.
    pub(crate) fn phrase(&self, tokens: &[String], ends_in_prefix: bool) -> Option<Pattern> {
        let step =
            |at: usize| self.words.step(tokens.get(at)?, ends_in_prefix && at + 1 == tokens.len());
        (1..tokens.len())
            .try_fold(Pattern::new(step(0)?), |phrase, at| Some(phrase.then(step(at)?)))
    }
}
