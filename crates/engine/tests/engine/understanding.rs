//! `queryUnderstanding`: what a query finds, in which order, and what the shopper is told.

use facetry::search::SearchResponse;
use facetry_engine::Index;
use serde_json::{Value, json};

use crate::{NONE, asked, found, ids, tuned};

fn shop_with(records: Value, mut settings: Value) -> Index {
    let defaults = json!({
        "queryUnderstanding": true, "customRanking": [],
        "searchableAttributes": ["name,brand", "unordered(category)", "unordered(sku)", "unordered(text)"],
    });
    for (name, value) in defaults.as_object().expect("an object") {
        if settings[name].is_null() {
            settings[name] = value.clone();
        }
    }
    tuned(records, settings)
}

fn records(names: &[&str]) -> Value {
    names.iter().map(|name| json!({"name": name})).collect()
}

fn shop(names: &[&str]) -> Index {
    shop_with(records(names), json!({}))
}

fn told(response: &SearchResponse) -> Value {
    response.user_data.last().map_or(Value::Null, |data| data["interpretation"].clone())
}

fn interpretation(index: &Index, query: &str) -> Value {
    told(&asked(index, json!({"query": query})))
}

/// Each query, and all that it finds, the best first.
#[track_caller]
fn check(index: &Index, cases: &[(&str, &[usize])]) {
    let wrong = cases.iter().map(|(query, expected)| (query, found(index, query), expected));
    let wrong: Vec<_> = wrong.filter(|(_, found, expected)| found != *expected).collect();
    assert!(wrong.is_empty(), "query, found, expected: {wrong:?}");
}

#[track_caller]
fn check_in(language: &str, names: &[&str], cases: &[(&str, &[usize])]) {
    check(&shop_with(records(names), json!({"queryLanguages": [language]})), cases);
}

#[test]
fn words_that_no_record_has_together_are_ignored_and_named() {
    let index = shop(&["Wool Socks", "Straw Hat", "Felt Hat", "Comfy Slippers", "Size 5 Ball"]);
    check(&index, &[("wool hat", &[1, 2]), ("cheap straw hat sale", &[1]), ("straw hat", &[1])]);
    assert_eq!(interpretation(&index, "comfy Straw hat"), json!({"ignoredWords": ["comfy"]}));
    assert_eq!(interpretation(&index, "straw hat"), Value::Null);
    check(&index, &[("qzxv", &[]), ("qzxv 5", &[]), ("qzxv wqpf jkhg hat", &[]), ("x5q9", &[])]);
    assert_eq!(interpretation(&index, "qzxv wqpf jkhg hat"), json!({"suggestedQuery": "hat"}));
}

#[test]
fn a_large_catalogue_adds_a_few_hits_to_few() {
    let mut names: Vec<String> = (0..2000).map(|number| format!("Plain Mug {number}")).collect();
    names.push("Enamel Camping Mug".into());
    let index = shop(&names.iter().map(String::as_str).collect::<Vec<_>>());
    let response = asked(&index, json!({"query": "enamel mug"}));
    assert_eq!((response.total, ids(&response)[0]), (10, 2000));
    assert_eq!(told(&response), json!({"optionalWords": ["enamel"]}));
    let both = json!({"ignoredWords": ["comfy"], "optionalWords": ["enamel"]});
    assert_eq!(interpretation(&index, "comfy enamel mug"), both);
}

#[test]
fn facet_filters_change_no_reading_and_a_keys_filter_bounds_it() {
    let index = shop_with(
        json!([
            {"name": "Linen Shirt", "brand": "Alto", "tags": ["public"]},
            {"name": "Wool Shirt", "brand": "Brava", "tags": ["public"]},
            {"name": "Prototype Jetpack", "tags": ["secret"], "text": "Zeppelin"},
        ]),
        json!({"unretrievableAttributes": ["text"]}),
    );
    let narrowed = asked(&index, json!({"query": "linen shirt", "facetFilters": ["brand:Brava"]}));
    assert_eq!(ids(&narrowed), NONE);
    let restricted = asked(&index, json!({"query": "jetpakc", "filters": "tags:public"}));
    assert_eq!((ids(&restricted), told(&restricted)), (vec![], Value::Null));
    assert_eq!(interpretation(&index, "zepelin"), Value::Null);
}

#[test]
fn only_words_that_the_catalogue_lacks_are_corrected() {
    let index = shop(&[
        "Cable Lock",
        "Look Pedals",
        "Blue Jeans",
        "Glue Stick",
        "Crème Fraîche",
        "Top Case Metal",
    ]);
    check(
        &index,
        &[
            ("lock", &[0]),
            ("cabel lokc", &[0]),
            ("blu jeans", &[2]),
            ("glu stick", &[3]),
            ("pedla", &[1]),
            ("topmetal", &[5]),
        ],
    );
    assert_eq!(
        interpretation(&index, "Cable lokc"),
        json!({"correctedQuery": "Cable lock", "queryAsTyped": "Cable \"lokc\""})
    );
    assert_eq!(interpretation(&index, "craime")["correctedQuery"], "crème");
    assert_eq!(found(&index, "Cable \"lokc\""), NONE);
    assert_eq!(interpretation(&index, "Cable “lokc”"), json!({"suggestedQuery": "Cable lock"}));
}

#[test]
fn everyday_words_and_labels_are_not_taken_for_typos() {
    let records = json!([{"name": "Shorts with Belt and Side Pocket", "size": "30"}, {"name": "Shorts", "size": "32"}]);
    let index = shop_with(records, json!({"searchableAttributes": ["name", "size"]}));
    assert_eq!(interpretation(&index, "best shorts"), json!({"ignoredWords": ["best"]}));
    assert_eq!(
        (found(&index, "shorts size 32"), interpretation(&index, "shorts size 32")),
        (vec![1], Value::Null)
    );
}

#[test]
fn a_part_of_an_unspaced_word_is_ignored_by_itself_and_never_stands_for_it() {
    let index = shop_with(
        records(&["Deckenleuchte", "트렌치 코트 후", "笔记本电脑"]),
        json!({"queryLanguages": ["de"]}),
    );
    assert_eq!(interpretation(&index, "Einbauleuchte"), json!({"ignoredWords": ["einbau"]}));
    assert_eq!(interpretation(&index, "好电脑"), json!({"ignoredWords": ["好"]}));
    assert_eq!(found(&index, "후드"), NONE);
}

#[test]
fn a_correction_goes_by_the_other_words() {
    let index = shop(&["Ball Pump", "Ball Net", "Ball Bag", "Bell Pepper"]);
    check(&index, &[("bqll pepper", &[3]), ("bqll pump", &[0])]);
}

#[test]
fn a_finished_word_is_not_completed_where_names_have_it() {
    let mut names = vec!["Cart", "Headphones", "Head Torch", "Salad Dressing"];
    names.extend(["Car Mount"; 5]);
    names.extend(["Silk Dress"; 5]);
    let index = shop(&names);
    check(&index, &[("car", &[4, 5, 6, 7, 8]), ("head", &[2, 1]), ("dress", &[9, 10, 11, 12, 13])]);
    assert_eq!(found(&index, "ca").len(), 6);
}

#[test]
fn a_mention_in_a_description_is_no_hit_where_enough_records_are_the_thing() {
    let text = "These are made of waterproof cloth for riding to work in any weather, with a loop at the back for your lock";
    let mut records = vec![json!({"name": "Waterproof Lock", "price": 9}); 5];
    records.push(json!({"name": "Jeans", "text": text}));
    let index = shop_with(records.into(), json!({}));
    check(
        &index,
        &[
            ("lock", &[0, 1, 2, 3, 4]),
            ("waterproof", &[0, 1, 2, 3, 4, 5]),
            ("jeans lock", &[5]),
            ("\"lock\"", &[0, 1, 2, 3, 4, 5]),
        ],
    );
}

#[test]
fn a_number_by_itself_goes_before_the_start_of_a_code() {
    check(&shop(&["Zenfo 6s", "Zenfo 6 with Charger"]), &[("zenfo 6", &[1, 0])]);
}

#[test]
fn every_start_of_a_name_finds_it() {
    let names = [
        "Acme HC-7400 Pro 1.5L Steel Kettle",
        "Men's 2 x 4 ft Folding Table",
        "T-Shirt 3-Pack for Kids",
    ];
    let index = shop(&names);
    for (record, name) in names.iter().enumerate() {
        for end in 1..=name.len() {
            assert!(found(&index, &name[..end]).contains(&record), "{}", &name[..end]);
        }
    }
}

#[test]
fn the_product_goes_before_what_goes_with_it() {
    let index = shop_with(
        json!([
            {"name": "Laptop Sleeve", "category": "Laptops > Accessories"},
            {"name": "Stand for Laptop", "category": "Desks"},
            {"name": "Aero 14 Ultralight 16 GB", "category": "Computers > Laptops"},
            {"name": "Bag with Laptop Pocket", "category": "Bags"},
            {"name": "Aero 14 Charger", "category": "Accessories"},
            {"name": "Long Stroke Workshop Floor Pump, 160 psi"},
            {"name": "Pump Hose"},
        ]),
        json!({}),
    );
    for (query, first) in [("laptop", 2), ("aero 14", 2), ("laptop stand", 1), ("pump", 5)] {
        assert_eq!(found(&index, query)[0], first, "{query}");
    }
    check_in(
        "es",
        &["Funda para tablet", "Tablet Zenfo con funda y lápiz"],
        &[("tablet", &[1, 0]), ("funda", &[0, 1])],
    );
    check_in("ja", &["カメラ用ケース", "軽量ミラーレスデジタルカメラ"], &[("カメラ", &[1, 0])]);
}

#[test]
fn sold_out_records_go_last_unless_they_are_named() {
    let index = shop_with(
        json!([
            {"name": "Cork Yoga Mat", "in_stock": false},
            {"name": "Yoga Mat Extra Thick Moss Green", "in_stock": true},
            {"name": "Strap for Cork Yoga Mat", "in_stock": true},
        ]),
        json!({}),
    );
    assert_eq!((found(&index, "yoga mat")[0], found(&index, "cork yoga mat")[0]), (1, 0));
}

#[test]
fn popularity_orders_short_queries() {
    let index = shop_with(
        json!([{"name": "Red Cap", "sales": 1}, {"name": "Very Warm Wool Cap", "sales": 9}]),
        json!({"customRanking": ["desc(sales)"]}),
    );
    check(&index, &[("cap", &[1, 0])]);
}

#[test]
fn codes_are_found_joined_split_and_in_part() {
    let index = shop_with(
        json!([
            {"name": "Hoodie", "sku": "HD-GRN-M"}, {"name": "Shelf", "sku": "302.758.75"},
            {"name": "Tea", "sku": 12345678905_u64}, {"name": "Hinge", "sku": "HBX4102"},
            {"name": "Pad", "sku": "BP-4471-FX"}, {"name": "Pin for HBX4102"},
        ]),
        json!({}),
    );
    check(
        &index,
        &[
            ("hdgrnm", &[0]),
            ("hd grn m", &[0]),
            ("30275875", &[1]),
            ("302-758-75", &[1]),
            ("012345678905", &[2]),
            ("0 12345 67890 5", &[2]),
            ("678905", &[2]),
            ("hbx-4102", &[3, 5]),
            ("hbx4103", &[]),
            ("4471", &[4]),
            ("bp44", &[4]),
            ("4471fx", &[4]),
        ],
    );
}

#[test]
fn a_whole_id_finds_its_record() {
    let record = |id: &str, name: &str| {
        serde_json::from_value(json!({"objectID": id, "name": name})).unwrap()
    };
    let settings = facetry::search::IndexSettings::default().with("queryUnderstanding", true);
    let records = [record("12", "Bell"), record("AB-7741", "Pump"), record("3", "Spanner 12 mm")];
    let index = Index::build("main", &records, settings.into()).unwrap();
    for (query, id) in [("ab-7741", "AB-7741"), ("3", "3"), ("12", "3")] {
        let hits = asked(&index, json!({"query": query})).hits;
        assert_eq!(hits.iter().map(|hit| hit.id()).collect::<Vec<_>>(), [id], "{query}");
    }
}

#[test]
fn quantities_match_in_any_unit_and_spelling() {
    let index = shop(&[
        "Flour 1 kg",
        "Flour 500g",
        "Flour 1 l",
        "Pipe 1-1/2 in.",
        "Pipe ½\"",
        "Pipe 4 ft",
        "TV 140 cm",
        "Board 2 in. x 4 in. x 8 ft.",
        "Board 2 in. x 6 in. x 4 ft.",
        "Juice 12 fl oz",
        "Tool 3-in-1",
    ]);
    check(
        &index,
        &[
            ("flour 1000g", &[0]),
            ("0,5 kilo flour", &[1]),
            ("pipe 1.5 inch", &[3]),
            ("1 1/2\" pipe", &[3]),
            ("1/2in pipe", &[4]),
            ("48 inch pipe", &[5]),
            ("4' pipe", &[5]),
            ("55\" tv", &[6]),
            ("2x4", &[7]),
            ("board 2 by 6", &[8]),
            ("2×4×8", &[7]),
            ("12oz juice", &[9]),
            ("3 in 1 tool", &[10]),
        ],
    );
}

#[test]
fn typed_signs_and_accents_count() {
    check(
        &shop(&[
            "Orbix S9",
            "Orbix S9 Plus",
            "Learn C#",
            "Learn C",
            "Nova Pro+",
            "Nova Pro",
            "Rosé",
            "Rose",
        ]),
        &[
            ("s9+", &[1, 0]),
            ("c#", &[2]),
            ("learn c", &[3, 2]),
            ("nova pro plus", &[4]),
            ("rosé", &[6, 7]),
            ("rose", &[7, 6]),
        ],
    );
}

#[test]
fn a_price_in_the_query_is_a_filter() {
    let priced = json!([
        {"name": "Dress", "price": 20}, {"name": "Dress", "price": 50}, {"name": "Dress", "price": 1500},
        {"name": "Over 60 Vitamins", "price": 9}, {"name": "Table for 6", "price": 99},
    ]);
    let queries: [(&str, &str, &[usize]); 19] = [
        ("en", "dress under 50", &[0, 1]),
        ("en", "under $30 dress", &[0]),
        ("en", "dress over 1,000 dollars", &[2]),
        ("en", "dress between 30 and 60", &[1]),
        ("en", "dress $30-$60", &[1]),
        ("en", "under 10", &[3]),
        ("en", "over 60 vitamins", &[3]),
        ("en", "table up to 6 people", &[4]),
        ("en", "dress under 30 cm", &[0, 1, 2]),
        ("de", "dress bis 49,99 €", &[0]),
        ("de", "dress ab 1.000 Euro", &[2]),
        ("de", "dress under 30", &[0]),
        ("fr", "dress à moins de 30€", &[0]),
        ("es", "dress entre 30 y 60 euros", &[1]),
        ("pt", "dress até R$ 30", &[0]),
        ("ja", "dress 30円以下", &[0]),
        ("ja", "dress 1千円以上", &[2]),
        ("ko", "dress 1천원 이상", &[2]),
        ("ko", "dress 30원 이하", &[0]),
    ];
    for (language, query, expected) in queries {
        check(
            &shop_with(priced.clone(), json!({"queryLanguages": [language]})),
            &[(query, expected)],
        );
    }
    let index = shop_with(priced, json!({}));
    assert_eq!(
        interpretation(&index, "dress under $5"),
        json!({"price": {"max": 5.0, "queryWithout": "dress "}, "suggestedQuery": "dress"})
    );
    assert_eq!(interpretation(&index, "drses under $25")["correctedQuery"], "dress under $25");
    assert_eq!(interpretation(&shop(&["Dress"]), "dress under 50")["price"], Value::Null);
}

#[test]
fn word_forms_find_each_other() {
    check_in("fr", &["Chaise blanche", "Table noire"], &[("chaises blanc", &[0])]);
    check_in("it", &["Scarpe rosse", "Borsa nera"], &[("scarpa rossa", &[0]), ("borse", &[1])]);
    check_in("pl", &["Czarna sukienka", "Buty"], &[("czarne sukienki", &[0])]);
    check_in(
        "sv",
        &["Regnjacka", "Cykel hjälm", "Stol"],
        &[("jacka", &[0]), ("cykelhjälm", &[1]), ("stolar", &[2])],
    );
    check_in("da", &["Børnecykel", "Sofa"], &[("cykel", &[0]), ("boernecykel", &[0])]);
    check_in(
        "nl",
        &["Fietshelm rood", "Stoel", "Kindertas"],
        &[("fiets rood", &[0]), ("stoelen", &[1]), ("tas", &[2])],
    );
    check_in("fi", &["Talvikenkä", "Tuoli"], &[("tuolit", &[1]), ("kenkä", &[0])]);
    check_in("ar", &["حقيبة للأطفال", "قهوة"], &[("اطفال", &[0]), ("القهوه", &[1])]);
    check_in("fa", &["کتاب\u{200c}های کودک", "کیف چرمی"], &[("كتاب", &[0]), ("كيف", &[1])]);
    check_in("he", &["מזון לכלבים", "לב זהב"], &[("כלב", &[0]), ("הזהב", &[1])]);
    check_in("hi", &["लड़कों के जूते", "साड़ी"], &[("जूता", &[0]), ("साडी", &[1])]);
    check_in("zh", &["無線耳機", "手机壳"], &[("无线耳机", &[0]), ("手機", &[1])]);
    // By its alphabet, whatever the site's language.
    check_in(
        "en",
        &["Рубашка белая", "Κόκκινη τσάντα"],
        &[("белые рубашки", &[0]), ("τσαντες", &[1])],
    );
}

#[test]
fn an_owners_settings_keep_their_meaning() {
    let names = ["Running Shoes", "Wool Cap", "Cat 2024"];
    let cases: [(Value, &str, &[usize]); 9] = [
        (json!({"typoTolerance": false}), "runnign", &[]),
        (json!({"minWordSizefor1Typo": 8}), "runnign", &[]),
        (json!({"minWordSizefor1Typo": 3}), "cta", &[2]),
        (json!({"disableTypoToleranceOnWords": ["runnign"]}), "runnign", &[]),
        (json!({"disableTypoToleranceOnAttributes": ["name"]}), "runnign", &[]),
        (json!({"allowTyposOnNumericTokens": true}), "2025", &[2]),
        (json!({"removeWordsIfNoResults": "none"}), "wool shoes", &[]),
        (json!({"removeWordsIfNoResults": "lastWords"}), "wool shoes", &[1]),
        (json!({"ignorePlurals": false, "queryType": "prefixNone"}), "run", &[]),
    ];
    for (settings, query, expected) in cases {
        assert_eq!(
            found(&shop_with(records(&names), settings.clone()), query),
            expected,
            "{settings}"
        );
    }
}

#[test]
fn hits_are_marked_and_their_score_is_explained() {
    let index = shop(&["Folding Chair HC7400, 1-1/2 in."]);
    let request = json!({"query": "foldable chiar 7400 1.5\"", "getRankingInfo": true});
    let hit = asked(&index, request).hits.remove(0);
    let marked = hit.highlights[0].texts[0].segments().filter(|(_, is_marked)| *is_marked);
    assert!(marked.map(|(text, _)| text).eq(["Folding", "Chair", "7400", "1-1/2 in"]));
    let info = &hit.record["_rankingInfo"];
    let parts = ["words", "product", "length", "proximity", "exact", "stock"];
    let sum: f64 = parts.iter().map(|part| info["relevance"][part].as_f64().unwrap()).sum();
    assert!(
        (sum - info["relevance"]["score"].as_f64().unwrap()).abs() < 0.01 && sum > 1.0,
        "{info}"
    );
    assert_eq!(info["nbTypos"], 1);
}

#[test]
fn a_saved_or_changed_index_answers_as_a_new_one() {
    let names = ["Case for Zenfo", "Zenfo 15", "Running Shoes"];
    let (index, folder) = (shop(&names), tempfile::tempdir().unwrap());
    let path = folder.path().join("index");
    index.save(&path, &Default::default()).unwrap();
    let changed = index.with_changes(&[("2".to_owned(), None)].into()).unwrap();
    let explained =
        |index: &Index| asked(index, json!({"query": "zenfo", "getRankingInfo": true})).hits;
    assert_eq!(explained(&Index::open(&path).unwrap().0), explained(&index));
    assert_eq!(explained(&changed), explained(&shop(&names[..2])));
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        cases: 600, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_record_is_found_by_its_name_and_no_query_fails(name in QUERY, query in QUERY) {
        let index = shop_with(
            json!([{"name": name, "category": query}, {"name": "Red cap 2x4 in", "price": 5}]),
            json!({"queryLanguages": ["de", "ja"], "advancedSyntax": query.len() % 2 == 0}),
        );
        let request = json!({"query": query, "getRankingInfo": true, "attributesToSnippet": ["name:2"]});
        proptest::prop_assert!(asked(&index, request).total <= 2);
        if !name.contains(['"', '“', '”', '-']) && !name.contains("under") && !name.contains(['$', '以', '>']) {
            proptest::prop_assert!(found(&index, &name).contains(&0));
        }
    }
}

const QUERY: &str = "( |-|/|\\.|,|\"|“|”|'|\\+|#|\\$|x|×|½|0|1|2|4|16|٥|in|kg|s|cap|red|for|under|é|ß|İ|\u{301}|ジ|ー|用|以下|한|ال|🦊|>|\\(){1,14}";
