use facetry::search::Record;
use serde_json::Value;

use crate::amounts::Amount;
use crate::{Role, html, names};

/// A product that is being put together from its rows.
pub(super) struct Product {
    /// Its own row, then those of its variants.
    pub(super) rows: Vec<usize>,
    pub(super) record: Record,
    /// The fields that hold the choices between its variants.
    pub(super) options: Vec<String>,
}

impl Product {
    pub(super) fn new(rows: Vec<usize>, id: &str, name: &str) -> Self {
        let mut product = Self { rows, record: Record::new(), options: Vec::new() };
        product.set("id", id);
        product.set("name", &html::plain(name).unwrap_or_else(|| name.to_owned()));
        product
    }

    /// Sets a field, unless it is set or the text is empty.
    pub(super) fn set(&mut self, name: &str, text: &str) {
        if !text.is_empty() {
            self.record.entry(name).or_insert_with(|| text.into());
        }
    }

    pub(super) fn set_stock(&mut self, is_in_stock: Option<bool>) {
        self.record.insert("in_stock".into(), is_in_stock.into());
    }

    /// The paragraphs of these texts, one after another.
    pub(super) fn describe<'a>(&mut self, texts: impl IntoIterator<Item = &'a str>) {
        let mut plain: Vec<String> = texts
            .into_iter()
            .map(|text| html::plain(text).unwrap_or_else(|| text.to_owned()))
            .collect();
        plain.dedup();
        self.set("description", plain.join("\n").trim());
    }

    /// Adds to a field that is a list.
    pub(super) fn add<T: AsRef<str>>(&mut self, name: &str, items: impl IntoIterator<Item = T>) {
        for item in items
            .into_iter()
            .map(|item| Value::from(item.as_ref().trim()))
            .filter(|item| item != "")
        {
            if let Value::Array(list) =
                self.record.entry(name).or_insert_with(|| Value::Array(Vec::new()))
            {
                list.extend((!list.contains(&item)).then_some(item));
            }
        }
    }

    /// Adds to a field that the shop has named, and gives the field's name.
    pub(super) fn add_attribute<T: AsRef<str>>(
        &mut self,
        label: &str,
        values: impl IntoIterator<Item = T>,
    ) -> Option<String> {
        let name = Some(names::snake_case(label)).filter(|name| !name.is_empty())?;
        // An option called Type or Title must not be taken for the category or the name.
        let takes_role =
            |role: &Role| *role != Role::Brand && names::is_among(names::of_role(*role), &name);
        let name = if Role::ALL.iter().any(takes_role) || name == "type" {
            format!("{name}_option")
        } else {
            name
        };
        self.add(&name, values);
        self.record.contains_key(&name).then_some(name)
    }

    pub(super) fn add_option<T: AsRef<str>>(
        &mut self,
        label: &str,
        values: impl IntoIterator<Item = T>,
    ) {
        let name = self.add_attribute(label, values);
        // What a shop calls variants that differ in nothing that has a name is no filter.
        let name = name.filter(|name| !self.options.contains(name) && name != "title_option");
        self.options.extend(name);
    }

    pub(super) fn set_pictures<T: AsRef<str>>(&mut self, addresses: impl IntoIterator<Item = T>) {
        self.add("images", addresses);
        let first = self.record.get("images").map(|images| images[0].clone());
        self.record.insert("image".into(), first.unwrap_or_default());
    }

    pub(super) fn set_categories(&mut self, paths: impl IntoIterator<Item = Vec<String>>) {
        let paths: Vec<Vec<String>> =
            paths.into_iter().filter(|path| path.iter().any(|name| !name.is_empty())).collect();
        self.record.extend((!paths.is_empty()).then(|| ("categories".into(), paths.into())));
    }

    /// Takes the cheapest offer. Each is a price, and what it was before a sale.
    pub(super) fn set_price<'a>(&mut self, offers: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let value = |text: &str| Amount::parse(text)?.value('.');
        let priced =
            offers.into_iter().filter_map(|(price, before)| Some((value(price)?, price, before)));
        // A variant at 0 is a sample or a slip, and would make the product look free.
        let cheapest = priced.min_by(|left, right| {
            (left.0 <= 0.0).cmp(&(right.0 <= 0.0)).then(left.0.total_cmp(&right.0))
        });
        if let Some((amount, price, before)) = cheapest {
            self.set("price", price);
            self.set(
                "compare_at_price",
                if value(before).is_some_and(|before| before > amount) { before } else { "" },
            );
        }
    }
}
