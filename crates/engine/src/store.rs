//! The records themselves: lines of JSON, in blocks that are compressed one by one.
//!
//! This layout is part of the file format. A block is its length in four little-endian bytes, then
//! its unpacked length likewise, then an LZ4 block.

use std::thread::JoinHandle;

use facetry::search::{Record, SearchError};

/// Few, because a page reads scattered records.
const BLOCK_RECORDS: usize = 8;
/// Blocks are compressed by another thread, about this many bytes at a time.
const BATCH_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Store {
    blocks: Vec<u8>,
    /// Where each block's content starts and ends.
    places: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(crate) struct StoreBuilder {
    store: Store,
    /// The batch before this one, as it is being compressed.
    packing: Option<JoinHandle<Vec<Vec<u8>>>>,
    lines: Vec<u8>,
    /// Where each block of `lines` ends.
    ends: Vec<usize>,
    records: usize,
}

fn unreadable(error: impl std::fmt::Display) -> SearchError {
    SearchError::Unavailable(format!("the index cannot be read: {error}"))
}

pub(crate) fn parse(line: &[u8]) -> Result<Record, SearchError> {
    serde_json::from_slice(line).map_err(unreadable)
}

fn pack(lines: &[u8], ends: &[usize]) -> Vec<Vec<u8>> {
    let blocks =
        ends.iter().scan(0, |start, end| Some(&lines[std::mem::replace(start, *end)..*end]));
    blocks.map(lz4_flex::block::compress_prepend_size).collect()
}

impl StoreBuilder {
    pub(crate) fn push(&mut self, line: &[u8]) {
        self.lines.extend_from_slice(line);
        self.lines.push(b'\n');
        self.records += 1;
        if !self.records.is_multiple_of(BLOCK_RECORDS) {
            return;
        }
        self.ends.push(self.lines.len());
        if self.lines.len() >= BATCH_BYTES {
            self.await_packing();
            let (lines, ends) = (std::mem::take(&mut self.lines), std::mem::take(&mut self.ends));
            self.packing = Some(std::thread::spawn(move || pack(&lines, &ends)));
        }
    }

    fn await_packing(&mut self) {
        if let Some(packing) = self.packing.take() {
            self.store.add(packing.join().unwrap_or_else(|own| std::panic::resume_unwind(own)));
        }
    }

    pub(crate) fn finish(mut self) -> Store {
        if !self.records.is_multiple_of(BLOCK_RECORDS) {
            self.ends.push(self.lines.len());
        }
        self.await_packing();
        self.store.add(pack(&self.lines, &self.ends));
        self.store.blocks.shrink_to_fit();
        self.store
    }
}

impl Store {
    fn add(&mut self, packed: Vec<Vec<u8>>) {
        for block in packed {
            self.blocks.extend((block.len() as u32).to_le_bytes());
            self.places.push((self.blocks.len(), self.blocks.len() + block.len()));
            self.blocks.extend(block);
        }
    }

    /// `None` if the blocks are cut short.
    pub(crate) fn from_bytes(blocks: Vec<u8>) -> Option<Self> {
        let (mut places, mut at) = (Vec::new(), 0);
        while at < blocks.len() {
            let length = u32::from_le_bytes(*blocks[at..].first_chunk()?) as usize;
            places.push((at + 4, at + 4 + length));
            at += 4 + length;
        }
        (at == blocks.len()).then_some(Self { blocks, places })
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.blocks
    }

    fn block(&self, number: usize) -> Result<Vec<u8>, SearchError> {
        let (start, end) =
            self.places.get(number).ok_or_else(|| unreadable("a record is missing"))?;
        lz4_flex::block::decompress_size_prepended(&self.blocks[*start..*end]).map_err(unreadable)
    }

    pub(crate) fn get(&self, place: u32) -> Result<Record, SearchError> {
        let block = self.block(place as usize / BLOCK_RECORDS)?;
        parse(lines_of(&block).nth(place as usize % BLOCK_RECORDS).unwrap_or_default())
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = Result<Vec<u8>, SearchError>> {
        (0..self.places.len()).flat_map(|number| match self.block(number) {
            Ok(block) => lines_of(&block).map(|line| Ok(line.to_vec())).collect(),
            Err(error) => vec![Err(error)],
        })
    }
}

fn lines_of(block: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(b'\n', block)
        .scan(0, |start, end| Some(&block[std::mem::replace(start, end + 1)..end]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_back_every_line_of_several_batches() {
        let line = |number: usize| format!("{number:>9000}").into_bytes();
        for count in [0, 8, 240, 403] {
            let mut builder = StoreBuilder::default();
            (0..count).for_each(|number| builder.push(&line(number)));
            let store = builder.finish();
            for store in [&store, &Store::from_bytes(store.bytes().to_vec()).unwrap()] {
                assert!(store.lines().map(Result::unwrap).eq((0..count).map(line)), "{count}");
            }
        }
    }
}
