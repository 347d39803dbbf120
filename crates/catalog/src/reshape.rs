//! The changes to fields that a site's owner asks for.

use facetry::search::Record;
use serde_json::Value;

use crate::amounts::{self, Amount};
use crate::infer::first_text;
use crate::table::{Column, Table};
use crate::{Draft, Options, Problem, cells, names};

/// Every field of the file that the options name.
pub(crate) fn mentioned(options: &Options) -> Vec<String> {
    let in_templates = options
        .derive
        .iter()
        .flat_map(|(_, template)| pieces(template).into_iter().filter_map(|(_, name)| name));
    let keys = options.rename.iter().chain(&options.split).map(|(name, _)| name);
    let named = keys.chain(&options.keep).chain(options.roles.iter().map(|(_, name)| name));
    named.map(String::as_str).chain(in_templates).map(names::snake_case).collect()
}

/// A field's name as the table spells it.
fn spelled(table: &Table, name: &str, purpose: &str) -> Result<String, Problem> {
    let is_known =
        table.columns.contains_key(name) || table.attribute(name).values().next().is_some();
    let respelled = || {
        table.columns.keys().find(|own| names::snake_case(own) == names::snake_case(name)).cloned()
    };
    is_known.then(|| name.to_owned()).or_else(respelled).ok_or_else(|| {
        let listing = names::listing(table.columns.keys().map(String::as_str));
        Problem::new(format!("facetry.toml {purpose} {name:?}, which no record has. {listing}"))
    })
}

/// Removes a field, which may lie in the objects of a column, and gives its values.
fn take(table: &mut Table, name: &str) -> Column {
    fn remove(value: &mut Value, path: &str) {
        match (value, path.split_once('.')) {
            (Value::Array(items), _) => items.iter_mut().for_each(|item| remove(item, path)),
            (Value::Object(members), None) => _ = members.remove(path),
            (Value::Object(members), Some((outer, inner))) => {
                members.get_mut(outer).into_iter().for_each(|value| remove(value, inner))
            }
            _ => {}
        }
    }
    table.columns.shift_remove(name).unwrap_or_else(|| {
        let (values, (outer, inner)) =
            (table.attribute(name).into_owned(), name.split_once('.').unwrap_or_default());
        let rest = table.attribute(outer).map(|value| {
            let mut value = value.clone();
            remove(&mut value, inner);
            Some(value)
        });
        table.put(outer, rest);
        values
    })
}

pub(crate) fn rename_and_split(
    Draft { table, options, variant_options, .. }: &mut Draft,
) -> Result<(), Problem> {
    let mut renamed = Vec::new();
    for (old, new) in &options.rename {
        let old = spelled(table, old, "renames")?;
        variant_options
            .iter_mut()
            .filter(|name| **name == old)
            .for_each(|name| name.clone_from(new));
        renamed.push((new, take(table, &old)));
    }
    renamed.into_iter().for_each(|(name, column)| table.put(name, column));
    for (name, separator) in &options.split {
        let name = spelled(table, name, "splits")?;
        let lists = cells::split(&take(table, &name), separator);
        table.put(&name, lists);
    }
    Ok(())
}

pub(crate) fn fill_and_drop(draft: &mut Draft) -> Result<(), Problem> {
    let Options { defaults, derive, drop, .. } = draft.options.clone();
    let spelled_default =
        |(name, value): (String, Value)| (spelled(&draft.table, &name, "").unwrap_or(name), value);
    let defaults: Record = defaults.into_iter().map(spelled_default).collect();
    for name in defaults.keys() {
        draft
            .table
            .columns
            .entry(name.clone())
            .or_default()
            .change_texts(|text| text.trim().is_empty().then(String::new));
    }
    (0..draft.table.len())
        .filter(|_| !defaults.is_empty())
        .for_each(|row| draft.supplement(row, defaults.clone()));
    draft.list_synthetic();

    // All are made from the fields as they were, so their order does not matter.
    let derived = derive.iter().map(|(name, template)| Ok((name, derived(draft, name, template)?)));
    for (name, column) in derived.collect::<Result<Vec<_>, Problem>>()? {
        draft.table.put(name, column);
    }
    for name in &drop {
        let outer =
            name.split_once('.').filter(|(outer, _)| draft.table.columns.contains_key(*outer));
        match spelled(&draft.table, name, "drops")
            .or_else(|problem| outer.map(|_| name.clone()).ok_or(problem))
        {
            Ok(name) => _ = take(&mut draft.table, &name),
            Err(problem) => draft.warnings.push(problem),
        }
    }
    Ok(())
}

/// A template's runs of text, each with the field that follows it.
fn pieces(template: &str) -> Vec<(&str, Option<&str>)> {
    let pieces = template.split_inclusive('}').map(|piece| {
        match piece.strip_suffix('}').and_then(|piece| piece.rsplit_once('{')) {
            Some((text, name)) => (text, Some(name)),
            None => (piece, None),
        }
    });
    pieces.collect()
}

/// A record that lacks one of the template's fields gets no value.
fn derived(
    Draft { table, options, usual_decimal, .. }: &Draft,
    name: &str,
    template: &str,
) -> Result<Column, Problem> {
    let formula = template.strip_prefix('=');
    let decimal = options.decimal_separator.or(*usual_decimal).unwrap_or('.');
    let mut parts = Vec::new();
    for (text, field) in pieces(formula.unwrap_or(template)) {
        let field = field
            .map(|field| spelled(table, field, &format!("derives {name} from")))
            .transpose()?;
        parts.push((text, field.map(|field| table.attribute(&field))));
    }
    let filled = |value_of: &dyn Fn(&Column) -> Option<String>| {
        parts
            .iter()
            .map(|(text, column)| {
                Some(format!("{text}{}", column.as_deref().map_or(Some(String::new()), value_of)?))
            })
            .collect::<Option<String>>()
    };
    if formula.is_some()
        && filled(&|_| Some("1".into())).and_then(|sample| evaluate(&sample)).is_none()
    {
        return Err(Problem::new(format!(
            "facetry.toml derives {name} from {template:?}. Expected numbers and fields with + - * / < or > between them, and spaces around those, such as \"= {{cents}} / 100\"."
        )));
    }
    let number =
        |value: &Value| value.as_f64().or_else(|| Amount::parse(value.as_str()?)?.value(decimal));
    let values = (0..table.len()).map(|row| match formula {
        Some(_) => evaluate(&filled(&|column| Some(number(column.get(row)?)?.to_string()))?),
        None => filled(&|column| first_text(column.get(row)?)).map(Value::from),
    });
    Ok(values.collect())
}

/// `None` if it is no formula. `null` if it divides by zero.
fn evaluate(formula: &str) -> Option<Value> {
    let tokens: Vec<&str> = formula.split_whitespace().collect();
    let sum = |tokens: &[&str]| {
        let (first, rest) = tokens.split_first()?;
        let (mut total, mut term): (f64, f64) = (0.0, first.parse().ok()?);
        for step in rest.chunks(2) {
            let number: f64 = step.get(1)?.parse().ok()?;
            (total, term) = match step[0] {
                "+" => (total + term, number),
                "-" => (total + term, -number),
                "*" => (total, term * number),
                "/" => (total, term / number),
                _ => return None,
            };
        }
        // Without the noise of binary fractions.
        Some(((total + term) * 1e6).round() / 1e6)
    };
    match tokens.iter().position(|token| ["<", ">"].contains(token)) {
        Some(at) => {
            let (left, right) = (sum(&tokens[..at])?, sum(&tokens[at + 1..])?);
            Some(if tokens[at] == "<" { left < right } else { left > right }.into())
        }
        None => sum(&tokens).map(amounts::to_json),
    }
}
