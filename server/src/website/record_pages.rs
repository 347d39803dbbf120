//! The records that get a page, each with a title that no other page has.

use std::collections::HashMap;

use facetry::LEVEL_SEPARATOR;
use facetry::routing::record_slug;
use facetry::search::{OBJECT_ID, Record, field};
use facetry_app::site::{Site, own_url};

use super::language::Language;
use super::{Listing, facet_values};
use crate::text;

pub(crate) struct RecordEntry {
    pub(crate) id: String,
    pub(crate) slug: String,
    pub(crate) title: String,
}

fn text_of<'a>(record: &'a Record, key: &str) -> Option<&'a str> {
    record.get(key)?.as_str()
}

/// The names of a record's deepest category.
pub(crate) fn category_of(record: &Record, levels: &[String]) -> Vec<String> {
    let deepest =
        levels.iter().rev().find_map(|level| facet_values(record, level).into_iter().next());
    deepest.iter().flat_map(|path| path.split(LEVEL_SEPARATOR)).map(str::to_owned).collect()
}

pub(super) fn build(
    records: &[Record],
    site: &Site,
    language: &Language,
    listings: &[Listing],
) -> Vec<RecordEntry> {
    // A record with a page of its own elsewhere gets no rival here.
    let records: Vec<&Record> =
        records.iter().filter(|record| own_url(text_of(record, "url")).is_none()).collect();
    let byline = |record: &Record| {
        site.card
            .byline
            .iter()
            .flat_map(|byline| facet_values(record, byline))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let entries = records.iter().map(|record| {
        let (id, name) = (
            text_of(record, OBJECT_ID).unwrap_or_default(),
            text_of(record, "name").unwrap_or_default(),
        );
        let (byline, category) =
            (byline(record), category_of(record, &site.category_levels).pop().unwrap_or_default());
        let title = language.fill(
            "record_title",
            &[("site", &site.name), ("name", name), ("byline", &byline), ("category", &category)],
        );
        RecordEntry { id: id.to_owned(), slug: record_slug(name, id), title }
    });
    let mut entries: Vec<RecordEntry> = entries.collect();

    let single = |record: &Record, keys: &[&str]| {
        keys.iter()
            .find_map(|key| <[String; 1]>::try_from(facet_values(record, key)).ok())
            .map(|[value]| value)
            .unwrap_or_default()
    };
    let date = |record: &Record| {
        Some(site.wording.locale().date(field(record, site.card.date.as_ref()?)?.as_f64()?))
    };
    let distinctions: [&dyn Fn(&Record) -> String; 5] = [
        &byline,
        &|record| single(record, &["color", "colour"]),
        &|record| single(record, &["size"]),
        &|record| date(record).unwrap_or_default(),
        &|record| format!("#{}", text_of(record, OBJECT_ID).unwrap_or_default()),
    ];
    let other_titles: Vec<&str> = listings
        .iter()
        .map(|listing| listing.text.title.as_str())
        .chain([site.name.as_str()])
        .collect();
    let mut undecided: Vec<usize> = (0..entries.len()).collect();
    for distinction in distinctions {
        let mut sharing: HashMap<String, Vec<usize>> = HashMap::new();
        undecided
            .drain(..)
            .for_each(|at| sharing.entry(entries[at].title.to_lowercase()).or_default().push(at));
        let taken: Vec<Vec<usize>> =
            other_titles.iter().filter_map(|title| sharing.remove(&title.to_lowercase())).collect();
        for group in taken.into_iter().chain(sharing.into_values().filter(|group| group.len() > 1))
        {
            let suffixes: Vec<String> =
                group.iter().map(|at| text::one_line(&distinction(records[*at]))).collect();
            let tells_apart =
                group.len() == 1 || suffixes.iter().any(|suffix| *suffix != suffixes[0]);
            for (at, suffix) in
                group.iter().zip(suffixes).filter(|(_, suffix)| tells_apart && !suffix.is_empty())
            {
                entries[*at].title += &format!(" – {suffix}");
            }
            undecided.extend(group);
        }
    }
    entries
}
