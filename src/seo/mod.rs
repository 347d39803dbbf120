//! What crawlers are told, and what they may fetch.

mod verdict;

pub use verdict::Verdict;
