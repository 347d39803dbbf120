//! Catalogue files, as people save them.

mod broken_files;
mod formats;
mod meaning;

use facetry_catalog::{Catalogue, Options};
use serde_json::Value;

fn parse(file: impl AsRef<[u8]>) -> Catalogue {
    Catalogue::parse(file.as_ref(), &Options::default())
        .unwrap_or_else(|problem| panic!("{problem}"))
}

/// One field of every record.
fn column(catalogue: &Catalogue, attribute: &str) -> Value {
    catalogue
        .records
        .iter()
        .map(|record| facetry::search::field(record, attribute).cloned().unwrap_or_default())
        .collect()
}

fn warnings(catalogue: &Catalogue) -> String {
    catalogue.warnings.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}
