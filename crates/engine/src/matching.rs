//! Finding the documents that hold a query's words.

use fixedbitset::FixedBitSet;

use crate::query::{Fit, Need, Query, Word};
use crate::tuning::{Removal, Tuning, Typos};
use crate::{DocId, Index};

/// How many words `removeWordsIfNoResults` may drop.
const MAX_REMOVED: usize = 5;

/// A word's best match in a document, as a number that is greater the better the match is: by
/// typos, then by attribute, then by being exact. Zero is no match.
#[derive(Clone, Copy)]
pub(crate) struct Grade(u16);

impl Grade {
    fn new(typos: u8, rank: u8, is_exact: bool) -> Self {
        Self(u16::from(3 - typos) << 9 | u16::from(u8::MAX - rank) << 1 | u16::from(is_exact))
    }

    pub(crate) fn typos(self) -> u8 {
        3 - (self.0 >> 9) as u8
    }

    pub(crate) fn rank(self) -> u8 {
        u8::MAX - (self.0 >> 1) as u8
    }

    pub(crate) fn is_exact(self) -> bool {
        self.0 & 1 == 1
    }
}

/// Where one word of a query occurs.
pub(crate) struct WordMatches {
    documents: FixedBitSet,
    grades: Vec<u16>,
}

impl WordMatches {
    pub(crate) fn grade(&self, document: DocId) -> Option<Grade> {
        Some(self.grades[document as usize]).filter(|grade| *grade > 0).map(Grade)
    }

    /// `grades` has one for each attribute.
    fn add(&mut self, postings: impl Iterator<Item = (DocId, u8)>, grades: &[u16]) {
        for (document, attribute) in postings {
            let (own, grade) =
                (&mut self.grades[document as usize], grades[usize::from(attribute)]);
            *own = grade.max(*own);
        }
    }

    fn collect_documents(&mut self) {
        let bits = |grades: &[u16]| {
            grades
                .iter()
                .enumerate()
                .fold(0, |bits, (at, grade)| bits | usize::from(*grade > 0) << at)
        };
        let blocks = self.grades.chunks(usize::BITS as usize).map(bits);
        self.documents = FixedBitSet::with_capacity_and_blocks(self.grades.len(), blocks);
    }
}

/// A query, and where its words are.
pub(crate) struct Matches {
    pub(crate) query: Query,
    pub(crate) words: Vec<WordMatches>,
    /// Whether a phrase of several words has matched.
    has_phrases: bool,
}

impl Matches {
    fn new(index: &Index, query: Query) -> Self {
        let words = &index.data.words;
        let grades = |fit: Fit| -> Vec<u16> {
            let grade = |place: &crate::query::Place| {
                Some(
                    Grade::new(fit.typos, place.rank_for(fit)?, fit.is_exact && place.takes_exact)
                        .0,
                )
            };
            query.places.iter().map(|place| grade(place).unwrap_or(0)).collect()
        };
        let mut matches = Vec::new();
        for word in &query.words {
            let mut found =
                WordMatches { documents: FixedBitSet::new(), grades: vec![0; index.len()] };
            for (terms, fit) in word.spans() {
                let (documents, attributes) = words.postings_of(&terms);
                found.add(documents.iter().copied().zip(attributes.iter().copied()), &grades(fit));
            }
            matches.push(found);
        }
        let mut has_phrases = false;
        for phrase in &query.phrases {
            let postings: Vec<(DocId, u8)> = match &phrase.steps[..] {
                [joined] => {
                    let (documents, attributes) = words.postings_of(joined);
                    documents.iter().copied().zip(attributes.iter().copied()).collect()
                }
                steps => words.with_phrase(steps).collect(),
            };
            has_phrases |= phrase.steps.len() > 1 && !postings.is_empty();
            for (_, found) in
                matches.iter_mut().enumerate().filter(|(at, _)| phrase.words & 1 << at != 0)
            {
                found.add(postings.iter().copied(), &grades(phrase.fit));
            }
        }
        matches.iter_mut().for_each(WordMatches::collect_documents);
        Self { query, words: matches, has_phrases }
    }

    /// For every document, the rank of its best attribute and the first position in it, as two bytes.
    ///
    /// `None` where reading `candidates` documents is cheaper, or where a phrase has matched.
    pub(crate) fn first_positions(&self, index: &Index, candidates: usize) -> Option<Vec<[u8; 2]>> {
        /// Reading a document costs about as much as this many postings.
        const POSTINGS_A_DOCUMENT: usize = 30;
        let words = &index.data.words;
        let joined = self.query.phrases.iter().filter(|phrase| phrase.steps.len() == 1);
        let joined = joined.map(|phrase| (phrase.steps[0].clone(), phrase.fit));
        let spans = || self.query.words.iter().flat_map(Word::spans).chain(joined.clone());
        let postings: usize = spans().map(|(terms, _)| words.postings_of(&terms).0.len()).sum();
        if self.has_phrases || postings + index.len() / 16 > candidates * POSTINGS_A_DOCUMENT {
            return None;
        }
        let mut firsts = vec![[u8::MAX; 2]; index.len()];
        for (terms, fit) in spans() {
            for posting in words.postings.span(terms.start as usize..terms.end as usize) {
                let place = &self.query.places[usize::from(words.found_in[posting])];
                if let Some(rank) = place.rank_for(fit) {
                    let position = if place.is_ordered { words.found_at[posting] } else { 0 };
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
    fn among(&self, documents: &FixedBitSet) -> FixedBitSet {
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
    fn among_after_removal(&mut self, documents: &FixedBitSet, removal: Removal) -> FixedBitSet {
        let mut required: Vec<usize> = (0..self.words.len())
            .filter(|at| self.query.words[*at].need == Need::Required)
            .collect();
        let steps: Vec<&[usize]> = match removal {
            Removal::None => Vec::new(),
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
        for steps in &matches.query.excluded {
            let is_searched =
                |attribute: u8| matches.query.places[usize::from(attribute)].rank.is_some();
            let holders =
                self.data.words.with_phrase(steps).filter(|(_, attribute)| is_searched(*attribute));
            holders.for_each(|(document, _)| documents.remove(document as usize));
        }
        *documents = matches.among_after_removal(documents, tuning.removal);
        match tuning.typos {
            Typos::Min => matches.keep_fewest_typos(documents, 1),
            Typos::Strict => matches.keep_fewest_typos(documents, 2),
            Typos::None | Typos::All => {}
        }
        matches
    }
}
