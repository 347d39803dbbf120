//! All that each segment of a query matches: its forms, its other spellings and its synonyms.

use super::segments::{Kind, Segment};
use super::{Reading, spacing};
use crate::analysis::{self, stems};
use crate::language::Language;
use crate::pattern::Pattern;
use crate::query::{Context, Fit, Likeness, MIN_PART, Need, Phrase, Piece, Query};
use crate::tuning::Typos;

/// Signs, and how they are read aloud.
const SPOKEN_SIGNS: [(char, &str); 2] = [('+', "plus"), ('#', "sharp")];

impl Reading<'_> {
    pub(super) fn expand(&self) -> Query {
        let context = &self.context;
        let pieces: Vec<Piece> =
            self.segments.iter().map(|segment| segment.piece.clone()).collect();
        let mut query = context.blank_query(&pieces, &self.excluded, self.optional_words);
        let respaces = context.tuning.typos != Typos::None;
        for (at, segment) in self.segments.iter().enumerate() {
            let piece = &segment.piece;
            match segment.kind {
                Kind::Number { .. } => self.add_number(&mut query, at),
                Kind::Code => self.add_code(&mut query, at, piece),
                Kind::Word if segment.is_plain_word() => self.add_word(&mut query, at, segment),
                Kind::Word => context.add_as_typed(&mut query, at, piece),
            }
            if respaces && piece.script.is_none() && !piece.is_quoted {
                spacing::add_splits(&mut query, at, piece, context);
            }
        }
        for words in Context::spans(&pieces) {
            let keys = context.keys(&pieces[words.clone()]);
            context.add_synonyms(&mut query, words.clone(), &keys);
            if respaces {
                spacing::add_joined(&mut query, words.clone(), &pieces[words], context);
            }
        }
        for (sign, name) in SPOKEN_SIGNS {
            self.add_spoken_sign(&mut query, sign, name);
        }
        self.pass_over_labels(&mut query);
        self.mark_corrections(&mut query);
        query.settle();
        query
    }

    fn add_word(&self, query: &mut Query, at: usize, segment: &Segment) {
        let (context, piece) = (&self.context, &segment.piece);
        context.add_as_typed(query, at, piece);
        let term = context.analyzer.term(&piece.spelling);
        if has_sign(&term)
            && let Some(signed) = context.words.terms.find(&term)
        {
            // `C++` is not `C`, nor the start of any other word.
            query.words[at].terms = vec![(signed, Fit::EXACT)];
            query.words[at].completions = 0..0;
            return;
        }
        self.rank_spellings(query, at, &term);
        context.add_forms(query, at, piece);
        self.add_stems(query, at, &term, segment.is_narrowed);
        if let Some(number) = analysis::numbers::of_word(&piece.tokens[0]) {
            context.add(query, at..at + 1, &[number], Fit::of(Likeness::Synonym));
        }
        let may_start_compound = context.has_compounds() && piece.text().len() > MIN_PART;
        if may_start_compound && !segment.is_narrowed {
            query.words[at].completions = context.words.terms.starting_with(&piece.text());
        }
    }

    /// Where records spell a word in several ways, the way that it was typed is the best.
    fn rank_spellings(&self, query: &mut Query, at: usize, typed: &str) {
        let terms = &self.context.words.terms;
        let same = terms.find(typed);
        if same.is_none() && !has_sign(typed) {
            return;
        }
        let has_accents = |term: &str| {
            !analysis::spelled_part(term).replace('\'', "").eq(analysis::folded_part(term))
        };
        for (term, fit) in query.words[at].terms.iter_mut().filter(|(term, _)| Some(*term) != same)
        {
            // Many shoppers type no accents at all.
            let is_meant = has_accents(typed) || has_sign(typed) || has_sign(terms.get(*term));
            fit.likeness = if is_meant { Likeness::OtherMarks } else { Likeness::Inflected };
        }
    }

    fn add_stems(&self, query: &mut Query, at: usize, term: &str, is_narrowed: bool) {
        let Context { words, tuning, .. } = self.context;
        let (inflected, folded) = (tuning.plural_languages(), analysis::folded_part(term));
        if inflected.is_empty() || inflected.iter().any(|language| language.is_stop_word(folded)) {
            return;
        }
        let languages = &self.index.schema.shape.languages;
        // English has few inflections, so most words of one stem are different words: `dress`, `dressing`.
        let is_english = Language::of_word(folded, languages) == [Language::english()];
        let is_known = words.step(folded, false).is_some();
        let mut forms = Vec::new();
        for stem in stems::stems_of(term, languages, !is_known) {
            forms.extend(words.summary.stems.terms_with(&stem));
        }
        if is_english {
            forms.extend(words.any_of(english_adjectives(folded)).ranges().flatten());
        }
        for form in forms.into_iter().filter(|form| words.folded(*form) != folded) {
            let is_possessive = words.terms.get(form).ends_with("'s");
            if !is_english || is_possessive {
                query.words[at].terms.push((form, Fit::of(Likeness::Inflected)));
            } else if !is_narrowed {
                query.words[at].terms.push((form, Fit::of(Likeness::Derived)));
            }
        }
    }

    fn add_code(&self, query: &mut Query, at: usize, piece: &Piece) {
        let context = &self.context;
        let Some((last, before)) = piece.tokens.split_last() else { return };
        let Some(start) = context.phrase(before, false) else { return };
        let mut add = |pattern: Pattern, fit: Fit| {
            query.phrases.push(Phrase { pattern, words: 1 << at, fit });
        };
        let typed = context.analyzer.term(&piece.spelling);
        let spellings = context.words.step(last, false).unwrap_or_default();
        match context.words.terms.find(&typed).filter(|_| spellings.len() > 1) {
            Some(same) => {
                add(start.clone().then(same..same + 1), Fit::EXACT);
                add(start.clone().then(spellings), Fit::of(Likeness::OtherMarks));
            }
            None if has_sign(&typed) && context.words.terms.find(&typed).is_none() => {
                add(start.clone().then(spellings), Fit::of(Likeness::OtherMarks))
            }
            None => add(start.clone().then(spellings), Fit::EXACT),
        }
        if !analysis::numbers::is_number(last) {
            let plurals = context.keys(&[Piece { tokens: vec![last.clone()], ..piece.clone() }]);
            add(start.then(context.words.any_of(&plurals[1..])), Fit::of(Likeness::Inflected));
        }
        if piece.is_prefix {
            context.add(query, at..at + 1, &piece.tokens, Fit::PREFIX);
        }
    }

    /// `S9+` and `S9 Plus` find each other.
    fn add_spoken_sign(&self, query: &mut Query, sign: char, name: &str) {
        let context = &self.context;
        let fit = Fit::of(Likeness::Rewritten);
        for (at, Segment { piece, .. }) in self.segments.iter().enumerate() {
            if piece.spelling.ends_with(sign) && !piece.is_quoted {
                let tokens = [&piece.tokens[..], &[name.to_owned()]].concat();
                context.add(query, at..at + 1, &tokens, fit);
            }
            let is_before_name =
                self.segments.get(at + 1).is_some_and(|next| next.piece.text() == name);
            let signed = || context.analyzer.term(&format!("{}{sign}", piece.spelling));
            if is_before_name && let Some(term) = context.words.terms.find(&signed()) {
                let pattern = Pattern::new(term..term + 1);
                query.phrases.push(Phrase { pattern, words: 1 << (at + 1), fit });
            }
        }
    }

    /// In `size 32`, the first word only names the attribute that has the second.
    fn pass_over_labels(&self, query: &mut Query) {
        let words = self.context.words;
        for at in 1..query.words.len() {
            let label = query.words[at - 1].text.replace("colour", "color");
            let is_named = |attribute: &String| {
                let name = attribute.rsplit('.').next().unwrap_or_default();
                crate::text::folded(name).replace("colour", "color").trim_end_matches('s') == label
            };
            let Some(attribute) = words.attributes.iter().position(is_named) else { continue };
            let mut postings =
                query.words[at].spans().flat_map(|(terms, _)| words.postings_of(&terms));
            let has_value = postings.any(|posting| usize::from(posting.attribute) == attribute);
            drop(postings);
            if has_value
                && query.words[at].need != Need::Slight
                && self.segments[at - 1].is_plain_word()
            {
                query.words[at - 1].need = Need::Slight;
            }
        }
    }

    fn mark_corrections(&self, query: &mut Query) {
        for (at, segment) in
            self.segments.iter().enumerate().filter(|(_, segment)| segment.typos > 0)
        {
            let phrases = query.phrases.iter_mut().filter(|phrase| phrase.words & 1 << at != 0);
            let terms = query.words[at].terms.iter_mut().map(|(_, fit)| fit);
            for fit in terms.chain(phrases.map(|phrase| &mut phrase.fit)) {
                fit.typos = fit.typos.max(segment.typos);
                fit.is_exact = false;
            }
        }
    }
}

/// What the English stemmer keeps apart, and shoppers do not: `foldable` and `folding`, `wooden` and `wood`.
fn english_adjectives(word: &str) -> Vec<String> {
    const ENDINGS: [(&str, &str); 4] =
        [("able", "ing"), ("eable", "ing"), ("ible", "ing"), ("en", "")];
    const MIN_BASE_LETTERS: usize = 4;
    let both_ways = ENDINGS.into_iter().flat_map(|(one, other)| [(one, other), (other, one)]);
    let other_form = |(ending, other): (&str, &str)| {
        let base = word.strip_suffix(ending).filter(|base| base.len() >= MIN_BASE_LETTERS)?;
        Some([base, other].concat())
    };
    both_ways.filter_map(other_form).collect()
}

fn has_sign(term: &str) -> bool {
    term.ends_with(SPOKEN_SIGNS.map(|(sign, _)| sign))
}
