use std::path::Path;

use facetry_catalog::{Catalogue, Options};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

#[test]
fn an_error_names_the_line_and_the_cause() {
    let deep = format!("[\n{{\"name\": {}1{}}}]", "[".repeat(200), "]".repeat(200));
    let cases: [(&[u8], &str); 19] = [
        (b"", "line 1: the file is empty"),
        (b"\xef\xbb\xbf \r\n", "line 1: the file is empty"),
        (b"[]", "line 1: there are no records"),
        (b"[\n{\"name\": \"A\"},\n{\"name\": \"B\",}\n]", "line 3: broken JSON at column 14"),
        (
            b"[\n{\"name\": \"A\"},\n{\"na",
            "line 3: broken JSON at column 4: EOF while parsing a string. It is cut short",
        ),
        (b"{\"name\": \"A\"}\n{\"name\": \"B\"\n{\"name\": \"C\"}\n", "line 2: broken JSON"),
        (
            b"[\n{\"name\": \"A\"},\n7]",
            "line 3: expected a record such as {\"name\": \"…\"}, found 7",
        ),
        (deep.as_bytes(), "line 2: cannot read this record: recursion limit exceeded"),
        (
            b"[{\"price\": 1}]",
            "line 1: no field has text to show as a name. Add one called name or title. The fields are: price.",
        ),
        (b"```json\n[\n{\"name\": \"A\"}]\n```", "line 1: this line stands before the JSON"),
        (b"\n// a, b\n// c\n{\"name\": \"A\"}", "line 2: this line stands before the JSON"),
        (b"name,price\n", "line 1: there are no records under this header"),
        (b"name,price\n\nA,1\nB, big,2\n", "line 4: this row has 3 cells, and the header has 2"),
        (b"name,price\nA,1\n\"B,2\nC,3\n", "line 3: a quote in this row is never closed"),
        (b"Dear reader\nthis is a letter\n", "line 1: expected JSON, or a CSV header"),
        (b"name\n\xc3\xa9\xc3\xa9\nB\xe9\n", "line 3: this line is not valid UTF-8"),
        (b"<?xml version=\"1.0\"?>", "line 1: this is XML or HTML"),
        (b"PK\x03\x04", "this is a zip archive or an Excel workbook"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03", "line 1: this is not a text file"),
    ];
    for (file, expected) in cases {
        let message = Catalogue::parse(file, &Options::default()).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn an_error_names_the_file() {
    let problem = Catalogue::read(Path::new("no/such.json"), &Options::default()).unwrap_err();
    assert_eq!(problem.to_string(), "no/such.json: there is no such file. Check the path.");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_file_gives_named_records_or_an_error(
        start in select(vec!["", "name,price,category,tags\n", "id;title\n", "[{\"name\":", "{\"name\":\"a\",\"categories\":"]),
        pieces in vec(select(vec![
            ",", ";", "\n", "\r", "\"", "a", "é", "1", "0", ".", "-", " ", ">", "<", "|", "€", "[", "]", "{", "}", ":", "null", "\"a\"", "\u{4}",
        ]), 0..24),
    ) {
        if let Ok(catalogue) = Catalogue::parse((start.to_owned() + &pieces.concat()).as_bytes(), &Options::default()) {
            prop_assert!(!catalogue.records.is_empty());
            prop_assert!(catalogue.records.iter().all(|record| record["name"].is_string() && record["objectID"].is_string()));
        }
    }
}
