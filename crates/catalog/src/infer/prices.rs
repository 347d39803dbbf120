use std::collections::BTreeSet;

use facetry::search::field;
use serde_json::Value;

use crate::amounts::{self, Amount};
use crate::{Options, Problem, Row, names};

/// Makes `price` a number, and returns the currency if the prices name just one.
pub(super) fn fill(
    rows: &mut [Row],
    source: &str,
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Option<String> {
    let written: Vec<Value> =
        rows.iter().map(|row| field(&row.record, source).cloned().unwrap_or_default()).collect();
    let parsed: Vec<(usize, Amount)> = rows
        .iter()
        .zip(&written)
        .filter_map(|(row, price)| Some((row.line, Amount::parse(price.as_str()?)?)))
        .collect();
    let decimal = options
        .decimal_separator
        .unwrap_or_else(|| amounts::decimal_separator(source, &parsed, true, warnings));

    let mut unreadable = Vec::new();
    for (row, price) in rows.iter_mut().zip(&written) {
        row.record.remove("price");
        let number = match price {
            Value::Null => continue,
            Value::String(text) if text.trim().is_empty() => continue,
            Value::String(text) => Amount::parse(text)
                .and_then(|amount| amount.value(decimal))
                .or_else(|| facetry::number::parse(text)),
            other => other.as_f64(),
        };
        if let Some(number) = number {
            row.record.insert("price".into(), amounts::to_json(number));
        } else {
            row.record.insert("price_text".into(), price.clone());
            unreadable.push(row.line);
        }
    }
    let message = format!(
        "{source} is not a number such as 19.99, so this record has no price. Its text is kept as price_text."
    );
    warnings.extend(Problem::on_lines(&unreadable, &message));
    currency(rows, source, &parsed, warnings)
}

fn currency(
    rows: &[Row],
    source: &str,
    parsed: &[(usize, Amount)],
    warnings: &mut Vec<Problem>,
) -> Option<String> {
    let key = rows.first()?.record.keys().find(|key| names::is_among(names::CURRENCY, key));
    let stated =
        rows.iter().filter_map(|row| amounts::currency_of(row.record.get(key?)?.as_str()?));
    let mut currencies: BTreeSet<&str> = stated.collect();
    // A column of codes knows better than a `$`, which many currencies use.
    if currencies.is_empty() {
        currencies.extend(parsed.iter().filter_map(|(_, amount)| amount.currency.as_deref()));
    }
    if currencies.len() > 1 {
        let listed = currencies.into_iter().collect::<Vec<_>>().join(", ");
        warnings.push(Problem::new(format!(
            "prices are in several currencies ({listed}), and are shown without one."
        )));
        return None;
    }
    let in_name =
        ["USD", "EUR", "GBP"].into_iter().find(|code| source.to_uppercase().ends_with(code));
    currencies.pop_first().or(in_name).map(str::to_owned)
}
