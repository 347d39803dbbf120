//! From a table to a catalogue: finding the fields' roles, and filling in the standard fields.

mod categories;
mod codes;
mod facets;
mod ids;
mod language;
mod prices;
mod privacy;
mod profile;
mod roles;
mod spellings;
mod stock;
mod texts;

use facetry::search::GEOLOCATION;
use serde_json::{Value, json};

use crate::table::{Table, items};
use crate::{Draft, Layout, Problem, Role, SYNTHETIC_FIELDS, amounts, names};

/// Gives every record a name and an id, and leaves out what must not be served.
pub(crate) fn identify(draft: &mut Draft) -> Result<(), Problem> {
    privacy::drop_private_fields(draft);
    read_quoted_figures(&mut draft.table);
    roles::assign(draft, false)?;
    texts::clean(draft);
    texts::copy_to_standard_fields(draft);
    drop_nameless(draft)?;
    ids::fill(draft);
    Ok(())
}

pub(crate) fn complete(draft: &mut Draft) -> Result<(), Problem> {
    let has_unfound = draft
        .options
        .roles
        .iter()
        .any(|(role, name)| !name.is_empty() && draft.layout.source(*role).is_none());
    if draft.list_synthetic() || has_unfound {
        roles::assign(draft, true)?;
        texts::copy_to_standard_fields(draft);
    }
    list_synthetic_copies(draft);
    if let Some(source) = draft.layout.source(Role::Price).map(str::to_owned) {
        let stated = prices::fill(draft, &source);
        draft.layout.currency = draft.layout.currency.take().or(stated);
    }
    if let Some(source) = draft.layout.source(Role::Category) {
        draft.layout.category_levels =
            categories::fill(&mut draft.table, source, &mut draft.warnings);
    }
    find_places(&mut draft.table);
    spellings::merge(draft);
    let Draft { table, layout, variant_options, .. } = draft;
    layout.has_places =
        table.attribute(GEOLOCATION).values().flat_map(items).any(|place| !place["lat"].is_null());
    layout.language = language::guess(table, layout).map(str::to_owned);
    // Its source is among the details already.
    let derived = stock::fill(table).then_some(stock::IN_STOCK);
    facets::choose(layout, table, &profile::of(table)?, variant_options, derived);
    Ok(())
}

/// A standard field is as synthetic as the field that it is copied from.
fn list_synthetic_copies(Draft { table, layout: Layout { sources, .. }, .. }: &mut Draft) {
    let Some(lists) = table.columns.get_mut(SYNTHETIC_FIELDS) else { return };
    *lists = lists.map(|list| {
        let own = items(list).iter().filter_map(Value::as_str);
        let copies = sources.iter().filter(|(_, source)| own.clone().any(|name| name == source));
        let all: std::collections::BTreeSet<&str> =
            own.clone().chain(copies.filter_map(|(role, _)| role.standard_field())).collect();
        Some(all.into_iter().collect())
    });
}

/// Many feeds quote their numbers. Those that a site sorts by have to be numbers again.
fn read_quoted_figures(table: &mut Table) {
    let is_figure = |name: &str| {
        [Role::Rating, Role::Date, Role::Popularity]
            .iter()
            .any(|role| names::is_among(names::of_role(*role), name))
    };
    for (_, column) in table.columns.iter_mut().filter(|(name, _)| is_figure(name)) {
        *column = column.map(|value| {
            Some(
                value
                    .as_str()
                    .and_then(facetry::number::parse)
                    .map_or_else(|| value.clone(), amounts::to_json),
            )
        });
    }
}

fn find_places(table: &mut Table) {
    let [Some(lat), Some(lng)] =
        ["latitude lat", "longitude lng lon"].map(|known| table.columns.get(table.find(known)?))
    else {
        return;
    };
    let places = (0..table.len())
        .map(|row| Some(json!({ "lat": lat.get(row)?.as_f64()?, "lng": lng.get(row)?.as_f64()? })));
    let places = places.collect();
    table.columns.entry(GEOLOCATION.into()).or_insert(places);
}

/// A value as one piece of text: the first of a list, or the name or address in an object.
pub(crate) fn first_text(value: &Value) -> Option<String> {
    let text = match value {
        Value::String(text) => text.trim().to_owned(),
        Value::Number(number) => number.to_string(),
        Value::Array(items) => items.iter().find_map(first_text)?,
        Value::Object(members) => {
            ["name", "url", "src"].iter().find_map(|key| first_text(members.get(*key)?))?
        }
        Value::Null | Value::Bool(_) => return None,
    };
    (!text.is_empty()).then_some(text)
}

fn drop_nameless(Draft { table, layout, warnings, .. }: &mut Draft) -> Result<(), Problem> {
    let source = layout.source(Role::Name).unwrap_or_default();
    if table.attribute("name").values().next().is_none() {
        return Err(Problem::at(
            table.lines[0],
            format!("no record has text in {source:?}, so none has a name to show."),
        ));
    }
    let is_nameless = |table: &Table, row: usize| table.columns["name"].get(row).is_none();
    warnings
        .extend(table.skip(is_nameless, &format!("this record has no {source}, and is left out.")));
    Ok(())
}
