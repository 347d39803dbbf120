//! Figures about each field, from which its use is guessed.

use std::collections::{BTreeMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use facetry::search::Record;
use serde_json::Value;

use crate::{FieldKind, Problem, Row};

const MAX_FIELDS: usize = 1000;
const MAX_DEPTH: usize = 3;
/// Text that is longer than this on average is prose.
const LABEL_CHARS: usize = 80;
const PICTURE_ENDINGS: [&str; 7] = [".jpg", ".jpeg", ".png", ".webp", ".avif", ".gif", ".svg"];

pub(super) type Profiles = BTreeMap<String, Profile>;

#[derive(Default)]
pub(super) struct Profile {
    /// Records that have a value.
    pub(super) records: usize,
    /// Values, counting each item of a list.
    pub(super) values: usize,
    pub(super) pictures: usize,
    pub(super) trues: usize,
    pub(super) largest: f64,
    numbers: usize,
    flags: usize,
    links: usize,
    pub(super) chars: usize,
    hashes: HashSet<u64>,
}

impl Profile {
    pub(super) fn distinct(&self) -> usize {
        self.hashes.len()
    }

    pub(super) fn kind(&self) -> FieldKind {
        let most = |count: usize| count * 10 >= self.values * 9;
        match () {
            () if most(self.numbers) => FieldKind::Number,
            () if most(self.flags) => FieldKind::Flag,
            () if (self.links.max(self.pictures)) * 2 > self.values => FieldKind::Link,
            () if self.chars > self.values * LABEL_CHARS => FieldKind::Prose,
            () => FieldKind::Label,
        }
    }

    fn add(&mut self, value: &Value) {
        self.values += 1;
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        self.hashes.insert(hasher.finish());
        match value {
            Value::Number(number) => {
                self.numbers += 1;
                self.largest = self.largest.max(number.as_f64().unwrap_or_default());
            }
            Value::Bool(flag) => {
                self.flags += 1;
                self.trues += usize::from(*flag);
            }
            Value::String(text) => {
                self.chars += text.chars().count();
                self.links += usize::from(
                    ["http://", "https://", "/"].iter().any(|start| text.starts_with(start)),
                );
                let path = text.split('?').next().unwrap_or_default();
                let ending = path.rfind('.').map_or("", |dot| &path[dot..]);
                self.pictures += usize::from(
                    PICTURE_ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending)),
                );
            }
            _ => {}
        }
    }
}

pub(super) fn of(rows: &[Row]) -> Result<Profiles, Problem> {
    let mut profiles = Profiles::new();
    for row in rows {
        add_object(&row.record, &mut String::new(), MAX_DEPTH, &mut profiles);
        if profiles.len() > MAX_FIELDS {
            let message = format!(
                "with this record there are over {MAX_FIELDS} different fields. Leave some out of the file."
            );
            return Err(Problem::at(row.line, message));
        }
    }
    Ok(profiles)
}

fn add_object(object: &Record, path: &mut String, depth: usize, profiles: &mut Profiles) {
    let parent = path.len();
    for (key, value) in object {
        path.push_str(key);
        match value {
            Value::Object(inner) if depth > 1 => {
                path.push('.');
                add_object(inner, path, depth - 1, profiles);
            }
            Value::Array(items) => add_values(items, path, profiles),
            single => add_values(std::slice::from_ref(single), path, profiles),
        }
        path.truncate(parent);
    }
}

fn add_values(values: &[Value], path: &str, profiles: &mut Profiles) {
    let is_plain = |value: &&Value| {
        value.is_number()
            || value.is_boolean()
            || value.as_str().is_some_and(|text| !text.trim().is_empty())
    };
    let mut plain = values.iter().filter(is_plain).peekable();
    if plain.peek().is_some() {
        let profile = profiles.entry(path.to_owned()).or_default();
        profile.records += 1;
        plain.for_each(|value| profile.add(value));
    }
}
