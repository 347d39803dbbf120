//! Catalogue files, as people save them.

mod broken_files;
mod formats;
mod meaning;
mod platforms;
mod reshaping;
mod shared_data;

use facetry_catalog::{Catalogue, Draft, Options, Problem};
use serde_json::Value;

fn read(file: impl AsRef<[u8]>, options: &Options) -> Result<Catalogue, Problem> {
    Draft::read(file.as_ref(), options)?.finish()
}

fn parse(file: impl AsRef<[u8]>) -> Catalogue {
    read(file, &Options::default()).unwrap_or_else(|problem| panic!("{problem}"))
}

fn records(catalogue: &Catalogue) -> Value {
    catalogue.records().map(Value::from).collect()
}

/// One field of every record.
fn column(catalogue: &Catalogue, attribute: &str) -> Value {
    catalogue
        .records()
        .map(|record| facetry::search::field(&record, attribute).cloned().unwrap_or_default())
        .collect()
}

fn warnings(catalogue: &Catalogue) -> String {
    catalogue.warnings.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}
