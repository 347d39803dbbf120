//! Finding the documents that hold a query's words.

use std::io;

use fixedbitset::FixedBitSet;
use tantivy::postings::{Postings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, TERMINATED};

use crate::Index;
use crate::query::{MAX_TYPOS, QueryWord};

/// Where one word of a query occurs.
pub(crate) struct WordMatches {
    /// The indexed words that it matches, each with its number of typos.
    terms: Vec<(TermInfo, u8)>,
    /// The documents that match with at most 0, 1 and 2 typos.
    within: [FixedBitSet; MAX_TYPOS + 1],
    /// The documents that have the whole word, without a typo.
    pub(crate) exact: FixedBitSet,
}

impl WordMatches {
    pub(crate) fn documents(&self) -> &FixedBitSet {
        &self.within[MAX_TYPOS]
    }

    /// The fewest typos with which a document matches, if it does.
    pub(crate) fn typos(&self, document: DocId) -> Option<u8> {
        self.within.iter().position(|set| set.contains(document as usize)).map(|typos| typos as u8)
    }
}

impl Index {
    pub(crate) fn find(&self, word: &QueryWord) -> io::Result<WordMatches> {
        let mut matches = WordMatches {
            terms: Vec::new(),
            within: std::array::from_fn(|_| self.no_documents()),
            exact: self.no_documents(),
        };
        let mut add = |term: &[u8], info: &TermInfo| -> io::Result<()> {
            let Some(typos) = word.typos(term) else {
                return Ok(());
            };
            let is_exact = term == word.text.as_bytes();
            let set =
                if is_exact { &mut matches.exact } else { &mut matches.within[usize::from(typos)] };
            let mut blocks =
                self.words.read_block_postings_from_terminfo(info, IndexRecordOption::Basic)?;
            while !blocks.docs().is_empty() {
                blocks.docs().iter().for_each(|document| set.insert(*document as usize));
                blocks.advance();
            }
            matches.terms.push((info.clone(), typos));
            Ok(())
        };
        let dictionary = self.words.terms();
        if let Some(misspellings) = &word.misspellings {
            let mut stream = dictionary.search(misspellings).into_stream()?;
            while stream.advance() {
                add(stream.key(), stream.value())?;
            }
        } else {
            let mut stream = dictionary.range().ge(&word.text).into_stream()?;
            while stream.advance() && word.typos(stream.key()).is_some() {
                add(stream.key(), stream.value())?;
            }
        }
        let [none, one, two] = &mut matches.within;
        none.union_with(&matches.exact);
        one.union_with(none);
        two.union_with(one);
        Ok(matches)
    }

    /// Where a word's best-spelled matches stand in some documents, which are in ascending order.
    ///
    /// Each item is an offset into `documents` with a position, and the items are sorted.
    pub(crate) fn positions(
        &self,
        word: &WordMatches,
        documents: &[DocId],
    ) -> io::Result<Vec<(u32, u32)>> {
        let mut is_needed = [false; MAX_TYPOS + 1];
        for typos in documents.iter().filter_map(|document| word.typos(*document)) {
            is_needed[usize::from(typos)] = true;
        }
        let (mut found, mut positions) = (Vec::new(), Vec::new());
        for (info, typos) in word.terms.iter().filter(|(_, typos)| is_needed[usize::from(*typos)]) {
            let mut postings = self
                .words
                .read_postings_from_terminfo(info, IndexRecordOption::WithFreqsAndPositions)?;
            let mut at = 0;
            while postings.doc() != TERMINATED {
                if documents.get(at).is_some_and(|document| *document < postings.doc()) {
                    at += documents[at..].partition_point(|document| *document < postings.doc());
                }
                let Some(&document) = documents.get(at) else {
                    break;
                };
                if postings.seek(document) == document {
                    if word.typos(document) == Some(*typos) {
                        postings.positions(&mut positions);
                        found.extend(positions.iter().map(|position| (at as u32, *position)));
                    }
                    at += 1;
                    postings.advance();
                }
            }
        }
        // A stable sort, because it merges the sorted run of each term.
        found.sort();
        Ok(found)
    }
}

/// Narrows documents to those with every required word, and with at least one word.
pub(crate) fn keep_matching(
    documents: &mut FixedBitSet,
    words: &[QueryWord],
    matches: &[WordMatches],
) {
    if words.is_empty() {
        return;
    }
    let mut any = FixedBitSet::with_capacity(documents.len());
    for (word, found) in words.iter().zip(matches) {
        any.union_with(found.documents());
        if !word.is_optional {
            documents.intersect_with(found.documents());
        }
    }
    documents.intersect_with(&any);
}
