//! Choosing the field that plays each role: by its name, and else by its values.

use std::collections::BTreeSet;

use facetry::search::field;

use super::profile::{Profile, Profiles};
use crate::{FieldKind, Options, Problem, Role, Row, names};

/// Unix times before 1973 are more likely to be something else.
const EARLIEST_TIME: f64 = 1e8;

pub(super) fn assign(
    rows: &[Row],
    profiles: &Profiles,
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Result<Vec<(Role, String)>, Problem> {
    // Objects and lists of objects have no profile, but can be a brand, a picture or a tree.
    let whole = rows
        .iter()
        .flat_map(|row| &row.record)
        .filter(|(_, value)| value.is_object() || value[0].is_object() || value[0].is_array());
    let fields: BTreeSet<&str> =
        whole.map(|(key, _)| key).chain(profiles.keys()).map(String::as_str).collect();
    let mut sources: Vec<(Role, String)> = Vec::new();
    for &role in Role::ALL {
        let is_free = |name: &&str| !sources.iter().any(|(_, taken)| taken == name);
        let source = match options.roles.iter().find(|(set, _)| *set == role) {
            Some((_, name)) if name.is_empty() => None,
            Some((_, name)) => Some(chosen(role, name, &fields)?),
            None if role == Role::Byline
                && sources.iter().any(|(played, _)| *played == Role::Brand) =>
            {
                Some("brand")
            }
            None => by_name(role, fields.iter().copied().filter(is_free), rows, profiles).or_else(
                || by_values(role, profiles.iter().filter(|(name, _)| is_free(&name.as_str()))),
            ),
        };
        sources.extend(source.map(|source| (role, source.to_owned())));
    }
    let Some((_, name)) = sources.iter().find(|(role, _)| *role == Role::Name) else {
        let message = format!(
            "no field has text to show as a name. Add one called name or title. {}",
            listing(&fields)
        );
        return Err(Problem::at(rows[0].line, message));
    };
    let is_chosen = options.roles.iter().any(|(role, _)| *role == Role::Name);
    if !is_chosen && !names::is_among(names::of_role(Role::Name), name) {
        warnings.push(Problem::new(format!(
            "no field called name or title has text, so {name} is shown as the name. \
             To show another, set name under [fields] in facetry.toml."
        )));
    }
    Ok(sources)
}

fn listing(fields: &BTreeSet<&str>) -> String {
    if fields.is_empty() {
        return "The records have no fields.".into();
    }
    format!("The fields are: {}.", fields.iter().copied().take(60).collect::<Vec<_>>().join(", "))
}

fn chosen<'a>(role: Role, name: &str, fields: &BTreeSet<&'a str>) -> Result<&'a str, Problem> {
    let respelled =
        || fields.iter().find(|field| names::snake_case(field) == names::snake_case(name));
    fields.get(name).or_else(respelled).copied().ok_or_else(|| {
        Problem::new(format!(
            "facetry.toml takes {} from {name:?}, which no record has. {}",
            role.key(),
            listing(fields)
        ))
    })
}

fn by_name<'a>(
    role: Role,
    fields: impl Iterator<Item = &'a str>,
    rows: &[Row],
    profiles: &Profiles,
) -> Option<&'a str> {
    let ranked = fields.filter_map(|name| {
        let rank = names::rank(names::of_role(role), name)
            .filter(|_| !name.starts_with('_') || role == Role::Id)?;
        let is_sparse = profiles.get(name).is_some_and(|profile| profile.records * 2 < rows.len());
        let fits = match profiles.get(name) {
            Some(profile) => fits(role, profile),
            None => {
                role == Role::Category
                    || (is_copied_text(role)
                        && rows.iter().any(|row| {
                            field(&row.record, name).and_then(super::first_text).is_some()
                        }))
            }
        };
        // Variants of a product often leave its name empty, so a sparse name is still the name.
        fits.then_some((is_sparse && role != Role::Name, rank, name))
    });
    ranked.min().map(|(_, _, name)| name)
}

fn is_copied_text(role: Role) -> bool {
    matches!(role, Role::Name | Role::Brand | Role::Image | Role::Url)
}

fn fits(role: Role, profile: &Profile) -> bool {
    let kind = profile.kind();
    match role {
        Role::Id => profile.values == profile.records && profile.distinct() * 2 >= profile.records,
        Role::Image | Role::Url => matches!(kind, FieldKind::Link | FieldKind::Label),
        Role::Rating | Role::Popularity => kind == FieldKind::Number,
        Role::Date => kind == FieldKind::Number && profile.largest >= EARLIEST_TIME,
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
        (is_name_like, profile.kind() == FieldKind::Label, profile.distinct(), profile.chars)
    });
    best.map(|(name, _)| name.as_str())
}
