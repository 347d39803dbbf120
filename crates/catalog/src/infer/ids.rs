use std::collections::HashMap;

use facetry::search::OBJECT_ID;
use facetry::stable_hash;

use super::first_text;
use crate::table::{Column, Table};
use crate::{Draft, Problem, Role};

/// Gives every record an `objectID`. Of records that repeat an id, the last is kept.
pub(super) fn fill(Draft { table, layout, warnings, .. }: &mut Draft) {
    let roles = [Role::Name, Role::Byline, Role::Url, Role::Image, Role::Date];
    let identifying =
        roles.into_iter().filter_map(|role| layout.attribute(role)).chain(["color", "size"]);
    let identifying: Vec<_> = identifying.map(|attribute| table.attribute(attribute)).collect();
    let source = layout.source(Role::Id);
    let own = source.map(|source| table.attribute(source)).unwrap_or_default();
    let (mut lookalikes, mut rounded) = (HashMap::<String, usize>::new(), Vec::new());
    let ids = (0..table.len()).map(|row| {
        let own = own.get(row).and_then(first_text);
        rounded.extend(own.as_deref().is_some_and(is_rounded).then_some(table.lines[row]));
        let id = own.filter(|id| !is_rounded(id)).unwrap_or_else(|| {
            // From what a record is, and not from its price, stock or place in the file.
            let parts: Vec<String> =
                identifying.iter().filter_map(|column| first_text(column.get(row)?)).collect();
            let id = stable_hash(&parts.join("\n"), 12);
            let count = lookalikes.entry(id.clone()).and_modify(|count| *count += 1).or_insert(1);
            if *count == 1 { id } else { format!("{id}-{count}") }
        });
        Some(id.into())
    });
    let ids: Column = ids.collect();
    let source = source.unwrap_or(OBJECT_ID);
    let message = format!(
        "a spreadsheet has rounded this {source}, so the record gets an id made from its name. Export the column as text."
    );
    warnings.extend(Problem::on_lines(rounded, &message));
    let is_replaced = ids.is_repeated_later();
    table.put(OBJECT_ID, ids);
    let message = format!("a later record has the same {source}, and replaces this one.");
    warnings.extend(table.skip(|_: &Table, row| is_replaced[row], &message));
}

/// `8.41462E+12`, which many long numbers become.
fn is_rounded(id: &str) -> bool {
    id.split_once("E+").is_some_and(|(digits, power)| {
        digits.replace(',', ".").parse::<f64>().is_ok() && power.parse::<u8>().is_ok()
    })
}
