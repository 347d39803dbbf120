use facetry_catalog::{Catalogue, Options};
use serde_json::json;

use crate::{column, parse, warnings};

const CLEAN: &str = "sku,name,price,in_stock,weight\n007,\"Béret, café crème\",1299.5,true,0.25\n8,\"Rim 27\"\"\",4,false,12\n";

#[test]
fn reads_csv_cells_as_their_types() {
    let catalogue = parse(CLEAN);
    assert_eq!(
        json!(catalogue.records),
        json!([
            {"objectID": "007", "sku": "007", "name": "Béret, café crème", "price": 1299.5, "in_stock": true, "weight": 0.25},
            {"objectID": "8", "sku": "8", "name": "Rim 27\"", "price": 4, "in_stock": false, "weight": 12},
        ])
    );
    assert_eq!(warnings(&catalogue), "");
}

#[test]
fn every_way_of_saving_gives_the_same_records() {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let records = json!(parse(CLEAN).records);
    let files: [(&str, Vec<u8>); 17] = [
        ("byte-order mark", format!("\u{feff}{CLEAN}").into()),
        ("UTF-16LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16("", u16::to_be_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(CLEAN).0.into()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("padded with NUL", CLEAN.replace("007", "007\0\0").into()),
        ("bare CR", CLEAN.replace('\n', "\r").into()),
        ("title and blank rows", format!("Spring range,,,,\n\n{CLEAN},,,,\n\n").into()),
        ("header repeated", CLEAN.replace("\n8", "\nsku,name,price,in_stock,weight\n8").into()),
        ("spaces after commas", "sku, name, price, in_stock, weight\n007, \"Béret, café crème\", 1299.5, true, 0.25\n8, Rim 27\", 4, false, 12".into()),
        ("German Excel", "sep=;\nSKU;Name;Price;In Stock;Weight\n007;Béret, café crème;1.299,50 €;ja;0,25\n8;Rim 27\";4,00 €;nein;12\n".into()),
        ("tabs", "sku\tname\tprice\tinStock\tweight\t\n007\tBéret, café crème\t$1,299.50\tYES\t.25\t\n8\tRim 27\"\t$4\tNO\t12\t\n".into()),
        ("JSON", format!("{records:#}").into()),
        ("NDJSON", format!("{}\r\n\r\n{}\r\n", records[0], records[1]).into()),
        ("wrapped", json!({"meta": {"tags": ["x"]}, "data": {"products": records}}).to_string().into()),
        ("wrapped, with a name", json!({"name": "Spring", "items": records}).to_string().into()),
        ("joined arrays", format!("[{}]\n[{}]", records[0], records[1]).into()),
    ];
    for (way, file) in files {
        assert_eq!(json!(parse(file).records), records, "{way}");
    }
}

#[test]
fn one_record_is_a_catalogue() {
    assert_eq!(
        column(&parse(r#"{"name": "Bell", "variants": [{"name": "Red"}]}"#), "name"),
        json!(["Bell"])
    );
    assert_eq!(column(&parse("name\nBell\n"), "name"), json!(["Bell"]));
}

#[test]
fn other_prices_settle_one_that_reads_both_ways() {
    assert_eq!(column(&parse("name;price\nA;1.299\nB;4,50\n"), "price"), json!([1299, 4.5]));
    assert_eq!(column(&parse("name;price\nA;1.299\nB;4.50\n"), "price"), json!([1.299, 4.5]));
}

#[test]
fn a_guess_at_a_price_is_told_and_can_be_overruled() {
    let file = "name;price\nA;999\nB;1.299\n";
    assert_eq!(
        warnings(&parse(file)),
        "line 3: price 1.299 can be read two ways, and is read as 1299. \
         If that is wrong, set decimal_separator = \".\" in facetry.toml."
    );
    let mut options = Options::default();
    options.decimal_separator = Some('.');
    assert_eq!(
        column(&Catalogue::parse(file.as_bytes(), &options).unwrap(), "price"),
        json!([999, 1.299])
    );
}
