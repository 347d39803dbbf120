//! Words and codes that are joined in the query and split in a record, or the other way round.

use std::ops::Range;

use crate::analysis::numbers;
use crate::query::{Context, Fit, Likeness, Phrase, Piece, Query, bits};

/// A shorter word that records have is not split: `pin` is not `p in`.
const MIN_SPLIT_LETTERS: usize = 4;
/// Fewer digits are an amount, and more are a code that may be written in groups.
const MIN_CODE_DIGITS: usize = 5;
/// How often a word that no record has may be cut.
const MAX_CUTS: usize = 5;
const MAX_SPLITS: usize = 24;
const MAX_JOINED_WORDS: usize = 3;

fn is_digits(token: &str) -> bool {
    token.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether some record has a code, however it is spaced.
pub(super) fn is_found(code: &Piece, context: &Context<'_>) -> bool {
    let mut spacings = spacings(code, context);
    spacings.push(code.tokens.clone());
    spacings.iter().any(|tokens| context.is_found(tokens, code.is_prefix))
}

/// `tshirt` finds `T-shirt`, and `hdgrnm` finds `HD-GRN-M`.
pub(super) fn add_splits(query: &mut Query, at: usize, piece: &Piece, context: &Context<'_>) {
    for tokens in spacings(piece, context) {
        add_with_forms(query, at..at + 1, &tokens, piece.is_prefix, context);
        // `2055516` is the tyre size `205/55R16`.
        if let [before @ .., _, _, last] = &tokens[..]
            && tokens.iter().all(|token| is_digits(token))
            && let Some(start) = context.phrase(&tokens[..before.len() + 2], false)
        {
            let letter = context.words.any_of(('a'..='z').map(String::from));
            let pattern = start.then(letter).then(context.words.any_of([last]));
            query.phrases.push(Phrase {
                pattern,
                words: 1 << at,
                fit: Fit::of(Likeness::Rewritten),
            });
        }
    }
}

/// The other ways in which a record may have cut a piece into tokens.
fn spacings(piece: &Piece, context: &Context<'_>) -> Vec<Vec<String>> {
    let mut spacings = splits(&piece.tokens, piece.is_prefix, context);
    let joined = rejoined(&piece.tokens);
    if joined != piece.tokens {
        spacings.extend(splits(&joined, piece.is_prefix, context));
        spacings.push(joined);
    }
    // In a code such as `88140.1`, the point is a separator like any other.
    if piece.text().len() >= MIN_CODE_DIGITS {
        match &piece.tokens[..] {
            [left, right] if is_digits(left) && is_digits(right) => {
                spacings.push(vec![format!("{left}.{right}")])
            }
            [number] => spacings.extend(
                number.split_once('.').map(|(left, right)| vec![left.into(), right.into()]),
            ),
            _ => {}
        }
    }
    spacings.retain(|tokens| *tokens != piece.tokens);
    spacings
}

/// `back pack` finds `backpack`, and `4099 8877` finds `40998877`.
pub(super) fn add_joined(
    query: &mut Query,
    words: Range<usize>,
    pieces: &[Piece],
    context: &Context<'_>,
) {
    let tokens: Vec<String> = pieces.iter().flat_map(|piece| piece.tokens.clone()).collect();
    let is_code = tokens.iter().any(|token| numbers::is_number(token));
    let is_joinable = pieces.len() > 1
        && (is_code || pieces.len() <= MAX_JOINED_WORDS)
        && pieces.iter().all(|piece| piece.script.is_none());
    let joined = rejoined(&tokens);
    if is_joinable && joined.len() + pieces.len() <= tokens.len() + 1 {
        let is_prefix = pieces.last().is_some_and(|last| last.is_prefix);
        add_with_forms(query, words, &joined, is_prefix, context);
    }
}

/// Lets tokens stand for some words, with the last in singular or plural, or still being typed.
fn add_with_forms(
    query: &mut Query,
    words: Range<usize>,
    tokens: &[String],
    is_prefix: bool,
    context: &Context<'_>,
) {
    let Some((last, before)) = tokens.split_last() else { return };
    let mut forms = vec![last.clone()];
    for language in context.tuning.plural_languages().iter().filter(|_| !is_digits(last)) {
        forms.extend(language.other_numbers(last));
    }
    for form in forms {
        let tokens = [before, &[form]].concat();
        context.add(query, words.clone(), &tokens, Fit::of(Likeness::Rewritten));
    }
    // One letter starts too many words, unless it ends a code.
    let is_telling = last.len() > 1 || before.iter().any(|token| is_digits(token));
    if is_prefix
        && is_telling
        && tokens.concat().len() > MIN_SPLIT_LETTERS
        && let Some(pattern) = context.phrase(tokens, true)
    {
        query.phrases.push(Phrase { pattern, words: bits(&words), fit: Fit::PREFIX });
    }
}

/// The tokens with neighbouring letters joined, and neighbouring digits if they make a code.
fn rejoined(tokens: &[String]) -> Vec<String> {
    let is_letters = |token: &str| token.starts_with(char::is_alphabetic);
    let is_alike = |left: &String, right: &String| {
        (is_digits(left) && is_digits(right)) || (is_letters(left) && is_letters(right))
    };
    let mut joined = Vec::new();
    for run in tokens.chunk_by(is_alike) {
        let whole = run.concat();
        if is_digits(&whole) && whole.len() < MIN_CODE_DIGITS {
            joined.extend_from_slice(run);
        } else {
            joined.push(whole);
        }
    }
    joined
}

/// The ways to cut tokens into more, each of which is a term.
fn splits(tokens: &[String], is_prefix: bool, context: &Context<'_>) -> Vec<Vec<String>> {
    let is_known = context.is_found(tokens, false);
    let is_amount = |token: &str| numbers::is_number(token) && (is_known || !is_digits(token));
    let is_short = tokens.concat().chars().count() < MIN_SPLIT_LETTERS;
    if (is_known && is_short) || matches!(tokens, [only] if is_amount(only)) {
        return Vec::new();
    }
    let mut splitter = Splitter { context, is_prefix, parts: Vec::new(), splits: Vec::new() };
    splitter.cut(&tokens[0], &tokens[1..], if is_known { 1 } else { MAX_CUTS });
    splitter.splits.retain(|split| split.len() > tokens.len());
    splitter.splits
}

struct Splitter<'a> {
    context: &'a Context<'a>,
    is_prefix: bool,
    parts: Vec<String>,
    splits: Vec<Vec<String>>,
}

impl Splitter<'_> {
    /// Finds the ways to make up to `cuts` cuts in `token` and those that come `later`.
    fn cut(&mut self, token: &str, later: &[String], cuts: usize) {
        let words = self.context.words;
        let is_cut_already = self.parts.last().is_some_and(|part| is_digits(part));
        let may_cut = cuts > 0
            && (!numbers::is_number(token)
                || (is_digits(token) && (token.len() >= MIN_CODE_DIGITS || is_cut_already)));
        for (at, _) in token.char_indices().skip(1).filter(|_| may_cut) {
            let (part, rest) = token.split_at(at);
            if self.splits.len() < MAX_SPLITS && words.step(part, false).is_some() {
                self.parts.push(part.to_owned());
                // With further cuts the ways multiply, so each start must be in some record.
                if self.parts.len() < 2 || self.context.is_found(&self.parts, false) {
                    self.cut(rest, later, cuts - 1);
                }
                self.parts.pop();
            }
        }
        self.parts.push(token.to_owned());
        match later.split_first() {
            Some((next, later)) if words.step(token, false).is_some() => {
                self.cut(next, later, cuts)
            }
            None if self.may_end(token) => self.splits.push(self.parts.clone()),
            _ => {}
        }
        self.parts.pop();
    }

    fn may_end(&self, token: &str) -> bool {
        let words = self.context.words;
        let languages = self.context.tuning.plural_languages();
        let mut forms = languages.iter().flat_map(|language| language.other_numbers(token));
        words.step(token, self.is_prefix).is_some()
            || forms.any(|form| words.step(&form, false).is_some())
    }
}
