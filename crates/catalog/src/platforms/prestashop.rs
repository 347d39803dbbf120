//! PrestaShop's import layout, and the list that its back office exports.

use super::{Cells, Product, Shop};
use crate::amounts::Amount;
use crate::names;
use crate::table::Table;

/// The top of every shop's tree.
const ROOTS: &str = "home root accueil racine inicio raíz início startseite start";

/// The names and values of `Series:Easy:0,Depth:45,5 cm:2`. Each ends with its position.
fn features(packed: &str) -> Vec<(String, String)> {
    let (mut features, mut feature) = (Vec::new(), String::new());
    let mut pieces = packed.split(',').peekable();
    while let Some(piece) = pieces.next() {
        feature += piece;
        let parts: Vec<&str> = feature.split(':').collect();
        let next_is_whole = pieces.peek().is_none_or(|next| {
            next.contains(':') && !next.starts_with(|c: char| c.is_ascii_digit() || c == ' ')
        });
        if parts.len() > 2 || (parts.len() == 2 && next_is_whole) {
            features.push((parts[0].to_owned(), parts[1].to_owned()));
            feature.clear();
        } else {
            feature.push(',');
        }
    }
    features
}

pub(super) fn read(table: &Table, shop: &mut Shop) -> Option<()> {
    let column = |known: &str| Cells::of(table, known);
    let name = Cells::needed(table, "name").filter(|_| table.is_untyped)?;
    let price = Cells::needed(
        table,
        "price_tax_included price_tax_incl final_price price_tax_excluded price_tax_excl",
    )?;
    let active = Cells::needed(table, "active_0_1")
        .or(Cells::needed(table, "status").filter(|_| table.find("position").is_some()))?;
    let [id, reference, visibility, categories, brand, tags, pictures, barcode, condition] = [
        "product_id id",
        "reference",
        "visibility",
        "categories_x_y_z category",
        "manufacturer brand",
        "tags_x_y_z",
        "image_urls_x_y_z image",
        "ean13",
        "condition",
    ]
    .map(column);
    let texts = ["summary short_description", "description"].map(column);
    let packed = column("feature_name_value_position feature_name_value_position_customized");
    for row in 0..table.len() {
        if active.flag(row) == Some(false) || visibility.at(row) == "none" {
            shop.hidden.push(row);
            continue;
        }
        let mut product = Product::new(
            vec![row],
            if id.at(row).is_empty() { reference.at(row) } else { id.at(row) },
            name.at(row),
        );
        product.describe(texts.map(|text| text.at(row)));
        for (field, cells) in
            [("sku", reference), ("brand", brand), ("ean", barcode), ("condition", condition)]
        {
            product.set(field, cells.at(row));
        }
        // It keeps six decimals, so that prices with tax come out round.
        let rounded = Amount::parse(price.at(row))
            .filter(|amount| amount.currency.is_none())
            .and_then(|amount| amount.value('.'));
        product.set(
            "price",
            &rounded.map_or_else(|| price.at(row).to_owned(), |amount| format!("{amount:.2}")),
        );
        // A category's number means nothing without the shop's database.
        let is_name =
            |name: &&str| name.trim().parse::<u64>().is_err() && !names::is_among(ROOTS, name);
        product.add("categories", categories.at(row).split(',').filter(is_name));
        product.add("tags", tags.at(row).split(','));
        product.set_pictures(pictures.at(row).split(','));
        features(packed.at(row))
            .into_iter()
            .for_each(|(label, value)| _ = product.add_attribute(&label, [value]));
        shop.products.push(product);
    }
    Some(())
}
