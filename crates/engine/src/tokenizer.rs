//! All searchable attributes go into one field. A word's position says which attribute it is from.

use facetry::search::{Record, SearchableAttribute};
use tantivy::tokenizer::{Token, TokenStream, Tokenizer};

use crate::ranking::MAX_PROXIMITY;
use crate::{text, values};

/// The low bits of a position count words within an attribute. Later words share the last one.
const WORD_BITS: u32 = 16;
const LAST_WORD: u32 = (1 << WORD_BITS) - 1 - MAX_PROXIMITY;
pub(crate) const MAX_ATTRIBUTES: usize = 256;

const END_OF_WORD: char = ' ';
const END_OF_VALUE: char = '\u{1f}';
const END_OF_ATTRIBUTE: char = '\u{1e}';

/// The number of the attribute that a position lies in.
pub(crate) fn attribute_of(position: u32) -> usize {
    (position >> WORD_BITS) as usize
}

/// The first position of the attribute that a position lies in.
pub(crate) fn start_of_attribute(position: u32) -> u32 {
    position >> WORD_BITS << WORD_BITS
}

/// Writes a record's folded words in the form that [`PreparedWords`] reads.
pub(crate) fn prepare(record: &Record, searchable: &[SearchableAttribute], prepared: &mut String) {
    prepared.clear();
    for SearchableAttribute { attribute, .. } in searchable {
        for value in values::texts(record, attribute) {
            for word in text::words(&value) {
                text::fold_into(&value[word], prepared);
                prepared.push(END_OF_WORD);
            }
            prepared.push(END_OF_VALUE);
        }
        prepared.push(END_OF_ATTRIBUTE);
    }
}

#[derive(Clone, Default)]
pub(crate) struct PreparedWords(Token);

pub(crate) struct PreparedStream<'a> {
    rest: &'a str,
    attribute: u32,
    word: u32,
    token: &'a mut Token,
}

impl Tokenizer for PreparedWords {
    type TokenStream<'a> = PreparedStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> PreparedStream<'a> {
        self.0.reset();
        PreparedStream { rest: text, attribute: 0, word: 0, token: &mut self.0 }
    }
}

impl TokenStream for PreparedStream<'_> {
    fn advance(&mut self) -> bool {
        while let Some(end) = self.rest.bytes().position(|byte| byte <= b' ') {
            let (word, separator) = (&self.rest[..end], char::from(self.rest.as_bytes()[end]));
            self.rest = &self.rest[end + 1..];
            match separator {
                END_OF_ATTRIBUTE => (self.attribute, self.word) = (self.attribute + 1, 0),
                // Words of different values in a list are not neighbours.
                END_OF_VALUE => self.word += MAX_PROXIMITY,
                _ if word.is_empty() => {}
                _ => {
                    word.clone_into(&mut self.token.text);
                    self.token.position =
                        (self.attribute << WORD_BITS | self.word.min(LAST_WORD)) as usize;
                    self.word += 1;
                    return true;
                }
            }
        }
        false
    }

    fn token(&self) -> &Token {
        self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        self.token
    }
}
