//! The words of a query, and what each of them matches.

use std::sync::LazyLock;

use levenshtein_automata::{DFA, Distance, LevenshteinAutomatonBuilder, SINK_STATE};

use crate::text;

/// Later words of a query are not searched for.
pub(crate) const MAX_WORDS: usize = 32;
pub(crate) const MAX_TYPOS: usize = 2;

// `true` makes a swap of two letters one typo.
static ONE_TYPO: LazyLock<LevenshteinAutomatonBuilder> =
    LazyLock::new(|| LevenshteinAutomatonBuilder::new(1, true));
static TWO_TYPOS: LazyLock<LevenshteinAutomatonBuilder> =
    LazyLock::new(|| LevenshteinAutomatonBuilder::new(2, true));

pub(crate) struct QueryWord {
    /// Folded.
    pub(crate) text: String,
    pub(crate) is_optional: bool,
    /// The last word may still be being typed.
    pub(crate) is_prefix: bool,
    /// `None` if the word must be spelled exactly.
    pub(crate) misspellings: Option<Misspellings>,
}

pub(crate) fn parse(query: &str, optional_words: &[String]) -> Vec<QueryWord> {
    let fold = |word: &str| {
        let mut folded = String::new();
        text::fold_into(word, &mut folded);
        folded
    };
    let optional: Vec<String> =
        optional_words.iter().flat_map(|phrase| text::folded_words(phrase)).collect();
    let words = text::words(query).filter_map(|range| {
        let is_prefix =
            !query[range.end..].contains(|c: char| c.is_whitespace() || c.is_alphanumeric());
        let text = Some(fold(&query[range.clone()])).filter(|text| !text.is_empty())?;
        let misspellings = builder_for(&query[range]).map(|builder| {
            Misspellings(if is_prefix {
                builder.build_prefix_dfa(&text)
            } else {
                builder.build_dfa(&text)
            })
        });
        Some(QueryWord { is_optional: optional.contains(&text), text, is_prefix, misspellings })
    });
    words.take(MAX_WORDS).collect()
}

/// One typo from four letters and two from eight. Numbers get none: 2024 is not a slip for 2025.
fn builder_for(word: &str) -> Option<&'static LevenshteinAutomatonBuilder> {
    match word.chars().filter(|c| c.is_alphanumeric()).count() {
        _ if word.chars().all(char::is_numeric) => None,
        4..8 => Some(&ONE_TYPO),
        8..=40 => Some(&TWO_TYPOS),
        _ => None,
    }
}

impl QueryWord {
    /// Matches only the whole of a folded word.
    pub(crate) fn exact(text: String) -> Self {
        Self { text, is_optional: false, is_prefix: false, misspellings: None }
    }

    /// The number of typos with which a folded word matches, if it does.
    pub(crate) fn typos(&self, word: &[u8]) -> Option<u8> {
        match &self.misspellings {
            Some(Misspellings(automaton)) => within_reach(automaton.eval(word)),
            None if self.is_prefix => word.starts_with(self.text.as_bytes()).then_some(0),
            None => (word == self.text.as_bytes()).then_some(0),
        }
    }

    /// How many bytes of a folded word match, if it does.
    pub(crate) fn matched_bytes(&self, word: &str) -> Option<usize> {
        let typos = self.typos(word.as_bytes())?;
        // With a typo it is unclear where the typed part ends, so the whole word counts.
        Some(if typos == 0 { self.text.len() } else { word.len() })
    }
}

fn within_reach(distance: Distance) -> Option<u8> {
    match distance {
        Distance::Exact(typos) => Some(typos),
        Distance::AtLeast(_) => None,
    }
}

/// Accepts the words within a few typos of a query word.
pub(crate) struct Misspellings(DFA);

impl tantivy_fst::Automaton for Misspellings {
    type State = u32;

    fn start(&self) -> u32 {
        self.0.initial_state()
    }

    fn is_match(&self, state: &u32) -> bool {
        within_reach(self.0.distance(*state)).is_some()
    }

    fn can_match(&self, state: &u32) -> bool {
        *state != SINK_STATE
    }

    fn accept(&self, state: &u32, byte: u8) -> u32 {
        self.0.transition(*state, byte)
    }
}
