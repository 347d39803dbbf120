use std::collections::HashMap;

use facetry::search::{OBJECT_ID, Record, field};
use facetry::stable_hash;

use crate::{Layout, Problem, Role, Row};

/// Gives every record an `objectID`. Of records that repeat an id, the last is kept.
pub(super) fn fill(
    rows: &mut Vec<Row>,
    layout: &Layout,
    source: Option<&str>,
    warnings: &mut Vec<Problem>,
) {
    let roles = [Role::Name, Role::Byline, Role::Url, Role::Image, Role::Date];
    let identifying: Vec<&str> = roles
        .into_iter()
        .filter_map(|role| layout.attribute(role))
        .chain(["color", "size"])
        .collect();
    let mut lookalikes: HashMap<String, usize> = HashMap::new();
    let mut last_with: HashMap<String, usize> = HashMap::new();
    let mut is_replaced = vec![false; rows.len()];
    for (at, row) in rows.iter_mut().enumerate() {
        let own = source.and_then(|source| field(&row.record, source)).and_then(super::first_text);
        let id = own.unwrap_or_else(|| {
            let id = derived(&row.record, &identifying);
            let count = lookalikes.entry(id.clone()).and_modify(|count| *count += 1).or_insert(1);
            if *count == 1 { id } else { format!("{id}-{count}") }
        });
        row.record.insert(OBJECT_ID.into(), id.as_str().into());
        if let Some(earlier) = last_with.insert(id, at) {
            is_replaced[earlier] = true;
        }
    }
    let replaced: Vec<usize> =
        rows.iter().zip(&is_replaced).filter(|(_, gone)| **gone).map(|(row, _)| row.line).collect();
    let message = format!(
        "a later record has the same {}, and replaces this one.",
        source.unwrap_or(OBJECT_ID)
    );
    warnings.extend(Problem::on_lines(&replaced, &message));
    let mut is_replaced = is_replaced.into_iter();
    rows.retain(|_| is_replaced.next() == Some(false));
}

/// An id from what a record is, and not from its price, stock or place in the file.
fn derived(record: &Record, identifying: &[&str]) -> String {
    let parts: Vec<String> = identifying
        .iter()
        .filter_map(|attribute| field(record, attribute).and_then(super::first_text))
        .collect();
    stable_hash(&parts.join("\n"), 12)
}
