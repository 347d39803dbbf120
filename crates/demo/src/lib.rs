//! A generated cycling shop to try Facetry on. Its brands, products and ratings are made up.

mod pictures;
mod range;

use facetry::search::Record;
use fastrand::Rng;
use serde_json::json;

pub use pictures::{picture, pictures};
use range::{BRANDS, COLLECTIONS, COLORS, EDITIONS, LINES, SHOPS, USES};

/// The size of the shop that `facetry serve` shows by default.
pub const DEFAULT_RECORDS: usize = 10_000;

/// The folder, under a site's root, that the records' pictures are in.
pub const PICTURE_FOLDER: &str = "demo";

/// The field that marks a record as generated.
pub const GENERATED_MARK: &str = "_generated";

/// Releases are spread over the five years from this time, the start of 2021.
const FIRST_RELEASE: u32 = 1_609_459_200;
const DAY: u32 = 86_400;

/// The first `count` products. They are the same on every run and every machine.
pub fn records(count: usize) -> impl Iterator<Item = Record> {
    (1..=count).map(product)
}

/// Picks from a list. Drawing a `u32` gives the same result whatever the machine's word size.
fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.u32(..items.len() as u32) as usize]
}

/// Picks early items more often, as a real shop has large and small brands.
fn pick_skewed<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[(rng.f64() * rng.f64().sqrt() * items.len() as f64) as usize]
}

fn product(number: usize) -> Record {
    let rng = &mut Rng::with_seed(number as u64);
    let line = pick(rng, &LINES);
    let (variety, noun) = pick(rng, line.varieties);
    let brand = pick_skewed(rng, &BRANDS);
    let (color, _) = pick_skewed(rng, &COLORS);
    let (collection, edition) = (pick(rng, &COLLECTIONS), pick(rng, &EDITIONS));
    let (shop, lat, lng) = pick(rng, &SHOPS);
    let (low, high) = line.prices;
    let cents =
        (low + rng.u32(0..=high - low).min(rng.u32(0..=high - low))) * 100 - pick(rng, &[0, 1, 5]);
    let first = rng.u32(..2) as usize;
    let sizes = line
        .sizes
        .get(first..line.sizes.len().saturating_sub(rng.u32(..2) as usize))
        .unwrap_or_default();
    let features = line.features;
    let feature = rng.u32(..features.len() as u32) as usize;
    let description = format!(
        "Made for {}, with {} and {}. Part of the {collection} range by {brand}, shown here in {}.",
        pick(rng, &USES),
        features[feature],
        features[(feature + 1) % features.len()],
        color.to_lowercase(),
    );
    let reviews = rng.u32(1..40) * rng.u32(1..12);
    let fields = [
        ("objectID", json!(number.to_string())),
        ("name", json!(format!("{collection} {edition}{noun}"))),
        ("description", json!(description)),
        ("brand", json!(brand)),
        ("categories", json!([line.department, line.group, variety])),
        ("color", json!(color)),
        ("size", json!(sizes)),
        ("price", json!(f64::from(cents) / 100.0)),
        ("currency", json!("USD")),
        ("rating", json!(f64::from(rng.u32(25..=50).max(rng.u32(25..=50))) / 10.0)),
        ("review_count", json!(reviews)),
        ("popularity", json!(reviews * 10 + rng.u32(..2000))),
        ("released_at", json!(FIRST_RELEASE + rng.u32(..5 * 365) * DAY)),
        ("free_shipping", json!(cents >= 7500 || rng.u32(..5) == 0)),
        ("shop", json!(shop)),
        ("_geoloc", json!({ "lat": lat, "lng": lng })),
        (
            "image",
            json!(format!(
                "{PICTURE_FOLDER}/{}",
                pictures::file_name(line.shape, color, rng.u32(..))
            )),
        ),
        (GENERATED_MARK, json!(true)),
    ];
    fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_longer_run_starts_with_the_shorter_one() {
        assert!(records(20).eq(records(50).take(20)));
    }

    #[test]
    fn the_catalogue_is_always_the_same() {
        let lines: String = records(100).map(|record| format!("{}\n", json!(record))).collect();
        assert_eq!(facetry::stable_hash(&lines, 12), "pqeyncg74h3r");
    }

    #[test]
    fn every_product_has_a_picture() {
        for record in records(2000) {
            let file = record["image"].as_str().unwrap().strip_prefix("demo/").unwrap();
            assert!(picture(file).is_some_and(|svg| svg.starts_with("<svg")), "{file}");
        }
        assert_eq!(picture("jersey-<script>-0.svg"), None);
    }
}
