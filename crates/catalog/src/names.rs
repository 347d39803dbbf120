//! What people call their fields. Every list is in snake case, with the likeliest name first.

use crate::Role;

/// `Variant Price`, `variantPrice` and `VARIANT-PRICE *` are all `variant_price`.
pub(crate) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut previous = ' ';
    for c in name.chars() {
        let starts_word =
            !previous.is_alphanumeric() || (previous.is_lowercase() && c.is_uppercase());
        if c.is_alphanumeric() {
            if starts_word && !snake.is_empty() {
                snake.push('_');
            }
            snake.extend(c.to_lowercase());
        }
        previous = c;
    }
    snake
}

/// The place of a field's name in a list of names. Case and spacing do not matter.
pub(crate) fn rank(names: &str, field: &str) -> Option<usize> {
    let wanted = field.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase);
    let wanted: Vec<char> = wanted.take(40).collect();
    names.split(' ').position(|name| name.chars().filter(|c| *c != '_').eq(wanted.iter().copied()))
}

pub(crate) fn is_among(names: &str, field: &str) -> bool {
    rank(names, field).is_some()
}

pub(crate) fn of_role(role: Role) -> &'static str {
    match role {
        Role::Id => {
            "object_id id product_id item_id sku uid uuid artikelnummer article_number item_number ref reference"
        }
        Role::Name => {
            "name title product_name product_title item_name item_title display_name product item label headline \
             nom titre produktname artikelname bezeichnung titel nombre título titulo nome 商品名 상품명"
        }
        Role::Description => {
            "description product_description short_description long_description body_html body summary overview \
             desc details text content beschreibung langtext descripción descripcion descrição descricao 商品説明 설명"
        }
        Role::Brand => {
            "brand brand_name vendor manufacturer maker make marque marke hersteller marca fabricante ブランド 브랜드"
        }
        Role::Price => {
            "price variant_price regular_price unit_price retail_price current_price list_price sale_price selling_price \
             price_usd price_eur price_gbp price_tax_included price_tax_excluded price_amount price_value \
             prix preis precio preço preco 価格 販売価格 가격"
        }
        Role::Image => {
            "image image_url image_link image_src img img_url thumbnail thumbnail_url picture photo poster cover \
             base_image images bild imagen imagem 商品画像url 画像 이미지"
        }
        Role::Url => "url link product_url product_link permalink href page_url lien enlace",
        Role::Category => {
            "hierarchical_categories categories category category_path product_category category_name main_category \
             category_1 category_level_1 product_type google_product_category department catégorie categorie catégories \
             kategorie kategorien warengruppe categoría categoria categorías categorias カテゴリ カテゴリー 카테고리"
        }
        Role::Byline => {
            "speakers speaker authors author artists artist director publisher company location venue city"
        }
        Role::Rating => {
            "rating average_rating avg_rating stars review_score vote_average bewertung 評価 별점"
        }
        Role::Date => {
            "date release_date released_at released published_at published created_at created timestamp"
        }
        Role::Popularity => {
            "popularity popularity_score sales sold units_sold orders views view_count viewed_count downloads \
             review_count reviews rating_count votes likes links_count"
        }
    }
}

/// The columns that hold the levels under a category column, top first.
pub(crate) const SUBCATEGORIES: [&str; 3] = [
    "subcategory category_2 category_level_2 sous_catégorie unterkategorie warenuntergruppe subcategoría subcategoria",
    "subsubcategory category_3 category_level_3",
    "category_4 category_level_4",
];

/// What a shop pays and earns. It is never served.
pub(crate) const PRIVATE: &str = "cost costs cost_price cost_per_item unit_cost variant_cost cost_of_goods \
    cost_of_goods_sold cogs purchase_price buy_price wholesale_price wholesale_cost supplier_price supplier_cost \
    margin margin_percent profit profit_margin gross_margin markup einkaufspreis ek_preis marge prix_d_achat coût \
    coste costo custo margen margem 原価 원가";

/// Filters that shoppers look for, even where few records share a value.
pub(crate) const USUAL_FACETS: &str = "brand color colour colors colours couleur farbe cor size sizes taille größe \
    talla tamanho material gender tags genre genres";

/// Columns whose cells are lists.
pub(crate) const LISTS: &str =
    "tags keywords colors colours sizes genres materials labels speakers authors languages";

/// Codes that look like numbers, and must stay as they are written.
pub(crate) const CODES: &str =
    "sku ean upc gtin isbn mpn barcode zip postcode postal_code phone model code";

/// Fields that a shopper neither searches nor reads.
pub(crate) const TECHNICAL: &str =
    "slug handle url_key currency currency_code price_text status published";

/// Fields that make good filters, but whose words would match searches for something else.
pub(crate) const NOT_SEARCHED: &str = "languages availability condition";

pub(crate) const CURRENCY: &str = "currency currency_code price_currency";
