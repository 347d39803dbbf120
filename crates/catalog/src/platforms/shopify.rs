//! Shopify's product CSV, with its older and newer headers, and its `products.json`.

use indexmap::IndexMap;
use serde_json::Value;

use super::{Cells, Product, Shop};
use crate::infer::first_text;
use crate::table::{Table, items};

/// What a product without variants has as its one option.
const NO_OPTION: [&str; 2] = ["Default Title", "Default"];

fn is_shown(status: &str) -> bool {
    status.is_empty() || status.eq_ignore_ascii_case("active")
}

/// A product's first row has its texts, and each row may have a variant and a picture.
pub(super) fn read_csv(table: &Table, shop: &mut Shop) -> Option<()> {
    let column = |known: &str| Cells::of(table, known);
    let (handle, title) =
        (Cells::needed(table, "handle url_handle")?, Cells::needed(table, "title")?);
    Cells::needed(table, "variant_price option1_name variant_sku body_html")
        .filter(|_| table.is_untyped)?;
    let (published, status) = (column("published published_on_online_store"), column("status"));
    let (body, vendor, tags) = (column("body_html description"), column("vendor"), column("tags"));
    let (price, before) =
        (column("variant_price price"), column("variant_compare_at_price compare_at_price"));
    let (sku, picture, variant_picture) = (
        column("variant_sku sku"),
        column("image_src product_image_url"),
        column("variant_image variant_image_url"),
    );
    let (quantity, tracker) = (
        column("variant_inventory_qty inventory_quantity"),
        column("variant_inventory_tracker inventory_tracker"),
    );
    let barcode = column("variant_barcode barcode");
    let policy = column("variant_inventory_policy continue_selling_when_out_of_stock");
    let options = [1, 2, 3]
        .map(|n| (column(&format!("option{n}_name")), column(&format!("option{n}_value"))));
    let metafields = table.columns.iter().filter_map(|(name, cells)| {
        let (label, key) = name.split_once("_product_metafields_")?;
        let is_for_shoppers = key.starts_with("custom_")
            || (key.starts_with("shopify_") && !key.starts_with("shopify_discovery"));
        is_for_shoppers.then_some((label, Cells(Some(cells))))
    });
    let metafields: Vec<_> = metafields.collect();

    let mut by_handle: IndexMap<&str, Vec<usize>> = IndexMap::new();
    let mut last = "";
    for row in 0..table.len() {
        last = [handle.at(row), title.at(row), last]
            .into_iter()
            .find(|key| !key.is_empty())
            .unwrap_or_default();
        by_handle.entry(last).or_default().push(row);
    }
    let (taxonomy, kind) =
        (column("product_category standardized_product_type"), column("type custom_product_type"));
    let standard = |rows: &[usize]| {
        Some(taxonomy.first(rows))
            .filter(|path| path.contains(char::is_alphabetic) && *path != "Uncategorized")
    };
    let has_tree =
        by_handle.values().filter_map(|rows| standard(rows)).count() * 2 >= by_handle.len();
    for (id, rows) in by_handle {
        if published.flag(rows[0]) == Some(false) || !is_shown(status.first(&rows)) {
            shop.hidden.push(rows[0]);
            continue;
        }
        let each =
            |cells: Cells<'_>| rows.iter().map(|row| cells.at(*row).to_owned()).collect::<Vec<_>>();
        let mut product = Product::new(rows.clone(), id, title.first(&rows));
        product.describe([body.first(&rows)]);
        product.set("brand", vendor.first(&rows));
        let category = standard(&rows).filter(|_| has_tree).unwrap_or(kind.first(&rows));
        product.set_categories([vec![category.to_owned()]]);
        product.set("type", if has_tree { kind.first(&rows) } else { "" });
        product.add("tags", tags.first(&rows).split(','));
        // The apostrophe keeps a spreadsheet from reading a code as a number.
        product.add("skus", each(sku).iter().map(|sku| sku.trim_start_matches('\'')));
        product.add("barcodes", each(barcode).iter().map(|code| code.trim_start_matches('\'')));
        product.set_price(rows.iter().map(|row| (price.at(*row), before.at(*row))));
        product.set_pictures([each(picture), each(variant_picture)].concat());
        for (name, values) in options {
            let is_choice = |value: &String| {
                !NO_OPTION.contains(&value.as_str()) && value != title.first(&rows)
            };
            product.add_option(name.first(&rows), each(values).into_iter().filter(is_choice));
        }
        metafields.iter().for_each(|(label, cells)| {
            _ = product.add_attribute(label, cells.first(&rows).split([';', '\n']))
        });
        let can_be_bought = |row: &usize| {
            let is_counted = !tracker.at(*row).is_empty() || tracker.0.is_none();
            let sells_on =
                policy.at(*row).eq_ignore_ascii_case("continue") || policy.flag(*row) == Some(true);
            !price.at(*row).is_empty()
                && (!is_counted
                    || sells_on
                    || quantity.at(*row).parse().is_ok_and(|count: f64| count > 0.0))
        };
        product.set_stock(quantity.0.map(|_| rows.iter().any(can_be_bought)));
        shop.products.push(product);
    }
    Some(())
}

pub(super) fn read_json(table: &Table, shop: &mut Shop) -> Option<()> {
    let (handle, title, variants) = (
        Cells::needed(table, "handle")?,
        Cells::needed(table, "title")?,
        Cells::needed(table, "variants")?,
    );
    let body = Cells::needed(table, "body_html")?;
    let [status, vendor, kind, tags, images, options] =
        ["status", "vendor", "product_type", "tags", "images", "options"]
            .map(|name| Cells::of(table, name));
    let published = Cells::of(table, "published_at");
    let texts = |list: &Value| items(list).iter().filter_map(first_text).collect::<Vec<_>>();
    for row in 0..table.len() {
        if !is_shown(status.at(row)) || (published.0.is_some() && published.at(row).is_empty()) {
            shop.hidden.push(row);
            continue;
        }
        let each = |key: &str| {
            items(variants.value(row))
                .iter()
                .map(|variant| first_text(&variant[key]).unwrap_or_default())
                .collect::<Vec<_>>()
        };
        let mut product = Product::new(vec![row], handle.at(row), title.at(row));
        product.describe([body.at(row)]);
        product.set("brand", vendor.at(row));
        product.set_categories([vec![kind.at(row).to_owned()]]);
        product.add("tags", texts(tags.value(row)).iter().flat_map(|tags| tags.split(',')));
        product.add("skus", each("sku"));
        product.add("barcodes", each("barcode"));
        let (prices, before) = (each("price"), each("compare_at_price"));
        product.set_price(
            prices.iter().zip(&before).map(|(price, before)| (price.as_str(), before.as_str())),
        );
        product.set_pictures(texts(images.value(row)));
        for option in items(options.value(row)) {
            let values = texts(&option["values"])
                .into_iter()
                .filter(|value| !NO_OPTION.contains(&value.as_str()));
            product.add_option(option["name"].as_str().unwrap_or_default(), values);
        }
        product.set_stock(
            items(variants.value(row))
                .iter()
                .filter_map(|variant| variant["available"].as_bool())
                .max(),
        );
        shop.products.push(product);
    }
    Some(())
}
