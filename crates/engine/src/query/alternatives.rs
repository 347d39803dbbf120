//! Everything that the pieces of a query match: typos, plurals, synonyms, and words joined or split.

use std::ops::Range;

use super::pieces::{MIN_PART, Piece};
use super::{Context, Fit, Likeness, Phrase, Query, Spelling, Word};
use crate::tuning::Typos;

/// The most words of a query that one synonym, or one joined word, stands for.
const MAX_SPAN: usize = 5;
/// What may follow the last noun of a compound, such as the `en` of a plural.
const MAX_ENDING: usize = 2;

pub(crate) fn bits(words: &Range<usize>) -> u32 {
    words.clone().fold(0, |bits, word| bits | 1 << word)
}

fn is_number_at(text: &str, at: usize) -> bool {
    text[..at].ends_with(char::is_numeric) && text[at..].starts_with(char::is_numeric)
}

impl Context<'_> {
    pub(super) fn add_words(&self, query: &mut Query, pieces: &[Piece], is_lenient: bool) {
        for (at, piece) in pieces.iter().enumerate() {
            self.add_as_typed(query, at, piece);
            if piece.script.is_none() && !piece.is_quoted {
                self.add_misspellings(&mut query.words[at], piece, is_lenient);
                self.add_forms(query, at, piece);
                self.add_splits(query, at, piece);
            }
        }
        for words in Self::spans(pieces) {
            let keys = self.keys(&pieces[words.clone()]);
            self.add_synonyms(query, words.clone(), &keys);
            self.add_joined(query, words.clone(), &pieces[words], &keys);
        }
        query.settle();
    }

    /// The runs of neighbouring words that a synonym or a joined word may stand for.
    pub(crate) fn spans(pieces: &[Piece]) -> impl Iterator<Item = Range<usize>> {
        (0..pieces.len()).flat_map(move |start| {
            let ends = (start + 1..=pieces.len()).take(MAX_SPAN);
            ends.take_while(|end| !pieces[end - 1].is_quoted).map(move |end| start..end)
        })
    }

    /// A piece's own words, and their completions.
    pub(crate) fn add_as_typed(&self, query: &mut Query, at: usize, piece: &Piece) {
        self.add(query, at..at + 1, &piece.tokens, Fit::EXACT);
        match &piece.tokens[..] {
            _ if !piece.ends_in_prefix() => {}
            [word] => query.words[at].completions = self.words.terms.starting_with(word),
            tokens => self.add(query, at..at + 1, tokens, Fit::PREFIX),
        }
    }

    /// Lets folded words, side by side, stand for some words of the query.
    pub(crate) fn add(&self, query: &mut Query, words: Range<usize>, tokens: &[String], fit: Fit) {
        let Some(pattern) = self.phrase(tokens, fit.is_prefix) else { return };
        match pattern.single() {
            Some(terms) if words.len() == 1 && !fit.is_prefix => {
                let word = &mut query.words[words.start];
                // What is being typed is no typo.
                let is_new = |term: &u32| fit.typos == 0 || !word.completions.contains(term);
                word.terms.extend(terms.ranges().flatten().filter(is_new).map(|term| (term, fit)));
            }
            _ => query.phrases.push(Phrase { pattern, words: bits(&words), fit }),
        }
    }

    fn add_misspellings(&self, word: &mut Word, piece: &Piece, is_lenient: bool) {
        let found = match Spelling::new(&word.text, piece.is_prefix, self.tuning) {
            Some(spelling) => spelling.terms(&self.words.dictionary),
            None if is_lenient && Spelling::is_allowed(&word.text, self.tuning) => {
                let letters: Vec<char> = word.text.chars().collect();
                let swaps = (1..letters.len())
                    .filter(|at| !(letters[at - 1].is_numeric() && letters[*at].is_numeric()));
                let terms = swaps.filter_map(|at| {
                    let mut swapped = letters.clone();
                    swapped.swap(at - 1, at);
                    self.words.step(&String::from_iter(swapped), piece.is_prefix)
                });
                terms.flatten().map(|term| (term, 1)).collect()
            }
            None => Vec::new(),
        };
        let misspelled = found
            .into_iter()
            .filter(|(term, typos)| *typos > 0 && !word.completions.contains(term));
        // With a typo it is unclear where the typed part ends, so the whole word is marked.
        word.terms.extend(misspelled.map(|(term, typos)| {
            let is_prefix = self.words.terms.get(term).len() > word.text.len() + usize::from(typos);
            (term, Fit { typos, is_prefix, ..Fit::default() })
        }));
    }

    /// Plurals, umlauts that are spelled out, and compounds that end in the word.
    pub(crate) fn add_forms(&self, query: &mut Query, at: usize, piece: &Piece) {
        let text = piece.text();
        let plural = Fit {
            is_exact: self.tuning.counts_as_exact("ignorePlurals"),
            ..Fit::of(Likeness::Inflected)
        };
        let mut forms = vec![text.clone()];
        for language in self.tuning.plural_languages() {
            forms.extend(
                language
                    .other_numbers(&text)
                    .filter(|form| !language.is_stop_word(form) && !language.is_stop_word(&text)),
            );
        }
        for form in forms[1..].iter().filter(|_| !text.contains(char::is_numeric)) {
            // The plural of a word that is being typed is marked as far as it is typed.
            let part =
                (piece.is_prefix && form.starts_with(&text)).then_some((0, text.len() as u8));
            self.add(query, at..at + 1, std::slice::from_ref(form), Fit { part, ..plural });
        }
        for respelled in
            self.languages.iter().filter_map(|language| language.respelled(&piece.spelling))
        {
            self.add(
                query,
                at..at + 1,
                &[respelled],
                Fit { is_prefix: piece.is_prefix, ..Fit::of(Likeness::Rewritten) },
            );
        }
        let shortest = if self.tuning.understands { MIN_PART } else { MIN_PART + 1 };
        let nouns = forms.iter().filter(|form| {
            form.len() >= shortest && form.len() <= text.len() && self.has_compounds()
        });
        for noun in nouns {
            let ends_it = |(term, start): &(u32, usize)| {
                let ending = self.words.folded(*term).len().checked_sub(start + noun.len());
                // A short noun is in many words by chance, so nothing may follow it.
                let is_short = noun.len() == MIN_PART;
                *start >= MIN_PART + usize::from(is_short)
                    && ending.is_some_and(|ending| ending <= if is_short { 0 } else { MAX_ENDING })
            };
            let fit = |start: usize| Fit {
                part: Some((start as u8, (start + noun.len()) as u8)),
                ..Fit::of(Likeness::CompoundHead)
            };
            query.words[at].terms.extend(
                self.words
                    .terms
                    .holding(noun)
                    .filter(ends_it)
                    .map(|(term, start)| (term, fit(start))),
            );
        }
    }

    /// `tshirt` finds `T-shirt`.
    fn add_splits(&self, query: &mut Query, at: usize, piece: &Piece) {
        let text = piece.text();
        let cuts = text
            .char_indices()
            .skip(1)
            .filter(|_| self.tuning.typos != Typos::None && text.len() >= MIN_PART);
        for (cut, _) in cuts.filter(|(cut, _)| !is_number_at(&text, *cut)) {
            let halves = [text[..cut].to_owned(), text[cut..].to_owned()];
            self.add(query, at..at + 1, &halves, Fit::default());
            if piece.is_prefix && halves[1].len() > 1 && text.len() > MIN_PART + 1 {
                self.add(
                    query,
                    at..at + 1,
                    &halves,
                    Fit { typos: 1, is_prefix: true, ..Fit::default() },
                );
            }
        }
    }

    /// Some neighbouring words as one, and what its plural or singular might be.
    pub(crate) fn keys(&self, pieces: &[Piece]) -> Vec<String> {
        let joined: String = pieces.iter().map(Piece::text).collect();
        let mut keys = vec![joined.clone()];
        for language in self.tuning.plural_languages() {
            keys.extend(language.other_numbers(&joined));
        }
        keys
    }

    pub(crate) fn add_synonyms(&self, query: &mut Query, words: Range<usize>, keys: &[String]) {
        for synonym in self
            .thesaurus
            .iter()
            .flat_map(|thesaurus| keys.iter().flat_map(|key| thesaurus.of(key)))
        {
            let kind = if synonym.tokens.len() == 1 && words.len() == 1 {
                "singleWordSynonym"
            } else {
                "multiWordsSynonym"
            };
            let is_exact = synonym.typos == 0 && self.tuning.counts_as_exact(kind);
            let fit = Fit { typos: synonym.typos, is_exact, ..Fit::of(Likeness::Synonym) };
            self.add(query, words.clone(), &synonym.tokens, fit);
            if let Some((last, before)) = synonym.tokens.split_last()
                && (before.is_empty() || self.tuning.understands)
            {
                for form in self
                    .tuning
                    .plural_languages()
                    .iter()
                    .flat_map(|language| language.other_numbers(last))
                {
                    self.add(query, words.clone(), &[before, &[form]].concat(), fit);
                }
            }
        }
    }

    /// `back pack` finds `backpack`.
    fn add_joined(
        &self,
        query: &mut Query,
        words: Range<usize>,
        pieces: &[Piece],
        keys: &[String],
    ) {
        let joined = keys[0].clone();
        let mut cuts = pieces
            .iter()
            .scan(0, |end, piece| Some(std::mem::replace(end, *end + piece.text().len())));
        let joins_numbers = cuts.any(|cut| is_number_at(&joined, cut));
        if pieces.len() == 1
            || joins_numbers
            || self.tuning.typos == Typos::None
            || pieces.iter().any(|piece| piece.script.is_some())
        {
            return;
        }
        keys.iter().for_each(|key| {
            self.add(query, words.clone(), std::slice::from_ref(key), Fit::default())
        });
        if pieces.last().is_some_and(|last| last.is_prefix) && joined.len() > MIN_PART + 1 {
            self.add(query, words, &[joined], Fit { typos: 1, is_prefix: true, ..Fit::default() });
        }
    }
}
