//! The engine, through its public interface.

mod highlights;
mod kinds;
mod matching;
mod naive_scan;
mod ranking;

use facetry::search::{
    IndexSettings, Order, Record, SearchRequest, SearchResponse, SearchableAttribute,
};
use facetry_engine::Index;
use serde_json::Value;

/// Indexes records, numbering them from 0.
fn index(records: Value) -> Index {
    index_with(records, |_| {})
}

fn index_with(records: Value, change: impl FnOnce(&mut IndexSettings)) -> Index {
    let mut records: Vec<Record> = serde_json::from_value(records).expect("a list of records");
    for (at, record) in records.iter_mut().enumerate() {
        record.insert("objectID".into(), at.to_string().into());
    }
    let mut settings = IndexSettings::default();
    settings.searchable = vec![
        SearchableAttribute::unordered("name"),
        SearchableAttribute::ordered("text"),
        SearchableAttribute::unordered("tags"),
    ];
    settings.facets = ["brand", "tags", "price", "spec.new"].map(String::from).to_vec();
    settings.custom_ranking = vec![Order::descending("sales")];
    settings.sorts = vec![
        ("cheap".into(), Order::ascending("price")),
        ("dear".into(), Order::descending("price")),
    ];
    change(&mut settings);
    Index::build("main", &records, &settings).expect("an index")
}

fn request(query: &str) -> SearchRequest {
    let mut request = SearchRequest::new("main");
    request.query = query.into();
    request
}

fn ids(response: &SearchResponse) -> Vec<usize> {
    response.hits.iter().map(|hit| hit.id().parse().expect("a numbered record")).collect()
}

fn found(index: &Index, query: &str) -> Vec<usize> {
    ids(&index.search(&request(query)).expect("an answer"))
}
