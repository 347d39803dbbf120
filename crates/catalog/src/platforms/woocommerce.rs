//! WooCommerce's product CSV. Its headers are in the language of the shop's back office.

use std::collections::HashMap;

use super::{Cells, Product, Shop, is_running};
use crate::table::Table;
use crate::{Role, names};

const TYPES: [&str; 6] = ["simple", "variable", "variation", "grouped", "external", "subscription"];

/// The items of a list. A comma inside one is written `\,`.
fn listed(cell: &str) -> Vec<String> {
    cell.replace("\\,", "\0")
        .split(',')
        .map(|item| item.replace('\0', ",").trim().to_owned())
        .collect()
}

/// Each pair of columns such as `Attribute 1 name` and `Attribute 1 value(s)`.
fn attributes(table: &Table) -> Vec<(Cells<'_>, Cells<'_>)> {
    let column = |number: usize, words: &str| {
        let is_it = |name: &str| {
            let has = |wanted: &str| name.split('_').any(|word| names::is_among(wanted, word));
            has("attribute attribut atributo") && has(&number.to_string()) && has(words)
        };
        table.columns.iter().find(|(name, _)| is_it(name)).map(|(_, column)| Cells(Some(column)))
    };
    (1..)
        .map_while(|number| {
            column(number, "name nom nombre nome")
                .zip(column(number, "value values wert valeur valor valores"))
        })
        .collect()
}

pub(super) fn read(table: &Table, shop: &mut Shop) -> Option<()> {
    let column = |known: &str| Cells::of(table, known);
    let (kind, name) =
        (Cells::needed(table, "type typ tipo")?, Cells::needed(table, names::of_role(Role::Name))?);
    let regular = Cells::needed(
        table,
        "regular_price regulärer_preis tarif_régulier precio_normal preço_normal preço",
    )?;
    let is_type = |row: &usize| TYPES.iter().any(|known| kind.at(*row).contains(known));
    (table.is_untyped && (0..table.len()).filter(is_type).count() * 2 > table.len())
        .then_some(())?;
    let (id, sku) = (column("id"), column("sku ugs artikelnummer ref"));
    let parent = column("parent übergeordnetes_produkt superior padre ascendente pai");
    let published = column("published veröffentlicht publié publicado");
    let visibility = column(
        "visibility_in_catalog visibility_in_catalogue sichtbarkeit_im_katalog visibilité_dans_le_catalogue visibilidad_en_el_catálogo visibilidade_no_catálogo",
    );
    let summary = column(
        "short_description kurzbeschreibung description_courte descripción_corta descrição_curta descrição_breve",
    );
    let description = column("description beschreibung descripción descrição");
    let sale = column("sale_price angebotspreis tarif_promo precio_rebajado preço_promocional");
    let (starts, ends) = (column("date_sale_price_starts"), column("date_sale_price_ends"));
    let barcode = column("gtin_upc_ean_or_isbn gtin ean");
    let stock = column("in_stock vorrätig en_stock en_inventario existencias em_estoque em_stock");
    let (categories, tags) = (
        column("categories kategorien catégories categorías categorias"),
        column("tags schlagwörter étiquettes etiquetas"),
    );
    let (pictures, brands) =
        (column("images bilder imágenes imagens"), column("brands marken marques marcas"));
    let (members, link, attributes) =
        (column("grouped_products"), column("external_url"), attributes(table));

    // Rows name each other by SKU, or as `id:12`.
    let keys = (0..table.len())
        .flat_map(|row| [(sku.at(row).to_owned(), row), (format!("id:{}", id.at(row)), row)]);
    let row_of: HashMap<String, usize> = keys.filter(|(key, _)| !key.is_empty()).collect();
    let is_published =
        |row: &usize| published.at(*row).is_empty() || published.flag(*row) == Some(true);
    let (variations, products): (Vec<usize>, Vec<usize>) =
        (0..table.len()).partition(|row| kind.at(*row).contains("variation"));
    let mut variations_of: HashMap<usize, Vec<usize>> = HashMap::new();
    for row in variations.into_iter().filter(is_published) {
        match row_of
            .get(parent.at(row))
            .or_else(|| row_of.get(&format!("id:{}", parent.at(row))).filter(|_| id.0.is_some()))
        {
            Some(parent) => variations_of.entry(*parent).or_default().push(row),
            None => shop.orphans.push(row),
        }
    }
    for row in products {
        if !is_published(&row) || visibility.at(row) == "hidden" {
            shop.hidden.push(row);
            continue;
        }
        let rows = [vec![row], variations_of.remove(&row).unwrap_or_default()].concat();
        let mut product = Product::new(
            rows.clone(),
            if id.at(row).is_empty() { sku.at(row) } else { id.at(row) },
            name.at(row),
        );
        // The exporter writes a line break as `\n`.
        product.describe(
            [summary, description]
                .map(|text| text.at(row).replace("\\n", "\n"))
                .iter()
                .map(String::as_str),
        );
        product.set("sku", sku.at(row));
        product.add("skus", rows[1..].iter().map(|row| sku.at(*row)));
        product.add("barcodes", rows.iter().map(|row| barcode.at(*row)));
        product.set("brand", &listed(brands.at(row))[0]);
        product.set("url", link.at(row));
        product.set_categories(listed(categories.at(row)).into_iter().map(|path| vec![path]));
        product.add("tags", listed(tags.at(row)));
        product.set_pictures(rows.iter().flat_map(|row| listed(pictures.at(*row))));
        let grouped =
            listed(members.at(row)).into_iter().filter_map(|key| row_of.get(&key).copied());
        product.set_price(rows.iter().copied().chain(grouped).map(|row| match sale.at(row) {
            price if !price.is_empty() && is_running(starts.at(row), ends.at(row)) => {
                (price, regular.at(row))
            }
            _ => (regular.at(row), ""),
        }));
        for (row, (label, values)) in
            rows.iter().flat_map(|row| attributes.iter().map(move |pair| (*row, pair)))
        {
            product.add_option(label.at(row), listed(values.at(row)));
        }
        product.set_stock(
            rows[usize::from(rows.len() > 1)..].iter().filter_map(|row| stock.flag(*row)).max(),
        );
        shop.products.push(product);
    }
    Some(())
}
