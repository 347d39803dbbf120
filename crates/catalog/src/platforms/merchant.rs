//! Google Merchant's feed. A row is one offer, as Google lists it.

use super::{Cells, is_running};
use crate::table::Table;

/// How fields start that steer advertising. Custom labels often name a product's margin.
const FOR_ADVERTISING: [&str; 13] = [
    "custom_label",
    "identifier_exists",
    "shipping",
    "tax",
    "ads_",
    "adwords_",
    "promotion_id",
    "excluded_destination",
    "included_destination",
    "auto_pricing",
    "sale_price_effective_date",
    "mobile_link",
    "expiration_date",
];

pub(super) fn tidy(table: &mut Table) -> Option<()> {
    ["id", "title", "image_link", "availability google_product_category condition"]
        .iter()
        .try_for_each(|known| table.find(known).map(drop))?;
    let (sale, period) =
        (Cells::of(table, "sale_price"), Cells::of(table, "sale_price_effective_date"));
    let sales = (0..table.len()).map(|row| {
        let (from, until) = period.at(row).split_once('/').unwrap_or_default();
        is_running(from, until).then(|| sale.value(row).clone())
    });
    let (own, googles) =
        (Cells::of(table, "product_type"), Cells::of(table, "google_product_category"));
    // The shop's own categories come first. Google's may be only their numbers.
    let categories = (0..table.len()).map(|row| match own.value(row) {
        serde_json::Value::Null => {
            googles.at(row).contains(char::is_alphabetic).then(|| googles.at(row).into())
        }
        serde_json::Value::Array(paths) => {
            Some(paths.iter().map(|path| vec![path.clone()]).collect())
        }
        path => Some(path.clone()),
    });
    let (sales, categories) = (sales.collect(), categories.collect());
    table.put("sale_price", sales);
    table.put("product_type", categories);
    table.columns.retain(|name, _| !FOR_ADVERTISING.iter().any(|start| name.starts_with(start)));
    if let Some(availability) = table.columns.get_mut("availability") {
        availability.change_texts(|text| Some(text.to_lowercase().replace('_', " ")));
    }
    Some(())
}
