//! Ordering matches: each criterion only breaks the ties that the ones before it leave.

use std::cmp::Reverse;
use std::io;

use facetry::search::Point;
use fixedbitset::FixedBitSet;
use tantivy::DocId;

use crate::matching::WordMatches;
use crate::{Index, tokenizer};

/// Words further apart than this, or in different attributes, are equally far apart.
pub(crate) const MAX_PROXIMITY: u32 = 8;

/// The criteria that need no positions, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Coarse {
    place_in_sort: u32,
    typos: u8,
    metres: u32,
    words: Reverse<u8>,
}

/// All criteria, in order. The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    coarse: Coarse,
    closeness: Closeness,
    exact_words: Reverse<u8>,
    custom: DocId,
}

/// How well one choice of an occurrence for each word does.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Closeness {
    proximity: u32,
    /// The earliest of the occurrences: by attribute, then by word if the attribute is ordered.
    attribute: u32,
}

/// Keeps the `limit` least items, sorted.
pub(crate) fn keep_least<T: Ord>(items: &mut Vec<T>, limit: usize) {
    if items.len() > limit {
        items.select_nth_unstable(limit);
        items.truncate(limit);
    }
    items.sort_unstable();
}

impl Index {
    /// The `limit` best documents, the best first.
    pub(crate) fn rank(
        &self,
        documents: &FixedBitSet,
        words: &[WordMatches],
        sort: Option<&[u32]>,
        around: Option<Point>,
        limit: usize,
    ) -> io::Result<Vec<DocId>> {
        let documents = documents.ones().map(|document| document as DocId);
        if limit == 0 || (words.is_empty() && sort.is_none() && around.is_none()) {
            return Ok(documents.take(limit).collect());
        }
        let metres = |document: DocId| {
            around.and_then(|from| self.metres(document as usize, from)).unwrap_or(0)
        };
        let mut contenders: Vec<(Coarse, DocId)> = documents
            .map(|document| (coarse(document, words, sort, metres(document)), document))
            .collect();
        if words.is_empty() {
            keep_least(&mut contenders, limit);
            return Ok(contenders.into_iter().map(|(_, document)| document).collect());
        }
        // Positions are the costly part, so they are read only where they can change the page.
        if contenders.len() > limit {
            let mut keys: Vec<Coarse> = contenders.iter().map(|(key, _)| *key).collect();
            let (_, worst, _) = keys.select_nth_unstable(limit - 1);
            contenders.retain(|(key, _)| key <= worst);
        }
        let mut ranks = self.refine(&contenders, words)?;
        keep_least(&mut ranks, limit);
        Ok(ranks.into_iter().map(|rank| rank.custom).collect())
    }

    fn refine(
        &self,
        contenders: &[(Coarse, DocId)],
        words: &[WordMatches],
    ) -> io::Result<Vec<Rank>> {
        let documents: Vec<DocId> = contenders.iter().map(|(_, document)| *document).collect();
        let positions = words
            .iter()
            .map(|word| self.positions(word, &documents))
            .collect::<io::Result<Vec<_>>>()?;
        let mut unread: Vec<&[(u32, u32)]> = positions.iter().map(Vec::as_slice).collect();
        let (mut chains, mut extended) = (Vec::new(), Vec::new());
        let ranks = (0..).zip(contenders).map(|(at, &(coarse, document))| {
            chains.clear();
            for unread in &mut unread {
                let here;
                (here, *unread) =
                    unread.split_at(unread.iter().take_while(|(owner, _)| *owner == at).count());
                if !here.is_empty() {
                    self.extend_chains(&chains, here, &mut extended);
                    std::mem::swap(&mut chains, &mut extended);
                }
            }
            let exact_words =
                words.iter().filter(|word| word.exact.contains(document as usize)).count();
            Rank {
                coarse,
                closeness: chains.iter().map(|(_, closeness)| *closeness).min().unwrap_or_default(),
                exact_words: Reverse(exact_words as u8),
                custom: document,
            }
        });
        Ok(ranks.collect())
    }

    /// For each occurrence of the next word, finds the best chain of the earlier words to end there.
    fn extend_chains(
        &self,
        chains: &[(u32, Closeness)],
        occurrences: &[(u32, u32)],
        extended: &mut Vec<(u32, Closeness)>,
    ) {
        let best = chains.iter().map(|(_, closeness)| *closeness).min();
        extended.clear();
        for &(_, position) in occurrences {
            let attribute = self.searchable.get(tokenizer::attribute_of(position));
            let is_ordered = attribute.is_some_and(|attribute| attribute.ordered);
            let own = if is_ordered { position } else { tokenizer::start_of_attribute(position) };
            let step = |from: Closeness, distance: u32| Closeness {
                proximity: from.proximity + distance,
                attribute: from.attribute.min(own),
            };
            let far = best.map_or(Closeness { proximity: 0, attribute: own }, |best| {
                step(best, MAX_PROXIMITY)
            });
            let first_near = chains.partition_point(|(end, _)| end + MAX_PROXIMITY < position);
            let near = chains[first_near..].iter().take(2 * MAX_PROXIMITY as usize);
            let closest = near
                .map(|(end, closeness)| step(*closeness, distance(*end, position)))
                .fold(far, Ord::min);
            extended.push((position, closest));
        }
    }
}

fn coarse(document: DocId, words: &[WordMatches], sort: Option<&[u32]>, metres: u32) -> Coarse {
    let matched = words.iter().filter_map(|word| word.typos(document));
    let (typos, words) = matched.fold((0, 0), |(typos, words), more| (typos + more, words + 1));
    Coarse {
        place_in_sort: sort.map_or(0, |places| places[document as usize]),
        typos,
        metres,
        words: Reverse(words),
    }
}

/// Neighbours in the query's order are 1 apart, and in the opposite order 2.
fn distance(first: u32, second: u32) -> u32 {
    match second.cmp(&first) {
        std::cmp::Ordering::Greater => second - first,
        std::cmp::Ordering::Less => first - second + 1,
        std::cmp::Ordering::Equal => MAX_PROXIMITY,
    }
    .min(MAX_PROXIMITY)
}
