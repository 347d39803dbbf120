//! Magento's product CSV.

use std::collections::{HashMap, HashSet};

use super::{Cells, Product, Shop, is_running};
use crate::names;
use crate::table::Table;

/// Packed attributes that only steer the shop's own pages.
const TECHNICAL: &str = "has_options required_options quantity_and_stock_status gift_wrapping_available is_returnable \
    links_purchased_separately links_title samples_title price_type sku_type weight_type price_view shipment_type";

/// The pairs of `size=S,material=Wool|Silk,note=soft, warm`.
fn pairs(packed: &str) -> Vec<(&str, String)> {
    let mut pairs: Vec<(&str, String)> = Vec::new();
    let is_key = |key: &str| {
        !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    for piece in packed.split(',') {
        match (piece.split_once('=').filter(|(key, _)| is_key(key)), pairs.last_mut()) {
            (Some((key, value)), _) => pairs.push((key, value.to_owned())),
            (None, Some((_, value))) => *value += &format!(",{piece}"),
            (None, None) => {}
        }
    }
    pairs
}

/// The paths of `Root/Men/Tops,Root/Sale`, without the root, which shoppers never see.
fn paths(cell: &str) -> Vec<Vec<String>> {
    let root = cell.split(['/', ',']).next().unwrap_or_default();
    let escaped = format!(",{cell}").replace("\\/", "\0");
    let start = format!(",{root}");
    let paths = escaped.split(&start).filter(|_| !root.is_empty());
    paths
        .map(|path| path.split('/').skip(1).map(|name| name.replace('\0', "/")).collect())
        .collect()
}

pub(super) fn read(table: &Table, shop: &mut Shop) -> Option<()> {
    let column = |known: &str| Cells::of(table, known);
    let (sku, name) = (Cells::needed(table, "sku")?, Cells::needed(table, "name")?);
    Cells::needed(table, "attribute_set_code configurable_variations product_online")
        .filter(|_| table.is_untyped)?;
    let [view, online, visibility, variations, packed, categories, stock] = [
        "store_view_code",
        "product_online",
        "visibility",
        "configurable_variations",
        "additional_attributes",
        "categories",
        "is_in_stock",
    ]
    .map(column);
    let [price, special, starts, ends] =
        ["price", "special_price", "special_price_from_date", "special_price_to_date"].map(column);
    let (texts, pictures) = (
        ["short_description", "description"].map(column),
        ["base_image", "additional_images"].map(column),
    );

    // A further row of a SKU only has what differs in one store view.
    let mut row_of: HashMap<&str, usize> = HashMap::new();
    for row in 0..table.len() {
        let earlier = row_of.entry(sku.at(row)).or_insert(row);
        *earlier = if view.at(row).is_empty() { row } else { *earlier };
    }
    let mut own_rows: Vec<usize> = row_of.values().copied().collect();
    own_rows.sort_unstable();
    let is_online = |row: usize| online.at(row).is_empty() || online.flag(row) == Some(true);
    let variants = |row: usize| {
        let variants = variations.at(row).split('|').map(pairs).filter(|pairs| !pairs.is_empty());
        variants
            .map(|pairs| {
                (
                    pairs
                        .iter()
                        .find(|(key, _)| *key == "sku")
                        .and_then(|(_, sku)| row_of.get(sku.as_str()).copied()),
                    pairs,
                )
            })
            .collect::<Vec<_>>()
    };
    let folded: HashSet<usize> =
        own_rows.iter().flat_map(|row| variants(*row)).filter_map(|(row, _)| row).collect();
    for row in own_rows {
        if !is_online(row)
            || visibility.at(row) == "1"
            || visibility.at(row).to_lowercase().starts_with("not visible")
        {
            shop.hidden.extend((!folded.contains(&row)).then_some(row));
            continue;
        }
        let variants: Vec<_> =
            variants(row).into_iter().filter(|(row, _)| row.is_none_or(is_online)).collect();
        let rows: Vec<usize> =
            [row].into_iter().chain(variants.iter().filter_map(|(row, _)| *row)).collect();
        let sold = &rows[usize::from(rows.len() > 1)..];
        let mut product = Product::new(rows.clone(), sku.at(row), name.at(row));
        product.describe(texts.map(|text| text.at(row)));
        product.set("sku", sku.at(row));
        product.add("skus", rows[1..].iter().map(|row| sku.at(*row)));
        product.set_categories(paths(categories.at(row)));
        product.set_pictures(
            pictures
                .iter()
                .flat_map(|cells| cells.first(&rows).split(','))
                .filter(|path| *path != "no_selection"),
        );
        product.set_price(sold.iter().map(|row| match special.at(*row) {
            special if !special.is_empty() && is_running(starts.at(*row), ends.at(*row)) => {
                (special, price.at(*row))
            }
            _ => (price.at(*row), ""),
        }));
        for (key, value) in variants
            .iter()
            .flat_map(|(_, pairs)| pairs)
            .filter(|(key, _)| !names::is_among("sku price image default display", key))
        {
            product.add_option(key, [value]);
        }
        for (key, value) in
            pairs(packed.at(row)).into_iter().filter(|(key, _)| !names::is_among(TECHNICAL, key))
        {
            let values = value.split('|').map(|value| value.trim_matches('"'));
            if crate::cells::flag(value.trim_matches('"'), false).is_some() {
                product.set(key, value.trim_matches('"'));
            } else {
                product.add_attribute(key, values);
            }
        }
        product.set_stock(sold.iter().filter_map(|row| stock.flag(*row)).max());
        shop.products.push(product);
    }
    Some(())
}
