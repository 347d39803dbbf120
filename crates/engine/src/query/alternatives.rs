//! Everything that the pieces of a query match: typos, plurals, synonyms, and words joined or split.

use std::cmp::Reverse;
use std::ops::Range;

use super::pieces::{MIN_PART, Piece};
use super::{Context, Fit, Need, Phrase, Query, Spelling, Word};
use crate::tuning::Typos;

/// The most words of a query that one synonym, or one joined word, stands for.
const MAX_SPAN: usize = 5;
/// What may follow the last noun of a compound, such as the `en` of a plural.
const MAX_ENDING: usize = 2;

fn bits(words: &Range<usize>) -> u32 {
    words.clone().fold(0, |bits, word| bits | 1 << word)
}

fn is_number_at(text: &str, at: usize) -> bool {
    text[..at].ends_with(char::is_numeric) && text[at..].starts_with(char::is_numeric)
}

impl Context<'_> {
    pub(super) fn add_words(&self, query: &mut Query, pieces: &[Piece], is_lenient: bool) {
        for (at, piece) in pieces.iter().enumerate() {
            let mut word = Word {
                text: piece.text(),
                need: Need::Required,
                completions: 0..0,
                terms: Vec::new(),
            };
            let is_one_token = piece.tokens.len() == 1;
            if is_one_token && piece.ends_in_prefix() {
                word.completions = self.words.terms.starting_with(&word.text);
            }
            query.words.push(word);
            self.add(query, at..at + 1, &piece.tokens, Fit::EXACT);
            if !is_one_token && piece.ends_in_prefix() {
                self.add(
                    query,
                    at..at + 1,
                    &piece.tokens,
                    Fit { is_prefix: true, ..Fit::default() },
                );
            }
            if piece.script.is_none() && !piece.is_quoted {
                self.add_misspellings(&mut query.words[at], piece, is_lenient);
                self.add_forms(query, at, piece);
                self.add_splits(query, at, piece);
            }
        }
        for start in 0..pieces.len() {
            let ends = (start + 1..=pieces.len())
                .take(MAX_SPAN)
                .take_while(|end| !pieces[end - 1].is_quoted);
            ends.for_each(|end| self.add_span(query, start..end, &pieces[start..end]));
        }
        for Word { terms, .. } in &mut query.words {
            terms.sort_by_key(|(term, fit)| (*term, fit.typos, Reverse(fit.is_exact)));
            terms.dedup_by_key(|(term, _)| *term);
        }
    }

    /// Lets folded words, side by side, stand for some words of the query.
    fn add(&self, query: &mut Query, words: Range<usize>, tokens: &[String], fit: Fit) {
        match self.steps(tokens, fit.is_prefix) {
            Some(steps) if steps.len() == 1 && words.len() == 1 && !fit.is_prefix => {
                let word = &mut query.words[words.start];
                // What is being typed is no typo.
                if fit.typos == 0 || !word.completions.contains(&steps[0].start) {
                    word.terms.push((steps[0].start, fit));
                }
            }
            Some(steps) => query.phrases.push(Phrase { steps, words: bits(&words), fit }),
            None => {}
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

    fn add_forms(&self, query: &mut Query, at: usize, piece: &Piece) {
        let text = piece.text();
        let plural =
            Fit { is_exact: self.tuning.counts_as_exact("ignorePlurals"), ..Fit::default() };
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
            self.tuning.languages.iter().filter_map(|language| language.respelled(&piece.spelling))
        {
            self.add(
                query,
                at..at + 1,
                &[respelled],
                Fit { is_prefix: piece.is_prefix, ..Fit::default() },
            );
        }
        let nouns = forms.iter().filter(|form| {
            form.len() > MIN_PART && form.len() <= text.len() && self.has_compounds()
        });
        for noun in nouns {
            let ends_it = |(term, start): &(u32, usize)| {
                *start >= MIN_PART
                    && self.words.terms.get(*term).len() <= start + noun.len() + MAX_ENDING
            };
            let fit = |start: usize| Fit {
                part: Some((start as u8, (start + noun.len()) as u8)),
                ..Fit::default()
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

    /// The synonyms of some neighbouring words, and those words as one.
    fn add_span(&self, query: &mut Query, words: Range<usize>, pieces: &[Piece]) {
        let joined: String = pieces.iter().map(Piece::text).collect();
        let mut keys = vec![joined.clone()];
        keys.extend(
            self.tuning
                .plural_languages()
                .iter()
                .flat_map(|language| language.other_numbers(&joined)),
        );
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
            let fit = Fit { typos: synonym.typos, is_exact, is_synonym: true, ..Fit::default() };
            self.add(query, words.clone(), &synonym.tokens, fit);
            if let [only] = synonym.tokens.as_slice() {
                for form in self
                    .tuning
                    .plural_languages()
                    .iter()
                    .flat_map(|language| language.other_numbers(only))
                {
                    self.add(query, words.clone(), &[form], fit);
                }
            }
        }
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
