//! Figures about each field, from which its use is guessed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde_json::Value;

use crate::table::{MAX_FIELDS, Table, items, too_many_fields};
use crate::{Field, FieldKind, Problem};

const MAX_DEPTH: usize = 3;
/// Text that is longer than this on average is prose.
const LABEL_CHARS: usize = 80;
const SAMPLE_CHARS: usize = 120;
const PICTURE_ENDINGS: [&str; 7] = [".jpg", ".jpeg", ".png", ".webp", ".avif", ".gif", ".svg"];

pub(super) type Profiles = BTreeMap<String, Profile>;

#[derive(Default)]
pub(super) struct Profile {
    /// Records that have a value.
    pub(super) records: usize,
    /// Values, counting each item of a list.
    pub(super) values: usize,
    pub(super) distinct: usize,
    pub(super) pictures: usize,
    /// Texts of one word with a digit in it.
    pub(super) codes: usize,
    pub(super) trues: usize,
    pub(super) chars: usize,
    pub(super) spread: Option<[f64; 3]>,
    numbers: usize,
    flags: usize,
    links: usize,
    commonest: Vec<(String, usize)>,
}

/// A field's different values in the order that they were met, each with how often it occurs.
#[derive(Default)]
struct Tally<'a> {
    records: usize,
    counts: IndexMap<&'a Value, usize, foldhash::fast::RandomState>,
}

impl Profile {
    fn of(records: usize, mut counts: Vec<(&Value, usize)>) -> Self {
        let mut profile = Self { records, distinct: counts.len(), ..Self::default() };
        let mut numbers: Vec<f64> = counts.iter().filter_map(|(value, _)| value.as_f64()).collect();
        numbers.sort_unstable_by(f64::total_cmp);
        profile.spread =
            numbers.last().map(|greatest| [numbers[0], numbers[numbers.len() / 2], *greatest]);
        counts.iter().for_each(|(value, count)| profile.add(value, *count));
        counts.sort_by_key(|(_, count)| Reverse(*count));
        let sample = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), |text| text.chars().take(SAMPLE_CHARS).collect())
        };
        profile.commonest =
            counts.iter().take(3).map(|(value, count)| (sample(value), *count)).collect();
        profile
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

    pub(super) fn field(&self, attribute: &str) -> Field {
        let Self { records, distinct, spread, .. } = *self;
        Field {
            attribute: attribute.to_owned(),
            kind: self.kind(),
            records,
            distinct,
            commonest: self.commonest.clone(),
            spread,
        }
    }

    fn add(&mut self, value: &Value, count: usize) {
        let times = |is_so: bool| if is_so { count } else { 0 };
        self.values += count;
        self.numbers += times(value.is_number());
        self.flags += times(value.is_boolean());
        self.trues += times(value.as_bool() == Some(true));
        let Some(text) = value.as_str() else { return };
        self.chars += text.chars().count() * count;
        self.codes += times(!text.contains(' ') && text.contains(|c: char| c.is_ascii_digit()));
        self.links +=
            times(["http://", "https://", "/"].iter().any(|start| text.starts_with(start)));
        let path = text.split('?').next().unwrap_or_default();
        let ending = path.rfind('.').map_or("", |dot| &path[dot..]);
        self.pictures +=
            times(PICTURE_ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending)));
    }
}

pub(super) fn of(table: &Table) -> Result<Profiles, Problem> {
    let mut profiles = Profiles::new();
    for (name, column) in &table.columns {
        let cells = column.counted();
        // A column has each value once, so only those inside lists and objects need a tally.
        if profiles.len() < MAX_FIELDS && !cells.is_empty() && column.values().all(is_plain) {
            let counts = cells.iter().map(|cell| (cell.value, cell.rows)).collect();
            let records = cells.iter().map(|cell| cell.rows).sum();
            profiles.insert(name.clone(), Profile::of(records, counts));
            continue;
        }
        let mut tallies = BTreeMap::new();
        for cell in cells {
            add(cell.value, cell.rows, name, MAX_DEPTH, &mut tallies);
            if profiles.len() + tallies.len() > MAX_FIELDS {
                return Err(too_many_fields(table.lines[cell.first_row]));
            }
        }
        profiles.extend(tallies.into_iter().map(|(attribute, Tally { records, counts })| {
            (attribute, Profile::of(records, counts.into_iter().collect()))
        }));
    }
    Ok(profiles)
}

fn add<'a>(
    value: &'a Value,
    rows: usize,
    path: &str,
    depth: usize,
    tallies: &mut BTreeMap<String, Tally<'a>>,
) {
    if let Some(members) = value.as_object().filter(|_| depth > 1) {
        return members.iter().for_each(|(key, member)| {
            add(member, rows, &format!("{path}.{key}"), depth - 1, tallies)
        });
    }
    let mut plain = items(value).iter().filter(|value| is_plain(value)).peekable();
    if plain.peek().is_some() {
        let tally = tallies.entry(path.to_owned()).or_default();
        tally.records += rows;
        plain.for_each(|value| *tally.counts.entry(value).or_default() += rows);
    }
}

fn is_plain(value: &Value) -> bool {
    value.is_number()
        || value.is_boolean()
        || value.as_str().is_some_and(|text| !text.trim().is_empty())
}
