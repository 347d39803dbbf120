//! What a number matches: the same amount in any unit, a dimension, or part of a long code.

use super::Reading;
use super::segments::Kind;
use crate::analysis::numbers;
use crate::analysis::units::{QUALIFIERS, Unit};
use crate::pattern::{Pattern, Terms};
use crate::query::{Fit, Likeness, Phrase, Query};

/// The lengths of barcodes. A spreadsheet drops their leading zeros.
const BARCODE_DIGITS: [usize; 4] = [8, 12, 13, 14];
/// So many digits that no record has by themselves may be part of a longer code.
const MIN_PART_DIGITS: usize = 4;
const TIMES: [&str; 2] = ["x", "х"];

impl Reading<'_> {
    pub(super) fn add_number(&self, query: &mut Query, at: usize) {
        let Kind::Number { unit, follows_times } = self.segments[at].kind else { return };
        let is_before_times = matches!(
            self.segments.get(at + 1).map(|next| next.kind),
            Some(Kind::Number { follows_times: true, .. })
        );
        if is_before_times {
            self.add_dimensions(query, at);
        }
        let dimensions = query.phrases.iter().filter(|phrase| phrase.words & 1 << at != 0);
        let is_dimension = (follows_times || is_before_times)
            && dimensions.into_iter().any(|phrase| self.context.words.has_match(&phrase.pattern));
        match unit {
            _ if is_dimension => query.words[at].is_dimension = true,
            Some(unit) => self.add_quantity(query, at, unit),
            None => self.add_bare_number(query, at),
        }
    }

    fn number_at(&self, at: usize) -> &str {
        &self.segments[at].piece.tokens[0]
    }

    fn amounts(&self, number: &str) -> Terms {
        self.context.words.any_of(numbers::spellings(number))
    }

    /// The number at `at` in its unit's other sizes.
    fn conversions(&self, at: usize, unit: &Unit) -> Vec<(String, &'static Unit)> {
        let amounts = numbers::spellings(self.number_at(at));
        let values = amounts.iter().filter_map(|amount| amount.parse().ok());
        // A point before three digits may mark thousands, and never the other way round.
        let is_plain = !self.number_at(at).contains('.');
        values
            .take(if is_plain { 1 } else { 2 })
            .flat_map(|value| unit.conversions(value))
            .collect()
    }

    fn add_quantity(&self, query: &mut Query, at: usize, unit: &'static Unit) {
        let (words, segment) = (self.context.words, &self.segments[at]);
        let mut add = |pattern: Pattern, fit: Fit| {
            if pattern.required().all(|terms| !terms.is_empty()) {
                query.phrases.push(Phrase { pattern, words: 1 << at, fit });
            }
        };
        let amount = self.amounts(self.number_at(at));
        add(self.in_unit(amount.clone(), unit), Fit::EXACT);
        for (number, other) in self.conversions(at, unit) {
            add(
                self.in_unit(self.amounts(&number), other),
                Fit { is_exact: true, ..Fit::of(Likeness::Rewritten) },
            );
        }
        // In `120 x 170 cm`, the unit is that of both.
        let numbers: Terms = self.all_numbers().into();
        let first_dimension = Pattern::new(amount.clone()).then(words.any_of(TIMES)).then(numbers);
        add(
            first_dimension.then(words.any_of(unit.names())),
            Fit { is_exact: true, ..Fit::of(Likeness::Rewritten) },
        );
        if !segment.is_narrowed {
            let any_unit = words.any_of(Unit::all().iter().flat_map(Unit::names));
            // A single letter is a unit that is not listed, or part of a code.
            let letters = words.any_of(('a'..='z').map(String::from));
            add(
                Pattern::new(amount).not_before(any_unit).not_before(letters),
                Fit::of(Likeness::Partial),
            );
        }
        // The `l` of `2 l` may go on to `light`.
        if segment.piece.is_prefix {
            self.context.add(query, at..at + 1, &segment.piece.tokens, Fit::PREFIX);
        }
    }

    pub(super) fn in_unit(&self, amount: Terms, unit: &Unit) -> Pattern {
        let words = self.context.words;
        Pattern::new(amount).then_maybe(words.any_of(QUALIFIERS)).then(words.any_of(unit.names()))
    }

    /// Numbers are the terms that start with a digit, and so are neighbours.
    fn all_numbers(&self) -> std::ops::Range<u32> {
        let terms = &self.context.words.terms;
        terms.starting_with("0").start..terms.starting_with("9").end
    }

    /// The number at `at` and the next, with an `x` between them.
    fn add_dimensions(&self, query: &mut Query, at: usize) {
        let words = self.context.words;
        let unit_at = |at: usize| match self.segments[at].kind {
            Kind::Number { unit, .. } => unit,
            _ => None,
        };
        let side = |at: usize, unit: Option<&'static Unit>| -> Terms {
            let converted = unit.map(|unit| self.conversions(at, unit)).unwrap_or_default();
            words.any_of(converted.iter().map(|(number, _)| number))
        };
        let times = words.any_of(TIMES);
        // Between a number and its `x` may stand a unit and an axis: `24 in. W x 30 in. H`.
        let numbers = self.all_numbers();
        let x = words.terms.starting_with(TIMES[0]).start;
        let after_x = words.step(TIMES[0], false).map_or(x, |terms| terms.end);
        let units = words.any_of(Unit::all().iter().flat_map(Unit::names));
        let axes: Terms =
            [numbers.end..x, after_x..words.terms.starting_with("z").end].into_iter().collect();
        let pair = |first: Terms, second: Terms| {
            let start = Pattern::new(first).then_maybe(units.clone()).then_maybe(axes.clone());
            start.then(times.clone()).then(second)
        };
        let (first, second) =
            (self.amounts(self.number_at(at)), self.amounts(self.number_at(at + 1)));
        let mut pairs = vec![
            (pair(first.clone(), second.clone()), Fit::EXACT),
            (pair(second, first.clone()), Fit::of(Likeness::Derived)),
        ];
        let converted = [
            side(at, unit_at(at).or(unit_at(at + 1))),
            side(at + 1, unit_at(at + 1).or(unit_at(at))),
        ];
        let [converted_first, converted_second] = converted;
        pairs.push((pair(converted_first, converted_second), Fit::of(Likeness::Rewritten)));
        let next = &self.segments[at + 1].piece;
        if next.is_prefix && unit_at(at + 1).is_none() {
            pairs.push((
                pair(first, words.terms.starting_with(&next.tokens[0]).into()),
                Fit::PREFIX,
            ));
        }
        let phrases =
            pairs.into_iter().map(|(pattern, fit)| Phrase { pattern, words: 0b11 << at, fit });
        query.phrases.extend(phrases);
    }

    fn add_bare_number(&self, query: &mut Query, at: usize) {
        let (context, piece) = (&self.context, &self.segments[at].piece);
        let number = self.number_at(at);
        context.add_as_typed(query, at, piece);
        let mut others = numbers::spellings(number).split_off(1);
        let unpadded = number.trim_start_matches('0');
        if number.len() >= BARCODE_DIGITS[0] && !number.contains('.') {
            others.push(unpadded.to_owned());
            others.extend(BARCODE_DIGITS.map(|digits| format!("{unpadded:0>digits$}")));
        }
        for other in others.into_iter().filter(|other| !other.is_empty()) {
            context.add(query, at..at + 1, &[other], Fit::of(Likeness::Rewritten));
        }
        let word = &mut query.words[at];
        word.is_bare_number = true;
        let is_long_enough = number.len() >= MIN_PART_DIGITS + usize::from(self.segments.len() > 1);
        if word.terms.is_empty() && is_long_enough {
            for (term, start) in context.words.terms.holding(number) {
                let part = Some((start as u8, (start + number.len()) as u8));
                word.terms.push((term, Fit { part, ..Fit::of(Likeness::Partial) }));
            }
        }
        self.add_unit_being_typed(query, at);
    }

    /// `65 wat` finds `65W`.
    fn add_unit_being_typed(&self, query: &mut Query, at: usize) {
        let Some(next) = self.segments.get(at + 1).filter(|next| next.piece.is_prefix) else {
            return;
        };
        let typed = next.piece.text();
        let is_started = |unit: &&Unit| unit.names().any(|name| name.starts_with(&typed));
        let names =
            self.context.words.any_of(Unit::all().iter().filter(is_started).flat_map(Unit::names));
        let pattern = Pattern::new(self.amounts(self.number_at(at))).then(names);
        query.phrases.push(Phrase { pattern, words: 0b11 << at, fit: Fit::PREFIX });
    }
}
