//! The words of a query, and all that each of them matches in an index.

mod alternatives;
mod pieces;
mod spelling;
mod thesaurus;

use std::ops::Range;

pub(crate) use spelling::Spelling;
pub(crate) use thesaurus::Thesaurus;

use crate::Index;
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

/// How well something in a record matches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fit {
    pub(crate) typos: u8,
    pub(crate) is_exact: bool,
    pub(crate) is_prefix: bool,
    pub(crate) is_synonym: bool,
    /// The folded bytes of the term that are marked, if not all.
    pub(crate) part: Option<(u8, u8)>,
}

pub(crate) struct Word {
    /// Folded.
    pub(crate) text: String,
    pub(crate) need: Need,
    /// The terms that start with it, if it may still be being typed.
    pub(crate) completions: Range<u32>,
    /// Its other matches, by term.
    pub(crate) terms: Vec<(u32, Fit)>,
}

/// Terms side by side, which stand for one word or several.
pub(crate) struct Phrase {
    pub(crate) steps: Vec<Range<u32>>,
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
    takes_typos: bool,
    takes_prefixes: bool,
    pub(crate) takes_exact: bool,
}

#[derive(Default)]
pub(crate) struct Query {
    pub(crate) words: Vec<Word>,
    pub(crate) phrases: Vec<Phrase>,
    /// What a record must not have.
    pub(crate) excluded: Vec<Vec<Range<u32>>>,
    pub(crate) places: Vec<Place>,
}

impl Fit {
    const EXACT: Self =
        Self { typos: 0, is_exact: true, is_prefix: false, is_synonym: false, part: None };
}

impl Word {
    pub(crate) fn completion(&self) -> Fit {
        Fit { is_prefix: true, part: Some((0, self.text.len() as u8)), ..Fit::default() }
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
        let (words, thesaurus) = (&index.data.words, &index.schema.thesaurus);
        let context =
            Context { words, tuning, thesaurus: tuning.has_synonyms.then_some(thesaurus) };
        let (pieces, excluded) = context.pieces(text);
        let optional: Vec<String> =
            optional_words.iter().flat_map(|words| crate::text::folded_words(words)).collect();
        let mut query = Self {
            excluded: excluded
                .iter()
                .filter_map(|piece| context.steps(&piece.tokens, false))
                .collect(),
            places: words
                .attributes
                .iter()
                .map(|attribute| Place::new(attribute, tuning))
                .collect(),
            ..Self::default()
        };
        context.add_words(&mut query, &pieces, is_lenient);
        let stop_word_languages = tuning.stop_word_languages();
        for (word, piece) in query.words.iter_mut().zip(&pieces) {
            let is_stop_word = || {
                !piece.is_prefix
                    && !piece.is_quoted
                    && stop_word_languages.iter().any(|language| language.is_stop_word(&word.text))
            };
            if piece.is_particle || is_stop_word() {
                word.need = Need::Slight;
            } else if optional.contains(&word.text) || tuning.optional_words.contains(&word.text) {
                word.need = Need::Optional;
            }
        }
        if query.words.iter().all(|word| word.need == Need::Slight) {
            query.words.iter_mut().for_each(|word| word.need = Need::Required);
        }
        query
    }
}

/// What a query is read against.
struct Context<'a> {
    words: &'a crate::words::Words,
    tuning: &'a Tuning,
    thesaurus: Option<&'a Thesaurus>,
}

impl Context<'_> {
    /// The phrase of some folded words, if the index has each of them.
    fn steps(&self, tokens: &[String], ends_in_prefix: bool) -> Option<Vec<Range<u32>>> {
        let step = |(at, token): (usize, &String)| {
            self.words.step(token, ends_in_prefix && at + 1 == tokens.len())
        };
        tokens.iter().enumerate().map(step).collect()
    }
}
