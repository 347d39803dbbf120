use serde::{Deserialize, Serialize};

use super::{MAX_VALUES, RouteState, encode_segment, slug, write_query};
use crate::connectors::{Connector, Slot};
use crate::number::parse_count;
use crate::state::sorted;
use crate::{IndexState, Range, Refinement, number};

const QUERY: &str = "query";
const PAGE: &str = "page";
const SORT: &str = "sort";
const PER_PAGE: &str = "per_page";
/// No slug holds an underscore, so no category can be taken for a page.
const PAGE_SEGMENT: &str = "page_";
/// Goes before an attribute whose name could be taken for another parameter.
const ATTRIBUTE_PREFIX: &str = "f.";
/// A form cannot join two inputs into `price=20:80`, so it sends `price.min` and `price.max`.
const BOUND_SUFFIXES: [&str; 2] = [".min", ".max"];

/// Puts the category in the path, and the rest of the state in the query string, in one order:
/// `/search/jerseys/?query=legion&page=2&color=Black&price=20:80&sort=price_asc`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PathMapping {
    base: String,
    index: String,
    category: Option<String>,
    has_page_in_path: bool,
}

impl PathMapping {
    /// Maps the state of an index to URLs under `base`, an encoded path that ends in `/`.
    pub fn new(base: &str, index: &str) -> Self {
        Self {
            base: base.to_owned(),
            index: index.to_owned(),
            category: None,
            has_page_in_path: false,
        }
    }

    /// Names the top level of the tree whose chosen node goes in the path.
    #[must_use]
    pub fn with_category(mut self, attribute: &str) -> Self {
        self.category = Some(attribute.to_owned());
        self
    }

    /// Gives each indexable page a path of its own, as a static host needs: `/search/page_2/`.
    #[must_use]
    pub fn with_page_in_path(mut self) -> Self {
        self.has_page_in_path = true;
        self
    }

    /// The page that a path's last segment names, if it is one such as `page_2`.
    pub fn page_of_segment(segment: &str) -> Option<u32> {
        parse_count(segment.strip_prefix(PAGE_SEGMENT)?)
    }

    fn puts_page_in_path(&self, state: &IndexState) -> bool {
        self.has_page_in_path && state.page() > 1 && self.is_indexable(state)
    }

    /// The index that is searched when no sort is chosen.
    pub fn index(&self) -> &str {
        &self.index
    }

    fn is_in_path(&self, attribute: &str) -> bool {
        self.category.as_deref() == Some(attribute)
    }

    /// The names of the category that is in the path.
    pub fn category<'a>(&self, state: &'a IndexState) -> &'a [String] {
        self.category.as_deref().map_or(&[], |attribute| state.path(attribute))
    }

    /// The one URL of a state.
    pub fn url(&self, state: &IndexState) -> String {
        self.url_with(state, Vec::new())
    }

    /// The URL of a state, followed by [foreign parameters](Self::foreign_parameters).
    pub fn url_with(&self, state: &IndexState, foreign: Vec<(String, String)>) -> String {
        let mut parameters = self.parameters(state);
        parameters.extend(foreign);
        let query = write_query(&parameters);
        let mut url = self.path(state);
        if !query.is_empty() {
            url.push('?');
        }
        url + &query
    }

    /// The path of a state's URL.
    pub fn path(&self, state: &IndexState) -> String {
        let mut path = self.base.clone();
        for name in self.category(state) {
            path.push_str(&encode_segment(&slug(name)));
            path.push('/');
        }
        if self.puts_page_in_path(state) {
            path.extend([PAGE_SEGMENT, &state.page().to_string(), "/"]);
        }
        path
    }

    /// The query string of a state's URL, as names and values.
    pub fn parameters(&self, state: &IndexState) -> Vec<(String, String)> {
        let mut parameters = Vec::new();
        let mut add =
            |name: &str, value: &str| parameters.push((name.to_owned(), value.to_owned()));
        if !state.query().is_empty() {
            add(QUERY, state.query());
        }
        if state.page() > 1 && !self.puts_page_in_path(state) {
            add(PAGE, &state.page().to_string());
        }
        for (attribute, refinement) in
            state.refinements().filter(|(name, _)| !self.is_in_path(name))
        {
            let name = parameter_name(attribute);
            match refinement {
                Refinement::Values(values) => {
                    sorted(values).iter().for_each(|value| add(&name, value))
                }
                Refinement::Path(names) => names.iter().for_each(|value| add(&name, value)),
                Refinement::Value(value) => add(&name, value),
                Refinement::Range(range) | Refinement::Band(range) => add(&name, &range.text()),
                Refinement::Rating(stars) => add(&name, &stars.to_string()),
                Refinement::Toggle => add(&name, "true"),
            }
        }
        if let Some(index) = state.sort_by() {
            add(SORT, self.sort_name(index));
        }
        if let Some(size) = state.hits_per_page() {
            add(PER_PAGE, &size.to_string());
        }
        parameters
    }

    /// Whether a state chooses no more than a category and a page. Only such pages are indexed.
    pub fn is_indexable(&self, state: &IndexState) -> bool {
        state.query().is_empty()
            && state.sort_by().is_none()
            && state.hits_per_page().is_none()
            && state.refinements().all(|(attribute, _)| self.is_in_path(attribute))
    }

    /// The name that a form gives the query.
    pub fn query_field(&self) -> &'static str {
        QUERY
    }

    /// The name that a form gives the sort.
    pub fn sort_field(&self) -> &'static str {
        SORT
    }

    /// The name that a form gives the size of a page.
    pub fn hits_per_page_field(&self) -> &'static str {
        PER_PAGE
    }

    /// The name that a form gives an attribute's value.
    pub fn attribute_field(&self, attribute: &str) -> String {
        parameter_name(attribute)
    }

    /// The names that a form gives the lower and upper bound of a range.
    pub fn range_fields(&self, attribute: &str) -> [String; 2] {
        BOUND_SUFFIXES.map(|suffix| parameter_name(attribute) + suffix)
    }

    /// What a URL calls a sorted index: `price_asc` for `products_price_asc`. The default is empty.
    pub fn sort_name<'a>(&self, index: &'a str) -> &'a str {
        match index.strip_prefix(self.index.as_str()) {
            Some("") => "",
            rest => rest.and_then(|rest| rest.strip_prefix('_')).unwrap_or(index),
        }
    }

    /// Reads the state that the widgets understand. Anything malformed counts as absent.
    ///
    /// A slug cannot be turned back into a name, so the caller looks the path up and passes the
    /// names of its `category`.
    pub fn read<'a>(
        &self,
        route: &RouteState,
        category: Vec<String>,
        widgets: impl IntoIterator<Item = &'a dyn Connector>,
    ) -> IndexState {
        let mut state = IndexState::default();
        if let Some(attribute) = &self.category {
            state = state.with_refinement(attribute, Refinement::Path(category));
        }
        let mut page = 1;
        for slot in widgets.into_iter().filter_map(Connector::slot) {
            match slot {
                Slot::Query => {
                    state = state.with_query(route.values(QUERY).next().unwrap_or_default())
                }
                Slot::Page => page = route.values(PAGE).next().and_then(parse_count).unwrap_or(1),
                Slot::Sort(indices) => {
                    let name = route.values(SORT).next().filter(|name| !name.is_empty());
                    let index = indices.iter().find(|index| Some(self.sort_name(index)) == name);
                    state = state.with_sort_by(index.map(String::as_str));
                }
                Slot::HitsPerPage(sizes) => {
                    let size = route.values(PER_PAGE).next().and_then(parse_count);
                    state = state.with_hits_per_page(size.filter(|size| sizes.contains(size)));
                }
                _ => {
                    if let Some((attribute, refinement)) = self.read_refinement(route, &slot)
                        && state.refinement(attribute).is_none()
                    {
                        state = state.with_refinement(attribute, refinement);
                    }
                }
            }
        }
        state.with_page(page)
    }

    fn read_refinement<'a>(
        &self,
        route: &RouteState,
        slot: &Slot<'a>,
    ) -> Option<(&'a str, Refinement)> {
        let attribute = slot.attribute().filter(|attribute| !self.is_in_path(attribute))?;
        let name = parameter_name(attribute);
        let mut values = route.values(&name).take(MAX_VALUES);
        let refinement = match slot {
            Slot::Values(_) => Refinement::Values(values.map(str::to_owned).collect()),
            Slot::Path(_) => Refinement::Path(values.map(str::to_owned).collect()),
            Slot::Value(_) => Refinement::Value(values.next()?.to_owned()),
            Slot::Band(_) => Refinement::Band(Range::parse(values.next()?)?),
            Slot::Rating(_) => Refinement::Rating(parse_count(values.next()?)?),
            Slot::Toggle(_) => values.any(|value| value == "true").then_some(Refinement::Toggle)?,
            _ => Refinement::Range(values.next().and_then(Range::parse).unwrap_or_else(|| {
                let [min, max] = self
                    .range_fields(attribute)
                    .map(|name| route.values(&name).next().and_then(number::parse));
                Range::new(min, max)
            })),
        };
        Some((attribute, refinement))
    }

    /// The parameters of a route that no widget reads, such as `utm_source`.
    pub fn foreign_parameters<'a>(
        &self,
        route: &RouteState,
        widgets: impl IntoIterator<Item = &'a dyn Connector>,
    ) -> Vec<(String, String)> {
        let mut own = [QUERY, PAGE, SORT, PER_PAGE].map(str::to_owned).to_vec();
        for attribute in widgets.into_iter().filter_map(|widget| widget.slot()?.attribute()) {
            own.push(parameter_name(attribute));
            own.extend(self.range_fields(attribute));
        }
        route.parameters.iter().filter(|(name, _)| !own.contains(name)).cloned().collect()
    }

    /// Whether a route says `page=1`, or comes from a range form, and so has a better spelling.
    pub fn is_misspelled<'a>(
        &self,
        route: &RouteState,
        widgets: impl IntoIterator<Item = &'a dyn Connector>,
    ) -> bool {
        let is_form_bound = |widget: &dyn Connector| match widget.slot() {
            Some(Slot::Range(attribute)) => {
                self.range_fields(attribute).iter().any(|name| route.values(name).next().is_some())
            }
            _ => false,
        };
        let page = route.values(PAGE).next();
        page.is_some_and(|text| {
            parse_count(text).is_some_and(|page| page == 1 || text.starts_with('0'))
        }) || widgets.into_iter().any(is_form_bound)
    }
}

fn parameter_name(attribute: &str) -> String {
    let is_taken = [QUERY, PAGE, SORT, PER_PAGE, ""].contains(&attribute)
        || attribute.starts_with(ATTRIBUTE_PREFIX)
        || attribute.starts_with("utm_");
    // A final dot keeps `size.min` apart from the lower bound of `size`.
    let is_like_bound =
        BOUND_SUFFIXES.iter().any(|suffix| attribute.trim_end_matches('.').ends_with(suffix));
    [if is_taken { ATTRIBUTE_PREFIX } else { "" }, attribute, if is_like_bound { "." } else { "" }]
        .concat()
}
