//! The words of the searched attributes: which documents have each, and which each document has.

use std::ops::Range;

use crate::lists::{Lists, Sorted, starts_of};
use crate::{BuildError, DocId};

pub(crate) const MAX_ATTRIBUTES: usize = 256;

/// A token with this bit starts a value, and its low byte is the attribute. Any other is a term's id.
pub(crate) const VALUE_START: u32 = 1 << 31;

pub(crate) struct Words {
    /// The searched attributes, with nested ones spelled out.
    pub(crate) attributes: Vec<String>,
    pub(crate) terms: Sorted,
    /// The terms again, for finding misspellings.
    pub(crate) dictionary: fst::Map<Vec<u8>>,
    /// For each term, its documents: once for each attribute that has it.
    pub(crate) postings: Lists<DocId>,
    /// The attribute of each posting.
    pub(crate) found_in: Vec<u8>,
    /// The fewest words that stand before each posting's term in a value, up to 255. It is not saved.
    pub(crate) found_at: Vec<u8>,
    /// For each document, its tokens in order. Phrases, proximity and highlights are read from here.
    pub(crate) tokens: Lists<u32>,
}

impl Words {
    pub(crate) fn new(
        attributes: Vec<String>,
        terms: Sorted,
        tokens: Lists<u32>,
    ) -> Result<Self, BuildError> {
        let mut lengths = vec![0; terms.len()];
        each_posting(&tokens, terms.len(), |term, _, _| lengths[term] += 1);
        let starts = starts_of(&lengths);
        let (mut next, total) = (starts.clone(), starts[terms.len()] as usize);
        let (mut documents, mut found_in) = (vec![0; total], vec![0; total]);
        each_posting(&tokens, terms.len(), |term, document, attribute| {
            (documents[next[term] as usize], found_in[next[term] as usize]) = (document, attribute);
            next[term] += 1;
        });
        let dictionary = fst::Map::from_iter(terms.iter().zip(0..))
            .map_err(|error| BuildError(error.to_string()))?;
        Ok(Self {
            attributes,
            terms,
            dictionary,
            found_at: first_positions(&tokens, &starts),
            postings: Lists { starts, items: documents },
            found_in,
            tokens,
        })
    }

    /// The documents of neighbouring terms, and the attribute of each.
    pub(crate) fn postings_of(&self, terms: &Range<u32>) -> (&[DocId], &[u8]) {
        let span = self.postings.span(terms.start as usize..terms.end as usize);
        (&self.postings.items[span.clone()], &self.found_in[span])
    }

    /// One folded word, as a step of a phrase.
    pub(crate) fn step(&self, word: &str, is_prefix: bool) -> Option<Range<u32>> {
        match is_prefix {
            true => Some(self.terms.starting_with(word)).filter(|terms| !terms.is_empty()),
            false => self.terms.find(word).map(|term| term..term + 1),
        }
    }

    /// The documents that have a term of each step side by side, each with the attribute.
    pub(crate) fn with_phrase<'a>(
        &'a self,
        steps: &'a [Range<u32>],
    ) -> impl Iterator<Item = (DocId, u8)> {
        let holders = |step: &Range<u32>| {
            let mut holders = fixedbitset::FixedBitSet::with_capacity(self.tokens.len());
            self.postings_of(step).0.iter().for_each(|document| holders.insert(*document as usize));
            holders
        };
        let mut rarest: Vec<&Range<u32>> = steps.iter().collect();
        rarest.sort_by_key(|step| self.postings_of(step).0.len());
        let candidates = rarest.into_iter().take(3).map(holders).reduce(|all, next| &all & &next);
        candidates.unwrap_or_default().into_ones().flat_map(move |document| {
            let tokens = self.tokens.get(document);
            let starts = (0..tokens.len()).filter(move |at| starts_with(&tokens[*at..], steps));
            starts.filter_map(move |at| {
                Some((
                    document as DocId,
                    *tokens[..at].iter().rfind(|token| **token >= VALUE_START)? as u8,
                ))
            })
        })
    }
}

pub(crate) fn starts_with(tokens: &[u32], steps: &[Range<u32>]) -> bool {
    tokens.len() >= steps.len()
        && steps.iter().zip(tokens).all(|(step, token)| step.contains(token))
}

fn each_posting(tokens: &Lists<u32>, terms: usize, mut visit: impl FnMut(usize, DocId, u8)) {
    let mut last = vec![(DocId::MAX, 0); terms];
    for document in 0..tokens.len() as DocId {
        let mut attribute = 0;
        for &token in tokens.get(document as usize) {
            if token >= VALUE_START {
                attribute = token as u8;
            } else if std::mem::replace(&mut last[token as usize], (document, attribute))
                != (document, attribute)
            {
                visit(token as usize, document, attribute);
            }
        }
    }
}

/// `starts` are those of each term's postings, and their end.
pub(crate) fn first_positions(tokens: &Lists<u32>, starts: &[u32]) -> Vec<u8> {
    let mut positions = vec![u8::MAX; starts.last().map_or(0, |end| *end as usize)];
    let mut cursors: Vec<_> = starts.iter().map(|start| ((DocId::MAX, 0), *start)).collect();
    for document in 0..tokens.len() as DocId {
        let (mut attribute, mut position) = (0, 0);
        for &token in tokens.get(document as usize) {
            let Some((last, end)) = cursors.get_mut(token as usize).filter(|_| token < VALUE_START)
            else {
                (attribute, position) = (token as u8, 0);
                continue;
            };
            *end +=
                u32::from(std::mem::replace(last, (document, attribute)) != (document, attribute));
            if let Some(least) = positions.get_mut(*end as usize - 1) {
                *least = position.min(*least);
            }
            position = position.saturating_add(1);
        }
    }
    positions
}
