//! Cutting a query into words, codes and quantities. Each is found or missed as a whole.

use super::Reading;
use crate::analysis::numbers;
use crate::analysis::roles::{Word, WordClass};
use crate::analysis::units::{QUALIFIERS, Unit};
use crate::matching::Matches;
use crate::query::{Context, MAX_WORDS, Need, Piece};

/// Between two numbers, these make them dimensions.
const TIMES: [&str; 3] = ["x", "х", "by"];
/// What may follow a dimension to say which it is: `24 in. W x 30 in. H`.
const AXES: [&str; 4] = ["w", "h", "d", "l"];
/// The signs that may stand inside a code.
const JOINTS: [&str; 8] = ["", "-", "/", ".", "&", "_", "'", "’"];
/// A run of so many letters is a word, even inside a code.
const WORD_LETTERS: usize = 4;
/// A run of so few letters means nothing by itself.
const INITIAL_LETTERS: usize = 2;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Word,
    /// Tokens that must stand side by side: `HC7400`, `B&K`, `t-shirt`.
    Code,
    Number {
        unit: Option<&'static Unit>,
        /// Whether it is a further dimension of the number before it: the 4 of `2x4`.
        follows_times: bool,
    },
}

#[derive(Clone)]
pub(super) struct Segment {
    pub(super) piece: Piece,
    pub(super) kind: Kind,
    /// How many typos have been corrected in it.
    pub(super) typos: u8,
    /// Whether that correction is doubtful.
    pub(super) is_guess: bool,
    /// Whether it is one of several that were typed without a space.
    pub(super) is_part: bool,
    /// Whether it takes no completions, derived words, or numbers without their unit.
    pub(super) is_narrowed: bool,
}

impl Segment {
    pub(super) fn new(piece: Piece, kind: Kind) -> Self {
        Self { piece, kind, typos: 0, is_guess: false, is_part: false, is_narrowed: false }
    }

    pub(super) fn is_plain_word(&self) -> bool {
        matches!(self.kind, Kind::Word) && self.piece.script.is_none() && !self.piece.is_quoted
    }
}

fn is_number(piece: &Piece) -> bool {
    !piece.is_quoted && numbers::is_number(&piece.tokens[0])
}

fn is_one_of(piece: &Piece, words: &[&str]) -> bool {
    !piece.is_quoted && words.contains(&piece.text().as_str())
}

fn letters(piece: &Piece) -> usize {
    if is_number(piece) { 0 } else { piece.text().chars().count() }
}

/// What must be found, and what must not.
pub(super) fn of(text: &str, context: &Context<'_>) -> (Vec<Segment>, Vec<Piece>) {
    let runs = context.runs(text);
    let is_joined = |left: &Piece, right: &Piece| {
        let is_apart = |piece: &Piece| piece.is_quoted || piece.script.is_some();
        !is_apart(left)
            && !is_apart(right)
            && JOINTS.contains(&&text[left.source.end..right.source.start])
    };
    let (mut pieces, mut excluded) = (Vec::new(), Vec::new());
    for chunk in runs.chunk_by(is_joined).take(MAX_WORDS) {
        if chunk[0].is_excluded {
            excluded.push(merged(chunk));
        } else if is_code(chunk, pieces.last().map(|(last, _)| last), context) {
            pieces.push((merged(chunk), Kind::Code));
        } else {
            pieces.extend(chunk.iter().map(|piece| (piece.clone(), Kind::Word)));
        }
    }
    let mut segments = Vec::new();
    for segment in with_quantities(pieces) {
        match segment.kind {
            Kind::Word => segments.extend(parts(segment.piece, text, context)),
            _ => segments.push(segment),
        }
    }
    segments.truncate(MAX_WORDS);
    (segments, excluded)
}

/// The words of a compound, or of a run in a script without spaces.
fn parts(piece: Piece, text: &str, context: &Context<'_>) -> Vec<Segment> {
    let source = piece.source.clone();
    let mut parts = context.cut(piece);
    let is_part = parts.len() > 1;
    let mut characters = context.analyzer.tokens(&text[source.clone()]);
    for part in parts.iter_mut().filter(|part| is_part && part.script.is_some()) {
        let taken: Vec<_> = characters.by_ref().take(part.tokens.len()).collect();
        if let (Some(first), Some(last)) = (taken.first(), taken.last()) {
            part.source = source.start + first.start..source.start + last.end;
        }
    }
    parts.into_iter().map(|part| Segment { is_part, ..Segment::new(part, Kind::Word) }).collect()
}

fn merged(chunk: &[Piece]) -> Piece {
    let last = &chunk[chunk.len() - 1];
    Piece {
        tokens: chunk.iter().flat_map(|piece| piece.tokens.clone()).collect(),
        spelling: last.spelling.clone(),
        source: chunk[0].source.start..last.source.end,
        is_prefix: last.is_prefix,
        ..chunk[0].clone()
    }
}

/// Whether the tokens between two spaces only mean something together.
fn is_code(chunk: &[Piece], previous: Option<&Piece>, context: &Context<'_>) -> bool {
    if chunk.len() < 2 {
        return false;
    }
    let is_measure = |piece: &Piece| {
        is_one_of(piece, &TIMES)
            || is_one_of(piece, &QUALIFIERS)
            || Unit::named(&piece.text()).is_some()
    };
    let is_quantity = |piece: &Piece| is_number(piece) || is_measure(piece);
    let numbers = chunk.iter().filter(|piece| is_number(piece)).count();
    let has_times = chunk.iter().any(|piece| is_one_of(piece, &TIMES));
    // The second half of `2 x4`.
    let goes_on = is_one_of(&chunk[0], &TIMES) && previous.is_some_and(is_quantity);
    let is_all_quantities = (is_number(&chunk[0]) || goes_on) && chunk.iter().all(is_quantity);
    if is_all_quantities && (numbers == 1 || has_times) {
        return false;
    }
    if numbers == 0 && chunk.iter().all(|piece| letters(piece) > INITIAL_LETTERS) {
        return false;
    }
    if super::spacing::is_found(&merged(chunk), context) {
        return true;
    }
    // No record has it whole. `drill18v` may be two words, but `HBX4102` is not found by its `HBX`.
    let is_word = |piece: &Piece| {
        letters(piece) >= WORD_LETTERS
            && context.words.step(&piece.text(), piece.is_prefix).is_some()
    };
    let has_unit = is_all_quantities && numbers < chunk.len();
    !(has_unit || has_times && is_number(&chunk[0]) || chunk.iter().any(is_word))
}

/// Joins each number with its unit, and notes which numbers are dimensions.
fn with_quantities(pieces: Vec<(Piece, Kind)>) -> Vec<Segment> {
    let word_at = |at: usize| match pieces.get(at) {
        Some((piece, Kind::Word)) if !piece.is_quoted => Some(piece),
        _ => None,
    };
    let is_at =
        |at: usize, words: &[&str]| word_at(at).is_some_and(|piece| is_one_of(piece, words));
    let mut segments = Vec::new();
    let (mut at, mut follows_times) = (0, false);
    while let Some((piece, kind)) = pieces.get(at) {
        // `half inch`, but not `one a day`.
        let is_before_unit = word_at(at + 1).is_some_and(|next| {
            letters(next) > INITIAL_LETTERS
                && Unit::named(&next.text()).is_some_and(Unit::is_measure)
        });
        let spelled_out =
            word_at(at).and_then(|word| numbers::of_word(&word.text())).filter(|_| is_before_unit);
        let is_quantity = word_at(at).is_some_and(is_number) || spelled_out.is_some();
        at += 1;
        if !is_quantity {
            segments.push(Segment::new(piece.clone(), *kind));
            continue;
        }
        let mut piece = piece.clone();
        if let Some(number) = spelled_out {
            piece.tokens = vec![number];
        }
        let name_at = at + usize::from(is_at(at, &QUALIFIERS));
        // `3 in 1` has no inches.
        let is_combination = is_at(at, &["in"]) && is_at(at + 1, &["1"]);
        let name = word_at(name_at).filter(|_| !is_combination);
        let unit = name.and_then(|name| Unit::named(&name.text()));
        if let Some(name) = name.filter(|_| unit.is_some()) {
            piece.tokens.push(name.text());
            (piece.source.end, piece.is_prefix) = (name.source.end, name.is_prefix);
            at = name_at + 1;
        }
        segments.push(Segment::new(piece, Kind::Number { unit, follows_times }));
        let times_at = at + usize::from(is_at(at, &AXES));
        follows_times = is_at(times_at, &TIMES) && word_at(times_at + 1).is_some_and(is_number);
        if follows_times {
            at = times_at + 1;
        }
    }
    segments
}

/// A query without its quotes. Signs for inches stay.
pub(super) fn without_quotes(text: &str) -> String {
    let mut unquoted = String::new();
    let mut is_open = false;
    for c in text.chars() {
        let is_inches = !is_open && unquoted.ends_with(char::is_numeric);
        if c == '"' && !is_inches {
            is_open = !is_open;
        } else {
            unquoted.push(c);
        }
    }
    unquoted
}

impl Reading<'_> {
    /// Cuts the compounds that no record has before their last noun, if records have that. So
    /// `Einbauleuchte` finds `Einbau-Deckenleuchte`, or else other lamps. Says whether it has cut any.
    pub(super) fn cut_unknown_compounds(&mut self, matches: &Matches) -> bool {
        if !self.context.has_compounds() {
            return false;
        }
        let (words, count) = (self.context.words, self.segments.len());
        let ends_a_word = |noun: &str| {
            words.terms.holding(noun).any(|(term, _)| words.folded(term).ends_with(noun))
        };
        for at in (0..count).rev().filter(|at| matches.words[*at].documents.is_clear()) {
            let Segment { piece, .. } = &self.segments[at];
            let word = piece.text();
            let mut cuts = (WORD_LETTERS..word.len().saturating_sub(WORD_LETTERS))
                .filter_map(|cut| word.split_at_checked(cut));
            let is_cut = self.segments[at].is_plain_word() && self.segments.len() < MAX_WORDS;
            let Some((first, noun)) = cuts.find(|(_, noun)| is_cut && ends_a_word(noun)) else {
                continue;
            };
            let halves = [first, noun].map(|half| {
                let piece = Piece {
                    tokens: vec![half.into()],
                    spelling: half.into(),
                    is_prefix: false,
                    ..piece.clone()
                };
                Segment { is_part: true, ..Segment::new(piece, Kind::Word) }
            });
            self.segments.splice(at..=at, halves);
        }
        self.segments.len() > count
    }

    /// The word that says what kind of thing is wanted: `case` in "red case for zenfo".
    pub(super) fn head(&self, matches: &Matches) -> Option<usize> {
        let languages = &self.index.schema.shape.languages;
        let (mut nouns, mut others) = (Vec::new(), Vec::new());
        for (at, segment) in self.segments.iter().enumerate() {
            let is_found = !matches.words[at].documents.is_clear();
            let class = Word::new(&segment.piece.text(), languages).class;
            let has_digit = segment.piece.tokens.iter().any(|token| numbers::is_number(token));
            match class {
                WordClass::For | WordClass::With if !nouns.is_empty() => break,
                _ if !is_found || matches.query.words[at].need == Need::Slight => {}
                WordClass::Content | WordClass::Accessories if !has_digit => nouns.push(at),
                _ => others.push(at),
            }
        }
        let is_head_first = languages.first().is_some_and(|language| language.is_head_first);
        if is_head_first { nouns.first() } else { nouns.last() }.or(others.last()).copied()
    }
}
