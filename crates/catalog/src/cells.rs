//! Giving the cells of a column the type that all of them fit.

use serde_json::Value;

use crate::amounts::{self, Amount};
use crate::table::Column;
use crate::{Draft, Options, Role, names};

const YES: &str =
    "true yes y ja oui sí si sim wahr vrai verdadero verdadeiro はい あり 有 ○ 예 네 있음";
const NO: &str =
    "false no n nein non não nao falsch faux falso いいえ なし 無 × 아니오 아니요 없음";
/// What spreadsheets and databases write for nothing.
const BLANKS: [&str; 9] = ["n/a", "na", "nan", "none", "null", "-", "–", "#n/a", "\\n"];
/// Columns in which 1 and 0 mean yes and no.
const FLAGS: &str = "available active featured new sale stock_status disponible disponível verfügbar lieferbar vorrätig";
const FLAG_PREFIXES: [&str; 7] = ["is_", "has_", "in_", "on_", "free_", "en_stock", "auf_lager"];
/// Columns in which `ja` is Japanese and `NO` is Norway.
const NOT_FLAGS: &str = "lang language locale country country_code origin";

pub(crate) fn give_types(draft: &mut Draft) {
    let Draft { table, options, warnings, variant_options, usual_decimal, .. } = draft;
    let all_amounts = table
        .columns
        .values()
        .filter_map(|column| amounts_of(column, |_| true))
        .flatten()
        .flatten();
    *usual_decimal = amounts::agreed_decimal(all_amounts);
    for (name, column) in &mut table.columns {
        let is_text = stays_text(name, options) || variant_options.contains(name);
        if let Some(flags) = flags(name, column, table.is_untyped).filter(|_| !is_text) {
            *column = flags;
            continue;
        }
        if !table.is_untyped {
            continue;
        }
        let is_number = |cell: &str| !is_text && !is_code(cell);
        match amounts_of(column, is_number)
            .filter(|all| all.iter().flatten().all(|amount| amount.currency.is_none()))
        {
            Some(all) => {
                let placed = column.counted().into_iter().zip(&all).filter_map(|(cell, amount)| {
                    Some((table.lines[cell.first_row], amount.as_ref()?))
                });
                let decimal = options.decimal_separator.unwrap_or_else(|| {
                    amounts::decimal_separator(
                        name,
                        &placed.collect::<Vec<_>>(),
                        *usual_decimal,
                        false,
                        warnings,
                    )
                });
                *column = column.replaced(
                    all.iter().map(|amount| amount.as_ref()?.value(decimal).map(amounts::to_json)),
                );
            }
            None => split_lists(name, column, is_text),
        }
    }
}

/// A price is read later, together with its currency.
fn stays_text(name: &str, options: &Options) -> bool {
    let plays = |role: Role| match options.roles.iter().find(|(set, _)| *set == role) {
        Some((_, field)) => names::snake_case(field) == names::snake_case(name),
        None => names::is_among(names::of_role(role), name),
    };
    [Role::Id, Role::Name, Role::Description, Role::Brand, Role::Category, Role::Price]
        .into_iter()
        .any(plays)
        || names::is_among(names::CODES, name)
}

pub(crate) fn is_blank(cell: &str) -> bool {
    cell.is_empty() || BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell))
}

/// A word for yes or no.
pub(crate) fn flag(cell: &str, takes_digits: bool) -> Option<bool> {
    let word = Some(cell.trim()).filter(|word| word.len() <= 12)?.to_lowercase();
    let is_among = |words: &str, digit: &str| {
        words.split(' ').any(|known| known == word) || (takes_digits && word == digit)
    };
    if is_among(YES, "1") { Some(true) } else { is_among(NO, "0").then_some(false) }
}

fn flags(name: &str, column: &Column, is_untyped: bool) -> Option<Column> {
    let takes_digits = is_untyped
        && (names::is_among(FLAGS, name)
            || FLAG_PREFIXES.iter().any(|prefix| name.starts_with(prefix)));
    let flags = column.values().map(|value| match value.as_str() {
        Some(cell) if is_blank(cell) => Some(None),
        Some(cell) => flag(cell, takes_digits).map(|flag| Some(flag.into())),
        None => value.is_boolean().then(|| Some(value.clone())),
    });
    let flags: Vec<Option<Value>> = flags.collect::<Option<_>>()?;
    (flags.iter().any(Option::is_some) && !names::is_among(NOT_FLAGS, name))
        .then(|| column.replaced(flags))
}

/// The amount of each of a column's values, if all are amounts or blank.
fn amounts_of(
    column: &Column,
    may_be_number: impl Fn(&str) -> bool,
) -> Option<Vec<Option<Amount>>> {
    let amounts = column.values().map(|value| match value.as_str()? {
        cell if is_blank(cell) && may_be_number(cell) => Some(None),
        cell => may_be_number(cell).then(|| Amount::parse(cell)).flatten().map(Some),
    });
    amounts.collect()
}

/// As a number, `007` would lose its zeros and a long id its last digits.
fn is_code(cell: &str) -> bool {
    let digits = cell.bytes().take_while(u8::is_ascii_digit).count();
    digits > 15 || (digits > 1 && cell.starts_with('0'))
}

fn split_lists(name: &str, column: &mut Column, stays_text: bool) {
    column.change_texts(|cell| ["NULL", "#N/A", "\\N"].contains(&cell).then(String::new));
    let holds = |separator: &&str| {
        column.values().any(|cell| cell.as_str().is_some_and(|text| text.contains(*separator)))
    };
    let separator = match () {
        () if stays_text => None,
        () if names::is_among(names::LISTS, name) => {
            ["|", ";"].into_iter().find(holds).or(Some(","))
        }
        () => Some("|").filter(|bar| names::is_among(names::USUAL_FACETS, name) && holds(bar)),
    };
    if let Some(separator) = separator {
        *column = split(column, separator);
    }
}

/// A column whose texts are lists. One that is written as a program would, `["a", "b"]`, is read so.
pub(crate) fn split(column: &Column, separator: &str) -> Column {
    column.map(|value| {
        let Some(text) = value.as_str() else { return Some(value.clone()) };
        let inner = text.strip_prefix('[').and_then(|text| text.strip_suffix(']'));
        let trimmed = |item: &str| {
            item.trim().trim_matches(|c| inner.is_some() && "'\"".contains(c)).to_owned()
        };
        Some(
            inner
                .unwrap_or(text)
                .split(separator)
                .map(trimmed)
                .filter(|item| !item.is_empty())
                .collect(),
        )
    })
}
