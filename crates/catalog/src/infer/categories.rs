//! Building `categories.lvl0…` from paths, arrays or several columns.

use std::collections::{BTreeMap, HashMap, HashSet};

use facetry::LEVEL_SEPARATOR;
use facetry::routing::slug;
use facetry::search::{Record, field};
use serde_json::Value;

use super::first_text;
use crate::{Problem, Row, names};

/// Records further down count towards their category at this depth.
const MAX_LEVELS: usize = 8;

type Path = Vec<String>;

/// Returns the attributes of the levels.
pub(super) fn fill(
    rows: &mut [Row],
    source: Option<&str>,
    warnings: &mut Vec<Problem>,
) -> Vec<String> {
    let Some(source) = source else {
        return Vec::new();
    };
    let style = Style::of(rows, source);
    let mut paths: Vec<Vec<Path>> =
        rows.iter().map(|row| style.paths(&row.record, source)).collect();
    merge_spellings(&mut paths, warnings);
    for (row, paths) in rows.iter_mut().zip(&paths) {
        match levels(paths) {
            levels if levels.is_empty() => row.record.remove("categories"),
            levels => row.record.insert("categories".into(), levels.into()),
        };
    }
    let depth = paths.iter().flatten().map(Vec::len).max().unwrap_or(0);
    (0..depth).map(|level| format!("categories.lvl{level}")).collect()
}

/// How a file writes its categories.
struct Style {
    /// What stands between levels, besides an arrow.
    separator: Option<&'static str>,
    /// Whether a list is one path from the top down, and not several categories.
    list_is_path: bool,
    /// The columns that hold the levels under the first.
    lower_columns: Vec<String>,
}

impl Style {
    fn of(rows: &[Row], source: &str) -> Self {
        let lists: Vec<Vec<String>> =
            rows.iter().filter_map(|row| field(&row.record, source)).map(texts).collect();
        let all = || lists.iter().flatten();
        let has_arrows = all().any(|text| {
            text.contains(['»', '›']) || text.split('>').filter(|part| !part.is_empty()).count() > 1
        });
        // A slash in a few names (`AC/DC`) is part of them.
        let is_common = |separator: &&str| {
            all().filter(|text| text.contains(*separator)).count() * 2 >= all().count()
        };
        let separator =
            if has_arrows { None } else { ["|", "/", "\\"].into_iter().find(is_common) };

        let firsts: HashSet<&String> = lists.iter().filter_map(|list| list.first()).collect();
        let longer = || lists.iter().filter(|list| list.len() > 1);
        let out_of_order = longer()
            .filter(|list| list[1..].iter().any(|name| firsts.contains(name) && *name != list[0]))
            .count();

        let keys: HashSet<&String> = rows.iter().flat_map(|row| row.record.keys()).collect();
        let column = |known: &&str| {
            keys.iter().filter(|key| names::is_among(known, key)).min().map(|key| (*key).clone())
        };
        Self {
            list_is_path: !has_arrows
                && separator.is_none()
                && out_of_order * 2 <= longer().count(),
            separator,
            lower_columns: names::SUBCATEGORIES.iter().map_while(column).collect(),
        }
    }

    fn paths(&self, record: &Record, source: &str) -> Vec<Path> {
        let mut paths: Vec<Path> = match field(record, source) {
            None => Vec::new(),
            Some(Value::Array(lists)) if lists.iter().all(Value::is_array) => {
                lists.iter().map(|list| self.join(&texts(list))).collect()
            }
            Some(list @ Value::Array(_)) if self.list_is_path => vec![self.join(&texts(list))],
            Some(value) => {
                let texts = texts(value);
                let several = texts
                    .iter()
                    .flat_map(|text| text.split(|c: char| c == '|' && self.separator != Some("|")));
                several.map(|text| self.split(text)).collect()
            }
        };
        if let [only] = paths.as_mut_slice() {
            let lower =
                self.lower_columns.iter().map_while(|column| first_text(record.get(column)?));
            only.extend(lower.flat_map(|text| self.split(&text)));
        }
        paths.iter_mut().for_each(|path| path.truncate(MAX_LEVELS));
        paths
    }

    fn join(&self, names: &[String]) -> Path {
        names.iter().flat_map(|name| self.split(name)).collect()
    }

    fn split(&self, text: &str) -> Path {
        let mut text = text.replace(['»', '›'], ">");
        if let Some(separator) = self.separator {
            text = text.replace(separator, ">");
        }
        let tidy = |name: &str| name.split_whitespace().collect::<Vec<_>>().join(" ");
        split_at_arrows(&text).into_iter().map(tidy).filter(|name| !name.is_empty()).collect()
    }
}

/// Splits at each `>` that does not close a tag, as in `<b>Sale</b>`.
fn split_at_arrows(text: &str) -> Vec<&str> {
    let (mut names, mut start, mut is_in_tag, mut previous) = (Vec::new(), 0, false, ' ');
    for (at, c) in text.char_indices() {
        if c == '>' && (!is_in_tag || previous.is_whitespace()) {
            names.push(&text[start..at]);
            start = at + 1;
        }
        is_in_tag = c == '<' || (is_in_tag && c != '>');
        previous = c;
    }
    names.push(&text[start..]);
    names
}

/// The texts of a value: one, a list of them, or those of Algolia's `lvl0…` object.
fn texts(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().filter_map(first_text).collect(),
        Value::Object(levels) if levels.contains_key("lvl0") => {
            levels.values().flat_map(texts).collect()
        }
        single => first_text(single).into_iter().collect(),
    }
}

/// Names that share a slug under one parent share a page, so they take their most frequent spelling.
fn merge_spellings(paths: &mut [Vec<Path>], warnings: &mut Vec<Problem>) {
    let mut merged = Vec::new();
    for depth in 0..MAX_LEVELS {
        let mut counts: HashMap<&[String], usize> = HashMap::new();
        paths
            .iter()
            .flatten()
            .filter_map(|path| path.get(..=depth))
            .for_each(|node| *counts.entry(node).or_default() += 1);
        let mut spellings: BTreeMap<(&[String], String), Vec<&[String]>> = BTreeMap::new();
        counts.keys().for_each(|node| {
            spellings.entry((&node[..depth], slug(&node[depth]))).or_default().push(node)
        });
        let mut renamed: HashMap<Path, String> = HashMap::new();
        for nodes in spellings.values_mut() {
            nodes.sort_by_key(|node| (std::cmp::Reverse(counts[node]), *node));
            for rare in &nodes[1..] {
                merged.push(format!("{:?} as {:?}", rare[depth], nodes[0][depth]));
                renamed.insert(rare.to_vec(), nodes[0][depth].clone());
            }
        }
        for path in paths.iter_mut().flatten() {
            if let Some(usual) = path.get(..=depth).and_then(|node| renamed.get(node)) {
                path[depth].clone_from(usual);
            }
        }
    }
    if !merged.is_empty() {
        let more = if merged.len() > 5 {
            format!(" and {} more", merged.len() - 5)
        } else {
            String::new()
        };
        merged.truncate(5);
        warnings.push(Problem::new(format!(
            "spellings of one category are merged: {}{more}.",
            merged.join(", ")
        )));
    }
}

fn levels(paths: &[Path]) -> Record {
    let level = |depth: usize| {
        let mut values: Vec<String> = paths
            .iter()
            .filter_map(|path| Some(path.get(..=depth)?.join(LEVEL_SEPARATOR)))
            .collect();
        values.sort();
        values.dedup();
        let value: Value = if values.len() > 1 { values.into() } else { values.pop()?.into() };
        Some((format!("lvl{depth}"), value))
    };
    (0..).map_while(level).collect()
}
