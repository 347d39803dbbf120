//! The item CSV of Rakuten Ichiba.

use super::{Cells, Product, Shop};
use crate::table::Table;

pub(super) fn read(table: &Table, shop: &mut Shop) -> Option<()> {
    let column = |known: &str| Cells::of(table, known);
    let (id, name) =
        (Cells::needed(table, "商品管理番号_商品url")?, Cells::needed(table, "商品名")?);
    let [price, before, pictures, tagline, sku] =
        ["販売価格", "表示価格", "商品画像url", "pc用キャッチコピー キャッチコピー", "商品番号"]
            .map(column);
    let [warehouse, unlisted, password] =
        ["倉庫指定", "サーチ非表示", "闇市パスワード"].map(column);
    let texts =
        ["pc用商品説明文", "スマートフォン用商品説明文", "モバイル用商品説明文", "pc用販売説明文"]
            .map(column);
    for row in 0..table.len() {
        if warehouse.flag(row) == Some(true)
            || unlisted.flag(row) == Some(true)
            || !password.at(row).is_empty()
        {
            shop.hidden.push(row);
            continue;
        }
        let mut product = Product::new(vec![row], id.at(row), name.at(row));
        // Many hold only a frame, so the first with text counts.
        texts.iter().for_each(|text| product.describe([text.at(row)]));
        product.set_price([(price.at(row), before.at(row))]);
        product.set_pictures(pictures.at(row).split_whitespace());
        product.set("sku", sku.at(row));
        product.set("キャッチコピー", tagline.at(row));
        shop.products.push(product);
    }
    shop.currency = Some("JPY");
    Some(())
}
