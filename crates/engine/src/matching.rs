//! Finding the documents that hold a query's words.

use bytemuck::{Pod, Zeroable};
use fixedbitset::FixedBitSet;

use crate::pattern::Pattern;
use crate::query::{Fit, Likeness, Need, Query, Word};
use crate::relevance::Evidence;
use crate::tuning::{Removal, Tuning, Typos};
use crate::words::Posting;
use crate::{DocId, Index};

/// How many words `removeWordsIfNoResults` may drop.
const MAX_REMOVED: usize = 5;

/// A word's best match in a document, as a number that is greater the better the match is: by
/// typos, then by attribute, then by being exact, then by being close. Zero is no match.
#[derive(Clone, Copy)]
pub(crate) struct Grade(u16);

impl Grade {
    fn new(fit: Fit, rank: u8, is_exact: bool) -> Self {
        let closeness = match fit.likeness {
            _ if fit.is_completion() => 0,
            Likeness::Derived | Likeness::Partial => 1,
            _ => 2,
        };
        let typos = u16::from(3 - fit.typos) << 11;
        Self(typos | u16::from(u8::MAX - rank) << 3 | u16::from(is_exact) << 2 | closeness)
    }

    pub(crate) fn typos(self) -> u8 {
        3 - (self.0 >> 11) as u8
    }

    pub(crate) fn rank(self) -> u8 {
        u8::MAX - (self.0 >> 3) as u8
    }

    pub(crate) fn is_exact(self) -> bool {
        self.0 & 0b100 != 0
    }

    /// Whether it is the word itself in some form, and neither a part of a word nor derived from it.
    pub(crate) fn is_close(self) -> bool {
        self.0 & 0b11 == 2
    }

    pub(crate) fn is_completion(self) -> bool {
        self.0 & 0b11 == 0
    }
}

/// Where one word of a query occurs.
pub(crate) struct WordMatches {
    pub(crate) documents: FixedBitSet,
    /// For each document, the grade of its best match and what the relevance score goes by.
    cells: Vec<Cell>,
    /// Whether any match is more than a completion.
    pub(crate) has_whole_match: bool,
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Cell {
    grade: u16,
    evidence: Evidence,
}

impl WordMatches {
    fn new(index: &Index) -> Self {
        Self {
            documents: index.no_documents(),
            cells: bytemuck::zeroed_vec(index.len()),
            has_whole_match: false,
        }
    }

    pub(crate) fn grade(&self, document: DocId) -> Option<Grade> {
        Some(self.cells[document as usize].grade).filter(|grade| *grade > 0).map(Grade)
    }

    pub(crate) fn evidence(&self, document: usize) -> Evidence {
        self.cells[document].evidence
    }

    /// `worths` says what this kind of match is worth in each attribute.
    fn add(&mut self, postings: impl Iterator<Item = Posting>, fit: Fit, worths: &[Cell]) {
        let mut is_found = false;
        for Posting { document, attribute, roles } in postings {
            let worth = worths[usize::from(attribute)];
            if worth.grade > 0 {
                let cell = &mut self.cells[document as usize];
                cell.grade = cell.grade.max(worth.grade);
                cell.evidence.add(worth.evidence, roles);
                self.documents.insert(document as usize);
                is_found = true;
            }
        }
        self.has_whole_match |= is_found && !fit.is_completion();
    }
}

/// A query, and where its words are.
pub(crate) struct Matches {
    pub(crate) query: Query,
    pub(crate) words: Vec<WordMatches>,
    /// Whether a phrase of several words has matched.
    has_phrases: bool,
    /// The word that says what kind of thing is wanted.
    pub(crate) head: Option<usize>,
    /// The document whose id the query is.
    pub(crate) named_by_id: Option<DocId>,
}

impl Matches {
    pub(crate) fn new(index: &Index, query: Query) -> Self {
        let words = &index.data.words;
        let last_rank = query.places.iter().filter_map(|place| place.rank).max().unwrap_or(0);
        let worths = |word: &Word, fit: Fit| -> Vec<Cell> {
            let worth = |place: &crate::query::Place| {
                let rank = place.rank_for(fit)?;
                let grade = Grade::new(fit, rank, fit.is_exact && place.takes_exact);
                Some(Cell { grade: grade.0, evidence: Evidence::most(word, fit, rank, last_rank) })
            };
            query.places.iter().map(|place| worth(place).unwrap_or_default()).collect()
        };
        let mut matches = Vec::new();
        for word in &query.words {
            let mut found = WordMatches::new(index);
            for (terms, fit) in word.spans() {
                found.add(words.postings_of(&terms), fit, &worths(word, fit));
            }
            matches.push(found);
        }
        let mut has_phrases = false;
        for phrase in &query.phrases {
            let mut postings = Vec::new();
            words.each_match(&phrase.pattern, |posting| {
                postings.push(posting);
                true
            });
            has_phrases |= phrase.pattern.single().is_none() && !postings.is_empty();
            for (at, (found, word)) in matches.iter_mut().zip(&query.words).enumerate() {
                if phrase.words & 1 << at != 0 {
                    found.add(postings.iter().copied(), phrase.fit, &worths(word, phrase.fit));
                }
            }
        }
        Self { query, words: matches, has_phrases, head: None, named_by_id: None }
    }

    /// Lets a pattern raise a word's score without being a match.
    pub(crate) fn add_hint(&mut self, index: &Index, word: usize, pattern: &Pattern) {
        let (cells, places) = (&mut self.words[word].cells, &self.query.places);
        index.data.words.each_match(pattern, |posting| {
            if places[usize::from(posting.attribute)].rank == Some(0) {
                cells[posting.document as usize].evidence.add(Evidence::HINT, 0);
            }
            true
        });
    }

    /// For every document, the rank of its best attribute and the first position in it, as two bytes.
    ///
    /// `None` where reading `candidates` documents is cheaper, or where a phrase has matched.
    pub(crate) fn first_positions(&self, index: &Index, candidates: usize) -> Option<Vec<[u8; 2]>> {
        /// Reading a document costs about as much as this many postings.
        const POSTINGS_A_DOCUMENT: usize = 30;
        let words = &index.data.words;
        let joined = self
            .query
            .phrases
            .iter()
            .filter_map(|phrase| Some((phrase.pattern.single()?, phrase.fit)));
        let joined: Vec<_> =
            joined.flat_map(|(terms, fit)| terms.ranges().map(move |range| (range, fit))).collect();
        let spans = || self.query.words.iter().flat_map(Word::spans).chain(joined.clone());
        let postings: usize = spans().map(|(terms, _)| words.postings_of(&terms).len()).sum();
        if self.has_phrases || postings + index.len() / 16 > candidates * POSTINGS_A_DOCUMENT {
            return None;
        }
        let mut firsts = vec![[u8::MAX; 2]; index.len()];
        for (terms, fit) in spans() {
            for posting in words.postings.span(terms.start as usize..terms.end as usize) {
                let place = &self.query.places[usize::from(words.found_in[posting])];
                if let Some(rank) = place.rank_for(fit) {
                    let position =
                        if place.is_ordered { words.summary.found_at[posting] } else { 0 };
                    let first = &mut firsts[words.postings.items[posting] as usize];
                    *first = u16::from_be_bytes(*first)
                        .min(u16::from_be_bytes([rank, position]))
                        .to_be_bytes();
                }
            }
        }
        Some(firsts)
    }

    /// The grades of the words that a document has, stop words aside.
    pub(crate) fn grades(&self, document: DocId) -> impl Iterator<Item = Grade> {
        let weighty =
            self.words.iter().zip(&self.query.words).filter(|(_, word)| word.need != Need::Slight);
        weighty.filter_map(move |(found, _)| found.grade(document))
    }

    pub(crate) fn typos(&self, document: DocId) -> u64 {
        self.grades(document).map(|grade| u64::from(grade.typos())).sum()
    }

    /// Those of some documents that have every required word, and at least one word.
    pub(crate) fn among(&self, documents: &FixedBitSet) -> FixedBitSet {
        let mut matching = documents.clone();
        let with = |need: Need| {
            self.words.iter().zip(&self.query.words).filter(move |(_, word)| word.need == need)
        };
        with(Need::Required).for_each(|(found, _)| matching.intersect_with(&found.documents));
        if with(Need::Required).next().is_none() && !self.words.is_empty() {
            let mut any = FixedBitSet::with_capacity(documents.len());
            with(Need::Optional).for_each(|(found, _)| any.union_with(&found.documents));
            matching.intersect_with(&any);
        }
        matching
    }

    /// Makes words optional until some of the documents match.
    pub(crate) fn among_after_removal(
        &mut self,
        documents: &FixedBitSet,
        removal: Removal,
    ) -> FixedBitSet {
        let mut required: Vec<usize> = (0..self.words.len())
            .filter(|at| self.query.words[*at].need == Need::Required)
            .collect();
        let steps: Vec<&[usize]> = match removal {
            Removal::None | Removal::LeastTelling => Vec::new(),
            Removal::All => vec![&required],
            Removal::First | Removal::Last => {
                if removal == Removal::Last {
                    required.reverse();
                }
                required.chunks(1).take(MAX_REMOVED.min(required.len().saturating_sub(1))).collect()
            }
        };
        let mut matching = self.among(documents);
        for step in steps {
            if !matching.is_clear() {
                break;
            }
            step.iter().for_each(|at| self.query.words[*at].need = Need::Optional);
            matching = self.among(documents);
        }
        matching
    }

    pub(crate) fn remove_excluded(&self, index: &Index, documents: &mut FixedBitSet) {
        for pattern in &self.query.excluded {
            index.data.words.each_match(pattern, |posting| {
                if self.query.places[usize::from(posting.attribute)].rank.is_some() {
                    documents.remove(posting.document as usize);
                }
                true
            });
        }
    }

    fn keep_fewest_typos(&self, documents: &mut FixedBitSet, levels: usize) {
        let counts: std::collections::BTreeSet<u64> =
            documents.ones().map(|document| self.typos(document as DocId)).collect();
        if let Some(too_many) = counts.into_iter().nth(levels) {
            let worse: Vec<usize> = documents
                .ones()
                .filter(|document| self.typos(*document as DocId) >= too_many)
                .collect();
            worse.into_iter().for_each(|document| documents.remove(document));
        }
    }
}

impl Index {
    /// Narrows documents to those that match a query.
    pub(crate) fn find(
        &self,
        text: &str,
        optional_words: &[String],
        tuning: &Tuning,
        documents: &mut FixedBitSet,
    ) -> Matches {
        let read = |is_lenient: bool| {
            Matches::new(self, Query::new(text, self, tuning, optional_words, is_lenient))
        };
        let mut matches = read(false);
        // Judged without the filters, so that the requests for a page's facets all agree.
        if matches.words.len() > 1
            && tuning.typos != Typos::None
            && matches.among(&self.all_documents()).is_clear()
        {
            matches = read(true);
        }
        matches.remove_excluded(self, documents);
        *documents = matches.among_after_removal(documents, tuning.removal);
        match tuning.typos {
            Typos::Min => matches.keep_fewest_typos(documents, 1),
            Typos::Strict => matches.keep_fewest_typos(documents, 2),
            Typos::None | Typos::All => {}
        }
        matches
    }
}
