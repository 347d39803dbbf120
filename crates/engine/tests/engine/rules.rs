use facetry_engine::Index;
use serde_json::{Value, json};

use crate::{asked, found, ids, index_with};

fn ruled(condition: Value, consequence: Value) -> Index {
    let records = json!([
        {"name": "red cap", "brand": "Alto", "price": 9, "sales": 3},
        {"name": "blue cap", "brand": "Brava", "price": 5, "sales": 2},
        {"name": "gift card", "brand": "Alto", "price": 50, "sales": 1},
    ]);
    let rule = json!({"objectID": "r", "conditions": [condition], "consequence": consequence});
    index_with(records, |definition| {
        definition.rules = vec![serde_json::from_value(rule).expect("a rule")]
    })
}

fn on_cap(consequence: Value) -> Index {
    ruled(json!({"pattern": "cap", "anchoring": "contains"}), consequence)
}

#[test]
fn a_rule_pins_hides_boosts_and_filters() {
    for (consequence, expected) in [
        (json!({"promote": [{"objectID": "2", "position": 1}]}), &[0, 2, 1][..]),
        (json!({"hide": [{"objectID": "0"}]}), &[1]),
        (json!({"params": {"optionalFilters": ["brand:Brava"]}}), &[1, 0]),
        (json!({"params": {"filters": "price > 6"}}), &[0]),
        (json!({"params": {"query": "gift"}}), &[2]),
    ] {
        let index = on_cap(consequence.clone());
        assert_eq!(
            (found(&index, "cap"), found(&index, "")),
            (expected.to_vec(), vec![0, 1, 2]),
            "{consequence}"
        );
        assert_eq!(ids(&asked(&index, json!({"query": "cap", "enableRules": false}))), [0, 1]);
    }
}

#[test]
fn a_pin_obeys_filters_and_is_on_one_page_only() {
    let index = on_cap(json!({"promote": [{"objectIDs": ["2", "1"], "position": 0}]}));
    let pages: Vec<_> = (0..3)
        .flat_map(|page| {
            ids(&asked(&index, json!({"query": "cap", "hitsPerPage": 1, "page": page})))
        })
        .collect();
    assert_eq!(pages, [2, 1, 0]);
    assert_eq!(ids(&asked(&index, json!({"query": "cap", "filters": "price < 10"}))), [0, 1]);
}

#[test]
fn a_facet_value_in_the_query_becomes_a_filter() {
    let params =
        json!({"automaticFacetFilters": ["brand"], "query": {"remove": ["{facet:brand}"]}});
    assert_eq!(
        found(
            &ruled(
                json!({"pattern": "{facet:brand}", "anchoring": "contains"}),
                json!({"params": params})
            ),
            "brava cap"
        ),
        [1]
    );
}

#[test]
fn custom_data_follows_a_context_or_a_filter() {
    let data = json!({"userData": {"banner": 1}});
    let (by_context, by_filter) = (
        ruled(json!({"context": "app"}), data.clone()),
        ruled(json!({"filters": "brand:Alto"}), data),
    );
    assert_eq!(
        asked(&by_context, json!({"ruleContexts": ["app"]})).user_data,
        [json!({"banner": 1})]
    );
    assert_eq!(asked(&by_filter, json!({"facetFilters": ["brand:Alto"]})).user_data.len(), 1);
    assert_eq!(
        (
            asked(&by_context, json!({})).user_data.len(),
            asked(&by_filter, json!({"facetFilters": ["brand:Brava"]})).user_data.len()
        ),
        (0, 0)
    );
}
