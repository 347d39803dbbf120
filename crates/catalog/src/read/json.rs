//! An array of records, one record a line, or an array wrapped in an object.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::Lines;
use crate::{Problem, Role, Row, names};

/// How many objects deep a wrapped array is looked for: `{"data": {"products": […]}}`.
const WRAPPER_DEPTH: usize = 3;
const WRAPPER_KEYS: &str = "products items records hits results data rows entries documents";

pub(super) fn rows(text: &str) -> Result<Vec<Row>, Problem> {
    let stream = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values: Vec<&RawValue> =
        stream.collect::<Result<_, _>>().map_err(|error| syntax_problem(&error, text))?;
    let items = match values.as_slice() {
        [only] => wrapped(only, WRAPPER_DEPTH).unwrap_or(values),
        _ => values
            .into_iter()
            .flat_map(|value| items_of(value).unwrap_or_else(|| vec![value]))
            .collect(),
    };
    let mut lines = Lines::new(text);
    let rows = items.into_iter().map(|item| {
        let json = item.get();
        let line = lines.at(json.as_ptr().addr() - text.as_ptr().addr());
        if !json.starts_with('{') {
            let found: String = json.chars().take_while(|c| *c != '\n').take(30).collect();
            return Err(Problem::at(
                line,
                format!("expected a record such as {{\"name\": \"…\"}}, found {found}"),
            ));
        }
        let record = serde_json::from_str(json).map_err(|error| {
            Problem::at(
                line + error.line() - 1,
                format!("cannot read this record: {}.", reason(&error)),
            )
        })?;
        Ok(Row { line, record })
    });
    rows.collect()
}

fn items_of(value: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(value.get()).ok()
}

/// The items of an array, or of the longest array of records in an object that is no record itself.
fn wrapped(value: &RawValue, depth: usize) -> Option<Vec<&RawValue>> {
    if value.get().starts_with('[') {
        return items_of(value);
    }
    let members: BTreeMap<String, &RawValue> =
        serde_json::from_str(value.get()).ok().filter(|_| depth > 0)?;
    let has_name = members.keys().any(|key| names::is_among(names::of_role(Role::Name), key));
    let candidates =
        members.iter().filter(|(key, _)| !has_name || names::is_among(WRAPPER_KEYS, key));
    let arrays = candidates.filter_map(|(_, member)| wrapped(member, depth - 1));
    arrays
        .filter(|items| items.first().is_none_or(|item| item.get().starts_with('{')))
        .max_by_key(Vec::len)
}

/// serde_json's message, without the place that it appends.
fn reason(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(message.as_str(), |(reason, _)| reason).to_owned()
}

fn syntax_problem(error: &serde_json::Error, text: &str) -> Problem {
    // With a record on each line, a cut record is only noticed on the next one.
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let fault = |line: &str| serde_json::from_str::<&RawValue>(line).err();
    let is_ndjson =
        lines.clone().take(2).any(|(line, _)| line.starts_with('{') && fault(line).is_none());
    let on_one_line = lines
        .find_map(|(line, number)| Some((fault(line)?, number)))
        .filter(|_| is_ndjson && !text.trim_start().starts_with('['));
    let (error, line) =
        on_one_line.as_ref().map_or((error, error.line()), |(error, line)| (error, *line));
    let advice =
        if error.is_eof() { "It is cut short: export it again." } else { "Mend the JSON there." };
    Problem::at(
        line,
        format!("broken JSON at column {}: {}. {advice}", error.column(), reason(error)),
    )
}
