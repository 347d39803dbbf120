use std::collections::BTreeSet;

use serde_json::Value;

use crate::amounts::{self, Amount};
use crate::table::Column;
use crate::{Draft, Problem, Role, cells, names};

/// Makes `price` a number, and returns the currency if the prices name just one.
pub(super) fn fill(draft: &mut Draft, source: &str) -> Option<String> {
    let written = draft.table.attribute(source).into_owned();
    let mut prices = numbers(draft, source, &written);
    let unreadable = |row: usize| {
        written.get(row).filter(|cell| {
            prices.get(row).is_none()
                && !cell.as_str().is_some_and(|text| cells::is_blank(text.trim()))
        })
    };
    let lines: Vec<usize> = (0..draft.table.len())
        .filter(|row| unreadable(*row).is_some())
        .map(|row| draft.table.lines[row])
        .collect();
    if !lines.is_empty() {
        draft.table.put(
            "price_text",
            (0..draft.table.len()).map(|row| unreadable(row).cloned()).collect(),
        );
    }
    let message = format!(
        "{source} is not a number such as 19.99, so this record has no price. Its text is kept as price_text."
    );
    draft.warnings.extend(Problem::on_lines(lines, &message));

    // Other prices are numbers too, however they were written.
    let is_price = |name: &&String| {
        names::is_among(names::SALE_PRICE, name)
            || names::snake_case(name)
                .split('_')
                .any(|word| names::is_among(names::of_role(Role::Price), word))
    };
    for name in draft.table.columns.keys().filter(is_price).cloned().collect::<Vec<_>>() {
        let column = draft.table.columns[&name].clone();
        if name == source {
            draft.table.put(&name, prices.clone());
        } else if column.values().all(|value| {
            value
                .as_str()
                .is_some_and(|text| cells::is_blank(text) || Amount::parse(text).is_some())
        }) {
            let numbers = numbers(draft, &name, &column);
            draft.table.put(&name, numbers);
        }
    }
    let is_chosen = draft.options.roles.iter().any(|(role, _)| *role == Role::Price);
    if let Some(sales) = draft
        .table
        .find(names::SALE_PRICE)
        .filter(|_| !is_chosen)
        .map(|name| &draft.table.columns[name])
    {
        let sale = |row: usize| {
            sales.get(row).filter(|sale| {
                sale.as_f64()
                    .zip(prices.get(row).and_then(Value::as_f64))
                    .is_some_and(|(sale, price)| 0.0 < sale && sale < price)
            })
        };
        let before =
            (0..draft.table.len()).map(|row| sale(row).and(prices.get(row)).cloned()).collect();
        prices = (0..draft.table.len()).map(|row| sale(row).or(prices.get(row)).cloned()).collect();
        draft.table.columns.entry("compare_at_price".into()).or_insert(before);
    }
    draft.table.put("price", prices);
    currency(draft, source, &written)
}

fn numbers(
    Draft { table, options, usual_decimal, warnings, .. }: &mut Draft,
    name: &str,
    written: &Column,
) -> Column {
    let cells = written.counted();
    let parsed: Vec<Option<Amount>> =
        cells.iter().map(|cell| Amount::parse(cell.value.as_str()?)).collect();
    let placed = cells
        .iter()
        .zip(&parsed)
        .filter_map(|(cell, amount)| Some((table.lines[cell.first_row], amount.as_ref()?)));
    let decimal = options.decimal_separator.unwrap_or_else(|| {
        amounts::decimal_separator(
            name,
            &placed.collect::<Vec<_>>(),
            *usual_decimal,
            true,
            warnings,
        )
    });
    written.replaced(cells.iter().zip(&parsed).map(|(cell, amount)| {
        let spelled = || facetry::number::parse(cell.value.as_str()?);
        amount
            .as_ref()
            .and_then(|amount| amount.value(decimal))
            .or_else(spelled)
            .or(cell.value.as_f64())
            .map(amounts::to_json)
    }))
}

fn currency(
    Draft { table, warnings, .. }: &mut Draft,
    source: &str,
    written: &Column,
) -> Option<String> {
    let stated =
        table.find(names::CURRENCY).into_iter().flat_map(|name| table.columns[name].values());
    let mut currencies: BTreeSet<String> =
        stated.filter_map(|code| amounts::currency_of(code.as_str()?)).map(str::to_owned).collect();
    // A column of codes knows better than a `$`, which many currencies use.
    if currencies.is_empty() {
        currencies
            .extend(written.values().filter_map(|price| Amount::parse(price.as_str()?)?.currency));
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
    currencies.pop_first().or(in_name.map(str::to_owned))
}
