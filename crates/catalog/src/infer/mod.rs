//! From rows to a catalogue: finding the fields' roles, and filling in the standard fields.

mod categories;
mod facets;
mod ids;
mod prices;
mod profile;
mod roles;

use std::collections::{BTreeMap, BTreeSet};

use facetry::search::field;
use serde_json::Value;

use crate::{Catalogue, Layout, Options, Problem, Role, Row, names};

pub(crate) fn catalogue(
    mut rows: Vec<Row>,
    options: &Options,
    mut warnings: Vec<Problem>,
) -> Result<Catalogue, Problem> {
    if rows.is_empty() {
        return Err(Problem::at(
            1,
            "there are no records. Expected at least one, such as {\"name\": \"…\"}.",
        ));
    }
    drop_private_fields(&mut rows, options, &mut warnings);
    read_quoted_figures(&mut rows);
    let mut layout = Layout {
        sources: roles::assign(&rows, &profile::of(&rows)?, options, &mut warnings)?,
        ..Layout::default()
    };
    let source = |role: Role| {
        layout.sources.iter().find(|(played, _)| *played == role).map(|(_, source)| source.as_str())
    };

    for role in [Role::Name, Role::Description, Role::Brand, Role::Image, Role::Url] {
        rows.iter_mut().for_each(|row| copy_text(row, role, source(role)));
    }
    drop_nameless(&mut rows, source(Role::Name).unwrap_or_default(), &mut warnings)?;
    layout.currency = source(Role::Price)
        .and_then(|price| prices::fill(&mut rows, price, options, &mut warnings));
    layout.category_levels = categories::fill(&mut rows, source(Role::Category), &mut warnings);
    ids::fill(&mut rows, &layout, source(Role::Id), &mut warnings);
    facets::choose(&mut layout, &profile::of(&rows)?, rows.len());
    Ok(Catalogue { records: rows.into_iter().map(|row| row.record).collect(), layout, warnings })
}

fn drop_private_fields(rows: &mut [Row], options: &Options, warnings: &mut Vec<Problem>) {
    let is_chosen = |key: &str| {
        options.roles.iter().any(|(_, chosen)| names::snake_case(chosen) == names::snake_case(key))
    };
    let mut verdicts = BTreeMap::new();
    let mut is_private = |key: &str| match verdicts.get(key) {
        Some(verdict) => *verdict,
        None => *verdicts
            .entry(key.to_owned())
            .or_insert(names::is_among(names::PRIVATE, key) && !is_chosen(key)),
    };
    for row in rows {
        drop_keys(&mut row.record, &mut is_private);
    }
    let dropped: Vec<String> =
        verdicts.into_iter().filter(|(_, private)| *private).map(|(key, _)| key).collect();
    if !dropped.is_empty() {
        warnings.push(Problem::new(format!(
            "left out as private, and not served: {}.",
            dropped.join(", ")
        )));
    }
}

fn drop_keys(object: &mut facetry::search::Record, is_private: &mut dyn FnMut(&str) -> bool) {
    object.retain(|key, _| !is_private(key));
    let mut pending: Vec<&mut Value> =
        object.values_mut().filter(|value| value.is_array() || value.is_object()).collect();
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Object(inner) => drop_keys(inner, is_private),
            _ => {}
        }
    }
}

/// Many feeds quote their numbers. Those that a site sorts by have to be numbers again.
fn read_quoted_figures(rows: &mut [Row]) {
    let keys: BTreeSet<String> =
        rows.iter().take(1000).flat_map(|row| row.record.keys().cloned()).collect();
    let is_figure = |key: &&String| {
        [Role::Rating, Role::Date, Role::Popularity]
            .iter()
            .any(|role| names::is_among(names::of_role(*role), key))
    };
    for key in keys.iter().filter(is_figure) {
        for value in rows.iter_mut().filter_map(|row| row.record.get_mut(key)) {
            if let Some(number) = value.as_str().and_then(facetry::number::parse) {
                *value = crate::amounts::to_json(number);
            }
        }
    }
}

/// A value as one piece of text: the first of a list, or the name or address in an object.
fn first_text(value: &Value) -> Option<String> {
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

fn copy_text(row: &mut Row, role: Role, source: Option<&str>) {
    let Some(source) = source else { return };
    let mut text = field(&row.record, source).and_then(first_text);
    if let Some(list) = text.as_mut().filter(|_| role == Role::Image) {
        // A cell may list several pictures.
        let second =
            [",http", ", http", " http", "|"].iter().filter_map(|start| list.find(start)).min();
        list.truncate(second.unwrap_or(list.len()));
    }
    match text {
        Some(text) => row.record.insert(role.key().into(), text.into()),
        None => row.record.remove(role.key()),
    };
}

fn drop_nameless(
    rows: &mut Vec<Row>,
    source: &str,
    warnings: &mut Vec<Problem>,
) -> Result<(), Problem> {
    let nameless: Vec<usize> =
        rows.iter().filter(|row| !row.record.contains_key("name")).map(|row| row.line).collect();
    if nameless.len() == rows.len() {
        return Err(Problem::at(
            rows[0].line,
            format!("no record has text in {source:?}, so none has a name to show."),
        ));
    }
    rows.retain(|row| row.record.contains_key("name"));
    warnings.extend(Problem::on_lines(
        &nameless,
        &format!("this record has no {source}, and is left out."),
    ));
    Ok(())
}
