//! Marking a query's matches in a record.

use std::cmp::Reverse;
use std::ops::Range;

use facetry::search::{Highlight, MarkedText, MatchLevel, Record, field};

use crate::query::QueryWord;
use crate::{text, values};

const ELLIPSIS: &str = "…";

/// A word of a text.
struct Word {
    range: Range<usize>,
    /// Where its matching start ends.
    marked_end: usize,
    /// One bit for each word of the query that it matches.
    matches: u32,
}

/// Marks an attribute: all of it, or the best stretch of `excerpt` words.
pub(crate) fn mark(
    record: &Record,
    attribute: &str,
    query: &[QueryWord],
    excerpt: Option<u32>,
) -> Option<Highlight> {
    let is_list = field(record, attribute)?.is_array();
    let texts: Vec<MarkedText> =
        values::texts(record, attribute).map(|text| mark_text(&text, query, excerpt)).collect();
    (!texts.is_empty()).then(|| Highlight::new(attribute, texts, is_list))
}

pub(crate) fn mark_text(text: &str, query: &[QueryWord], excerpt: Option<u32>) -> MarkedText {
    let length = excerpt.map_or(usize::MAX, |words| words.max(1) as usize);
    // Without a query the excerpt is the start, and one more word tells whether it is cut.
    let needed = if query.is_empty() { length.saturating_add(1) } else { usize::MAX };
    let mut folded = String::new();
    let words: Vec<Word> = text::words(text)
        .take(needed)
        .map(|range| match_word(text, range, query, &mut folded))
        .collect();
    let shown = best_window(&words, length);
    let (is_cut_before, is_cut_after) = (shown.start > 0, shown.end < words.len());

    let mut marked = MarkedText::default();
    marked.push(if is_cut_before { ELLIPSIS } else { "" }, false);
    let mut written = if is_cut_before { words[shown.start].range.start } else { 0 };
    let mut matches = 0;
    for word in words[shown.clone()].iter().filter(|word| word.matches != 0) {
        marked.push(&text[written..word.range.start], false);
        marked.push(&text[word.range.start..word.marked_end], true);
        written = word.marked_end;
        matches |= word.matches;
    }
    marked.push(
        &text[written..if is_cut_after { words[shown.end - 1].range.end } else { text.len() }],
        false,
    );
    marked.push(if is_cut_after { ELLIPSIS } else { "" }, false);

    let matched = query.iter().enumerate().filter(|(at, _)| matches & (1 << at) != 0);
    marked.matched_words = matched.map(|(_, word)| word.text.clone()).collect();
    marked.level = match marked.matched_words.len() {
        0 => MatchLevel::None,
        count if count == query.len() => MatchLevel::Full,
        _ => MatchLevel::Partial,
    };
    marked
}

fn match_word(text: &str, range: Range<usize>, query: &[QueryWord], folded: &mut String) -> Word {
    let mut word = Word { marked_end: range.start, range, matches: 0 };
    if query.is_empty() {
        return word;
    }
    let spelling = &text[word.range.clone()];
    folded.clear();
    text::fold_into(spelling, folded);
    let mut longest = 0;
    for (at, query_word) in query.iter().enumerate() {
        if let Some(bytes) = query_word.matched_bytes(folded) {
            longest = longest.max(bytes);
            word.matches |= 1 << at;
        }
    }
    if word.matches != 0 {
        word.marked_end += unfolded_length(spelling, longest);
    }
    word
}

/// How many bytes of a word give the first `folded_length` bytes of its folded form.
fn unfolded_length(word: &str, folded_length: usize) -> usize {
    let mut folded = String::new();
    for (at, c) in word.char_indices() {
        let before = folded.len();
        text::fold_char(c, &mut folded);
        // An accent folds to nothing, and stays with its letter.
        if before >= folded_length && folded.len() > before {
            return at;
        }
    }
    word.len()
}

/// The earliest `length` words that hold the most of the query, with the matches in the middle.
fn best_window(words: &[Word], length: usize) -> Range<usize> {
    if words.len() <= length {
        return 0..words.len();
    }
    let matching: Vec<usize> = (0..words.len()).filter(|at| words[*at].matches != 0).collect();
    let candidates = matching.iter().enumerate().map(|(nth, &first)| {
        let within = matching[nth..].iter().take_while(|at| **at < first + length);
        let (matches, last) =
            within.fold((0_u32, first), |(matches, _), at| (matches | words[*at].matches, *at));
        (Reverse(matches.count_ones()), first, last)
    });
    let start = match candidates.min() {
        Some((_, first, last)) if last >= length => {
            let spare = length - (last - first + 1);
            first.saturating_sub(spare / 2).min(words.len() - length)
        }
        _ => 0,
    };
    start..start + length
}
