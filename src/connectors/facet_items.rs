//! The values that a list or a menu offers.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use crate::search::MarkedText;
use crate::{Results, number};

/// A facet value to offer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FacetItem {
    /// The value.
    pub value: String,
    /// What the visitor reads: the value, unless a transform has changed it.
    pub label: MarkedText,
    /// How many records have it. Where a record needs only one of the chosen values, this leaves
    /// out the facet's own filter.
    pub count: u64,
    /// Whether it is chosen.
    pub is_refined: bool,
}

impl FacetItem {
    pub(super) fn new(value: &str, count: u64, is_refined: bool) -> Self {
        Self { value: value.to_owned(), label: value.into(), count, is_refined }
    }
}

/// The order of the values that are offered. Choosing a value never moves it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum FacetOrder {
    /// The most frequent first.
    #[default]
    Count,
    /// By name, whatever the case. Numbers come first, by their size.
    Name,
    /// These values first, as in `["S", "M", "L"]`, and then the others by name.
    Listed(Vec<String>),
}

impl FacetOrder {
    fn compare(&self, left: &str, right: &str) -> Ordering {
        let place = |value: &str| match self {
            Self::Listed(first) => {
                first.iter().position(|listed| listed == value).unwrap_or(usize::MAX)
            }
            _ => 0,
        };
        match self {
            Self::Count => Ordering::Equal,
            _ => place(left).cmp(&place(right)).then_with(|| by_name(left, right)),
        }
    }
}

pub(super) fn by_name(left: &str, right: &str) -> Ordering {
    let size = |name: &str| number::parse(name).unwrap_or(f64::INFINITY);
    let folded = |name| str::chars(name).flat_map(char::to_lowercase);
    size(left).total_cmp(&size(right)).then_with(|| folded(left).cmp(folded(right)))
}

/// The `limit` most frequent values of an attribute, and the chosen ones besides.
pub(super) fn offered(
    results: &Results,
    attribute: &str,
    chosen: &[String],
    limit: u32,
    order: &FacetOrder,
) -> Vec<FacetItem> {
    let mut items: Vec<FacetItem> = Vec::new();
    let found = results.facet_values(attribute);
    let mut add = |value: &String, count: u64| {
        let at = items.partition_point(|other| order.compare(&other.value, value).is_le());
        items.insert(at, FacetItem::new(value, count, chosen.contains(value)));
    };
    for (rank, (value, count)) in found.iter().enumerate() {
        if chosen.contains(value) || (rank < limit as usize && *count > 0 && !value.is_empty()) {
            add(value, *count);
        }
    }
    chosen
        .iter()
        .filter(|value| !found.iter().any(|(own, _)| own == *value))
        .for_each(|value| add(value, 0));
    items
}
