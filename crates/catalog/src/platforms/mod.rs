//! The exports of shop platforms: from rows of variants and back-office columns to products.

mod magento;
mod merchant;
mod prestashop;
mod product;
mod rakuten;
mod shopify;
mod woocommerce;

use serde_json::Value;

use crate::table::{Column, Table};
use crate::{Draft, Problem, cells, names, reshape};
use product::Product;

/// Reads a table if it is in a platform's layout.
type Reader = fn(&Table, &mut Shop) -> Option<()>;

const PLATFORMS: [(&str, Reader); 6] = [
    ("Shopify", shopify::read_csv),
    ("Shopify", shopify::read_json),
    ("WooCommerce", woocommerce::read),
    ("Magento", magento::read),
    ("PrestaShop", prestashop::read),
    ("Rakuten", rakuten::read),
];

/// What a reader finds.
#[derive(Default)]
struct Shop {
    products: Vec<Product>,
    /// The first rows of products that the shop does not show.
    hidden: Vec<usize>,
    /// The rows of variants whose product is not in the file.
    orphans: Vec<usize>,
    currency: Option<&'static str>,
}

/// A column as text. It is empty if the table lacks it.
#[derive(Clone, Copy)]
struct Cells<'a>(Option<&'a Column>);

impl<'a> Cells<'a> {
    fn of(table: &'a Table, known: &str) -> Self {
        Self(table.find(known).map(|name| &table.columns[name]))
    }

    fn needed(table: &'a Table, known: &str) -> Option<Self> {
        Some(Self::of(table, known)).filter(|cells| cells.0.is_some())
    }

    fn value(self, row: usize) -> &'a Value {
        self.0.and_then(|column| column.get(row)).unwrap_or(&Value::Null)
    }

    fn at(self, row: usize) -> &'a str {
        self.value(row).as_str().unwrap_or_default()
    }

    /// The first of these rows' cells that is filled.
    fn first(self, rows: &[usize]) -> &'a str {
        rows.iter().map(|row| self.at(*row)).find(|cell| !cell.is_empty()).unwrap_or_default()
    }

    fn flag(self, row: usize) -> Option<bool> {
        cells::flag(self.at(row), true)
    }
}

pub(crate) fn fold(draft: &mut Draft) -> Result<(), Problem> {
    let (table, mut shop) = (&draft.table, Shop::default());
    let Some((platform, _)) = PLATFORMS.iter().find(|(_, read)| read(table, &mut shop).is_some())
    else {
        draft.layout.platform = merchant::tidy(&mut draft.table).map(|()| "Google Merchant".into());
        return Ok(());
    };
    let lines = |rows: &[usize]| rows.iter().map(|row| table.lines[*row]).collect::<Vec<_>>();
    if shop.products.is_empty() {
        let message = format!(
            "every product of this {platform} export is a draft, archived, hidden or a variant. Export the published products."
        );
        return Err(Problem::at(table.lines[0], message));
    }
    draft.warnings.extend(Problem::skipped(
        lines(&shop.hidden),
        "this product is a draft, archived or hidden, and is left out.",
    ));
    draft.warnings.extend(Problem::skipped(
        lines(&shop.orphans),
        "this variant's product is not in the file, so it is left out.",
    ));

    // Only what shoppers need is carried over, so that no back-office column is ever served.
    let wanted = reshape::mentioned(&draft.options);
    let kept: Vec<_> = table
        .columns
        .iter()
        .filter(|(name, _)| wanted.contains(&names::snake_case(name)))
        .collect();
    let mut products = Table::untyped();
    for Product { rows, mut record, options } in shop.products {
        for (name, column) in &kept {
            record.entry(*name).or_insert_with(|| {
                rows.iter().find_map(|row| column.get(*row)).cloned().unwrap_or_default()
            });
        }
        let new: Vec<String> =
            options.into_iter().filter(|name| !draft.variant_options.contains(name)).collect();
        draft.variant_options.extend(new);
        products.push(table.lines[rows[0]], record)?;
    }
    draft.layout.platform = Some((*platform).to_owned());
    draft.layout.currency = shop.currency.map(str::to_owned);
    draft.table = products;
    Ok(())
}

/// Whether now lies between two dates. One that is missing or unreadable sets no limit.
fn is_running(from: &str, until: &str) -> bool {
    const DAY: i64 = 86_400;
    let now = jiff::Timestamp::now().as_second();
    let last_day = if until.contains(':') { 0 } else { DAY };
    crate::parse_time(from).is_none_or(|from| from <= now)
        && crate::parse_time(until).is_none_or(|until| now < until + last_day)
}
