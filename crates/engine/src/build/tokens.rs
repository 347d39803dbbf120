//! Gathering the tokens of the searched values.

use std::ops::Range;

use crate::BuildError;
use crate::analysis::roles::{self, Phrase, Roles, Word};
use crate::analysis::{self, Analyzer};
use crate::lists::{Interner, Lists};
use crate::tuning::Shape;
use crate::words::{VALUE_START, Words};

/// What an attribute holds, where that gives its words roles.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Name,
    Category,
    Other,
}

#[derive(Default)]
pub(super) struct TokensBuilder {
    pub(super) attributes: Vec<String>,
    pub(super) terms: Interner,
    pub(super) tokens: Lists<u32>,
    /// One for each token. Those past its end have none.
    pub(super) roles: Vec<Roles>,
    /// By term, for those that have been in a name or a category.
    classes: Vec<Option<Word>>,
    /// The record and attribute of the last category, and where that attribute's tokens are.
    last_category: Option<(usize, usize, Range<usize>)>,
    term: String,
    labelled: Vec<(Range<usize>, Word)>,
}

impl Content {
    pub(super) fn of(attribute: &str, shape: &Shape) -> Self {
        let outermost = attribute.split('.').next().unwrap_or_default();
        if shape.analyzer == Analyzer::Plain {
            Self::Other
        } else if shape.is_name(attribute) {
            Self::Name
        } else if ["categories", "category", "hierarchicalCategories"].contains(&outermost) {
            Self::Category
        } else {
            Self::Other
        }
    }
}

impl TokensBuilder {
    pub(super) fn add(
        &mut self,
        record: usize,
        (attribute, content): (usize, Content),
        text: &str,
        shape: &Shape,
    ) {
        self.tokens.push(record, VALUE_START | attribute as u32);
        let first = self.tokens.items.len();
        self.labelled.clear();
        for range in shape.analyzer.tokens(text) {
            shape.analyzer.write_term(&text[range.clone()], &mut self.term);
            let term = self.terms.id(&self.term);
            self.tokens.push(record, term);
            if content != Content::Other {
                let word = self.class(term as usize, shape);
                self.labelled.push((range, word));
            }
        }
        if content == Content::Other {
            return;
        }
        self.roles.resize(self.tokens.items.len(), 0);
        let is_head_first = shape.languages.first().is_some_and(|language| language.is_head_first);
        let phrase = Phrase { text, tokens: &self.labelled, is_head_first };
        if content == Content::Name {
            phrase.label_name(&mut self.roles[first..]);
        } else {
            phrase.label_category(&mut self.roles[first..]);
            self.demote_parents(record, attribute, first);
        }
    }

    /// Numbers are left out: they are never corrected, and each record may have its own.
    pub(super) fn add_terms(&mut self, text: &str, shape: &Shape) {
        for range in shape.analyzer.tokens(text) {
            shape.analyzer.write_term(&text[range], &mut self.term);
            if !analysis::numbers::is_number(&self.term) {
                self.terms.id(&self.term);
            }
        }
    }

    /// The class of the term that has just been written.
    fn class(&mut self, term: usize, shape: &Shape) -> Word {
        self.classes.resize(self.classes.len().max(term + 1), None);
        let folded = analysis::folded_part(&self.term);
        *self.classes[term].get_or_insert_with(|| Word::new(folded, &shape.languages))
    }

    /// `categories.lvl0` turns out to be a parent when `categories.lvl1` follows.
    fn demote_parents(&mut self, record: usize, attribute: usize, first: usize) {
        let mut start = first;
        if let Some((last_record, last_attribute, tokens)) = self.last_category.take()
            && last_record == record
        {
            if last_attribute == attribute {
                start = tokens.start;
            } else {
                for head in self.roles[tokens].iter_mut().filter(|head| **head != 0) {
                    *head = *head & !roles::CATEGORY_HEAD | roles::PARENT_HEAD;
                }
            }
        }
        self.last_category = Some((record, attribute, start..self.roles.len()));
    }

    /// `order` lists the records as they are to be numbered.
    pub(super) fn finish(mut self, order: &[u32], shape: &Shape) -> Result<Words, BuildError> {
        let mut token_roles = Vec::new();
        if shape.analyzer == Analyzer::Product {
            self.roles.resize(self.tokens.items.len(), 0);
            let roles = Lists { starts: self.tokens.starts.clone(), items: self.roles };
            token_roles = roles.reordered(order).items;
        }
        let (terms, ids) = self.terms.sorted();
        let mut tokens = self.tokens.reordered(order);
        drop(self.tokens);
        for term in tokens.items.iter_mut().filter(|token| **token < VALUE_START) {
            *term = ids[*term as usize];
        }
        Words::new(self.attributes, terms, tokens, token_roles, shape)
    }
}
