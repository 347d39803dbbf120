//! Choosing the field that plays each role: by its name, and else by its values.

use std::collections::BTreeSet;

use super::profile::{Profile, Profiles};
use crate::dates::TIMESTAMP_ENDING;
use crate::table::Table;
use crate::{Draft, FieldKind, Problem, Role, names};

/// Unix times before 1973 are more likely to be something else.
const EARLIEST_TIME: f64 = 1e8;
/// Longer than this on average, a text is no name.
const NAME_CHARS: usize = 160;

/// Finds a field for each role that has none yet.
///
/// Until the `last` time, a field that the options name for a role may still be added.
pub(super) fn assign(draft: &mut Draft, is_last: bool) -> Result<(), Problem> {
    let Draft { table, options, layout, warnings, .. } = draft;
    let (profiles, sources) = (super::profile::of(table)?, &mut layout.sources);
    // Objects and lists of objects have no profile, but can be a brand, a picture or a tree.
    let whole = table.columns.iter().filter(|(_, column)| {
        column
            .values()
            .any(|value| value.is_object() || value[0].is_object() || value[0].is_array())
    });
    let fields: BTreeSet<&str> =
        whole.map(|(key, _)| key).chain(profiles.keys()).map(String::as_str).collect();
    let is_first = sources.is_empty();
    for &role in Role::ALL {
        let is_played = |role: Role| sources.iter().any(|(played, _)| *played == role);
        let is_taken = |name: &str| {
            sources.iter().any(|(played, source)| {
                source == name || (!is_first && played.standard_field() == Some(name))
            })
        };
        let is_free = |name: &&str| !is_taken(name);
        let source = match options.roles.iter().find(|(set, _)| *set == role) {
            _ if is_played(role) || (role == Role::Id && !is_first) => None,
            Some((_, name)) if name.is_empty() => None,
            Some((_, name)) if is_last || matches!(role, Role::Id | Role::Name) => {
                Some(chosen(role, name, &fields)?)
            }
            Some((_, name)) => chosen(role, name, &fields).ok(),
            None if role == Role::Byline && is_played(Role::Brand) => Some("brand"),
            None => by_name(role, fields.iter().copied().filter(is_free), table, &profiles)
                .or_else(|| {
                    by_values(role, profiles.iter().filter(|(name, _)| is_free(&name.as_str())))
                }),
        };
        sources.extend(source.map(|source| (role, source.to_owned())));
    }
    sources.sort_by_key(|(role, _)| *role as usize);
    let Some((_, name)) = sources.iter().find(|(role, _)| *role == Role::Name) else {
        let message = format!(
            "no field has text to show as a name. Add one called name or title. {}",
            names::listing(fields.into_iter())
        );
        return Err(Problem::at(table.lines[0], message));
    };
    let is_chosen = options.roles.iter().any(|(role, _)| *role == Role::Name);
    if is_first && !is_chosen && !names::is_among(names::of_role(Role::Name), name) {
        warnings.push(Problem::new(format!(
            "no field called name or title has text, so {name} is shown as the name. \
             To show another, set name under [fields] in facetry.toml."
        )));
    }
    Ok(())
}

fn chosen<'a>(role: Role, name: &str, fields: &BTreeSet<&'a str>) -> Result<&'a str, Problem> {
    let find = |name: &str| {
        fields.get(name).or_else(|| {
            fields.iter().find(|field| names::snake_case(field) == names::snake_case(name))
        })
    };
    let time = find(&format!("{name}{TIMESTAMP_ENDING}")).filter(|_| is_time(role));
    time.or_else(|| find(name)).copied().ok_or_else(|| {
        Problem::new(format!(
            "facetry.toml takes {} from {name:?}, which no record has. {}",
            role.key(),
            names::listing(fields.iter().copied())
        ))
    })
}

fn by_name<'a>(
    role: Role,
    fields: impl Iterator<Item = &'a str>,
    table: &Table,
    profiles: &Profiles,
) -> Option<&'a str> {
    let ranked = fields.filter_map(|name| {
        let rank = names::rank(
            names::of_role(role),
            name.trim_end_matches(if is_time(role) { TIMESTAMP_ENDING } else { "" }),
        )
        .filter(|_| !name.starts_with('_') || role == Role::Id)?;
        let is_sparse = profiles.get(name).is_some_and(|profile| profile.records * 2 < table.len());
        let fits = match profiles.get(name) {
            Some(profile) => fits(role, profile),
            None => {
                role == Role::Category
                    || (is_copied_text(role)
                        && table
                            .attribute(name)
                            .values()
                            .any(|value| super::first_text(value).is_some()))
            }
        };
        // Variants of a product often leave its name empty, so a sparse name is still the name.
        fits.then_some((is_sparse && role != Role::Name, rank, name))
    });
    ranked.min().map(|(_, _, name)| name)
}

fn is_time(role: Role) -> bool {
    matches!(role, Role::Date | Role::Updated)
}

fn is_copied_text(role: Role) -> bool {
    matches!(role, Role::Name | Role::Brand | Role::Image | Role::Url)
}

fn fits(role: Role, profile: &Profile) -> bool {
    let kind = profile.kind();
    match role {
        Role::Id => profile.values == profile.records && profile.distinct * 2 >= profile.records,
        Role::Image | Role::Url => matches!(kind, FieldKind::Link | FieldKind::Label),
        Role::Rating | Role::Popularity => kind == FieldKind::Number,
        Role::Date | Role::Updated => {
            kind == FieldKind::Number
                && profile.spread.is_some_and(|[.., largest]| largest >= EARLIEST_TIME)
        }
        Role::Byline => kind == FieldKind::Label,
        _ => kind != FieldKind::Flag,
    }
}

fn by_values<'a>(
    role: Role,
    profiles: impl DoubleEndedIterator<Item = (&'a String, &'a Profile)>,
) -> Option<&'a str> {
    let candidates = profiles.filter(|(name, profile)| {
        !name.starts_with('_')
            && match role {
                Role::Name => matches!(profile.kind(), FieldKind::Label | FieldKind::Prose),
                Role::Description => profile.kind() == FieldKind::Prose,
                Role::Image => profile.pictures * 2 > profile.values,
                _ => false,
            }
    });
    let best = candidates.rev().max_by_key(|(name, profile)| {
        let name = names::snake_case(name);
        let is_name_like =
            role == Role::Name && (name.ends_with("name") || name.ends_with("title"));
        let (is_short, is_code) =
            (profile.chars <= profile.values * NAME_CHARS, profile.codes * 2 > profile.values);
        (is_name_like, is_short || role != Role::Name, !is_code, profile.distinct, profile.chars)
    });
    best.map(|(name, _)| name.as_str())
}
