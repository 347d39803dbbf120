//! Building `categories.lvl0…` from paths, arrays or several columns.

use std::collections::{BTreeMap, HashMap, HashSet};

use facetry::LEVEL_SEPARATOR;
use facetry::routing::slug;
use facetry::search::Record;
use serde_json::Value;

use super::first_text;
use crate::table::{Column, Table};
use crate::{Problem, html, names};

/// Records further down count towards their category at this depth.
const MAX_LEVELS: usize = 8;
/// In one text.
const MAX_PATHS: usize = 200;

type Path = Vec<String>;

/// Returns the attributes of the levels.
pub(super) fn fill(table: &mut Table, source: &str, warnings: &mut Vec<Problem>) -> Vec<String> {
    let top = table.attribute(source);
    let lower: Vec<&Column> = names::SUBCATEGORIES
        .iter()
        .map_while(|known| table.columns.get(table.find(known)?))
        .collect();
    let cells = |row: usize| {
        [&*top]
            .into_iter()
            .chain(lower.iter().copied())
            .map_while(|column| column.get(row).cloned())
            .collect()
    };
    // Each value is a list of the cells of these columns.
    let written: Column = match lower.is_empty() {
        true => top.map(|value| Some(vec![value.clone()].into())),
        false => (0..table.len()).map(|row| Some(cells(row))).collect(),
    };
    let (style, counted) = (Style::of(&top), written.counted());
    let mut paths: Vec<(Vec<Path>, usize)> = counted
        .iter()
        .map(|cells| (style.paths(crate::table::items(cells.value)), cells.rows))
        .collect();
    merge_spellings(&mut paths, warnings);
    let trees = paths
        .iter()
        .map(|(paths, _)| Some(levels(paths)).filter(|levels| !levels.is_empty()).map(Value::from));
    table.put("categories", written.replaced(trees));
    let depth = paths.iter().flat_map(|(paths, _)| paths).map(Vec::len).max().unwrap_or(0);
    (0..depth).map(|level| format!("categories.lvl{level}")).collect()
}

/// How a file writes its categories.
struct Style {
    /// What stands between levels, besides an arrow.
    separator: Option<&'static str>,
    /// Whether a list is one path from the top down, and not several categories.
    list_is_path: bool,
    /// The names that paths start with.
    roots: HashSet<String>,
}

impl Style {
    fn of(column: &Column) -> Self {
        let lists: Vec<(Vec<String>, usize)> =
            column.counted().iter().map(|cell| (texts(cell.value), cell.rows)).collect();
        let all =
            || lists.iter().flat_map(|(list, rows)| list.iter().map(move |text| (text, *rows)));
        let has_arrows = all().any(|(text, _)| {
            text.contains(['»', '›', '＞'])
                || text.split('>').filter(|part| !part.is_empty()).count() > 1
        });
        // A slash in a few names (`AC/DC`) is part of them.
        let holding = |part: &str| {
            all().filter(|(text, _)| text.contains(part)).map(|(_, rows)| rows).sum::<usize>()
        };
        let is_common = |separator: &&str| holding(separator) * 2 >= holding("");
        let separator =
            if has_arrows { None } else { ["/", "\\", "|"].into_iter().find(is_common) };

        let firsts: HashSet<&String> = lists.iter().filter_map(|(list, _)| list.first()).collect();
        let longer = || lists.iter().filter(|(list, _)| list.len() > 1);
        let out_of_order = longer().filter(|(list, _)| {
            list[1..].iter().any(|name| firsts.contains(name) && *name != list[0])
        });
        let is_ordered = out_of_order.map(|(_, rows)| rows).sum::<usize>() * 2
            <= longer().map(|(_, rows)| rows).sum();
        let mut style = Self {
            list_is_path: !has_arrows && separator.is_none() && is_ordered,
            separator,
            roots: HashSet::new(),
        };
        style.roots = all().filter_map(|(text, _)| style.split(text).into_iter().next()).collect();
        style
    }

    /// The paths in a record's cells, of which those after the first hold one level each.
    fn paths(&self, cells: &[Value]) -> Vec<Path> {
        let mut paths: Vec<Path> = match cells.first() {
            None => Vec::new(),
            Some(Value::Array(lists)) if lists.iter().all(Value::is_array) => {
                lists.iter().map(|list| join(&texts(list), split_path)).collect()
            }
            Some(list @ Value::Array(_)) if self.list_is_path => {
                vec![join(&texts(list), |name| self.split(name))]
            }
            Some(value) => texts(value)
                .iter()
                .flat_map(|text| self.several(text))
                .map(|text| self.split(text))
                .collect(),
        };
        if let [only] = paths.as_mut_slice() {
            for lower in cells[1..].iter().map_while(first_text).map(|text| self.split(&text)) {
                // Some repeat the levels above.
                let repeated = if lower.len() > only.len() && lower.starts_with(only) {
                    only.len()
                } else {
                    0
                };
                only.extend(lower.into_iter().skip(repeated));
            }
        }
        paths.iter_mut().for_each(|path| path.truncate(MAX_LEVELS));
        paths
    }

    /// The paths of one text. A comma may be part of a name, unless the top of a tree follows it.
    fn several<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let (mut paths, mut start) = (Vec::new(), 0);
        for (at, mark) in text.match_indices(['|', ';', ',', '\n']).take(MAX_PATHS) {
            let next = || {
                self.split(text[at + 1..].split(',').next().unwrap_or_default()).into_iter().next()
            };
            let is_path = || self.split(text).len() > 1;
            let ends_path = match mark {
                "|" => self.separator != Some("|"),
                "\n" => true,
                _ => {
                    next().is_some_and(|name| self.roots.contains(&name))
                        || (mark == ";" && is_path())
                }
            };
            if ends_path {
                paths.push(&text[start..at]);
                start = at + 1;
            }
        }
        paths.push(&text[start..]);
        paths
    }

    fn split(&self, text: &str) -> Path {
        split_path(
            &self
                .separator
                .map_or_else(|| text.to_owned(), |separator| text.replace(separator, ">")),
        )
    }
}

fn join(names: &[String], split: impl Fn(&str) -> Path) -> Path {
    names.iter().flat_map(|name| split(name)).collect()
}

fn split_path(text: &str) -> Path {
    let text = text.replace(['»', '›', '＞'], ">");
    split_at_arrows(&text)
        .into_iter()
        .map(html::single_spaced)
        .filter(|name| !name.is_empty())
        .collect()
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
        Value::Array(items) => items
            .iter()
            .filter_map(first_text)
            .map(|text| html::unescaped(&text).unwrap_or(text))
            .collect(),
        Value::Object(levels) if levels.contains_key("lvl0") => {
            levels.values().flat_map(texts).collect()
        }
        single => first_text(single).into_iter().collect(),
    }
}

/// Names that share a slug under one parent share a page, so they take their most frequent spelling.
fn merge_spellings(paths: &mut [(Vec<Path>, usize)], warnings: &mut Vec<Problem>) {
    let mut merged = Vec::new();
    for depth in 0..MAX_LEVELS {
        let mut counts: HashMap<&[String], usize> = HashMap::new();
        for (paths, rows) in paths.iter() {
            paths
                .iter()
                .filter_map(|path| path.get(..=depth))
                .for_each(|node| *counts.entry(node).or_default() += rows);
        }
        let mut spellings: BTreeMap<(&[String], String), Vec<&[String]>> = BTreeMap::new();
        counts.keys().for_each(|node| {
            spellings.entry((&node[..depth], slug(&node[depth]))).or_default().push(node)
        });
        let mut renamed: HashMap<Path, String> = HashMap::new();
        for nodes in spellings.values_mut() {
            nodes.sort_by_key(|node| super::spellings::preference(&node[depth], counts[node]));
            for rare in &nodes[1..] {
                merged.push(format!("{:?} as {:?}", rare[depth], nodes[0][depth]));
                renamed.insert(rare.to_vec(), nodes[0][depth].clone());
            }
        }
        for path in paths.iter_mut().flat_map(|(paths, _)| paths) {
            if let Some(usual) = path.get(..=depth).and_then(|node| renamed.get(node)) {
                path[depth].clone_from(usual);
            }
        }
    }
    warnings.extend(super::spellings::told("category", &merged));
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
