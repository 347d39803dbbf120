//! Values that differ only in case, spaces, width or the encoding of an accent are one value.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use crate::table::{Column, items};
use crate::{Draft, Problem, Role, amounts, html, names};

/// Longer texts are no values of a filter.
const MAX_BYTES: usize = 120;

pub(super) fn merge(Draft { table, layout, warnings, .. }: &mut Draft) {
    let is_free_text = |name: &str| {
        let roles =
            [Role::Id, Role::Name, Role::Description, Role::Image, Role::Url, Role::Category];
        roles
            .iter()
            .any(|role| layout.source(*role) == Some(name) || role.standard_field() == Some(name))
    };
    let is_code = |name: &str| {
        name.starts_with('_')
            || names::is_among(names::CODES, name)
            || names::snake_case(name).ends_with("_id")
    };
    for (name, column) in
        table.columns.iter_mut().filter(|(name, _)| !is_free_text(name) && !is_code(name))
    {
        let usual = usual_spellings(column);
        column.change_texts(|text| usual.get(text).cloned());
        let merged = usual.iter().filter(|(rare, usual)| html::single_spaced(rare) != **usual);
        // The brand's own column is told of as `brand`.
        if layout.source(Role::Brand) != Some(name.as_str()) || name == "brand" {
            warnings.extend(told(
                &format!("value of {name}"),
                &merged.map(|(rare, usual)| format!("{rare:?} as {usual:?}")).collect::<Vec<_>>(),
            ));
        }
    }
}

/// What is the same for all spellings of a value. `1 1/2` and `11/2` are two.
fn key(text: &str) -> String {
    let mut key = String::new();
    for word in text.split_whitespace() {
        let is_between_digits = key.ends_with(|c: char| c.is_ascii_digit())
            && word.starts_with(|c: char| c.is_ascii_digit());
        key.extend(is_between_digits.then_some(' '));
        key.extend(word.to_lowercase().chars().map(amounts::narrow).nfc());
    }
    key
}

/// Each text that has a more usual spelling, with that.
fn usual_spellings(column: &Column) -> BTreeMap<String, String> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for cell in column.counted() {
        let texts = items(cell.value).iter().filter_map(Value::as_str);
        texts
            .filter(|text| text.len() <= MAX_BYTES && !text.contains("://"))
            .for_each(|text| *counts.entry(text).or_default() += cell.rows);
    }
    let mut usual: HashMap<String, &str> = HashMap::new();
    for (text, count) in &counts {
        let best = usual.entry(key(text)).or_insert(text);
        *best = if preference(text, *count) < preference(best, counts[best]) { text } else { best };
    }
    let spelled = counts.keys().map(|text| (*text, html::single_spaced(usual[&key(text)])));
    spelled
        .filter(|(text, usual)| text != usual && !text.contains('\n'))
        .map(|(text, usual)| (text.to_owned(), usual))
        .collect()
}

/// The least is the best: the most frequent, and then one in mixed case.
pub(super) fn preference(text: &str, count: usize) -> (Reverse<usize>, bool, &str) {
    (
        Reverse(count),
        !(text.contains(char::is_uppercase) && text.contains(char::is_lowercase)),
        text,
    )
}

pub(super) fn told(field: &str, merged: &[String]) -> Option<Problem> {
    const LISTED: usize = 5;
    let more = if merged.len() > LISTED {
        format!(" and {} more", merged.len() - LISTED)
    } else {
        String::new()
    };
    let listed = merged[..merged.len().min(LISTED)].join(", ");
    (!merged.is_empty())
        .then(|| Problem::new(format!("spellings of one {field} are merged: {listed}{more}.")))
}
