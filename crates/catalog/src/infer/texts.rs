//! Texts as a page should show them.

use serde_json::Value;

use super::first_text;
use crate::{Draft, Role, html, names};

/// Entities are decoded everywhere. Tags are only taken for markup where prose is expected.
pub(super) fn clean(Draft { table, layout, .. }: &mut Draft) {
    for (name, column) in
        table.columns.iter_mut().filter(|(name, _)| layout.source(Role::Id) != Some(name.as_str()))
    {
        let snake = names::snake_case(name);
        let is_prose = layout.source(Role::Description) == Some(name.as_str())
            || (layout.source(Role::Name) != Some(name.as_str())
                && snake.split('_').any(|word| {
                    word == "html" || names::is_among(names::of_role(Role::Description), word)
                }));
        column.change_texts(|text| {
            // With no early end, many bytes are looked at in one step.
            let has_any =
                text.bytes().fold(false, |found, byte| found | is_unprintable(byte.into()));
            has_any.then(|| text.replace(is_unprintable, ""))
        });
        column.change_texts(if is_prose { html::plain } else { html::unescaped });
    }
}

fn is_unprintable(c: char) -> bool {
    c.is_ascii_control() && !c.is_ascii_whitespace()
}

pub(super) fn copy_to_standard_fields(Draft { table, layout, .. }: &mut Draft) {
    for role in [Role::Name, Role::Description, Role::Brand, Role::Image, Role::Url] {
        let Some(source) = layout.source(role) else { continue };
        let is_nested = !table.columns.contains_key(source);
        let copy = table.attribute(source).map(|value| {
            let text = first_text(value)?;
            let text = match role {
                Role::Name | Role::Brand => {
                    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
                }
                Role::Description if is_nested => html::plain(&text).unwrap_or(text),
                Role::Image => first_picture(&text).to_owned(),
                _ => text,
            };
            (!text.is_empty()).then_some(Value::from(text))
        });
        table.put(role.key(), copy);
    }
}

/// A cell may list several.
fn first_picture(list: &str) -> &str {
    let second = [",http", ", http", ";http", "; http", " http", "\nhttp", "|"]
        .iter()
        .filter_map(|start| list.find(start))
        .min();
    &list[..second.unwrap_or(list.len())]
}
