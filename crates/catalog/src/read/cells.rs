//! Giving the cells of a CSV column the type that all of them fit.

use serde_json::Value;

use crate::amounts::{self, Amount};
use crate::{Options, Problem, Role, names};

const YES: [&str; 10] = ["true", "yes", "y", "ja", "oui", "sí", "si", "sim", "wahr", "vrai"];
const NO: [&str; 9] = ["false", "no", "n", "nein", "non", "não", "nao", "falsch", "faux"];
/// What spreadsheets and databases write for nothing.
const BLANKS: [&str; 9] = ["n/a", "na", "nan", "none", "null", "-", "–", "#n/a", "\\n"];
/// Columns in which 1 and 0 mean yes and no.
const FLAGS: &str = "available active featured new sale stock_status";
const FLAG_PREFIXES: [&str; 5] = ["is_", "has_", "in_", "on_", "free_"];

/// The value of each cell, which comes with its line. An empty cell has none.
pub(super) fn typed(
    name: &str,
    column: &[(usize, &str)],
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Vec<Option<Value>> {
    let plays = |role: Role| match options.roles.iter().find(|(set, _)| *set == role) {
        Some((_, field)) => names::snake_case(field) == name,
        None => names::is_among(names::of_role(role), name),
    };
    // A price is read later, together with its currency.
    let stays_text =
        [Role::Id, Role::Name, Role::Description, Role::Brand, Role::Category, Role::Price]
            .into_iter()
            .any(plays)
            || names::is_among(names::CODES, name);
    let typed = if stays_text {
        None
    } else {
        flags(name, column).or_else(|| numbers(name, column, options, warnings))
    };
    typed.unwrap_or_else(|| {
        let separator = if stays_text { None } else { list_separator(name, column) };
        column.iter().map(|(_, cell)| text(cell, separator)).collect()
    })
}

fn is_blank(cell: &str) -> bool {
    cell.is_empty() || BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell))
}

fn flags(name: &str, column: &[(usize, &str)]) -> Option<Vec<Option<Value>>> {
    let takes_digits =
        names::is_among(FLAGS, name) || FLAG_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    let flag = |cell: &str| match cell.to_lowercase().as_str() {
        word if is_blank(word) => Some(None),
        word if YES.contains(&word) || (takes_digits && word == "1") => Some(Some(true.into())),
        word if NO.contains(&word) || (takes_digits && word == "0") => Some(Some(false.into())),
        _ => None,
    };
    column.iter().map(|(_, cell)| flag(cell)).collect()
}

fn numbers(
    name: &str,
    column: &[(usize, &str)],
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Option<Vec<Option<Value>>> {
    let filled = column.iter().filter(|(_, cell)| !is_blank(cell));
    let parsed = filled.map(|(line, cell)| {
        let amount =
            Amount::parse(cell).filter(|amount| amount.currency.is_none() && !is_code(cell))?;
        Some((*line, amount))
    });
    let parsed: Vec<(usize, Amount)> = parsed.collect::<Option<_>>()?;
    let decimal = options
        .decimal_separator
        .unwrap_or_else(|| amounts::decimal_separator(name, &parsed, false, warnings));
    let mut values = parsed.iter().map(|(_, amount)| amount.value(decimal).map(amounts::to_json));
    Some(
        column
            .iter()
            .map(|(_, cell)| if is_blank(cell) { None } else { values.next().flatten() })
            .collect(),
    )
}

/// As a number, `007` would lose its zeros and a long id its last digits.
fn is_code(cell: &str) -> bool {
    let digits = cell.bytes().take_while(u8::is_ascii_digit).count();
    digits > 15 || (digits > 1 && cell.starts_with('0'))
}

fn list_separator(name: &str, column: &[(usize, &str)]) -> Option<char> {
    let holds = |separator: &char| column.iter().any(|(_, cell)| cell.contains(*separator));
    if names::is_among(names::LISTS, name) {
        ['|', ';'].into_iter().find(holds).or(Some(','))
    } else {
        Some('|').filter(|bar| names::is_among(names::USUAL_FACETS, name) && holds(bar))
    }
}

fn text(cell: &str, separator: Option<char>) -> Option<Value> {
    if cell.is_empty() || ["NULL", "#N/A", "\\N"].contains(&cell) {
        return None;
    }
    Some(match separator {
        Some(separator) => {
            cell.split(separator).map(str::trim).filter(|item| !item.is_empty()).collect()
        }
        None => cell.into(),
    })
}
