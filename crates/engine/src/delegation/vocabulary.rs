//! What a server knows of the words in another engine's index, so that it can understand a query before it is sent.

use std::sync::Arc;

use facetry::search::Record;

use super::Delegator;
use crate::{BuildError, Builder, Index};

/// Of later records only the words are kept, and not which stand together. That bounds the memory.
const SAMPLED_RECORDS: usize = 50_000;

/// An index of the first records, without the records themselves, that has the words of all.
pub struct Vocabulary {
    pub(super) index: Index,
    /// Whether every record is among the first.
    pub(super) is_complete: bool,
}

pub struct VocabularyBuilder {
    builder: Builder,
    records: usize,
}

impl VocabularyBuilder {
    pub fn new(delegator: &Delegator) -> Self {
        let builder = Builder::with_schema(Arc::clone(&delegator.index.schema));
        Self { builder: builder.without_store(), records: 0 }
    }

    pub fn add(&mut self, record: &Record) -> Result<(), BuildError> {
        self.records += 1;
        if self.records <= SAMPLED_RECORDS {
            return self.builder.add(record);
        }
        self.builder.add_terms(record);
        Ok(())
    }

    pub fn finish(self) -> Result<Vocabulary, BuildError> {
        Ok(Vocabulary {
            index: self.builder.finish()?,
            is_complete: self.records <= SAMPLED_RECORDS,
        })
    }
}
