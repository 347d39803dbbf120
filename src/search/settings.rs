/// How an index searches, counts and orders its records.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct IndexSettings {
    /// Where words are looked for. A match in an earlier attribute ranks higher.
    pub searchable: Vec<SearchableAttribute>,
    /// The attributes whose values can be counted and filtered on.
    pub facets: Vec<String>,
    /// The order of records that match equally well. Further ties keep the catalogue's order.
    pub custom_ranking: Vec<Order>,
    /// Sorted variants: the index name of each, and the order that it puts before relevance.
    pub sorts: Vec<(String, Order)>,
    /// The rules, in the order that they apply in.
    pub rules: Vec<super::Rule>,
    /// The attribute that holds a vector of each record's picture, by which records look similar.
    pub picture_vector: Option<String>,
    /// The facets by which records look similar if there are no vectors, such as a colour.
    pub looks: Vec<String>,
}

/// An attribute in which words are looked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchableAttribute {
    /// The attribute.
    pub attribute: String,
    /// Whether a match near its start ranks above a later one.
    pub ordered: bool,
}

impl SearchableAttribute {
    /// A match near the start ranks above a later one.
    pub fn ordered(attribute: &str) -> Self {
        Self { attribute: attribute.to_owned(), ordered: true }
    }

    /// A match ranks the same wherever it stands.
    pub fn unordered(attribute: &str) -> Self {
        Self { attribute: attribute.to_owned(), ordered: false }
    }
}

/// An order of records by a number. Records without the number come last.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Order {
    /// The attribute that holds the number.
    pub attribute: String,
    /// Whether the greatest comes first.
    pub descending: bool,
}

impl Order {
    /// The least first.
    pub fn ascending(attribute: &str) -> Self {
        Self { attribute: attribute.to_owned(), descending: false }
    }

    /// The greatest first.
    pub fn descending(attribute: &str) -> Self {
        Self { attribute: attribute.to_owned(), descending: true }
    }
}
